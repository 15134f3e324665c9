"""The linear system of an interior-point step, solved by its shape: sparse hours and a thin dense border.

    [ N   B ] [ dλ ]   [ r ]      N = operating · diag(mobility) · operatingᵀ
    [ Bᵀ −S ] [ dx ] = [ s ]      B = capacity + operating · diag(following) · limit_per_capacity

The border is the capacities and the rows that span the year or hold capacities alone. Without it, N falls
into blocks, one for each period, that factor in linear time.
"""

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dgetrf, dgetrs
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import connected_components

from expansion.arrays import Booleans, Floats, Integers
from expansion.solve.fast.elimination import Elimination, pairs_in_rows
from expansion.solve.fast.form import Form, is_annual

_LEAST_ROWS_IN_BLOCK = 500
# Keeps pivots positive where rounding has eaten all their digits.
_REGULARISATION = 1e-14


class _Product:
    """leftᵀ · diag(weights) · right as a dense matrix, for any weights."""

    def __init__(self, left: csr_array, right: csr_array) -> None:
        self._shape = left.shape[1], right.shape[1]
        shared, in_left, in_right = pairs_in_rows(left, right)
        places = left.indices[in_left].astype(np.int64) * right.shape[1] + right.indices[in_right]
        terms = left.data[in_left] * right.data[in_right]
        self._per_weight = sparse.coo_array((terms, (places, shared)), (np.prod(self._shape), left.shape[0]))

    def at(self, weights: Floats) -> Floats:
        return np.reshape(self._per_weight @ weights, self._shape)


class _Block:
    """Rows of N that meet no others but through the border."""

    def __init__(self, rows: Integers, operating: csr_array, ends: csr_array, to_border: csr_array) -> None:
        self.elimination = Elimination(abs(operating[rows]) @ abs(operating[rows]).T)
        self.rows = rows[self.elimination.order]
        columns = csr_array(operating[self.rows].T)
        shared, left, right = pairs_in_rows(columns, columns)
        shared, left, right = (each[left <= right] for each in (shared, left, right))
        places = self.elimination.places(columns.indices[left], columns.indices[right])
        terms = columns.data[left] * columns.data[right] * (1 + _REGULARISATION * (left == right))
        self._values = csc_array(
            (terms, (places, shared)), (self.elimination.value_count, columns.shape[0])
        ).tocoo()
        own_ends = csr_array(ends[self.rows].T)
        self.touched = np.unique(to_border[np.diff(own_ends.indptr) > 0].indices)
        self._edge = _Product(own_ends, to_border[:, self.touched])

    def factor(self, weights: Floats) -> Floats:
        """Returns what eliminating the block takes from the border's own matrix."""
        values = np.atleast_1d(self._values @ weights[: self._values.shape[1]])
        values[: len(self.rows)] += _REGULARISATION
        self.elimination.factor(values)
        edge = self.elimination.forward(self._edge.at(weights))
        self.divided_edge = self.elimination.divide(edge)
        return edge.T @ self.divided_edge


class NewtonSystem:
    def __init__(self, form: Form) -> None:
        terms, limited = np.diff(form.operating.indptr), len(form.limits)
        in_border = is_annual(form.operating) | (terms == 0)
        self._border_rows = np.flatnonzero(in_border)
        # The border's columns of the whole matrix are ends · diag(mobility, following, 1) · to_border.
        ends = sparse.hstack([form.operating, form.operating[:, :limited], form.capacity], format="csr")
        per_capacity = sparse.vstack([form.limit_per_capacity, sparse.eye_array(form.capacity.shape[1])])
        to_border = csr_array(sparse.block_diag([form.operating[in_border].T, per_capacity]))
        self._border_edge = _Product(csr_array(ends[in_border].T), to_border)
        self._curvature = _Product(form.limit_per_capacity, form.limit_per_capacity)
        self._blocks = [
            _Block(rows, form.operating, ends, to_border) for rows in _blocks(form.operating, in_border)
        ]

    def factor(self, mobility: Floats, following: Floats, limit_stiffness: Floats, stiffness: Floats) -> None:
        """S = diag(stiffness) + limit_per_capacityᵀ · diag(limit_stiffness) · limit_per_capacity"""
        weights, rows = np.concatenate([mobility, following, np.ones(len(stiffness))]), len(self._border_rows)
        top = self._border_edge.at(weights)
        curvature = self._curvature.at(limit_stiffness) + np.diag(stiffness)
        border = np.block([[top], [top[:, rows:].T, -curvature]])
        border[range(rows), range(rows)] += _REGULARISATION
        for block in self._blocks:
            border[np.ix_(block.touched, block.touched)] -= block.factor(weights)
        self._scales = 1 / np.sqrt(np.abs(border).max(axis=1))
        self._border_factor = dgetrf(border * self._scales * self._scales[:, None])[:2]

    def solve(self, row_side: Floats, capacity_side: Floats) -> tuple[Floats, Floats]:
        """dλ and dx. Long products use einsum: BLAS would round differently for each number of threads."""
        border_side = np.concatenate([row_side[self._border_rows], capacity_side])
        sides = [block.elimination.forward(row_side[block.rows]) for block in self._blocks]
        for block, side in zip(self._blocks, sides, strict=True):
            border_side[block.touched] -= np.einsum("i,ij", side, block.divided_edge)
        border = self._scales * dgetrs(*self._border_factor, self._scales * border_side)[0]
        duals = np.empty(len(row_side))
        duals[self._border_rows], capacities = np.split(border, [len(self._border_rows)])
        for block, side in zip(self._blocks, sides, strict=True):
            side = block.elimination.divide(side) - np.einsum(
                "ij,j", block.divided_edge, border[block.touched]
            )
            duals[block.rows] = block.elimination.backward(side)
        return duals, capacities


def _blocks(operating: csr_array, in_border: Booleans) -> list[Integers]:
    """The rows of each large connected part, and of all the small parts together."""
    rows = np.flatnonzero(~in_border)
    links = abs(operating[rows])
    _, parts = connected_components(links @ links.T, directed=False)
    parts = np.where(np.bincount(parts)[parts] < _LEAST_ROWS_IN_BLOCK, -1, parts)
    return [rows[parts == part] for part in np.unique(parts)]
