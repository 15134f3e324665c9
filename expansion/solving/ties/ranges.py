"""The least and the greatest value that a sum of duals takes among all optima."""

import math
from collections.abc import Mapping
from functools import partial
from typing import TypeVar

import numpy as np
from scipy import sparse

from expansion.arrays import Floats
from expansion.solving.highs import NoOptimum, Solver
from expansion.solving.job import Job
from expansion.solving.methods import MOST_COLUMNS_FOR_BASIS
from expansion.solving.program import Program
from expansion.solving.ties.faces import Face, usual_size
from expansion.solving.ties.nearest import Distance, nearest_point
from expansion.solving.ties.presolve import bearing_on

Key = TypeVar("Key")
_PRIMAL_SIMPLEX = 4
# A dual that can grow to this many times its size, and that of most others, is taken to have no limit.
_ENDLESS = 1e4


def ranges_on(face: Face, spans: Mapping[Key, slice], job: Job) -> dict[Key, tuple[float, float]]:
    """For the sum of each span of the face's point that can move. An end that cannot be found is NaN."""
    matters = np.zeros(len(face.point), bool)
    for span in spans.values():
        matters[span] = True
    if not matters[face.columns].any():
        return {}
    if not face.is_tractable:
        return {key: (math.nan, math.nan) for key, span in spans.items() if _counted(face, span).any()}
    face = bearing_on(face, matters)
    is_small = len(face.columns) <= MOST_COLUMNS_FOR_BASIS
    furthest = (
        partial(_by_simplex, Solver(face.moves, job.deadline))
        if is_small
        else partial(_by_distance, face, job)
    )
    ranges = {}
    for key, span in spans.items():
        counted = _counted(face, span)
        if counted.any():
            now = float(face.point[span].sum())
            ranges[key] = now - furthest(-counted), now + furthest(counted)
    return ranges


def _counted(face: Face, span: slice) -> Floats:
    return np.asarray((span.start <= face.columns) & (face.columns < span.stop), float)


def _by_simplex(solver: Solver, direction: Floats) -> float:
    """The most of direction · move. Zero is feasible, so an LP without an optimum is unbounded."""
    solver.highs.changeColsCost(len(direction), np.arange(len(direction), dtype=np.int32), -direction)
    try:
        return max(-solver.run().objective, 0.0)
    except NoOptimum as error:
        return math.inf if "unbounded" in error.failure else math.nan
    finally:
        solver.set_options(simplex_strategy=_PRIMAL_SIMPLEX)


def _by_distance(face: Face, job: Job, direction: Floats) -> float:
    """The same for a large face: a further column equals direction · move, and is drawn to a far target."""
    moves, count = face.moves, len(direction)
    far = _ENDLESS * (1 + np.abs(face.point[face.columns] * direction).sum() + usual_size(face.point))
    blocks = [[moves.matrix, None], [sparse.csr_array(direction[None]), -sparse.eye_array(1)]]
    summed = Program(
        np.zeros(count + 1),
        sparse.block_array(blocks, format="csr"),
        np.append(moves.row_lower, 0.0),
        np.append(moves.row_upper, 0.0),
        np.append(moves.lower, -np.inf),
        np.append(moves.upper, np.inf),
    )
    is_sum = np.arange(count + 1) == count
    try:
        start = Face(np.zeros(count + 1), np.arange(count + 1), summed)
        reached = float(nearest_point(start, Distance(1.0 * is_sum, far * is_sum), job)[-1])
    except NoOptimum:
        return math.nan
    return math.inf if reached > 0.999 * far else max(reached, 0.0)
