"""The interior-point method, from a program to an optimum whose idle quantities are exactly zero."""

import math
import time
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from expansion.arrays import Booleans
from expansion.solving.highs import NoOptimum, Optimum
from expansion.solving.interior.finishing import finish
from expansion.solving.interior.form import Point, Translation
from expansion.solving.interior.newton import NewtonSystem
from expansion.solving.interior.path import Path, Strategy
from expansion.solving.interior.presolve import presolve
from expansion.solving.interior.progress import Progress
from expansion.solving.job import Job
from expansion.solving.kernels import serial_blas
from expansion.solving.program import Program

# After a stall the method backs away from the boundary or, if it was still far from the end, starts again.
_STRATEGIES = (Strategy(6.0, 3.0, 1e-8), Strategy(2.0, 100.0, 1e-9), Strategy(1.0, 1e3, 1e-7))
# With no capacity to tie the hours together, values can fall faster. That saves a third of the steps.
# With less regularisation, rounding in the rows of a season's store can freeze the value of what it holds.
_FIRST_FOR_DISPATCH = Strategy(3.0, 3.0, 3e-7, least_kept=0.1, centring_range=(0.01, 0.1))
_MOST_GAP_TO_RECENTRE, _RECENTRED_GAP = 1e-2, 1e-6
_FINISHING_GAP = 1e-9
_ROUNDING_FLOOR = 100.0
_MOST_FINISHES = 5
_STEPS_TO_HALVE_GAP = 40
# In the tolerances of `finish`. This much still passes the equilibrium check with room to spare.
_USABLE_ERROR = 100.0


class Stalled(NoOptimum):
    """The method found no way to the optimum. There may be none."""

    def __init__(self) -> None:
        super().__init__("numerical trouble")


def solve_interior(program: Program, is_capacity: Booleans, job: Job) -> Optimum:
    """Raises `NoOptimum`, which is `Stalled` unless the duals have shown that there is none."""
    reduced, postsolve = presolve(program)
    if not reduced.matrix.nnz:
        raise Stalled
    translation = Translation(reduced, postsolve.kept(is_capacity))
    del reduced
    with np.errstate(all="ignore"), serial_blas():
        point = _best_point(NewtonSystem(translation.form), program, job)
    return postsolve.whole_optimum(Optimum(math.nan, translation.quantities(point), translation.duals(point)))


def compile_kernels() -> None:
    """Numba compiles them at the first solve after an installation. This spares that solve the wait."""
    one, matrix = np.ones(1), csr_array(np.ones((1, 2)))
    program = Program(np.array([1.0, 2.0]), matrix, one, one, np.zeros(2), np.full(2, np.inf))
    solve_interior(program, np.zeros(2, bool), Job())


def _best_point(system: NewtonSystem, program: Program, job: Job) -> Point:
    progress, best = Progress(system, program, job, _FINISHING_GAP), None
    least_error = math.inf
    path = None
    first, *others = _STRATEGIES
    for strategy in (_FIRST_FOR_DISPATCH if system.form.is_dispatch else first, *others):
        if path and path.gap <= _MOST_GAP_TO_RECENTRE:
            path.recentre(max(path.gap, _RECENTRED_GAP), strategy)
        else:
            path = Path(system, strategy)
        for point, error in _finished_points(path, progress, job):
            if error < least_error:
                best, least_error = point, error
            if error <= 1 or least_error < min(error, _USABLE_ERROR):
                break
        if best and least_error <= _USABLE_ERROR:
            return best
        if path.seems_infeasible:
            raise NoOptimum("infeasible")
    raise Stalled


def _finished_points(path: Path, progress: Progress, job: Job) -> Iterator[tuple[Point, float]]:
    """Follow the path until it stalls, and try to finish each time that the gap has fallen well."""
    goal, finishing_gap, steps_left, finishes_left = math.inf, _FINISHING_GAP, 1, _MOST_FINISHES
    while steps_left and finishes_left and math.isfinite(path.gap):
        if time.monotonic() >= job.deadline:
            raise NoOptimum("out of time")
        if failure := path.divergence():
            raise NoOptimum(failure)
        goal, steps_left = (path.gap / 2, _STEPS_TO_HALVE_GAP) if path.gap < goal else (goal, steps_left - 1)
        progress.show(path.gap)
        node_steps, predictor = path.predict()
        # Rounding may hold the infeasibility up while the products go on falling.
        nearness = min(path.gap, _ROUNDING_FLOOR * path.complementarity_gap)
        if nearness <= finishing_gap or (not steps_left and path.gap <= math.sqrt(_FINISHING_GAP)):
            yield finish(path, node_steps)
            finishing_gap, finishes_left = nearness / 30, finishes_left - 1
        path.advance(predictor)
