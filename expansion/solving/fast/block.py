"""Rows of the Newton system that meet no others but through the border: the hours of one period."""

import numpy as np
from scipy import sparse
from scipy.sparse import coo_array, csr_array

from expansion.arrays import Floats, Integers
from expansion.solving.fast.elimination import Elimination, pairs_in_rows

REGULARISATION = 1e-8
"""Added to each row's diagonal. It damps the step without moving its goal, and makes pivoting needless."""
ROUNDING_OF_PIVOT = 1e-14
_MOST_TERMS_OF_SHORT_COLUMN = 12
# OpenBLAS gives a product of more terms than this to several threads, which then spin for milliseconds.
_MOST_TERMS_FOR_ONE_THREAD = 2**18


class WeightedProduct:
    """leftᵀ · diag(weights) · right as a dense matrix, for any weights."""

    def __init__(self, left: csr_array, right: csr_array) -> None:
        self._shape = left.shape[1], right.shape[1]
        shared, in_left, in_right = pairs_in_rows(left, right)
        places = left.indices[in_left].astype(np.int64) * right.shape[1] + right.indices[in_right]
        terms = left.data[in_left] * right.data[in_right]
        self._per_weight = coo_array((terms, (places, shared)), (np.prod(self._shape), left.shape[0]))

    def at(self, weights: Floats) -> Floats:
        return np.reshape(self._per_weight @ weights, self._shape)


class Block:
    """Its matrix is operating · diag(mobility) · operatingᵀ, for these rows.

    A long column, such as the top of a representative day's storage swing, would tie all its rows to each
    other. It gets a row of its own instead, with −1/mobility on the diagonal and nothing on the right side.
    """

    def __init__(self, rows: Integers, operating: csr_array, ends: csr_array, to_border: csr_array) -> None:
        """The border's columns of the Newton system are ends · diag(weights) · to_border."""
        columns = csr_array(operating[rows].T)
        counts = np.diff(columns.indptr)
        is_long = (counts > _MOST_TERMS_OF_SHORT_COLUMN) & (counts == operating.count_nonzero(axis=0))
        self.long_columns, long = np.flatnonzero(is_long), columns[is_long].tocoo()
        short = csr_array(sparse.diags_array(1.0 * ~is_long) @ columns)
        pattern = sparse.block_array([[abs(short).T @ abs(short), long.T], [long, None]], format="csr")
        self.elimination = elimination = Elimination(pattern)
        position = np.argsort(elimination.order)
        self.rows, (self._row_places, self._long_places) = rows, np.split(position, [len(rows)])

        shared, left, right = pairs_in_rows(short, short)
        shared, left, right = (each[left <= right] for each in (shared, left, right))
        places = elimination.places(position[short.indices[left]], position[short.indices[right]])
        terms = short.data[left] * short.data[right] * (1 + ROUNDING_OF_PIVOT * (left == right))
        self._per_weight = coo_array((terms, (places, shared)), (elimination.value_count, ends.shape[1]))
        self._constants = np.zeros(elimination.value_count)
        self._constants[self._row_places] = REGULARISATION
        self._constants[elimination.places(self._long_places[long.row], position[long.col])] = long.data

        own = ends[rows].tocoo()
        own_ends = csr_array((own.data, (own.col, position[own.row])), (ends.shape[1], len(position)))
        self.touched = np.unique(to_border[np.diff(own_ends.indptr) > 0].indices)
        self._edge = WeightedProduct(own_ends, to_border[:, self.touched])

    def eliminate(self, weights: Floats) -> tuple[Floats, Floats]:
        """All but the core. Returns the core's ties to the border, and what the border's own matrix loses."""
        values = self._constants + self._per_weight @ weights
        values[self._long_places] = -1 / weights[self.long_columns]
        self.elimination.factor(values)
        edge, core_edge = np.split(
            self.elimination.forward(self._edge.at(weights)), [self.elimination.core_start]
        )
        self._divided_edge = edge * self.elimination.inverse_pivots[:, None]
        return core_edge.copy(), _crossed(edge, self._divided_edge)

    def forward(self, row_side: Floats, border_side: Floats) -> tuple[Floats, Floats]:
        """The right side of the eliminated rows and of the core. `border_side` is updated in place."""
        side = np.zeros(len(self.elimination.order))
        side[self._row_places] = row_side[self.rows]
        outer, core = np.split(self.elimination.forward(side), [self.elimination.core_start])
        border_side[self.touched] -= np.einsum("i,ij", outer, self._divided_edge)
        return outer, core

    def backward(self, outer_side: Floats, core: Floats, border: Floats) -> tuple[Floats, Floats]:
        """The solution for the rows and the long columns, given that for the core and the border."""
        outer = outer_side * self.elimination.inverse_pivots
        outer -= np.einsum("ij,j", self._divided_edge, border[self.touched])
        solution = self.elimination.backward(np.concatenate([outer, core]))
        return solution[self._row_places], solution[self._long_places]


def _crossed(left: Floats, right: Floats) -> Floats:
    """leftᵀ · right, in slices small enough for one thread unless they would be too thin to be quick."""
    rows, width = left.shape
    step = _MOST_TERMS_FOR_ONE_THREAD // max(width, 1) ** 2
    whole = rows - rows % step if step >= width else 0
    lefts, rights = (each[:whole].reshape(whole and -1, step, width) for each in (left, right))
    return np.asarray((lefts.mT @ rights).sum(axis=0) + left[whole:].T @ right[whole:])
