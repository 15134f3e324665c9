"""The symbolic analysis: the fronts of the factor, their rows, and the stretches that cores can share."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import depth_first_order

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.cholesky.ordering import elimination_tree, front_costs
from expansion.solving.kernels import kernel

_MOST_NEIGHBOURS = 100
_MOST_ANNUAL_ROWS = 400
_MOST_CHILDREN_OF_BORDER = 24
_MOST_STRETCHES = 16
_LEAST_NANOSECONDS_OF_STRETCH = 1e6


class Fronts(NamedTuple):
    """In postorder. A front's rows are its pivots, then the later nodes that they touch."""

    first_pivots: Any
    row_starts: Any
    rows: Any
    places_in_parent: Any
    """For each row below the pivots, its place among the parent's rows."""
    child_starts: Any
    children: Any
    panel_starts: Any
    """Where the front's columns of L start, each as long as its rows."""
    update_starts: Any
    """Where its Schur complement waits for the parent."""
    signs: Any
    """For each node. A front's positive pivots come first."""


class Terms(NamedTuple):
    """The vectors whose outer products make the matrix, each in the front of its first node."""

    front_starts: Any
    numbers: Any
    starts: Any
    places: Any
    is_negative: Any
    values: Any


@dataclass(frozen=True, eq=False)
class Analysis:
    order: Integers
    fronts: Fronts
    terms: Terms
    stretches: list[Integers]
    """Whole subtrees of fronts, which need nothing from each other. In a year they are runs of hours."""
    top: Integers
    """The fronts above them: the stretches' ends, and the border."""
    store_size: int
    """The room for all panels, and then for the updates."""


def analyse(vectors: csr_array, is_negative: Booleans) -> Analysis:
    front_of_node, parents = _postordered(*_tree(vectors, is_negative))
    order, front_count = np.lexsort((is_negative, front_of_node)), len(parents)
    front_of_node, widths = front_of_node[order], np.bincount(front_of_node, minlength=front_count)
    first_pivots = _starts(widths)

    vectors = csr_array(
        (vectors.data, np.argsort(order).astype(np.int32)[vectors.indices], vectors.indptr), vectors.shape
    )
    numbers = np.flatnonzero(np.diff(vectors.indptr)).astype(np.int32)
    front_of_term = front_of_node[np.minimum.reduceat(vectors.indices, vectors.indptr[numbers])]
    by_front = np.argsort(front_of_term, kind="stable")
    numbers, front_of_term = numbers[by_front], front_of_term[by_front]
    vectors = vectors[numbers]
    vectors.sort_indices()
    by_node = csr_array((np.ones(vectors.nnz, bool), vectors.indices, vectors.indptr), vectors.shape).tocsc()
    kinds, places = is_negative[order].astype(np.uint8)[vectors.indices], vectors.indices.astype(np.int32)

    row_starts, rows, places_in_parent = np.zeros(front_count + 1, np.int64), *np.zeros((2, 0), np.int32)
    for _ in ("count", "fill"):
        heights, marks = widths.copy(), np.full((2, front_count), -1)
        tree = front_of_node, first_pivots, parents, front_of_term
        holders = by_node.indptr.astype(np.int64), by_node.indices.astype(np.int32, copy=False)
        cursors = vectors.indptr.astype(np.int64)
        _list_rows(*tree, *holders, cursors, marks, heights, row_starts, rows, places_in_parent, places)
        if not len(rows):
            row_starts = _starts(heights)
            rows, places_in_parent = np.zeros((2, row_starts[-1]), np.int32)

    panel_starts = _starts(heights * widths)
    stretches, top, task_of_front = _stretches(parents, front_costs(widths, heights - widths))
    update_starts, update_size = _update_stacks(parents, (heights - widths) ** 2, task_of_front)
    fronts = Fronts(
        first_pivots,
        row_starts,
        rows,
        places_in_parent,
        _starts(np.bincount(parents[:-1], minlength=front_count)),
        np.argsort(parents[:-1], kind="stable"),
        panel_starts,
        panel_starts[-1] + update_starts,
        np.where(is_negative[order], -1.0, 1.0),
    )
    front_starts = _starts(np.bincount(front_of_term, minlength=front_count))
    starts = vectors.indptr.astype(np.uint32)
    terms = Terms(front_starts, numbers.astype(np.uint32), starts, places, kinds, vectors.data)
    return Analysis(order, fronts, terms, stretches, top, int(panel_starts[-1] + update_size))


def _starts(counts: Integers) -> Integers:
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def _tree(vectors: csr_array, is_negative: Booleans) -> tuple[Integers, Integers]:
    """Each node's front and each front's parent. The last front is the root, and holds the border."""
    pattern = csr_array((np.ones(vectors.nnz, bool), vectors.indices, vectors.indptr), vectors.shape)
    graph = csr_array(pattern.T.tocsr() @ pattern)
    is_border = is_negative & (np.diff(graph.indptr) > _MOST_NEIGHBOURS)
    neighbours = np.where(is_border, 0.0, graph @ (1.0 - is_border))
    # A few rows with many neighbours are annual ones. Very many are those of a large network.
    are_few = (neighbours > _MOST_NEIGHBOURS).sum() <= _MOST_ANNUAL_ROWS
    is_border |= neighbours > max(_MOST_NEIGHBOURS, 0 if are_few else 3 * np.sqrt(len(is_border)))
    graph = graph[~is_border]
    inner = graph[:, ~is_border]
    inner.data[inner.indices == np.repeat(np.arange(inner.shape[0]), np.diff(inner.indptr))] = False
    inner.eliminate_zeros()
    own_fronts, parents = elimination_tree(inner, graph[:, is_border])
    # Without storage every hour is a child of the root. Fronts without pivots add them up as they come.
    while len(orphans := np.flatnonzero(parents < 0)) > _MOST_CHILDREN_OF_BORDER:
        groups = np.arange(len(orphans)) // _MOST_CHILDREN_OF_BORDER
        parents[orphans] = len(parents) + groups
        parents = np.append(parents, np.full(groups[-1] + 1, -1))
    front_of_node = np.full(len(is_border), len(parents))
    front_of_node[~is_border] = own_fronts
    return front_of_node, np.append(np.where(parents < 0, len(parents), parents), -1)


def _postordered(front_of_node: Integers, parents: Integers) -> tuple[Integers, Integers]:
    root = len(parents) - 1
    tree = csr_array((np.ones(root), (parents[:-1], np.arange(root))), (root + 1, root + 1))
    order = depth_first_order(tree, root, return_predecessors=False)[::-1]
    numbers = np.argsort(order)
    return numbers[front_of_node], np.append(numbers[parents[order[:-1]]], -1)


@kernel
def _list_rows(
    front_of_node: Any,
    first_pivots: Any,
    parents: Any,
    front_of_term: Any,
    holder_starts: Any,
    holders: Any,
    cursors: Any,
    marks: Any,
    heights: Any,
    row_starts: Any,
    rows: Any,
    places_in_parent: Any,
    places: Any,
) -> None:
    """A node is a row of every front from a term that holds it up to its own. Without `rows`, only count."""
    for node in range(len(front_of_node)):
        home = front_of_node[node]
        marks[0, home], marks[1, home] = node, node - first_pivots[home]
        if len(rows):
            rows[row_starts[home] + marks[1, home]] = node
        for index in range(holder_starts[node], holder_starts[node + 1]):
            term = holders[index]
            front, below = front_of_term[term], -1
            while True:
                is_new = marks[0, front] != node
                if is_new:
                    marks[0, front], marks[1, front] = node, heights[front]
                    heights[front] += 1
                if len(rows):
                    if below >= 0:
                        places_in_parent[below] = marks[1, front]
                    below = row_starts[front] + marks[1, front]
                    rows[below] = node
                if not is_new:
                    break
                front = parents[front]
            places[cursors[term]] = marks[1, front_of_term[term]]
            cursors[term] += 1


def _stretches(parents: Integers, work: Floats) -> tuple[list[Integers], Integers, Integers]:
    """The stretches, largest first, the fronts above them, and for each front the number of its task."""
    below, most = work.tolist(), max(work.sum() / _MOST_STRETCHES, _LEAST_NANOSECONDS_OF_STRETCH)
    for front, parent in enumerate(parents[:-1].tolist()):
        below[parent] += below[front]
    is_top = np.array(below) > most
    is_top[-1] = True
    roots = np.flatnonzero(~is_top & is_top[parents])
    own = np.flatnonzero(~is_top)
    task_of_root = (np.cumsum(np.take(below, roots)) // most).astype(np.int64)
    task_of_front = np.zeros(len(parents), np.int64)
    task_of_front[own] = 1 + task_of_root[np.searchsorted(roots, own)]
    stretches = [np.flatnonzero(task_of_front == 1 + task) for task in np.unique(task_of_root)]
    stretches.sort(key=lambda fronts: -work[fronts].sum())
    return stretches, np.flatnonzero(is_top), task_of_front


def _update_stacks(parents: Integers, sizes: Integers, task_of_front: Integers) -> tuple[Integers, int]:
    """Where each update goes, and the room for all.

    Each task has two stacks, for odd and even depths, so that a front never overlaps its children.
    """
    count, tasks, parent_of, size_of = len(parents), task_of_front.tolist(), parents.tolist(), sizes.tolist()
    # A task's roots count as siblings, under a parent of their own.
    groups = [
        p if p >= 0 and tasks[p] == task else count + task for p, task in zip(parent_of, tasks, strict=True)
    ]
    filled, offsets = [0] * (count + max(tasks) + 1), [0] * count
    for front, group in enumerate(groups):
        offsets[front] = filled[group]
        filled[group] += size_of[front]
    stacks, child_bases = [0] * count, [0] * count
    for front in reversed(range(count)):
        if (parent := groups[front]) >= count:
            stacks[front] = 2 * tasks[front]
        else:
            stacks[front], child_bases[front] = stacks[parent] ^ 1, offsets[parent]
            offsets[front] += child_bases[parent]
    rooms = np.zeros(2 * max(tasks) + 2, np.int64)
    np.maximum.at(rooms, stacks, np.add(offsets, sizes))
    return _starts(rooms)[stacks] + offsets, int(rooms.sum())
