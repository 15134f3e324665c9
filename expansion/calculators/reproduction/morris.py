"""Morris et al. (2019): Tables 1, 2 and 4 to 7, and the medians of Table C1."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

from expansion.calculators.published import morris, rows
from expansion.calculators.reproduction.comparison import Comparison, half_last_digit
from expansion.economics.finance import HOURS_PER_YEAR, KW_PER_MW
from expansion.economics.markup import CO2_PER_CARBON, Backup, Markup, Region, Technology, markup, varied

Costs = TypeVar("Costs", Technology, Backup)

_TABLE_1 = ("coal", "gas", "biomass", "wind", "solar", "nuclear")
_PER_KW_TOLERANCE, _PER_KWH_TOLERANCE, _MARKUP_TOLERANCE, _SENSITIVITY_TOLERANCE = 1.5, 0.0004, 0.006, 0.01
# Our name for the printed parameter, and the printed unit in ours.
_PARAMETERS = {
    "carbon_price": ("carbon_price_usd_per_t", 1),
    "life": ("life_years", 1),
    "capital_change": ("capital_change", 0.01),
    "backup_share": ("backup_share", 0.01),
}
# Chosen to match Table C1, whose basis the paper does not state. Nothing else may use it.
_FITTED_COST_DIVISOR = 1.06
_RUS_ELECTRICITY_IMPLIED_USD_PER_MWH = 64.0


def base_cases() -> Iterator[Comparison]:
    technologies, usa = morris.technologies(), morris.regions()["USA"]
    for row in rows("morris_results"):
        name = row["technology"]
        found = markup(technologies[name], usa)
        assert found is not None
        for column, (quantity, figure, tolerance) in _printed_steps(found).items():
            if row[column]:
                rounding = half_last_digit(row[column])
                if rounding > tolerance:
                    # No figure can be held closer than it is printed.
                    quantity, tolerance = quantity.replace("$/kWh", "$/kWh, 2 places"), rounding
                table = "Morris 1" if name in _TABLE_1 else "Morris 2"
                yield Comparison(table, quantity, f"{name} {column}", row[column], figure, tolerance)


def _printed_steps(found: Markup) -> dict[str, tuple[str, float, float]]:
    per_kwh = {
        "capital": found.capital_usd_per_mwh,
        "fixed_om": found.fixed_om_usd_per_mwh,
        "fuel": found.fuel_usd_per_mwh,
        "co2_transport_storage": found.co2_storage_usd_per_mwh,
        "lcoe": found.lcoe_usd_per_mwh,
        "lcoe_with_transmission": found.lcoe_usd_per_mwh + found.transmission_usd_per_mwh,
    }
    emissions = {
        "carbon_kgc_per_kwh": found.co2_t_per_mwh / CO2_PER_CARBON,
        "co2_kg_per_kwh": found.co2_t_per_mwh,
        "co2_captured_kg_per_kwh": found.captured_t_per_mwh,
    }
    return {
        "scaled_overnight_usd_per_kw": ("$/kW", found.scaled_overnight_usd_per_kw, _PER_KW_TOLERANCE),
        "total_capital_usd_per_kw": ("$/kW", found.total_capital_usd_per_kw, _PER_KW_TOLERANCE),
        "capital_recovery_pct": ("recovery, %", 100 * found.capital_recovery_factor, 0),
        "operating_hours": ("hours", HOURS_PER_YEAR * found.capacity_factor, 0),
        **{
            f"{key}_usd_per_kwh": ("$/kWh", usd / KW_PER_MW, _PER_KWH_TOLERANCE)
            for key, usd in per_kwh.items()
        },
        **{key: ("kg/kWh", kg, _PER_KWH_TOLERANCE) for key, kg in emissions.items()},
        "markup": ("markup", found.markup or math.nan, _MARKUP_TOLERANCE),
    }


def sensitivities() -> Iterator[Comparison]:
    technologies, usa = morris.technologies(), morris.regions()["USA"]
    for row in rows("morris_sensitivities"):
        name, value = row["technology"], float(row["value"])
        parameter, unit = _PARAMETERS[row["parameter"]]
        is_slip = (name, parameter) == ("coal_bio_ccs", "capital_change") and value != 0
        yield Comparison(
            f"Morris {row['table']}",
            "markup",
            f"{name} {row['parameter']} {row['value']}",
            row["markup"],
            _markup(*varied(technologies[name], usa, parameter, value * unit)),
            _SENSITIVITY_TOLERANCE,
            erratum="the change in capital seems to be applied twice" if is_slip else None,
        )


def regional_medians() -> Iterator[Comparison]:
    """On the basis that `expansion markup` uses, and on one fitted to the table."""
    technologies, regions, as_printed = morris.technologies(), morris.regions(), morris.table_3_regions(1.0)
    as_printed["RUS"] = replace(
        as_printed["RUS"], electricity_usd_per_mwh=_RUS_ELECTRICITY_IMPLIED_USD_PER_MWH
    )
    for row in rows("morris_regional_markups"):
        region, name, printed = row["region"], row["technology"], row["markup_median"]
        technology, cell = technologies[name], f"{region} {name}"
        erratum = "the RUS medians imply twice the listed electricity price" if region == "RUS" else None
        default = _markup(technology, regions[region])
        yield Comparison("Morris C1", "markup", cell, printed, default, 0.035, True, erratum)
        cheaper = technology if name == "gas_advanced_ccs" else _costs_divided(technology)
        fitted = _markup(cheaper, as_printed[region])
        yield Comparison("Morris C1", "markup, fitted", cell, printed, fitted, 0.015, True)


def _costs_divided(technology: Technology) -> Technology:
    keys = ("capital_cost_usd_per_kw", "fixed_om_usd_per_kw_year", "variable_om_usd_per_mwh")

    def divided(costs: Costs) -> Costs:
        changes: dict[str, Any] = {key: getattr(costs, key) / _FITTED_COST_DIVISOR for key in keys}
        return replace(costs, **changes)

    return replace(divided(technology), backup=divided(technology.backup) if technology.backup else None)


def _markup(technology: Technology, region: Region) -> float:
    found = markup(technology, region)
    return math.nan if found is None or found.markup is None else found.markup
