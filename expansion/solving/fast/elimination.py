"""Factoring many sparse symmetric matrices that have one pattern and need no pivoting.

Hours are tied only to their neighbours, so a good share of the rows never meet and can be eliminated at
once, in a few array operations. Rounds of that leave a small core for SuperLU. On its own, SuperLU takes
about five times as long, since it can neither keep a pattern nor solve for many columns at once.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from expansion.arrays import Booleans, Floats, Integers

_MOST_NEIGHBOURS = 32
_LEAST_PER_ROUND = 24
_LEAST_SHARE_PER_ROUND = 0.02


def superlu(matrix: csc_array, order: str = "NATURAL") -> Any:
    return splu(matrix, permc_spec=order, diag_pivot_thresh=0.0, relax=1, options={"SymmetricMode": True})


def pairs_in_rows(left: csr_array, right: csr_array) -> tuple[Integers, Integers, Integers]:
    """Every pair of an entry of `left` and one of `right` in the same row: the row and their positions."""
    widths = np.diff(right.indptr)
    left_rows = np.repeat(np.arange(len(widths)), np.diff(left.indptr))
    partners = widths[left_rows]
    in_left = np.repeat(np.arange(left.nnz), partners)
    in_right = np.arange(len(in_left)) + (right.indptr[left_rows] - np.cumsum(partners) + partners)[in_left]
    return left_rows[in_left], in_left, in_right


@dataclass(frozen=True, eq=False)
class _Round:
    rows: slice
    entries: slice
    """The off-diagonal entries of these rows, which follow each other in the array of all values."""
    pivot_of_entry: Integers
    pairs: tuple[Integers, Integers]
    targets: Integers
    """The value from which each pair's product is taken."""
    lower: csc_array
    """These columns of L, below these rows. Each factoring overwrites its values."""
    upper: csr_array
    """The transpose, on the same values."""


class Elimination:
    """L D Lᵀ, where D is diagonal but for the core at its end. All rows are numbered as in `order`."""

    def __init__(self, pattern: csr_array) -> None:
        size = pattern.shape[0]
        self.order, stops, filled = _plan(pattern)
        self._upper = csr_array(sparse.triu(filled[self.order][:, self.order], 1))
        self._upper.sort_indices()
        self._row_of_entry = np.repeat(np.arange(size), np.diff(self._upper.indptr))
        self._keys = self._row_of_entry * size + self._upper.indices
        self.value_count = size + self._upper.nnz
        self._rounds = [self._round(start, stop) for start, stop in pairwise(stops)]
        self.core_start = start = stops[-1]
        core = self._upper[start:, start:]
        self.core = csc_array(core + core.T + sparse.eye_array(size - start))
        entries = self.core.tocoo()
        self._core_places = self.places(entries.row + start, entries.col + start)

    def places(self, rows: Integers, columns: Integers) -> Integers:
        """Where these entries are in the array of values, which starts with the diagonal."""
        first, second = np.minimum(rows, columns).astype(np.int64), np.maximum(rows, columns)
        off_diagonal = len(self.order) + np.searchsorted(self._keys, first * len(self.order) + second)
        return np.where(first == second, first, off_diagonal)

    def _round(self, start: int, stop: int) -> _Round:
        part, size = self._upper[start:stop], len(self.order)
        _, left, right = pairs_in_rows(part, part)
        left, right = left[left <= right], right[left <= right]
        first, last = self._upper.indptr[[start, stop]]
        lower = csc_array((np.zeros(part.nnz), part.indices - stop, part.indptr), (size - stop, stop - start))
        return _Round(
            slice(start, stop),
            slice(size + first, size + last),
            self._row_of_entry[first:last],
            (left, right),
            self.places(part.indices[left], part.indices[right]),
            lower,
            lower.T,
        )

    def factor(self, values: Floats) -> None:
        """`values` is overwritten."""
        for step in self._rounds:
            entries, (left, right) = values[step.entries], step.pairs
            np.divide(entries, values[step.pivot_of_entry], out=step.lower.data)
            np.subtract.at(values, step.targets, step.lower.data[left] * entries[right])
        self.inverse_pivots = 1 / values[: self.core_start]
        self.core.data = values[self._core_places]

    def forward(self, sides: Floats) -> Floats:
        """L⁻¹ sides, in place, for a vector or a matrix."""
        for step in self._rounds:
            sides[step.rows.stop :] -= step.lower @ sides[step.rows]
        return sides

    def backward(self, side: Floats) -> Floats:
        """L⁻ᵀ side, in place."""
        for step in reversed(self._rounds):
            side[step.rows] -= step.upper @ side[step.rows.stop :]
        return side


def _plan(pattern: csr_array) -> tuple[Integers, list[int], csr_array]:
    """The order of the rows, where each round starts in it, and the pattern with its fill."""
    size = pattern.shape[0]
    graph, left = csr_array(pattern + sparse.eye_array(size), dtype=bool), np.arange(size)
    order, stops, links = [], [0], []
    while True:
        chosen = _apart(graph) if len(left) > _LEAST_PER_ROUND else np.zeros(len(left), bool)
        # The core is never empty.
        chosen[-1] &= not chosen.all()
        if chosen.sum() < _LEAST_PER_ROUND + _LEAST_SHARE_PER_ROUND * len(left):
            break
        neighbours = graph[chosen][:, ~chosen]
        entries = neighbours.tocoo()
        links.append((left[chosen][entries.row], left[~chosen][entries.col]))
        order.append(left[chosen])
        stops.append(stops[-1] + len(order[-1]))
        graph, left = csr_array(graph[~chosen][:, ~chosen] + neighbours.T @ neighbours), left[~chosen]
    entries = graph.tocoo()
    rows, columns = np.hstack([*links, (left[entries.row], left[entries.col])])
    filled = csr_array((np.ones(len(rows), bool), (rows, columns)), (size, size))
    dominant = csc_array(graph + len(left) * sparse.eye_array(len(left)))
    core = left[np.argsort(superlu(dominant, "MMD_AT_PLUS_A").perm_c)]
    return np.concatenate([*order, core]), stops, filled


def _apart(graph: csr_array) -> Booleans:
    """Rows with few neighbours, no two of which are neighbours. Each row is its own neighbour."""
    counts = np.diff(graph.indptr)
    is_open = counts <= min(_MOST_NEIGHBOURS, np.quantile(counts, 0.5) + 1)
    ranks = counts + np.random.default_rng(0).permutation(len(counts)) / len(counts)
    chosen = np.zeros(len(counts), bool)
    while is_open.any():
        open_ranks = np.where(is_open, ranks, np.inf)
        chosen |= is_open & (open_ranks == np.minimum.reduceat(open_ranks[graph.indices], graph.indptr[:-1]))
        is_open &= ~(graph @ chosen)
    return chosen
