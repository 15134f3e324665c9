"""The linear system of an interior-point step, solved by its shape: sparse hours and a thin dense border.

    [ N   B ] [ dλ ]   [ r ]      N = operating · diag(mobility) · operatingᵀ
    [ Bᵀ −S ] [ dx ] = [ s ]      B = capacity + operating · diag(following) · limit_per_capacity

The border is the capacities, then the rows that span the year or hold capacities alone. Without it, N falls
into blocks that are eliminated in linear time, down to small cores. SuperLU factors those and the border.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import connected_components

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.fast.block import REGULARISATION, ROUNDING_OF_PIVOT, Block, WeightedProduct
from expansion.solving.fast.elimination import superlu
from expansion.solving.fast.form import Form, is_annual

_LEAST_ROWS_IN_BLOCK = 500


class NewtonSystem:
    def __init__(self, form: Form) -> None:
        operating, capacities = form.operating, form.capacity.shape[1]
        in_border = is_annual(operating) | (np.diff(operating.indptr) == 0)
        self._border_rows = np.flatnonzero(in_border)
        # The border's columns of the whole matrix are ends · diag(mobility, following, 1) · to_border.
        ends = sparse.hstack([operating, operating[:, : len(form.limits)], form.capacity], format="csr")
        per_capacity = sparse.vstack([form.limit_per_capacity, sparse.eye_array(capacities)])
        to_border = sparse.block_array([[None, operating[in_border].T], [per_capacity, None]], format="csr")
        self._own_rows = WeightedProduct(csr_array(ends[in_border].T), to_border)
        self._curvature = WeightedProduct(form.limit_per_capacity, form.limit_per_capacity)
        self._blocks = [Block(rows, operating, ends, to_border) for rows in _blocks(form, in_border)]
        self._transposed = operating.T
        self._long_columns = np.concatenate([block.long_columns for block in self._blocks])

        # Where the values that `factor` lists, the cores', their edges' and the border's, go in the matrix.
        cores = sparse.block_diag([block.elimination.core for block in self._blocks], format="csc").tocoo()
        sizes = [block.elimination.core.shape[0] for block in self._blocks]
        self._core_stops, border = np.cumsum(sizes), cores.shape[0] + np.arange(to_border.shape[1])
        edges = np.hstack(
            [
                _grid(np.arange(stop - size, stop), border[block.touched])
                for block, size, stop in zip(self._blocks, sizes, self._core_stops, strict=True)
            ]
        )
        places = np.hstack([cores.coords, edges, edges[::-1], _grid(border, border)])
        self._remainder = csc_array((np.arange(places.shape[1]), tuple(places)))
        self._value_order = self._remainder.data

    def factor(self, mobility: Floats, following: Floats, limit_stiffness: Floats, stiffness: Floats) -> None:
        """S = diag(stiffness) + limit_per_capacityᵀ · diag(limit_stiffness) · limit_per_capacity"""
        weights, capacities = np.concatenate([mobility, following, np.ones(len(stiffness))]), len(stiffness)
        rows = self._own_rows.at(weights)
        rows[:, capacities:] += REGULARISATION * np.eye(len(rows))
        curvature = self._curvature.at(limit_stiffness) + np.diag(stiffness)
        border = np.block([[-curvature, rows[:, :capacities].T], [rows]])
        edges = []
        for block in self._blocks:
            edge, loss = block.eliminate(weights)
            edges.append(edge.ravel())
            border[np.ix_(block.touched, block.touched)] -= loss
        border[np.diag_indices_from(border)] *= 1 + ROUNDING_OF_PIVOT
        cores = [block.elimination.core.data for block in self._blocks]
        self._remainder.data = np.concatenate([*cores, *edges, *edges, border.ravel()])[self._value_order]
        self._factor, self._mobility = superlu(self._remainder), mobility

    def solve(self, row_side: Floats, capacity_side: Floats) -> tuple[Floats, Floats, Floats]:
        """dλ, dx, and the response of each operating column: mobility × operatingᵀ dλ."""
        border_side = np.concatenate([capacity_side, row_side[self._border_rows]])
        outers, cores = zip(*(block.forward(row_side, border_side) for block in self._blocks), strict=True)
        *solved, border = np.split(
            self._factor.solve(np.concatenate([*cores, border_side])), self._core_stops
        )
        duals = np.empty(len(row_side))
        capacities, duals[self._border_rows] = np.split(border, [len(capacity_side)])
        long_responses = []
        for block, outer, core in zip(self._blocks, outers, solved, strict=True):
            duals[block.rows], response = block.backward(outer, core, border)
            long_responses.append(response)
        responses = self._mobility * (self._transposed @ duals)
        # For a long column that product would magnify rounding.
        responses[self._long_columns] = np.concatenate(long_responses)
        return duals, capacities, responses


def _blocks(form: Form, in_border: Booleans) -> list[Integers]:
    """The rows of each block. A block is made of whole connected parts, which without storage are hours.

    Parts that end with the same capacity, as those of one period do, go together. So do all small groups.
    """
    rows = np.flatnonzero(~in_border)
    operating = abs(form.operating[rows])
    links = sparse.block_array([[None, operating], [operating.T, None]])
    parts = connected_components(links, directed=False)[1][: len(rows)]
    ties = (
        operating[:, : len(form.limits)] @ abs(form.limit_per_capacity) + abs(form.capacity[rows])
    ).tocoo()
    last_capacity = np.zeros(len(rows), int)
    np.maximum.at(last_capacity, parts[ties.row], ties.col)
    groups = last_capacity[parts]
    groups = np.where(np.bincount(groups)[groups] < _LEAST_ROWS_IN_BLOCK, -1, groups)
    return [rows[groups == group] for group in np.unique(groups)]


def _grid(rows: Integers, columns: Integers) -> Integers:
    return np.reshape(np.meshgrid(rows, columns, indexing="ij"), (2, -1))
