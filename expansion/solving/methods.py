"""Choosing how to solve one LP: from an earlier basis, by the interior-point method, or by HiGHS alone."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np

from expansion.arrays import Booleans
from expansion.solving.external import solve_externally
from expansion.solving.highs import NoOptimum, Optimum, Solver
from expansion.solving.job import Job
from expansion.solving.program import Program

MethodUsed = Literal["fast", "direct", "external"]

_LEAST_COLUMNS_FOR_FAST = 5_000
MOST_COLUMNS_FOR_BASIS = 25_000
"""Beyond this, the crossover to a basis takes longer than the interior-point method before it."""
MOST_COLUMNS_FOR_SIMPLEX = 50_000
"""Beyond this, a simplex method that starts cold may take hours."""
# Beyond this, the fast method starts afresh in less time than a warm start takes.
_MOST_WARM_PIVOTS = 1_000
_NO_LIMIT = 2**31 - 1
# With Devex weights: from a given basis, steepest-edge ones can take minutes to set up.
_DUAL = {"simplex_strategy": 1, "simplex_dual_edge_weight_strategy": 1}
_PRIMAL = _DUAL | {"simplex_strategy": 4}


@dataclass(frozen=True, eq=False)
class Solved:
    optimum: Optimum
    method: MethodUsed
    solver: Solver | None = None
    """If HiGHS gave the answer, it holds the whole LP at the optimal basis."""


def solve_program(program: Program, is_capacity: Booleans, job: Job) -> Solved:
    """Uses and updates `job.bases`. Any `NoOptimum` is that of the whole program."""
    if job.solver is not None:
        return Solved(solve_externally(program, job), "external")
    shape = program.matrix.shape
    is_fast = job.method == "fast" or (job.method == "auto" and shape[1] >= _LEAST_COLUMNS_FOR_FAST)
    may_be_warm = job.method == "direct" or (job.method == "auto" and shape[1] <= MOST_COLUMNS_FOR_BASIS)
    solved = None
    if may_be_warm and shape in job.bases:
        solved = _solve_warm(program, job.bases[shape], job, only_if_quick=is_fast)
    if not solved and is_fast:
        solved = _solve_fast(program, is_capacity, job)
    if not solved:
        solver = Solver(program, job.deadline)
        if is_fast and shape[1] > MOST_COLUMNS_FOR_SIMPLEX:
            job.note_once("stall", "the fast method stalled, so HiGHS's interior-point method takes over.")
            _choose_interior_point(solver)
        solved = Solved(solver.run(), "direct", solver)
    if may_be_warm and solved.solver:
        job.bases[shape] = solved.solver.highs.getBasis()
    return solved


def _solve_fast(program: Program, is_capacity: Booleans, job: Job) -> Solved | None:
    """None if HiGHS is to take over. On a small model it also has the last word on having no optimum."""
    from expansion.solving.interior import Stalled, solve_interior

    columns = len(program.costs)
    try:
        optimum = solve_interior(program, is_capacity, job)
    except Stalled:
        return None
    except NoOptimum as error:
        if error.failure == "out of time" or columns > MOST_COLUMNS_FOR_SIMPLEX:
            raise
        return None
    if columns <= MOST_COLUMNS_FOR_BASIS:
        with suppress(NoOptimum):
            solver = _crossed_over(program, optimum, job)
            return Solved(solver.run(), "fast", solver)
    return Solved(optimum, "fast")


def _crossed_over(program: Program, optimum: Optimum, job: Job) -> Solver:
    """HiGHS at a basis on the optimum's face, for its simplex method to prove."""
    solver, point = Solver(program, job.deadline, **_PRIMAL), highspy.HighsSolution()
    reduced_costs = program.priced(optimum.duals).costs
    is_at_bound = optimum.quantities == np.where(reduced_costs > 0, program.lower, program.upper)
    point.col_value, point.col_dual = optimum.quantities, np.where(is_at_bound, reduced_costs, 0.0)
    point.row_value, point.row_dual = program.matrix @ optimum.quantities, optimum.duals
    point.value_valid = point.dual_valid = True
    solver.cross_over(point)
    return solver


def _choose_interior_point(solver: Solver) -> None:
    """HiPO is there only with highspy-extras at highspy's own version."""
    try:
        solver.set_options(solver="hipo")
    except ValueError:
        solver.set_options(solver="ipx")


def _solve_warm(program: Program, basis: Any, job: Job, *, only_if_quick: bool) -> Solved | None:
    """If only costs have changed, the old plan is still feasible and the primal method mends it quickly."""
    solver = Solver(program, job.deadline, **_PRIMAL, simplex_iteration_limit=0)
    solver.highs.setBasis(basis)
    with suppress(NoOptimum):
        solver.run()
    is_feasible = solver.highs.getInfo().num_primal_infeasibilities == 0
    if only_if_quick and not is_feasible:
        return None
    solver.set_options(**_PRIMAL if is_feasible else _DUAL)
    solver.set_options(simplex_iteration_limit=_MOST_WARM_PIVOTS if only_if_quick else _NO_LIMIT)
    try:
        optimum = solver.run()
    except NoOptimum:
        return None
    solver.set_options(simplex_iteration_limit=_NO_LIMIT)
    return Solved(optimum, "direct", solver)
