"""The worked example of U.S. EIA (2023): a wind plant on nine time slices."""

import math
from collections.abc import Iterator

import numpy as np

from expansion.arrays import Floats
from expansion.calculators.published import rows
from expansion.calculators.reproduction.comparison import Comparison, half_last_digit
from expansion.economics.lace import Project, Slices, appraise

_HOURS_TOLERANCE, _USD_TOLERANCE = 0.051, 0.51


def worked_example() -> Iterator[Comparison]:
    printed = rows("eia_example")

    def column(name: str) -> Floats:
        return np.array([float(row[name]) for row in printed])

    wind = Project(
        capital_cost_usd_per_kw=2000,
        fixed_charge_factor=0.09,
        fixed_om_usd_per_kw_year=40,
        capacity_factor=0.3,
        output=column("capacity_factor_pct") / 100,
        capacity_credit=0.15,
        reserve_requirement=0.25,
    )
    year = Slices(
        hours=column("hours"),
        price_usd_per_mwh=column("price_usd_per_mwh"),
        reserve_price_usd_per_mwh=column("reserve_price_usd_per_mwh"),
        capacity_payment_usd_per_mw_year=60_000,
    )
    found = appraise(wind, year)
    for quantity, name, figures, tolerance in (
        ("hours run", "dispatched_hours", found.slices.dispatched_hours, _HOURS_TOLERANCE),
        ("energy, $", "energy_revenue_usd_per_mw_year", found.slices.energy_usd, _USD_TOLERANCE),
        ("reserve hours", "reserve_hours", -found.slices.reserve_hours, _HOURS_TOLERANCE),
        ("reserve, $", "reserve_cost_usd_per_mw_year", -found.slices.reserve_usd, _USD_TOLERANCE),
    ):
        for row, figure in zip(printed, figures.tolist(), strict=True):
            cell = f"{row['season']} {row['hour_type']}"
            yield Comparison("EIA 1-2", quantity, cell, row[name], figure, tolerance)
    for quantity, name, text, erratum in (
        ("LCOE, $/MWh", "lcoe_usd_per_mwh", "84", None),
        ("LACE, $/MWh", "lace_usd_per_mwh", "76", None),
        ("value-cost ratio", "value_cost_ratio", "0.905", "it divides the rounded figures, 76 by 84"),
    ):
        figure = getattr(found.levelized, name, math.nan)
        yield Comparison("EIA 1-2", quantity, "wind", text, figure, half_last_digit(text), erratum=erratum)
