"""How one MW runs against prices that it cannot move."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from expansion.arrays import Floats
from expansion.economics.finance import HOURS_PER_YEAR
from expansion.economics.metrics import captured_price, weighted_mean
from expansion.errors import SolveError

_DEVEX_PRICING = 1


@dataclass(frozen=True)
class YearFigures:
    """A year of operation. The captured price is Γ × the mean price; both per-MWh figures are 0 if idle."""

    capacity_factor: float
    mean_price_usd_per_mwh: float
    captured_price_usd_per_mwh: float
    variable_cost_usd_per_mwh: float


@dataclass(frozen=True)
class StorageSchedule:
    """Power in each step, as a share of the MW."""

    charge: Floats
    discharge: Floats


def plant_output(
    price: ArrayLike, availability: ArrayLike = 1.0, variable_cost: ArrayLike = 0.0, credit: float = 0.0
) -> Floats:
    """output = availability where price + credit ≥ variable cost, else 0. The credit is before tax."""
    covers_cost = np.asarray(price, dtype=float) + credit >= np.asarray(variable_cost)
    return np.where(covers_cost, np.asarray(availability, dtype=float), 0.0)


def year_figures(
    price: Floats, output: Floats, variable_cost: ArrayLike = 0.0, charge: ArrayLike = 0.0
) -> YearFigures:
    """The figures of steps of equal length. What a store pays for its charge is a variable cost."""
    energy = float(output.sum())
    cost = float((output * np.asarray(variable_cost) + price * np.asarray(charge)).sum())
    return YearFigures(
        capacity_factor=energy / len(price),
        mean_price_usd_per_mwh=weighted_mean(price) or 0.0,
        captured_price_usd_per_mwh=captured_price(price, output) or 0.0,
        variable_cost_usd_per_mwh=cost / energy if energy > 0 else 0.0,
    )


def capacity_premium_usd_per_mwh(payment_usd_per_mw_year: float, peak_share_of_hours: float) -> float:
    """q = payment / peak hours a year: the premium at which a MW that runs in all of them earns it."""
    return payment_usd_per_mw_year / (HOURS_PER_YEAR * peak_share_of_hours)


def storage_schedule(
    price: ArrayLike,
    *,
    round_trip_efficiency: float,
    duration_hours: float,
    variable_cost: float = 0.0,
    cycle_hours: int | None = None,
) -> StorageSchedule:
    """Maximize Σ (price − variable cost) × discharge − price × charge over hourly prices known ahead.

    level = previous + efficiency × charge − discharge, with 0 ≤ level ≤ duration and each power at most 1.
    The level is cyclic over the series, or over each run of `cycle_hours`, which must divide it.
    """
    import highspy  # Slow to load, and only storage needs it.

    prices = np.asarray(price, dtype=float)
    count, cycle = len(prices), cycle_hours or len(prices)
    hour = np.arange(count)
    previous = hour - hour % cycle + (hour - 1) % cycle
    # Columns: all charges, then all discharges, then all levels.
    columns = np.stack([hour, count + hour, 2 * count + hour, 2 * count + previous], axis=1)
    terms = 4 if cycle > 1 else 2
    coefficients = np.tile([-round_trip_efficiency, 1.0, 1.0, -1.0][:terms], count)
    # The toll stops cycling that earns nothing, which would leave the energy undetermined.
    toll = 1e-6
    costs = np.concatenate([prices + toll, variable_cost - prices, np.zeros(count)])

    solver = highspy.Highs()
    solver.silent()
    # With the default pricing, a store of many hours takes several times as long.
    solver.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX_PRICING)
    solver.setOptionValue("presolve", "off")
    solver.addVars(3 * count, np.zeros(3 * count), np.repeat([1.0, 1.0, duration_hours], count))
    solver.changeColsCost(3 * count, np.arange(3 * count), costs)
    zeros = np.zeros(count)
    solver.addRows(count, zeros, zeros, terms * count, terms * hour, columns[:, :terms].ravel(), coefficients)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise SolveError("no best storage schedule was found. Check the prices for extreme values.")
    charge, discharge, _ = np.asarray(solver.getSolution().col_value).round(9).reshape(3, count)
    return StorageSchedule(charge=charge, discharge=discharge)
