"""Cutting a face down to the few entries that can move, and to those that bear on a given choice."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from expansion.arrays import Booleans, Floats
from expansion.solving.ties.faces import Face
from expansion.solving.ties.kkt import equilibrate, projected_on_null_space

# A pass that removes a smaller share of the matrix than this is the last.
_LEAST_GAIN = 0.005
_LEAST_MOVE = 1e-10


def movable(face: Face, matters: Booleans) -> Face:
    """A simplified face without the columns that cannot move. It has none if none that matters can."""
    if matters[face.columns].any():
        rows = np.ones(len(face.moves.row_lower), bool)
        face = simplified(face.part(rows, _in_null_space(face)))
    if matters[face.columns].any():
        return face
    return face.part(np.zeros(len(face.moves.row_lower), bool), np.zeros(len(face.columns), bool))


def simplified(face: Face) -> Face:
    """A row with one column becomes its bound. A row that leaves its columns no way to move holds them."""
    moves, count = face.moves, len(face.moves.row_lower)
    lower, upper = moves.lower.copy(), moves.upper.copy()
    rows = np.repeat(np.arange(count, dtype=np.int32), np.diff(moves.matrix.indptr))
    columns, values = moves.matrix.indices, moves.matrix.data
    is_live = np.isfinite(moves.row_lower) | np.isfinite(moves.row_upper)
    while True:
        kept = is_live[rows] & (lower < upper)[columns]
        before, rows, columns, values = len(rows), rows[kept], columns[kept], values[kept]
        is_live = np.bincount(rows, minlength=count) > 1
        alone = np.flatnonzero(~is_live[rows])
        ends = moves.row_lower[rows[alone]] / values[alone], moves.row_upper[rows[alone]] / values[alone]
        np.maximum.at(lower, columns[alone], np.minimum(*ends))
        np.minimum.at(upper, columns[alone], np.maximum(*ends))
        rises, falls = (upper > 0)[columns], (lower < 0)[columns]
        can_rise = np.bincount(rows, np.where(values > 0, rises, falls), count) > 0
        can_fall = np.bincount(rows, np.where(values > 0, falls, rises), count) > 0
        is_forcing = ((moves.row_lower == 0) & ~can_rise) | ((moves.row_upper == 0) & ~can_fall)
        held = columns[is_forcing[rows]]
        lower[held] = upper[held] = 0.0
        if max(before - len(rows), len(alone), len(held)) <= _LEAST_GAIN * before:
            break
    return replace(face, moves=replace(moves, lower=lower, upper=upper)).part(is_live, lower < upper)


def _in_null_space(face: Face) -> Booleans:
    """Which columns the equality rows leave free to move.

    A random vector is projected on the null space of those rows. What comes out as zero is fixed by them.
    """
    equalities = face.moves.matrix[face.moves.row_lower == face.moves.row_upper]
    is_free: Booleans = np.bincount(equalities.indices, minlength=len(face.columns)) == 0
    if is_free.all():
        return is_free
    matrix, _, _ = equilibrate(equalities[:, ~is_free])
    random = np.random.default_rng(0).standard_normal(matrix.shape[1])
    is_free[~is_free] = np.abs(projected_on_null_space(matrix, random)) > _LEAST_MOVE
    return is_free


def bearing_on(face: Face, matters: Booleans) -> Face:
    """The part of the face that limits the entries that matter. Its point may differ in the others."""
    face = _linked(face, matters)
    while (step := _harmless_step(face, matters)) is not None:
        rows = np.ones(len(face.moves.row_lower), bool)
        shifted = face.at(face.moved(np.nan_to_num(step)))
        face = _linked(simplified(shifted.part(rows, np.isnan(step))), matters)
    return face


def _linked(face: Face, matters: Booleans) -> Face:
    """The rows and columns that a chain of rows joins to an entry that matters."""
    matrix = face.moves.matrix
    count, width = matrix.shape
    starts = np.concatenate([np.zeros(width, matrix.indptr.dtype), matrix.indptr])
    graph = sparse.csr_array((matrix.data, matrix.indices, starts), shape=(width + count, width + count))
    _, parts = connected_components(graph, directed=False)
    is_linked = np.isin(parts, parts[:width][matters[face.columns]])
    return face if is_linked.all() else face.part(is_linked[width:], is_linked[:width])


def _harmless_step(face: Face, matters: Booleans) -> Floats | None:
    """To its bound, for each column that does not matter and only loosens rows on the way; else NaN."""
    moves, width = face.moves, len(face.columns)
    matrix, terms = moves.matrix, np.diff(moves.matrix.indptr)
    floors, ceilings = (np.repeat(np.isfinite(ends), terms) for ends in (moves.row_lower, moves.row_upper))
    fall_hurts = np.bincount(matrix.indices, np.where(matrix.data > 0, floors, ceilings), width) > 0
    rise_hurts = np.bincount(matrix.indices, np.where(matrix.data > 0, ceilings, floors), width) > 0
    step = np.where(fall_hurts, np.where(rise_hurts, np.inf, moves.upper), moves.lower)
    is_settled = np.isfinite(step) & ~matters[face.columns]
    return np.where(is_settled, step, np.nan) if is_settled.sum() > _LEAST_GAIN * width else None
