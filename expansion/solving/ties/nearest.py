"""The point of a face that is nearest to a target."""

from contextlib import suppress
from dataclasses import dataclass

import highspy
import numpy as np

from expansion.arrays import Floats
from expansion.solving.highs import NoOptimum, Optimum, Solver
from expansion.solving.job import Job
from expansion.solving.program import Program
from expansion.solving.ties.faces import Face
from expansion.solving.ties.kkt import equilibrate, solve_kkt
from expansion.solving.ties.presolve import bearing_on

_MOST_COLUMNS_FOR_HIGHS = 600
_MOST_POLISHES = 10
_FEASIBLE = 1e-11
_OPTIMAL = 1e-7
_DIVERGED = 1e3


@dataclass(frozen=True, eq=False)
class Distance:
    """Σ weight × (value − target)². Entries without weight may be anywhere."""

    weights: Floats
    targets: Floats


def nearest(face: Face, distance: Distance, job: Job) -> Floats:
    """Raises `NoOptimum` if it is not found."""
    matters = distance.weights > 0
    if not matters[face.columns].any():
        return face.point
    face = bearing_on(face, matters)
    moves, weights = face.moves, distance.weights[face.columns]
    wanted = np.where(weights > 0, (distance.targets - face.point)[face.columns], 0.0)
    if not wanted.any():
        return face.point
    if not moves.matrix.nnz:
        return face.moved(wanted.clip(moves.lower, moves.upper))
    weights = weights / np.median(weights[weights > 0])
    matrix, row_factors, units = equilibrate(moves.matrix, weights)
    hessian = weights * units**2
    size = np.abs(wanted / units)[wanted != 0].mean()
    row_factors, units = row_factors / size, units * size
    scaled = Program(
        -hessian * wanted / units,
        matrix,
        moves.row_lower * row_factors,
        moves.row_upper * row_factors,
        moves.lower / units,
        moves.upper / units,
    )
    return face.moved(_minimiser(scaled, hessian, job) * units)


def _minimiser(program: Program, hessian: Floats, job: Job) -> Floats:
    if len(hessian) <= _MOST_COLUMNS_FOR_HIGHS:
        with suppress(NoOptimum):
            return _polished(program, hessian, _by_highs(program, hessian, job))
    # Its compiled loops take longer to load than a small model takes to solve.
    from expansion.solving.interior import Stalled, solve_interior

    try:
        estimate = solve_interior(program, np.zeros(len(hessian), bool), job, hessian)
    except Stalled as stall:
        if stall.nearest is None:
            raise
        return _polished(program, hessian, stall.nearest)
    with suppress(NoOptimum):
        return _polished(program, hessian, estimate)
    return estimate.quantities


def _by_highs(program: Program, hessian: Floats, job: Job) -> Optimum:
    """Its active-set method, which can cycle on a degenerate program."""
    count = len(hessian)
    solver = Solver(program, job.deadline, qp_iteration_limit=10 * (count + len(program.row_lower)))
    places = np.arange(count + 1, dtype=np.int32)
    solver.highs.passHessian(
        count, count, int(highspy.HessianFormat.kTriangular), places, places[:-1], hessian
    )
    return solver.run()


def _polished(program: Program, hessian: Floats, estimate: Optimum) -> Floats:
    """The exact optimum, by the primal-dual active-set method from an estimate that is near it.

    An interior point is off by up to the square root of its gap, and leaves nothing exactly at a bound.
    """
    width = len(hessian)
    lower, upper = np.append(program.lower, program.row_lower), np.append(program.upper, program.row_upper)
    point, duals = estimate.quantities.copy(), estimate.duals.copy()
    at_lower, at_upper = lower == upper, np.zeros(len(lower), bool)
    for polishes in range(_MOST_POLISHES + 1):
        values = np.append(point, program.matrix @ point)
        multipliers = np.append(program.priced(duals).costs + hessian * point, duals)
        # A bound is let go only for a clear gain, or degenerate ones would come and go for ever.
        at_lower = (values - lower < multipliers + _OPTIMAL * at_lower) | (lower == upper)
        at_upper = (values - upper > multipliers - _OPTIMAL * at_upper) & ~at_lower
        bounds, is_active = np.where(at_lower, lower, upper), at_lower | at_upper
        breach = np.maximum(lower - values, values - upper).max()
        error = np.abs(np.where(is_active, values - bounds, multipliers)).max()
        if polishes and breach <= _FEASIBLE and error <= _OPTIMAL:
            return point.clip(program.lower, program.upper)
        if not error < _DIVERGED:
            break
        is_free, binds = ~is_active[:width], is_active[width:]
        point[~is_free], duals[~binds] = bounds[:width][~is_free], 0.0
        rows, gradient = program.matrix[binds], program.priced(duals).costs + hessian * point
        levels = bounds[width:][binds] - rows @ point
        step, dual_step = solve_kkt(hessian[is_free], rows[:, is_free], -gradient[is_free], levels)
        point[is_free] += step
        duals[binds] += dual_step
    raise NoOptimum("numerical trouble")
