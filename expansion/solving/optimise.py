"""Solving a ledger: with perfect foresight, or one period at a time."""

from dataclasses import dataclass, replace

import numpy as np

from expansion.arrays import Booleans, Floats
from expansion.model.ledger import Ledger
from expansion.solving.handover import standard_form
from expansion.solving.highs import NoOptimum, Optimum
from expansion.solving.job import Job
from expansion.solving.methods import MethodUsed, solve_program
from expansion.solving.price_ties import break_price_ties, worn_out
from expansion.solving.program import Program
from expansion.timeline.periods import Period


@dataclass(frozen=True, eq=False)
class Solution:
    """An optimum of a ledger's LP. Nothing else is ever put in one."""

    ledger: Ledger
    objective_usd: float
    quantities: Floats
    duals: Floats
    method: MethodUsed


def program_of(ledger: Ledger, job: Job) -> Program:
    with job.stage("hand_over", "handing the model to the solver"):
        return standard_form(ledger)


def optimise(ledger: Ledger, job: Job) -> Solution:
    program = program_of(ledger, job)
    with job.stage("solve", f"solving {ledger.timeline.steps:,} hours, {ledger.column_count:,} variables"):
        solve = _solve_period_by_period if ledger.case.spec.time.myopic else _solve_with_foresight
        optimum, method = solve(ledger, program, job)
    return Solution(ledger, optimum.objective, optimum.quantities, optimum.duals, method)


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


def _solve_with_foresight(ledger: Ledger, program: Program, job: Job) -> tuple[Optimum, MethodUsed]:
    solved = solve_program(program, capacity_mask(ledger), job)
    lost_activity = np.zeros(len(program.row_lower))
    for period in ledger.periods[1:]:
        rows, _ = period_masks(ledger, period)
        lost_activity[rows] = program.matrix[rows] @ worn_out(ledger, solved.optimum.quantities, period)
    return break_price_ties(solved, program, lost_activity), solved.method


def _solve_period_by_period(ledger: Ledger, program: Program, job: Job) -> tuple[Optimum, MethodUsed]:
    """Each period minimises its own cost, with what earlier periods built held fixed."""
    quantities, duals = np.zeros(ledger.column_count), np.zeros(len(program.row_lower))
    methods = set()
    for period in ledger.periods:
        job.report(f"solving {period.year}")
        rows, columns = period_masks(ledger, period)
        step = replace(program, costs=ledger.costs(decided_in=period)).restricted(rows, columns, quantities)
        try:
            solved = solve_program(step, capacity_mask(ledger)[columns], replace(job, bases={}))
        except NoOptimum as error:
            error.myopic_step = period, quantities
            raise
        optimum = break_price_ties(solved, step, program.matrix[rows] @ worn_out(ledger, quantities, period))
        quantities[columns], duals[rows] = optimum.quantities, optimum.duals
        methods.add(solved.method)
    total_usd = float((program.costs * quantities).sum())
    return Optimum(total_usd, quantities, duals), "fast" if "fast" in methods else "direct"
