"""Quadratic programs with equality rows alone, solved by one factorisation of their optimality conditions."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from expansion.arrays import Floats

_LEAST_CURVATURE = 1e-6
_ROW_REGULARISATION = 1e-9
_MOST_REFINEMENTS = 12
_EXACT = 1e-13
_SCALING_PASSES = 4
_MOST_UNKNOWNS_OF_SMALL = 3_000
_MOST_TERMS_OF_SHORT_COLUMN = 20

_Solve = Callable[[Floats, Floats], tuple[Floats, Floats]]


def equilibrate(matrix: csr_array, hessian: Floats | None = None) -> tuple[csr_array, Floats, Floats]:
    """Ruiz's scaling: the scaled matrix, and the factors of its rows and of its columns."""
    count, width = matrix.shape
    rows, columns = np.repeat(np.arange(count), np.diff(matrix.indptr)), matrix.indices
    row_factors, column_factors, values = np.ones(count), np.ones(width), matrix.data
    for _ in range(_SCALING_PASSES):
        row_sizes = np.zeros(count)
        column_sizes = np.zeros(width) if hessian is None else hessian * column_factors**2
        np.maximum.at(row_sizes, rows, np.abs(values))
        np.maximum.at(column_sizes, columns, np.abs(values))
        row_factors /= np.sqrt(np.where(row_sizes > 0, row_sizes, 1.0))
        column_factors /= np.sqrt(np.where(column_sizes > 0, column_sizes, 1.0))
        values = matrix.data * row_factors[rows] * column_factors[columns]
    return csr_array((values, columns, matrix.indptr), shape=matrix.shape), row_factors, column_factors


def solve_kkt(hessian: Floats, matrix: csr_array, pull: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """The x that minimises ½ Σ hessian × x² − pull · x with matrix x = levels, and the rows' duals.

    Rows may be redundant and the Hessian may have zeros: a small diagonal makes the system quasi-definite,
    and iterative refinement takes its effect out again. What the system leaves open stays near zero.
    """
    count, width = matrix.shape
    factor = _factor_small if count + width <= _MOST_UNKNOWNS_OF_SMALL else _factor_large
    solve = factor(np.maximum(hessian, _LEAST_CURVATURE), matrix)
    transposed, point, duals, last = matrix.T, np.zeros(width), np.zeros(count), np.inf
    for _ in range(_MOST_REFINEMENTS):
        step, dual_step = solve(pull - hessian * point + transposed @ duals, levels - matrix @ point)
        point += step
        duals += dual_step
        size = np.abs(step).max(initial=0.0)
        if size < _EXACT or size > last / 2:
            break
        last = size
    return point, duals


def _factor_small(hessian: Floats, matrix: csr_array) -> _Solve:
    """Of [H Aᵀ; A −δ], by SciPy, which spares a small model the loading of compiled loops."""
    (count, width), entries = matrix.shape, matrix.tocoo()
    places, rows, columns = np.arange(width + count), entries.row + width, entries.col
    values = np.concatenate([hessian, np.full(count, -_ROW_REGULARISATION), entries.data, entries.data])
    where = np.concatenate([places, rows, columns]), np.concatenate([places, columns, rows])
    try:
        factor = splu(csc_array((values, where)), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    except RuntimeError:
        factor = splu(csc_array((values, where)))

    def solve(pull: Floats, levels: Floats) -> tuple[Floats, Floats]:
        solution = factor.solve(np.concatenate([pull, levels]))
        return solution[:width], -solution[width:]

    return solve


def _factor_large(hessian: Floats, matrix: csr_array) -> _Solve:
    """Of [A H⁻¹ Aᵀ + δ, C; Cᵀ, −H], where C holds the columns that are too long to eliminate."""
    from expansion.solving.cholesky.numeric import Cholesky

    count, by_column = matrix.shape[0], matrix.T.tocsr()
    is_long = np.diff(by_column.indptr) > _MOST_TERMS_OF_SHORT_COLUMN
    short, long, inverse = by_column[~is_long], by_column[is_long].tocoo(), 1 / hessian[~is_long]
    nodes = count + long.shape[0]
    values = np.append(short.data, np.column_stack([long.data, np.ones(long.nnz)]))
    places = np.append(short.indices, np.column_stack([long.col, count + long.row]))
    starts = np.append(short.indptr, short.nnz + 2 * np.arange(1, long.nnz + 1))
    weights = np.zeros((len(starts) - 1, 3))
    weights[: len(inverse), 0], weights[len(inverse) :, 1] = inverse, 1.0
    factor = Cholesky(csr_array((values, places, starts), (len(weights), nodes)), np.arange(nodes) >= count)
    factor.factor(weights, np.append(np.full(count, _ROW_REGULARISATION), -hessian[is_long]))

    def solve(pull: Floats, levels: Floats) -> tuple[Floats, Floats]:
        solution = factor.solve(np.append(levels - short.T @ (inverse * pull[~is_long]), -pull[is_long]))
        step, dual_step = np.empty(len(pull)), solution[:count]
        step[~is_long], step[is_long] = inverse * (pull[~is_long] + short @ dual_step), solution[count:]
        return step, dual_step

    return solve
