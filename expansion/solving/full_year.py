"""Running a plan's capacities through every hour of a series."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import TypeGuard

import numpy as np
import pandas as pd

from expansion.arrays import Floats
from expansion.case.case import Case
from expansion.model.added import ADDED
from expansion.model.build import build_ledger, rebuild_ledger
from expansion.model.items import Item, Measure
from expansion.model.ledger import Ledger, Market, MarketKey, VariableKey
from expansion.model.linear import Linear
from expansion.model.owners import AssetKey, Owner, Unit
from expansion.solving.breaches import allow_breaches
from expansion.solving.dispatch import dispatch
from expansion.solving.job import Job
from expansion.solving.optimise import capacity_mask, program_of
from expansion.timeline.periods import Period
from expansion.timeline.steps import all_hours

_LEAST_MW = 1e-7


@dataclass(frozen=True)
class FixedPlan:
    """What a plan brings to other hours: its capacities, and its prices for annual limits."""

    assets: frozenset[AssetKey]
    capacities: dict[VariableKey, float]
    duals: dict[MarketKey, float]
    banked: dict[tuple[MarketKey, Period], float]
    """What each period leaves to the others, of a limit that spans them."""

    @staticmethod
    def of(ledger: Ledger, quantities: Floats, duals: Floats) -> "FixedPlan":
        limits = {market: rows for market, rows in ledger.row_blocks() if _is_annual_limit(market)}
        banked: dict[tuple[MarketKey, Period], float] = {}
        for market in limits:
            for trade in market.trades if market.period is None else ():
                key = (market.key, trade.period)
                banked[key] = banked.get(key, 0.0) + trade.amount.at(quantities).item()
        return FixedPlan(
            frozenset(asset.key for asset in ledger.assets if asset.capacity_mw.at(quantities) > _LEAST_MW),
            {key: max(quantities[column], 0.0) for key, column in ledger.capacity_columns().items()},
            {
                market.key: max(duals[rows].item(), -np.inf if market.is_equality else 0.0)
                for market, rows in limits.items()
            },
            banked,
        )


@dataclass(frozen=True, eq=False)
class Operation:
    """One period of a plan on every hour."""

    ledger: Ledger
    period: Period
    quantities: Floats
    duals: Floats
    costs: Floats
    """What the dispatch minimised, with the penalties on breaches."""
    cost_usd: float
    """Per year. It leaves out the charges for annual limits and for breaches."""
    slack: dict[Market, float]
    """By how much each annual limit is met; negative if it is missed."""
    breaches_mw: dict[Market, Floats]
    """By how much each hourly market failed to clear in each step."""
    faults: tuple[str, ...]
    """A phrase for each market that failed to clear, or could not be checked."""

    def yearly(self, measure: Measure) -> float:
        amounts = self.ledger.measured(self.period, measure).values()
        return sum((self.ledger.annual(each).at(self.quantities).item() for each in amounts), 0.0)


def _is_annual_limit(block: object) -> TypeGuard[Market]:
    return isinstance(block, Market) and block.kind in ("policy", ADDED) and block.row_count == 1


def added_on_all_hours(case: Case) -> pd.DataFrame | None:
    """What the case's `customize` adds there. It is given the whole model, with every plant and period."""
    return None if case.customize is None else build_ledger(case, all_hours(case)).added


def _within_periods(case: Case, added: pd.DataFrame | None) -> tuple[pd.DataFrame | None, list[str]]:
    """Each period is run alone, so it cannot keep many rows that link it to others."""
    if added is None or not case.is_pathway:
        return added, []
    names = added.loc[added["period"].isna() & (added["row"] > 0), "name"].unique().tolist()
    is_left_out = added["name"].isin(names) & added["period"].isna()
    return added[~is_left_out], [
        f"{name} links the hours of several periods, and is not kept" for name in names
    ]


class FullYear:
    """Dispatches a plan on all hours of one period.

    An annual limit is priced at the plan's dual, since enforcing it would only turn a miss into lost load.
    The other markets are enforced, and those that a plan may be unable to clear can be breached at a penalty.
    """

    def __init__(
        self,
        case: Case,
        period: Period,
        assets: frozenset[AssetKey],
        job: Job,
        added: pd.DataFrame | None = None,
        priced: Collection[MarketKey] | None = None,
    ) -> None:
        """`added` is for all hours. `priced` names the limits for which the plans have a dual, if not all."""
        self._period, self._job = period, job
        added, unchecked = _within_periods(case, added)
        self._unchecked = unchecked if period.is_last else []
        self._ledger = ledger = rebuild_ledger(case, all_hours(case), added, assets, period)
        self._book = ledger.book(Owner("full-year check"), period)
        limits = [market for market in ledger.markets.values() if _is_annual_limit(market)]
        limits = [market for market in limits if priced is None or market.key in priced]
        self._own_slack = {market: market.relation().slack for market in limits}
        self._banked = {market: self._bank(market) for market in limits}
        self._breaches = allow_breaches(
            self._book, [each for each in ledger.markets.values() if each not in limits]
        )
        self._limit_rows = {block: rows.start for block, rows in ledger.row_blocks() if block in self._banked}

    def _bank(self, market: Market) -> Linear:
        """Σ trades − banked ≥ 0."""
        banked = self._book.capacity("banked")
        self._book.trade(market, Item.BUILD_LIMIT, -banked)
        return banked

    def operate(self, plan: FixedPlan) -> Operation:
        quantities, program = self._capacities(plan), program_of(self._ledger, self._job)
        own_costs = program.costs.copy()
        for market, banked in self._banked.items():
            quantities[banked.columns] = plan.banked.get((market.key, self._period), 0.0)
        for breach in self._breaches:
            program.costs[breach.amount.columns[:, 0]] = breach.penalties_usd
        duals = {row: plan.duals[market.key] for market, row in self._limit_rows.items()}
        optimum = dispatch(program, capacity_mask(self._ledger), quantities, duals, self._job)
        breaches_mw: dict[Market, Floats] = {}
        for breach in (each for each in self._breaches if each.market.is_hourly):
            breaches_mw[breach.market] = breaches_mw.get(breach.market, 0.0) + breach.amount.at(
                optimum.quantities
            )
        faults = (breach.fault(optimum.quantities) for breach in self._breaches)
        return Operation(
            self._ledger,
            self._period,
            optimum.quantities,
            optimum.duals,
            costs=program.costs,
            cost_usd=float(own_costs @ optimum.quantities) / self._period.weight_years,
            slack={market: slack.at(optimum.quantities).item() for market, slack in self._own_slack.items()},
            breaches_mw=breaches_mw,
            faults=(*filter(None, faults), *self._unchecked),
        )

    def _capacities(self, plan: FixedPlan) -> Floats:
        """Capacities are the plan's. A unit's size follows, since fewer vintages may share it here."""
        quantities = np.zeros(self._ledger.column_count)
        for variable in self._ledger.variables:
            if variable.is_capacity and isinstance(variable.owner, Unit):
                quantities[variable.columns] = variable.owner.total_mw().at(quantities)
            elif variable.is_capacity:
                quantities[variable.columns] = plan.capacities.get(variable.key, variable.fixed_at or 0.0)
        return quantities
