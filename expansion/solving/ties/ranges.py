"""The least and the greatest value that a sum of duals takes among all optima."""

import math
from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from expansion.arrays import Floats
from expansion.solving.highs import NoOptimum, Solver
from expansion.solving.job import Job
from expansion.solving.ties.faces import Face
from expansion.solving.ties.presolve import bearing_on

Key = TypeVar("Key")
_PRIMAL_SIMPLEX = 4


def ranges_on(face: Face, spans: Mapping[Key, slice], job: Job) -> dict[Key, tuple[float, float]]:
    """For the sum of each span of the face's point that can move. An end that cannot be found is NaN."""
    matters = np.zeros(len(face.point), bool)
    for span in spans.values():
        matters[span] = True
    if not matters[face.columns].any():
        return {}
    face = bearing_on(face, matters)
    solver, ranges = Solver(face.moves, job.deadline), {}
    for key, span in spans.items():
        counted = ((span.start <= face.columns) & (face.columns < span.stop)).astype(float)
        if counted.any():
            now = float(face.point[span].sum())
            ranges[key] = now - _furthest(solver, -counted), now + _furthest(solver, counted)
    return ranges


def _furthest(solver: Solver, direction: Floats) -> float:
    """The most of direction · move. Zero is feasible, so an LP without an optimum is unbounded."""
    solver.highs.changeColsCost(len(direction), np.arange(len(direction), dtype=np.int32), -direction)
    try:
        return max(-solver.run().objective, 0.0)
    except NoOptimum as error:
        return math.inf if "unbounded" in error.failure else math.nan
    finally:
        solver.set_options(simplex_strategy=_PRIMAL_SIMPLEX)
