"""The per-MWh measures that every method and every run report. None means undefined."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from expansion.economics.finance import HOURS_PER_YEAR

# A sum this small beside its terms is what rounding leaves of an exact zero.
_CANCELLED = 1e-12


@dataclass(frozen=True)
class Levelized:
    """Cost, value and credits per MWh, and the measures that follow from them."""

    lcoe_usd_per_mwh: float
    lace_usd_per_mwh: float
    credits_usd_per_mwh: float
    lroe_usd_per_mwh: float
    lpm_usd_per_mwh: float
    value_cost_ratio: float | None
    break_even_subsidy_usd_per_mwh: float


def levelize(
    *, energy_mwh: float, cost_usd: float, value_usd: float, credits_usd: float = 0.0
) -> Levelized | None:
    """LCOE = cost / energy, LACE = value / energy, LROE = LACE + credits, LPM = LROE − LCOE.

    The four amounts must be on one basis: all of one year, or all discounted alike. None without output.
    """
    if energy_mwh <= 0:
        return None
    lcoe, lace, credits = (float(usd / energy_mwh) for usd in (cost_usd, value_usd, credits_usd))
    lroe = lace + credits
    lpm = lroe - lcoe
    return Levelized(
        lcoe_usd_per_mwh=lcoe,
        lace_usd_per_mwh=lace,
        credits_usd_per_mwh=credits,
        lroe_usd_per_mwh=lroe,
        lpm_usd_per_mwh=lpm,
        value_cost_ratio=value_cost_ratio(lace, lcoe, credits),
        break_even_subsidy_usd_per_mwh=max(0.0, -lpm),
    )


def value_cost_ratio(lace: float, lcoe: float, credits: float = 0.0) -> float | None:
    """LACE / (LCOE − credits). None unless that divisor is above 0, or a loss could read as a gain."""
    net_cost = lcoe - credits
    if net_cost <= _CANCELLED * max(abs(lcoe), 1.0):
        return None
    return lace / net_cost


def duty_cycle_lcoe(
    fixed_usd_per_mw_year: float, variable_usd_per_mwh: float, capacity_factor: float
) -> float:
    """fixed cost / (8760 × capacity factor) + variable cost: EIA's LCOE at a capacity factor above 0."""
    return fixed_usd_per_mw_year / (HOURS_PER_YEAR * capacity_factor) + variable_usd_per_mwh


def weighted_mean(values: ArrayLike, weights: ArrayLike | None = None) -> float | None:
    """Σ weight × value / Σ weight: exactly 0 where the terms cancel, and None without any weight."""
    numbers = np.asarray(values, dtype=float)
    shares = np.ones_like(numbers) if weights is None else np.asarray(weights, dtype=float)
    if shares.sum() <= 0:
        return None
    terms = numbers * shares
    if abs(terms.sum()) <= _CANCELLED * np.abs(terms).sum():
        return 0.0
    return float(terms.sum() / shares.sum())


def captured_price(
    price: ArrayLike, output: ArrayLike, weight_hours: ArrayLike | None = None
) -> float | None:
    """Σ hours × output × price / Σ hours × output. None without output."""
    energy = np.asarray(output, dtype=float)
    return weighted_mean(price, energy if weight_hours is None else energy * np.asarray(weight_hours))


def covariation(price: ArrayLike, output: ArrayLike, weight_hours: ArrayLike | None = None) -> float | None:
    """Γ = mean(output × price) / (mean output × mean price). None without output or at a zero mean price."""
    captured, mean = captured_price(price, output, weight_hours), weighted_mean(price, weight_hours)
    if captured is None or mean is None:
        return None
    return covariation_of_means(captured, mean)


def covariation_of_means(captured_price: float, mean_price: float) -> float | None:
    """Γ = the mean price captured / the time-weighted mean price. None at a zero mean price."""
    if abs(mean_price) <= _CANCELLED * abs(captured_price):
        return None
    return captured_price / mean_price
