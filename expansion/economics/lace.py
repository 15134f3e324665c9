"""LCOE or LCOS, LACE and the value-cost ratio of one MW in one year (U.S. EIA 2023)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from expansion.arrays import Floats
from expansion.economics.finance import HOURS_PER_YEAR, KW_PER_MW
from expansion.economics.metrics import Levelized, levelize


@dataclass(frozen=True, kw_only=True)
class Slices:
    """A year in time slices, or in hours. Each other series here is one number, or one for each slice."""

    hours: Floats
    price_usd_per_mwh: ArrayLike
    reserve_price_usd_per_mwh: ArrayLike = 0.0
    capacity_payment_usd_per_mw_year: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Project:
    """A plant or a store. Output, charge and reserve offered are shares of its MW."""

    capital_cost_usd_per_kw: float
    fixed_charge_factor: float
    output: ArrayLike
    charge: ArrayLike = 0.0
    capacity_factor: float | None = None
    """The nominal figure that sets the hours H. Without it, H is the sum over the slices."""
    fixed_om_usd_per_kw_year: float = 0.0
    variable_cost_usd_per_mwh: ArrayLike = 0.0
    levelized_credit_usd_per_mwh: float = 0.0
    capacity_credit: float = 0.0
    reserve_requirement: float = 0.0
    """The spinning reserve that each MWh of its output makes necessary."""
    reserve_offered: ArrayLike = 0.0
    limit_cost_usd_per_mw_year: float = 0.0


@dataclass(frozen=True)
class SliceAccounts:
    """Each slice of one MW. Reserve is positive where it is offered and negative where it is required."""

    dispatched_hours: Floats
    energy_usd: Floats
    reserve_hours: Floats
    reserve_usd: Floats


@dataclass(frozen=True)
class Appraisal:
    """One MW for one year. `levelized` is None without output."""

    slices: SliceAccounts
    generating_hours: float
    cost_usd: dict[str, float]
    """capital, fixed_om, variable and charging."""
    value_usd: dict[str, float]
    """The four parts of LACE: energy, capacity, spinning_reserve and intermittent_limit."""
    margin_usd: float
    levelized: Levelized | None


def appraise(project: Project, slices: Slices) -> Appraisal:
    """LCOE = (fixed charge factor × capital + fixed O&M + charging) / H + variable cost.

    LACE = (Σ hours × output × price + capacity credit × payment + Σ reserve hours × reserve price
    − limit cost) / H, with reserve hours = hours × (offered − requirement × output).
    """
    price = np.asarray(slices.price_usd_per_mwh)
    dispatched = slices.hours * np.asarray(project.output)
    reserve = slices.hours * np.asarray(project.reserve_offered) - project.reserve_requirement * dispatched
    accounts = SliceAccounts(
        dispatched, dispatched * price, reserve, reserve * np.asarray(slices.reserve_price_usd_per_mwh)
    )
    summed_hours = hours = float(dispatched.sum())
    variable = float((dispatched * np.asarray(project.variable_cost_usd_per_mwh)).sum())
    if project.capacity_factor is not None and summed_hours > 0:
        hours = HOURS_PER_YEAR * project.capacity_factor
        variable *= hours / summed_hours

    cost = {
        "capital": project.fixed_charge_factor * project.capital_cost_usd_per_kw * KW_PER_MW,
        "fixed_om": project.fixed_om_usd_per_kw_year * KW_PER_MW,
        "variable": variable,
        "charging": float((slices.hours * np.asarray(project.charge) * price).sum()),
    }
    value = {
        "energy": float(accounts.energy_usd.sum()),
        "capacity": project.capacity_credit * slices.capacity_payment_usd_per_mw_year,
        "spinning_reserve": float(accounts.reserve_usd.sum()),
        "intermittent_limit": -project.limit_cost_usd_per_mw_year,
    }
    cost_usd, value_usd = sum(cost.values()), sum(value.values())
    credits_usd = project.levelized_credit_usd_per_mwh * hours
    levelized = levelize(energy_mwh=hours, cost_usd=cost_usd, value_usd=value_usd, credits_usd=credits_usd)
    return Appraisal(accounts, hours, cost, value, value_usd + credits_usd - cost_usd, levelized)
