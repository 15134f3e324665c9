"""Running a plan's capacities through every hour of a series."""

from dataclasses import dataclass
from typing import Any, TypeGuard

import numpy as np

from expansion.arrays import Floats
from expansion.case.case import Case
from expansion.model.build import build_ledger
from expansion.model.items import Item, Measure
from expansion.model.ledger import Ledger, Market, MarketKey, VariableKey
from expansion.model.linear import Linear
from expansion.model.owners import Asset, AssetKey, Owner, Unit
from expansion.solving.dispatch import Dispatcher
from expansion.solving.job import Job
from expansion.solving.optimise import capacity_mask, program_of
from expansion.solving.warm_starts import recall, remember
from expansion.timeline.periods import Period
from expansion.timeline.steps import all_hours

_LEAST_MW = 1e-7
# Dearer than lost load, so that a plan sheds load before it breaks anything else.
_BREACH_PER_LOST_LOAD = 2.0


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
            {market.key: max(duals[rows].item(), 0.0) for market, rows in limits.items()},
            banked,
        )


@dataclass(frozen=True, eq=False)
class Operation:
    """One period of a plan on every hour."""

    ledger: Ledger
    period: Period
    quantities: Floats
    duals: Floats
    cost_usd: float
    """Per year. It leaves out the charges for annual limits and for breaches."""
    slack: dict[Market, float]
    """By how much each annual limit is met; negative if it is missed."""
    breaches_mw: dict[Market, Floats]
    """Must-run output that found no use, or spinning reserve that was lacking."""

    def yearly(self, measure: Measure) -> float:
        amounts = self.ledger.measured(self.period, measure).values()
        return sum((self.ledger.annual(each).at(self.quantities).item() for each in amounts), 0.0)


def _is_annual_limit(block: object) -> TypeGuard[Market]:
    return isinstance(block, Market) and block.kind == "policy"


class FullYear:
    """Dispatches plans on all hours of one period, each from the last one's basis.

    An annual limit is priced at the plan's dual, since enforcing it would only turn a miss into lost load.
    """

    def __init__(self, case: Case, period: Period, assets: frozenset[AssetKey], job: Job) -> None:
        self.assets, self._period = assets, period
        self._ledger = ledger = build_ledger(case, all_hours(case), assets, period)
        self._book = ledger.book(Owner("full-year check"), period)
        limits = [market for market in ledger.markets.values() if _is_annual_limit(market)]
        self._own_slack = {market: market.relation().slack for market in limits}
        self._banked = {market: self._bank(market) for market in limits}
        self._breaches = {market: self._allow_breach(market) for market in self._breakable_markets()}
        program = program_of(ledger, job)
        self._costs, self._row_count = program.costs, len(program.row_lower)
        self._limit_rows = {block.key: rows for block, rows in ledger.row_blocks() if _is_annual_limit(block)}
        is_limit = np.zeros(self._row_count, bool)
        is_limit[[rows.start for rows in self._limit_rows.values()]] = True
        self._dispatcher = Dispatcher(program, capacity_mask(ledger), is_limit, job.deadline)

    def start_from(self, bases: dict[Any, Any]) -> None:
        self._dispatcher.basis = recall(self._ledger, bases, self._period.year)

    def leave_basis_in(self, bases: dict[Any, Any]) -> None:
        remember(self._dispatcher.basis, self._ledger, bases, self._period.year)

    def _bank(self, market: Market) -> Linear:
        """Σ trades − banked ≥ 0."""
        banked = self._book.capacity("banked")
        self._book.trade(market, Item.BUILD_LIMIT, -banked)
        return banked

    def _breakable_markets(self) -> list[Market]:
        must_run = any(plant.min_output for plant in self._ledger.spec(self._period).generators.values())
        kinds = ("spinning_reserve", "energy") if must_run else ("spinning_reserve",)
        return [market for market in self._ledger.markets.values() if market.kind in kinds]

    def _allow_breach(self, market: Market) -> Linear:
        breach = self._book.quantities("breach_mw")
        self._book.trade(market, Item.BUILD_LIMIT, -breach if market.kind == "energy" else breach)
        return breach

    def operate(self, plan: FixedPlan) -> Operation:
        quantities, costs = self._capacities(plan), self._costs.copy()
        duals = np.zeros(self._row_count)
        for market, banked in self._banked.items():
            quantities[banked.columns] = plan.banked.get((market.key, self._period), 0.0)
            duals[self._limit_rows[market.key]] = plan.duals[market.key]
        penalty = _BREACH_PER_LOST_LOAD * self._ledger.spec(self._period).value_of_lost_load_usd_per_mwh
        for breach in self._breaches.values():
            costs[breach.columns[:, 0]] = (
                penalty * self._period.weight_years * self._ledger.timeline.weight_hours
            )
        optimum = self._dispatcher.solve(quantities, costs, duals)
        return Operation(
            self._ledger,
            self._period,
            optimum.quantities,
            optimum.duals,
            cost_usd=float(self._costs @ optimum.quantities) / self._period.weight_years,
            slack={market: slack.at(optimum.quantities).item() for market, slack in self._own_slack.items()},
            breaches_mw={market: mw.at(optimum.quantities) for market, mw in self._breaches.items()},
        )

    def _capacities(self, plan: FixedPlan) -> Floats:
        """Assets take the plan's values. A unit's size follows, since fewer vintages may share it here."""
        quantities = np.zeros(self._ledger.column_count)
        for variable in self._ledger.variables:
            if variable.is_capacity and isinstance(variable.owner, Asset):
                quantities[variable.columns] = plan.capacities[variable.key]
            elif variable.is_capacity and isinstance(variable.owner, Unit):
                quantities[variable.columns] = variable.owner.total_mw().at(quantities)
        return quantities
