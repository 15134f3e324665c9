"""Solving a ledger: with perfect foresight, or one period at a time."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from expansion.arrays import Booleans, Floats
from expansion.model.ledger import Ledger, Market, MarketKey
from expansion.solving.handover import standard_form
from expansion.solving.highs import NoOptimum, Optimum
from expansion.solving.job import Job
from expansion.solving.methods import MethodUsed, solve_program
from expansion.solving.program import Program
from expansion.solving.ties import choose
from expansion.solving.ties.faces import Face
from expansion.solving.ties.ranges import ranges_on
from expansion.solving.ties.rule import column_terms, row_terms
from expansion.timeline.periods import Period
from expansion.wording import in_year

_CHOOSING = "choosing among equally good answers"


@dataclass(frozen=True, eq=False)
class Solution:
    """An optimum of a ledger's LP. Nothing else is ever put in one."""

    ledger: Ledger
    objective_usd: float
    quantities: Floats
    duals: Floats
    method: MethodUsed
    notes: tuple[str, ...] = ()
    """Where the rule for ties could not be applied."""
    dual_faces: tuple[Face, ...] = ()
    """The other optimal duals: of the one LP or, in a myopic run, of each period's."""

    def dual_ranges(self, markets: Iterable[Market], job: Job) -> dict[MarketKey, tuple[float, float]]:
        """The least and the greatest sum of each market's duals among all optima.

        They are what one unit more saves and what one unit less costs, which is infinite if it cannot be
        done. An end that could not be found is NaN.
        """
        rows = dict(self.ledger.row_blocks())
        spans = {market.key: rows[market] for market in markets}
        ranges = {key: (float(self.duals[span].sum()),) * 2 for key, span in spans.items()}
        with job.stage("ties", "finding the range of each shadow price"):
            for face in self.dual_faces:
                for key, ends in ranges_on(face, spans, job).items():
                    least, most = np.minimum(ends, ranges[key])[0], np.maximum(ends, ranges[key])[1]
                    ranges[key] = float(least), float(most)
        return ranges


def program_of(ledger: Ledger, job: Job) -> Program:
    with job.stage("hand_over", "handing the model to the solver"):
        return standard_form(ledger)


def optimise(ledger: Ledger, job: Job) -> Solution:
    """Of all optima, the one that the rule for ties picks."""
    solve = _solve_period_by_period if ledger.case.spec.time.myopic else _solve_with_foresight
    return solve(ledger, program_of(ledger, job), job)


def period_masks(ledger: Ledger, period: Period) -> tuple[Booleans, Booleans]:
    """The rows and the columns that belong to a period."""
    blocks = ledger.row_blocks()
    rows, columns = np.zeros(blocks[-1][1].stop, bool), np.zeros(ledger.column_count, bool)
    for block, span in blocks:
        rows[span] = block.period == period
    for variable in ledger.variables:
        columns[variable.columns] = variable.period == period
    return rows, columns


def capacity_mask(ledger: Ledger) -> Booleans:
    return np.isin(np.arange(ledger.column_count), list(ledger.capacity_columns().values()))


def _solve(
    ledger: Ledger, program: Program, is_capacity: Booleans, job: Job, year: int | None = None
) -> tuple[Optimum, MethodUsed]:
    doing = f"solving {ledger.timeline.steps:,} hours{in_year(year)}, {len(is_capacity):,} variables"
    with job.stage("solve", doing):
        solved = solve_program(program, is_capacity, job)
    return solved.optimum, solved.method


def _solve_with_foresight(ledger: Ledger, program: Program, job: Job) -> Solution:
    found, method = _solve(ledger, program, capacity_mask(ledger), job)
    with job.stage("ties", _CHOOSING):
        no_prices = np.zeros(len(found.duals))
        choice = choose(program, found, column_terms(ledger), row_terms(ledger), no_prices, job)
    return Solution(
        ledger, found.objective, choice.quantities, choice.duals, method, choice.notes, (choice.dual_face,)
    )


def _solve_period_by_period(ledger: Ledger, program: Program, job: Job) -> Solution:
    """Each period minimises its own cost, with what earlier periods built held fixed."""
    quantities, duals = np.zeros(ledger.column_count), np.zeros(len(program.row_lower))
    all_columns, all_rows = column_terms(ledger), row_terms(ledger)
    methods, notes, faces = set(), list[str](), []
    for earlier, period in zip([None, *ledger.periods], ledger.periods, strict=False):
        rows, columns = period_masks(ledger, period)
        step = replace(program, costs=ledger.costs(decided_in=period)).restricted(rows, columns, quantities)
        try:
            found, method = _solve(
                ledger, step, capacity_mask(ledger)[columns], replace(job, bases={}), period.year
            )
        except NoOptimum as error:
            error.myopic_step = period, quantities
            raise
        with job.stage("ties", _CHOOSING):
            preferred = _at_earlier_prices(ledger, duals, earlier, period)[rows]
            choice = choose(step, found, all_columns.of(columns), all_rows.of(rows), preferred, job)
        quantities[columns], duals[rows] = choice.quantities, choice.duals
        methods.add(method)
        notes += choice.notes
        faces.append(choice.dual_face.within(rows))
    method = next((each for each in sorted(methods) if each != "direct"), "direct")
    total_usd = float((program.costs * quantities).sum())
    return Solution(ledger, total_usd, quantities, duals, method, tuple(dict.fromkeys(notes)), tuple(faces))


def _at_earlier_prices(ledger: Ledger, duals: Floats, earlier: Period | None, period: Period) -> Floats:
    """The duals with which this period's markets would have the prices of the one before.

    What was built before is sunk, so prices that repay none of it may be optimal too.
    """
    preferred = np.zeros(len(duals))
    spans = {market.key: rows for market, rows in ledger.row_blocks() if isinstance(market, Market)}
    for (name, year), rows in spans.items():
        before = spans.get((name, earlier.year)) if earlier and year == period.year else None
        if earlier and before and len(duals[before]) == len(duals[rows]):
            preferred[rows] = duals[before] * period.weight_years / earlier.weight_years
    return preferred
