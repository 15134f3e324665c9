"""Glenk and Reichelstein (2021), Supplementary Tables 2 to 7, and Reichelstein and Sahoo (2013)."""

import math
from collections.abc import Iterator
from pathlib import Path

from expansion.calculators.lpm.calculate import appraise_vintages
from expansion.calculators.published import rows
from expansion.calculators.published.glenk import PLANTS, USD_PER_MWH_PER_CENT, published_plant
from expansion.calculators.reproduction.comparison import Comparison
from expansion.economics.covariation import adjusted_lcoe

# The printed column, our name for it, and the tolerance that the rounding of the printed inputs allows.
_COLUMNS = {
    "c": ("capacity_cost_cents_per_kwh", "capacity_cost_usd_per_mwh", 0.01),
    "Δ": ("tax_factor", "tax_factor", 0.006),
    "f": ("fixed_cost_cents_per_kwh", "fixed_cost_usd_per_mwh", 0.006),
    "w": ("variable_cost_cents_per_kwh", "variable_cost_usd_per_mwh", 0.02),
    "LCOE": ("lcoe_cents_per_kwh", "lcoe_usd_per_mwh", 0.02),
    "PTC": ("ptc_levelized_cents_per_kwh", "credits_usd_per_mwh", 0.01),
    "LROE": ("revenue_cents_per_kwh", "lroe_usd_per_mwh", 0.035),
    "LPM": ("lpm_cents_per_kwh", "lpm_usd_per_mwh", 0.035),
}
# Case, LCOE in $/kWh, Γ, the printed LCOE/Γ, and its erratum.
_ADJUSTED_LCOES = (
    ("tariff A-6", 0.1417, 1.17, "0.1211", None),
    ("tariff E-20", 0.1417, 1.11, "0.1276", None),
    ("utility scale", 0.0826, 1.11, "0.7441", "the decimal point is one place off"),
)


def profit_margins() -> Iterator[Comparison]:
    computed = {
        (plant, str(result["vintage"]), result["belief"]): result
        for plant in PLANTS
        for result in appraise_vintages(published_plant(plant), Path(plant)).sheets[0].records
    }
    for row in rows("glenk_results"):
        key = (f"{row['state']}-{row['technology']}", row["year"], row["scenario"])
        for quantity, (column, name, tolerance) in _COLUMNS.items():
            if row[column]:
                ours = computed[key][name]
                scale = USD_PER_MWH_PER_CENT if column.endswith("_cents_per_kwh") else 1
                figure = ours / scale if isinstance(ours, float) else math.nan
                label = quantity if scale == 1 else f"{quantity}, ¢/kWh"
                yield Comparison("Glenk 2-7", label, " ".join(key), row[column], figure, tolerance)


def adjusted_lcoes() -> Iterator[Comparison]:
    for case, lcoe, covariation, printed, erratum in _ADJUSTED_LCOES:
        figure = adjusted_lcoe(lcoe, covariation) or math.nan
        yield Comparison("Reichelstein", "LCOE/Γ, $/kWh", case, printed, figure, 0.0001, erratum=erratum)
