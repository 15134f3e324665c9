"""How a plan fares on every hour, in figures and in words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import pandas as pd

from expansion.cores import core_count
from expansion.model.items import Measure
from expansion.model.ledger import Market, MarketKey
from expansion.solving.full_year import FixedPlan, FullYear, Operation, added_on_all_hours
from expansion.solving.job import Job
from expansion.solving.optimise import Solution
from expansion.solving.side_by_side import side_by_side
from expansion.solving.ties.twins import with_twins_joined
from expansion.timeline.periods import Period
from expansion.wording import amount, in_year

COST_TOLERANCE = 0.01
"""A plan misses if the full year costs this much more than the representative days said."""
LIMIT_TOLERANCE = 0.02
"""Or if it breaks an annual limit by this much of the limit."""
_MOST_PLANT_HOURS_SIDE_BY_SIDE = 1_000_000


@dataclass(frozen=True)
class LimitResult:
    market: Market
    slack: float
    size: float
    """What a miss is measured against: the limit or, for one near zero, a tenth of all that counts in it."""

    @property
    def miss(self) -> float:
        lacking = abs(self.slack) if self.market.is_equality else -self.slack
        return lacking / self.size if self.size else 0.0

    @property
    def level(self) -> float:
        """In the limit's unit."""
        return self.market.limit - self.slack / (self.market.slack_per_limit or 1.0)


@dataclass(frozen=True, eq=False)
class Check:
    """A solution's plan on every hour of each of its periods."""

    solution: Solution
    plan: FixedPlan
    operations: Sequence[Operation]

    @property
    def total_cost_usd(self) -> float:
        return sum(operation.period.weight_years * operation.cost_usd for operation in self.operations)

    def total(self, measure: Measure) -> float:
        """Over all the years."""
        return sum(operation.period.years * operation.yearly(measure) for operation in self.operations)

    @cached_property
    def limits(self) -> list[LimitResult]:
        return limit_results(self.operations)

    def charges(self) -> list[float]:
        """For each limit, its miss at the plan's dual (a credit if it is beaten), as a share of the cost."""
        return [self._share(-self.plan.duals[limit.market.key] * limit.slack) for limit in self.limits]

    def cost_error(self) -> float:
        """By what share the full year, with those charges, costs more than the days said."""
        return self._share(self.total_cost_usd - self.solution.objective_usd) + sum(self.charges())

    @property
    def charged_cost_usd(self) -> float:
        """The full year's cost with those charges."""
        return self.solution.objective_usd + self.cost_error() * abs(self.solution.objective_usd)

    def _share(self, usd: float) -> float:
        return usd / (abs(self.solution.objective_usd) or 1.0)

    def misses(self) -> Iterator[str]:
        if self.cost_error() > COST_TOLERANCE:
            charged = ", with limits charged at their shadow prices" if any(self.charges()) else ""
            yield f"the days understate its cost by {self.cost_error():.1%}{charged}"
        yield from broken_limits(self.operations)


class Checker:
    """Checks one case's plans in turn."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._added: pd.DataFrame | None = None

    def check(self, solution: Solution) -> Check:
        """Raises `NoOptimum` if the plan cannot be operated, or time runs out."""
        case, plan = solution.ledger.case, FixedPlan.of(solution.ledger, solution.quantities, solution.duals)
        plan = with_twins_joined(plan, case)
        periods = solution.ledger.periods
        years = f" of {len(periods)} periods" if len(periods) > 1 else in_year(periods[0].year)
        with self.job.stage("full_year", f"running the plan on all {case.hours:,} hours{years}"):
            if self._added is None:
                self._added = added_on_all_hours(case)
            # Small periods keep the cores busier side by side. Large ones would take too much memory.
            is_small = len(plan.assets) * case.hours <= _MOST_PLANT_HOURS_SIDE_BY_SIDE
            threads = min(core_count(), len(periods)) if is_small else 1
            job = replace(self.job, report=lambda _: None) if threads > 1 else self.job

            def operate(period: Period) -> Operation:
                return FullYear(case, period, plan.assets, job, self._added, plan.duals).operate(plan)

            operations = side_by_side([partial(operate, period) for period in periods], [job], threads)
        return Check(solution, plan, operations)


def limit_results(operations: Sequence[Operation]) -> list[LimitResult]:
    slack: dict[MarketKey, float] = defaultdict(float)
    turnover: dict[MarketKey, float] = defaultdict(float)
    markets = {}
    for operation in operations:
        for market, left in operation.slack.items():
            markets[market.key] = market
            slack[market.key] += left
            # The last trade is the check's own.
            turnover[market.key] += sum(
                t.amount.size_at(operation.quantities).item() for t in market.trades[:-1]
            )
    return [
        LimitResult(market, slack[key], max(abs(market.limit * market.slack_per_limit), turnover[key] / 10))
        for key, market in markets.items()
    ]


def broken_limits(operations: Sequence[Operation], *, spanning: bool = True) -> Iterator[str]:
    """Without `spanning`, a limit over all periods is left out, as it must be when some are missing."""
    for limit in limit_results(operations):
        if limit.miss > LIMIT_TOLERANCE and (spanning or limit.market.period):
            market = limit.market
            reached, due = (amount(value, market.limit_unit) for value in (limit.level, market.limit))
            yield f"{market.name}{in_year(market.key[1])} comes to {reached}, against {due}"
    for operation in operations:
        yield from operation.faults
