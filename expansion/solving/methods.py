"""Choosing how to solve one LP: from an earlier basis, by the fast method, or directly."""

from dataclasses import dataclass
from typing import Any, Literal

from expansion.arrays import Booleans
from expansion.solving.basis import DUAL, PRIMAL
from expansion.solving.fast.method import solve_fast
from expansion.solving.highs import NoOptimum, Optimum, Solver
from expansion.solving.job import Job
from expansion.solving.program import Program

MethodUsed = Literal["fast", "direct"]

_LEAST_COLUMNS_FOR_FAST = 5_000
# Beyond either of these, the fast method starts afresh in less time than a warm start takes.
_MOST_COLUMNS_FOR_WARM = 75_000
_MOST_WARM_PIVOTS = 2_000
_NO_LIMIT = 2**31 - 1


@dataclass(frozen=True, eq=False)
class Solved:
    solver: Solver
    """It holds the whole LP, at the optimal basis."""
    optimum: Optimum
    method: MethodUsed


def solve_program(program: Program, is_capacity: Booleans, job: Job) -> Solved:
    """Uses and updates `job.bases`. Any `NoOptimum` is that of the whole program."""
    shape = program.matrix.shape
    is_fast = job.method == "fast" or (job.method == "auto" and shape[1] >= _LEAST_COLUMNS_FOR_FAST)
    may_be_warm = job.method == "direct" or (job.method == "auto" and shape[1] <= _MOST_COLUMNS_FOR_WARM)
    solved = None
    if may_be_warm and shape in job.bases:
        solved = _solve_warm(program, job.bases[shape], job, only_if_quick=is_fast)
    if not solved and is_fast:
        if fast := solve_fast(program, is_capacity, job):
            solved = Solved(*fast, "fast")
        else:
            job.report("solving the whole model directly")
    if not solved:
        solver = Solver(program, job.deadline)
        solved = Solved(solver, solver.run(), "direct")
    if may_be_warm:
        job.bases[shape] = solved.solver.highs.getBasis()
    return solved


def _solve_warm(program: Program, basis: Any, job: Job, *, only_if_quick: bool) -> Solved | None:
    """If only costs have changed, the old plan is still feasible and the primal method mends it quickly."""
    solver = Solver(program, job.deadline, **PRIMAL, simplex_iteration_limit=0)
    solver.highs.setBasis(basis)
    solver.highs.run()
    is_feasible = solver.highs.getInfo().num_primal_infeasibilities == 0
    if only_if_quick and not is_feasible:
        return None
    solver.set_options(**PRIMAL if is_feasible else DUAL)
    solver.set_options(simplex_iteration_limit=_MOST_WARM_PIVOTS if only_if_quick else _NO_LIMIT)
    try:
        optimum = solver.run()
    except NoOptimum:
        return None
    solver.set_options(simplex_iteration_limit=_NO_LIMIT)
    return Solved(solver, optimum, "direct")
