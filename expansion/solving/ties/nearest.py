"""The point of a face that is nearest to a target."""

from dataclasses import dataclass

import numpy as np

from expansion.arrays import Floats
from expansion.solving.job import Job
from expansion.solving.program import Program
from expansion.solving.ties.faces import Face
from expansion.solving.ties.kkt import equilibrate
from expansion.solving.ties.presolve import bearing_on
from expansion.solving.ties.quadratic import minimiser

_AT_TARGET = 1e-12
_LEAST_SHARE_OF_MEAN = 1e-6


@dataclass(frozen=True, eq=False)
class Distance:
    """Σ weight × (value − target)². Entries without weight may be anywhere."""

    weights: Floats
    targets: Floats


def nearest_point(face: Face, distance: Distance, job: Job) -> Floats:
    """Raises `NoOptimum` if it is not found."""
    matters = distance.weights > 0
    if not matters[face.columns].any():
        return face.point
    face = bearing_on(face, matters)
    moves, weights = face.moves, distance.weights[face.columns]
    wanted = np.where(weights > 0, (distance.targets - face.point)[face.columns], 0.0)
    if (np.abs(wanted) <= _AT_TARGET * np.abs(face.point[face.columns])).all():
        return face.point
    if not moves.matrix.nnz:
        return face.moved(wanted.clip(moves.lower, moves.upper))
    # The objective has no scale of its own, so it takes that of the rows.
    _, _, units = equilibrate(moves.matrix)
    weights = weights / np.median((weights * units**2)[weights > 0])
    matrix, row_factors, units = equilibrate(moves.matrix, weights)
    hessian = weights * units**2
    # A plain mean would be that of the largest stores, beside which a small plant is all rounding.
    sizes = np.abs(wanted / units)[wanted != 0]
    size = np.exp(np.log(sizes[sizes >= _LEAST_SHARE_OF_MEAN * sizes.mean()]).mean())
    row_factors, units = row_factors / size, units * size
    scaled = Program(
        -hessian * wanted / units,
        matrix,
        moves.row_lower * row_factors,
        moves.row_upper * row_factors,
        moves.lower / units,
        moves.upper / units,
    )
    return face.moved(minimiser(scaled, hessian, job.deadline) * units)
