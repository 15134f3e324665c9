"""The linear algebra of the rule for ties: scaling, and the optimality conditions of a quadratic program."""

from contextlib import suppress

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from expansion.arrays import Booleans, Floats
from expansion.solving.highs import NoOptimum

_LEAST_CURVATURE = 1e-6
ROW_REGULARISATION = 1e-9
_LEAST_PIVOT = 1e-6
_RISES_OF_SOFTNESS = (0.0, 1e-9, 1e-8, 1e-7, 1e-6)
_RIGID = 1e40
_MOST_REFINEMENTS = 12
_EXACT = 1e-13
# Over a year, the equations that fix like capacities have singular values as small as 1e-5.
_PROJECTION_REGULARISATION = 1e-12
_MOST_PROJECTIONS = 25
_PROJECTED = 5e-15
_LONG = 100
_SCALING_PASSES = 4
_MOST_BYTES, _MOST_BYTES_PER_TERM = 50e6, 300
_MOST_UNKNOWNS_OF_SMALL = 3_000
_MOST_TERMS_OF_SHORT_COLUMN = 20


class TooCostly(NoOptimum):
    """The factor would be out of all proportion to the matrix."""

    def __init__(self) -> None:
        super().__init__("out of time")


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


class Kkt:
    """Solves H x − Aᵀ y = pull and A x + S y = levels, for one A and many positive diagonals H and S."""

    def __init__(self, matrix: csr_array) -> None:
        self.matrix, self.transposed = matrix, matrix.T.tocsr()
        is_small = sum(matrix.shape) <= _MOST_UNKNOWNS_OF_SMALL
        self._factors = _SmallFactors(matrix) if is_small else _LargeFactors(self.transposed)
        self.factor, self.solve = self._factors.factor, self._factors.solve

    def minimise(
        self, hessian: Floats, pull: Floats, levels: Floats, is_free: Booleans, binds: Booleans
    ) -> tuple[Floats, Floats]:
        """The x that minimises ½ Σ hessian × x² − pull · x with A x = levels, and the rows' duals.

        Only the free columns and the rows that bind count. Rows may be redundant and the Hessian may have
        zeros: small diagonals make the system quasi-definite, and iterative refinement takes their effect
        out again. What the system leaves open stays near zero.
        """
        curvature = np.where(is_free, np.maximum(hessian, _LEAST_CURVATURE), _RIGID)
        self.factor(curvature, np.where(binds, ROW_REGULARISATION, _RIGID))
        point, duals, last = np.zeros(len(pull)), np.zeros(len(levels)), np.inf
        for refinement in range(_MOST_REFINEMENTS):
            unmet = levels - self.matrix @ point
            step, dual_step = self.solve(pull - hessian * point + self.transposed @ duals, unmet)
            point += step * is_free
            duals += dual_step * binds
            size = np.abs(step).max(initial=0.0)
            if size < _EXACT or (refinement > 1 and size > last / 2):
                break
            last = size
        return point, duals


def projected_on_null_space(matrix: csr_array, vector: Floats) -> Floats:
    """Each pass takes away all but δ / (σ² + δ) of the part along a singular value σ of the matrix."""
    width = len(vector)
    # Long columns factor more quickly than long rows, and among the duals the capacities are rows.
    is_turned = (np.diff(matrix.indptr) > _LONG).sum() > (np.bincount(matrix.indices) > _LONG).sum()
    kkt = Kkt(matrix.T.tocsr() if is_turned else matrix)
    kkt.factor(np.ones(kkt.matrix.shape[1]), np.full(kkt.matrix.shape[0], _PROJECTION_REGULARISATION))
    projected, last = vector.copy(), np.inf
    for _ in range(_MOST_PROJECTIONS):
        left = matrix @ projected
        size = np.abs(left).max()
        if size < _PROJECTED or (size > 0.9 * last and size < 100 * _EXACT):
            break
        projected += (
            kkt.solve(left, np.zeros(width))[1] if is_turned else kkt.solve(np.zeros(width), -left)[0]
        )
        last = size
    return projected


class _SmallFactors:
    """Of [H Aᵀ; A −S], by SciPy, which spares a small model the loading of compiled loops."""

    def __init__(self, matrix: csr_array) -> None:
        (count, self._width), entries = matrix.shape, matrix.tocoo()
        places, rows, columns = np.arange(self._width + count), entries.row + self._width, entries.col
        values = np.concatenate([np.ones(len(places)), entries.data, entries.data])
        where = np.concatenate([places, rows, columns]), np.concatenate([places, columns, rows])
        self._system = system = csc_array((values, where))
        self._diagonal = np.flatnonzero(system.indices == np.repeat(places, np.diff(system.indptr)))

    def factor(self, curvature: Floats, softness: Floats) -> None:
        """A redundant row's pivot is its softness, which rounding may cancel. It is then raised."""
        for rise in _RISES_OF_SOFTNESS:
            self._system.data[self._diagonal] = np.concatenate([curvature, -softness - rise])
            with suppress(RuntimeError):
                self._lu = splu(self._system, "MMD_AT_PLUS_A", _LEAST_PIVOT, options={"SymmetricMode": True})
                return
        raise NoOptimum("numerical trouble")

    def solve(self, pull: Floats, levels: Floats) -> tuple[Floats, Floats]:
        solution = self._lu.solve(np.concatenate([pull, levels]))
        return solution[: self._width], -solution[self._width :]


class _LargeFactors:
    """Of [A H⁻¹ Aᵀ + S, C; Cᵀ, −H], where C holds the columns that are too long to eliminate."""

    def __init__(self, by_column: csr_array) -> None:
        from expansion.solving.cholesky.numeric import Cholesky

        self._is_long = is_long = np.diff(by_column.indptr) > _MOST_TERMS_OF_SHORT_COLUMN
        self._short = short = by_column[~is_long]
        count, long = by_column.shape[1], by_column[is_long].tocoo()
        values = np.append(short.data, np.column_stack([long.data, np.ones(long.nnz)]))
        places = np.append(short.indices, np.column_stack([long.col, count + long.row]))
        starts = np.append(short.indptr, short.nnz + 2 * np.arange(1, long.nnz + 1))
        self._weights = np.zeros((len(starts) - 1, 3))
        self._weights[short.shape[0] :, 1] = 1.0
        vectors = csr_array((values, places, starts), (len(self._weights), count + long.shape[0]))
        self._cholesky = Cholesky(vectors, np.arange(vectors.shape[1]) >= count)
        if self._cholesky.bytes_needed > _MOST_BYTES + _MOST_BYTES_PER_TERM * by_column.nnz:
            raise TooCostly

    def factor(self, curvature: Floats, softness: Floats) -> None:
        self._inverse = 1 / curvature[~self._is_long]
        self._weights[: len(self._inverse), 0] = self._inverse
        self._cholesky.factor(self._weights, np.append(softness, -curvature[self._is_long]))

    def solve(self, pull: Floats, levels: Floats) -> tuple[Floats, Floats]:
        short, is_long, alone = self._short, self._is_long, self._inverse * pull[~self._is_long]
        solution = self._cholesky.solve(np.append(levels - short.T @ alone, -pull[is_long]))
        step, dual_step = np.empty(len(pull)), solution[: len(levels)]
        step[~is_long], step[is_long] = alone + self._inverse * (short @ dual_step), solution[len(levels) :]
        return step, dual_step
