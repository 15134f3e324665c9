"""What one MW of each asset earns, what payment would cover its loss, and what it is worth if made to run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

import numpy as np

from expansion.cores import core_count
from expansion.economics.finance import HOURS_PER_YEAR
from expansion.model.converters import RATED_MW
from expansion.model.items import FIXED_ITEMS, Item
from expansion.model.owners import TABLE_OF, Asset
from expansion.results.accounts import LEAST_OUTPUT_HOURS, Account, Outcome
from expansion.results.trials import LEAST_MW, Dispatch, Trial
from expansion.solving.highs import NoOptimum
from expansion.solving.side_by_side import side_by_side
from expansion.timeline.periods import Period

_Made = TypeVar("_Made")
_LEAST_STEPS_FOR_THREADS, _MOST_THREADS = 2_000, 4
_SETTLED = 1e-11
"""A search ends when a round improves on the last by less than this share."""


@dataclass(frozen=True)
class Appraisal:
    """It is empty for an asset without MW whose own operating limits cannot be met."""

    per_mw: dict[Period, Account] = field(default_factory=dict)
    """Its own accounts over its MW or, if it has none, those of one MW on trial."""
    subsidy_usd_per_mwh: dict[Period | None, float | None] = field(default_factory=dict)
    """The break-even subsidy in each period, and under None over its life."""
    at_duty_cycle: dict[Period, Account | None] = field(default_factory=dict)
    """The accounts of a MW that is made to run, for the periods in which it would not."""


def appraise_all(outcome: Outcome, capacities_mw: Mapping[Asset, float]) -> dict[Asset, Appraisal]:
    buyers = {entry.owner for entry in outcome.ledger.entries if entry.item == Item.HOST_PLANT}
    retrofits = {asset for asset, mw in capacities_mw.items() if asset in buyers and not mw}
    others = [asset for asset in capacities_mw if asset not in retrofits]
    works = [partial(_appraise, outcome, asset, capacities_mw[asset]) for asset in others]
    is_long = outcome.ledger.timeline.steps >= _LEAST_STEPS_FOR_THREADS
    threads = min(core_count(), _MOST_THREADS) if is_long else 1
    found = dict(zip(others, side_by_side(works, [], threads), strict=True))
    if retrofits:
        at_hosts_cost = _at_hosts_cost(outcome, found)
        found |= {asset: _appraise(at_hosts_cost, asset, 0.0) for asset in retrofits}
    return found


def _at_hosts_cost(outcome: Outcome, appraisals: Mapping[Asset, Appraisal]) -> Outcome:
    """With each host's rent at what its cheapest MW would give up, or would cost to have.

    While nothing is let, the dual may be anywhere below that, and would flatter a retrofit.
    """
    prices = dict(outcome.prices)
    for market in outcome.ledger.markets.values():
        costs = []
        for trade in market.trades if market.kind == "host" else ():
            host = trade.owner
            if trade.item == Item.RETROFIT_RENT and isinstance(host, Asset) and appraisals[host].per_mw:
                account = appraisals[host].per_mw[trade.period]
                is_there = host.capacity_mw.at(outcome.quantities).item() >= LEAST_MW
                margin = account.net() if is_there else max(account.net(), 0.0)
                costs.append((margin - account.net(FIXED_ITEMS)) / host.service_share[trade.period])
        if costs:
            prices[market.key] = np.maximum(prices[market.key], min(costs))
    return replace(outcome, prices=prices)


def _appraise(outcome: Outcome, asset: Asset, mw: float) -> Appraisal:
    appraiser = _unless_it_fails(partial(_Appraiser, outcome, asset, mw))
    return appraiser.appraisal() if appraiser else Appraisal()


def _unless_it_fails(work: Callable[[], _Made]) -> _Made | None:
    """A trial without an optimum leaves its figures empty, and never loses a run that has been solved."""
    try:
        return work()
    except NoOptimum as stop:
        if stop.failure == "out of time":
            raise
        return None


def _own_accounts(outcome: Outcome, asset: Asset, mw: float) -> dict[Period, Account]:
    return {period: Account.sum([(1 / mw, each)]) for period, each in outcome.accounts_of(asset).items()}


class _Appraiser:
    """An asset that is there is tried at its own size, since an inflow does not grow with the MW."""

    def __init__(self, outcome: Outcome, asset: Asset, mw: float) -> None:
        self._outcome, self._asset, self._mw = outcome, asset, mw or 1.0
        self._trials: dict[Period | None, Trial] = {}
        self._sized_as = outcome.quantities
        if mw:
            self._per_mw = _own_accounts(outcome, asset, mw)
        else:
            trial = self._trial(None)
            dispatch = trial.as_its_investor_would()
            self._per_mw, self._sized_as = trial.accounts_per_mw(dispatch), trial.in_ledger(dispatch)

    def _trial(self, period: Period | None) -> Trial:
        """In one period, or in all."""
        key = period if len(self._asset.service_share) > 1 else None
        if key not in self._trials:
            periods = [key] if key else self._outcome.ledger.periods
            self._trials[key] = Trial(self._outcome, self._asset, self._mw, periods, self._sized_as)
        return self._trials[key]

    def appraisal(self) -> Appraisal:
        in_service = {period: self._per_mw[period] for period in self._asset.service_share}
        subsidies: dict[Period | None, float | None] = {
            period: _unless_it_fails(partial(self._subsidy, period, account))
            for period, account in in_service.items()
        }
        if len(in_service) == 1:
            (subsidies[None],) = subsidies.values()
        else:
            years = sum(period.weight_years for period in in_service)
            life = Account.sum((period.weight_years / years, each) for period, each in in_service.items())
            subsidies[None] = _unless_it_fails(partial(self._subsidy, None, life))
        idle = [period for period, account in in_service.items() if not account.output_mwh]
        has_duty_cycle = self._asset.kind in ("generator", "converter")
        duty = {
            period: _unless_it_fails(partial(self._at_duty_cycle, period))
            for period in idle
            if has_duty_cycle
        }
        return Appraisal(self._per_mw, subsidies, duty)

    def _subsidy(self, period: Period | None, per_mw: Account) -> float | None:
        """min over dispatches of loss / output, by Dinkelbach's method. None if it can make nothing.

        Each round dispatches the asset under the payment that would just cover the loss of the round before.
        """
        if -per_mw.net() <= per_mw.tolerance_usd():
            return 0.0
        markets = (entry.market for page in self._outcome.pages_of(self._asset) for entry in page.entries)
        if any(market and market.kind == "voltage_law" for market in markets):
            # Such a line cannot choose its flow, so no payment makes it carry more.
            return None
        trial = self._trial(period)
        subsidy = -per_mw.net() / per_mw.output_mwh if per_mw.output_mwh else np.inf
        while subsidy > 0:
            dispatch = trial.subsidised(subsidy) if subsidy < np.inf else trial.flat_out()
            if dispatch.output_mwh <= LEAST_OUTPUT_HOURS * self._mw:
                break
            before, subsidy = subsidy, min(-dispatch.margin_usd / dispatch.output_mwh, subsidy)
            if subsidy >= before * (1 - _SETTLED):
                break
        return max(subsidy, 0.0) if subsidy < np.inf else None

    def _at_duty_cycle(self, period: Period) -> Account:
        """The best dispatch that reaches the stated capacity factor, or else as much output as it can."""
        asset, trial = self._asset, self._trial(period)
        keys = getattr(self._outcome.ledger.spec(asset.decided_in), TABLE_OF[asset.kind])[asset.name]
        dispatch = trial.flat_out()
        if keys.duty_cycle_capacity_factor:
            most = trial.accounts_per_mw(dispatch)[period]
            most_hours = most.totals.get(RATED_MW, most.output_mwh) / asset.service_share[period]
            output_mwh = (
                dispatch.output_mwh * keys.duty_cycle_capacity_factor * HOURS_PER_YEAR / (most_hours or 1)
            )
            if output_mwh < dispatch.output_mwh:
                dispatch = _with_output(trial, output_mwh, trial.subsidised(0.0), dispatch)
        return trial.accounts_per_mw(dispatch)[period]


def _with_output(trial: Trial, output_mwh: float, less: Dispatch, more: Dispatch) -> Dispatch:
    """The best dispatch with this output, which lies between those of two subsidised ones.

    The best margin is concave in the output. A subsidy equal to the slope between two points of that curve
    finds a third above their chord, until none is left. The answer is then a mix of the two.
    """
    if less.output_mwh >= output_mwh:
        return less
    while True:
        slope = (less.margin_usd - more.margin_usd) / (more.output_mwh - less.output_mwh)
        found = trial.subsidised(slope)
        gain_usd = found.margin_usd - less.margin_usd + slope * (found.output_mwh - less.output_mwh)
        is_between = less.output_mwh < found.output_mwh < more.output_mwh
        if not is_between or gain_usd <= _SETTLED * (abs(less.margin_usd) + abs(more.margin_usd)):
            share = (output_mwh - less.output_mwh) / (more.output_mwh - less.output_mwh)
            return trial.dispatch_of((1 - share) * less.quantities + share * more.quantities)
        less, more = (found, more) if found.output_mwh < output_mwh else (less, found)
