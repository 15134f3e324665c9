"""Better representative days, from how plans fared on the full year."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.case.case import Case
from expansion.model.items import Measure
from expansion.model.ledger import Ledger, Market
from expansion.model.linear import Linear
from expansion.solving.checking import Check
from expansion.solving.full_year import Operation
from expansion.solving.handover import standard_form
from expansion.timeline.days import (
    cluster_days,
    day_profiles,
    peak_days,
    plan_profiles,
    series_amounts,
    unit_spread,
)
from expansion.timeline.matching import match_days, match_totals
from expansion.timeline.periods import Period

# The weights aim to give the year's cost, and its use of each annual limit, within these shares.
_COST_TOLERANCE = 0.0005
_LIMIT_TOLERANCE = 0.003
# For each plant's margin, times the geometric mean of that margin and the year's cost.
_MARGIN_TOLERANCE = 0.007
_OUTCOME_WEIGHT = 0.7
# A few days of lost load would otherwise make all the others look alike.
_OUTCOME_QUANTILE = 0.98
_HARD_SHARE_OF_DAYS = 1 / 3
_FRESH_SHARE_OF_HARD_DAYS = 0.7
_SCARCE_PRICE_PER_MEAN = 3.0


@dataclass
class DayChooser:
    """Remembers the days on which earlier plans did worst, so that later plans still face them."""

    cases: Sequence[Case]
    """They have the same series, and are to share the days."""
    hard_days: list[int] = field(default_factory=list)

    def regroup(self, checks: Sequence[Check], count: int) -> Integers:
        """For each day, the day that stands for it: the hardest for themselves, and the rest clustered."""
        series = day_profiles(self.cases[0])
        kinds = np.unique(series, axis=0, return_inverse=True)[1].ravel()
        self._add_hard_days(checks, count, kinds)
        # A series that was made from some typical weeks repeats its days.
        stand_in, kept = np.arange(len(series)), self._kept()
        for day in kept:
            stand_in[(kinds == kinds[day]) & ~np.isin(stand_in, kept)] = day
        days = np.flatnonzero(stand_in == np.arange(len(series)))
        true, _ = _daily_outcomes(checks)
        margins = [_daily_margins(check, operation) for check in checks for operation in check.operations]
        amounts = np.hstack([series_amounts(self.cases[0]), true, *margins])[days]
        kept, profiles = np.searchsorted(days, kept).tolist(), self._profiles(checks, true)[days]
        chosen = match_days(cluster_days(profiles, count, kept), kept, profiles, amounts, amounts.sum(axis=0))
        stand_in[days] = days[chosen]
        return stand_in

    def reweight(self, checks: Sequence[Check]) -> Integers:
        """The same days, with weights that make up for how the LP runs them differently from the year."""
        timeline = checks[0].solution.ledger.timeline
        assert timeline.calendar is not None
        true, modelled = _daily_outcomes(checks)
        stand_in = timeline.days[timeline.calendar]
        series = series_amounts(self.cases[0])
        amounts, targets = np.hstack([series, modelled[timeline.calendar]]), np.hstack([series, true])
        return match_totals(
            stand_in, self._kept(), self._profiles(checks, true), amounts, targets.sum(axis=0)
        )

    def _profiles(self, checks: Sequence[Check], outcomes: Floats) -> Floats:
        net_loads = [_net_load(operation) for check in checks for operation in check.operations]
        usual = np.minimum(outcomes, np.quantile(outcomes, _OUTCOME_QUANTILE, axis=0))
        return np.hstack([plan_profiles(self.cases[0], net_loads), _OUTCOME_WEIGHT * unit_spread(usual)])

    def _kept(self) -> list[int]:
        return list(
            dict.fromkeys([*(day for case in self.cases for day in peak_days(case)), *self.hard_days])
        )

    def _add_hard_days(self, checks: Sequence[Check], count: int, kinds: Integers) -> None:
        """Days of one kind have the same series."""
        ranks = [_days_by_stress(operation) for check in checks for operation in reversed(check.operations)]
        worst = list(dict.fromkeys(np.array(ranks).T.ravel().tolist()))
        room = int(count * _HARD_SHARE_OF_DAYS)
        firsts = np.sort(np.unique(kinds[worst], return_index=True)[1])
        fresh = np.take(worst, firsts).tolist()[: max(int(room * _FRESH_SHARE_OF_HARD_DAYS), 1)]
        older = sorted(self.hard_days, key=worst.index)
        self.hard_days = list(dict.fromkeys([*fresh, *older]))[:room]


def _days_by_stress(operation: Operation) -> Integers:
    """Worst first: by lost load and breaches, then by scarcity prices, then by the peak of net load."""
    lacking_mw = _system(operation, Measure.UNSERVED_MW) + sum(operation.breaches_mw.values())
    zones = [
        operation.duals[rows]
        for block, rows in operation.ledger.row_blocks()
        if isinstance(block, Market) and block.kind == "energy"
    ]
    prices = np.max(zones, axis=0)
    ordinary = np.quantile(prices, 0.9) + _SCARCE_PRICE_PER_MEAN * np.abs(prices).mean()
    lacking, scarce, net_load = (
        _by_day(operation.ledger, each)
        for each in (lacking_mw, (prices - ordinary).clip(0), _net_load(operation))
    )
    return np.lexsort(
        (-net_load.max(axis=1).round(6), -scarce.sum(axis=1).round(3), -lacking.sum(axis=1).round(3))
    )


def _by_day(ledger: Ledger, hourly: Floats) -> Floats:
    return hourly.reshape(-1, ledger.case.steps_per_day)


def _system(operation: Operation, measure: Measure) -> Floats:
    amounts = operation.ledger.measured(operation.period, measure).values()
    return Linear.sum([np.zeros(operation.ledger.timeline.steps), *amounts]).at(operation.quantities)


def _net_load(operation: Operation) -> Floats:
    """The load, less all that the plan's wind and sun could give."""
    net_load = _system(operation, Measure.LOAD_MW)
    for book, curtailed in operation.ledger.measured(operation.period, Measure.CURTAILED_MW).items():
        own_output = book.measures[Measure.GENERATION_MW] - book.measures.get(Measure.BACKUP_MW, 0.0)
        net_load = net_load - (own_output + curtailed).at(operation.quantities)
    return net_load


def _daily_outcomes(checks: Sequence[Check]) -> tuple[Floats, Floats]:
    """A row per day, of the year and of the LP: each plan's cost and use of limits, in tolerances."""
    true, modelled = list[Floats](), list[Floats]()
    for check in checks:
        sizes = {limit.market.key: limit.size for limit in check.limits}
        for operation in check.operations:
            cost_usd = (
                abs(operation.cost_usd) * operation.period.weight_years * np.sqrt(len(check.operations))
            )
            limits = [market.key for market in operation.slack]
            tolerances = [_COST_TOLERANCE * cost_usd, *(_LIMIT_TOLERANCE * sizes[key] for key in limits)]
            scale = np.where(tolerances, tolerances, 1.0)
            for run, columns in ((operation, true), (check.solution, modelled)):
                ledger = run.ledger
                rows = [ledger.costs(), *(-_row(ledger, ledger.markets[key]) for key in limits)]
                sums = [_daily_sums(ledger, operation.period, row * run.quantities) for row in rows]
                columns.append(np.column_stack(sums) / scale)
    return np.hstack(true), np.hstack(modelled)


def _daily_margins(check: Check, operation: Operation) -> Floats:
    """A row per day: what each owner earns over its running costs, in tolerances.

    Days that give each plant its margin of the year lead to the capacities that the year would.
    """
    ledger, prices = operation.ledger, np.zeros(len(operation.duals))
    for block, rows in ledger.row_blocks():
        if isinstance(block, Market):
            prices[rows] = operation.duals[rows]
    usd = -replace(standard_form(ledger), costs=operation.costs).priced(prices).costs * operation.quantities
    by_owner: dict[object, Floats] = defaultdict(lambda: np.zeros(ledger.timeline.steps))
    for variable in ledger.variables:
        if not variable.is_capacity and len(usd[variable.columns]) == ledger.timeline.steps:
            by_owner[variable.owner] += usd[variable.columns]
    margins = np.column_stack([_by_day(ledger, hourly).sum(axis=1) for hourly in by_owner.values()])
    cost_usd = abs(operation.cost_usd) * operation.period.weight_years * len(check.operations)
    tolerances = _MARGIN_TOLERANCE * np.sqrt(np.abs(margins).sum(axis=0) * cost_usd)
    return np.asarray(margins / np.where(tolerances, tolerances, 1.0))


def _row(ledger: Ledger, market: Market) -> Floats:
    slack = market.relation().slack
    return np.bincount(slack.columns.ravel(), slack.coefficients.ravel(), ledger.column_count).astype(float)


def _daily_sums(ledger: Ledger, period: Period, amounts: Floats) -> Floats:
    """Of an amount per column: what the period's hourly variables add, for each time that a day is played."""
    timeline = ledger.timeline
    hourly = np.zeros(timeline.steps)
    for variable in ledger.variables:
        if variable.period == period and len(amounts[variable.columns]) == timeline.steps:
            hourly += amounts[variable.columns]
    plays = 1 if timeline.calendar is None else np.bincount(timeline.calendar)
    return np.asarray(_by_day(ledger, hourly).sum(axis=1) / plays)
