"""The order of elimination: approximate minimum fill on a quotient graph.

The method is that of Amestoy, Davis and Duff (1996), with the score of Rothberg and Eisenstat (1998).
Nodes that touch every hour, such as capacities, are the *border*, and come last. They count in each score
all the same, as bits, so a zone's hours are joined with each other before they meet other zones' plants.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.kernels import kernel

_MOST_WORDS = 16
_SCORES = 1 << 13
_SLOTS = 1 << 14
_LEAST_NODES_FOR_SEPARATORS = 10_000
_LEVELS_BETWEEN_SEPARATORS = 40


class _Graph(NamedTuple):
    """A pivot becomes an *element*: the clique of its neighbours. Like nodes merge into one of some size."""

    starts: Any
    stops: Any
    links: Any
    """For each node, its neighbours, and its elements as −1 − pivot."""
    bits: Any
    sizes: Any
    merged_into: Any
    parents: Any
    """The pivot that absorbed this one's element, or −1."""
    heights: Any
    """The nodes in each element, with the border's."""
    pivots: Any
    """In the order of elimination."""
    first_queues: Any
    """Where each node's score of 0 stands among the queue's lists."""


def elimination_tree(graph: csr_array, to_border: csr_array) -> tuple[Integers, Integers]:
    """The front that eliminates each node, and each front's parent, which is −1 where it is the border.

    `graph` is symmetric, with no diagonal. `to_border` has a row for each node.
    """
    count = graph.shape[0]
    words = int(np.clip(-(-to_border.shape[1] // 64), 1, _MOST_WORDS))
    bits, ties = np.zeros((count, words), np.uint64), to_border.tocoo()
    np.bitwise_or.at(
        bits, (ties.row, ties.col // 64 % words), np.uint64(1) << (ties.col % 64).astype(np.uint64)
    )
    starts, own = graph.indptr.astype(np.int64), np.arange(count)
    state = _Graph(
        starts[:-1].copy(),
        starts[1:].copy(),
        graph.indices.astype(np.int32),
        bits,
        np.ones(count, np.int64),
        own.copy(),
        np.full(count, -1),
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
        count + _SCORES * _separators(graph),
    )
    hashes = np.random.default_rng(0).integers(1 << 62, size=2 * count)
    queue = np.tile(np.arange(count + 2 * _SCORES), (2, 1))
    # An element is no longer than the lists that it replaces, so twice their room always suffices.
    members = np.zeros(2 * (graph.nnz + count), np.int32)
    work, slots = np.full((7, count), -1), np.full(_SLOTS, -1)
    pivots = state.pivots[: _eliminate(state, queue, members, hashes, work, slots)]
    _amalgamate(state, pivots)
    leaders = state.merged_into
    while ((further := leaders[leaders]) != leaders).any():
        leaders = further
    is_front: Booleans = leaders == own
    front_of_node = (np.cumsum(is_front) - 1)[leaders]
    parents = state.parents[is_front]
    return front_of_node, np.where(parents < 0, -1, front_of_node[parents])


def _separators(graph: csr_array) -> Booleans:
    """Cuts across a long graph, which come after its other nodes. In a year they part runs of hours.

    They are levels of a breadth-first search, as in George and Liu's nested dissection. Left to itself, the
    greedy order would cut along the hours too, and its last fronts would be several times as large.
    """
    if graph.shape[0] < _LEAST_NODES_FOR_SEPARATORS:
        return np.zeros(graph.shape[0], bool)
    # SciPy 1.14 takes only 32-bit indices here.
    graph = csr_array(
        (graph.data, graph.indices.astype(np.int32), graph.indptr.astype(np.int32)), graph.shape
    )
    roots = np.unique(connected_components(graph, connection="strong")[1], return_index=True)[1]
    levels = dijkstra(graph, indices=roots, unweighted=True, min_only=True)
    return np.asarray(levels % _LEVELS_BETWEEN_SEPARATORS == _LEVELS_BETWEEN_SEPARATORS - 1)


def front_costs(widths: Integers, rests: Integers) -> Floats:
    """About the nanoseconds that fronts of so many pivots and further rows take in a step of the method."""
    multiplications = ((widths + rests) ** 3.0 - rests**3.0) / 6
    return np.asarray(0.1 * multiplications + 0.7 * rests**2.0 + 4.0 * widths * (widths + rests) + 200.0)


@kernel
def _bit_count(words: Any) -> int:
    count = 0
    for index in range(len(words)):
        word = words[index]
        while word:
            word &= word - np.uint64(1)
            count += 1
    return count


@kernel
def _join(bits: Any, node: int, other: int) -> None:
    for word in range(bits.shape[1]):
        bits[node, word] |= bits[other, word]


@kernel
def _requeue(queue: Any, node: int, head: int) -> None:
    """Move a node to the end of a score's circular list or, if `head` is the node, out of all."""
    after, before = queue[0, node], queue[1, node]
    queue[0, before], queue[1, after] = after, before
    last = node if head == node else queue[1, head]
    queue[0, last], queue[1, node] = node, last
    queue[0, node], queue[1, head] = head, node


@kernel
def _eliminate(graph: _Graph, queue: Any, members: Any, hashes: Any, work: Any, slots: Any) -> int:
    """Returns the number of pivots."""
    starts, stops, links, bits, sizes, merged_into, parents, heights, pivots, first_queues = graph
    marks, firsts, lasts, weights = work[0], work[1], work[2], work[3]
    outside, degrees, keys = work[4], work[5], work[6]
    count = len(starts)
    node: Any
    for node in range(count):
        _requeue(
            queue,
            node,
            first_queues[node] + min(stops[node] - starts[node] + _bit_count(bits[node]), _SCORES - 1),
        )
    done, used, least = 0, 0, count
    while least < queue.shape[1]:
        pivot = queue[0, least]
        if pivot >= count:
            least += 1
            continue
        _requeue(queue, pivot, pivot)
        if used + count > len(members):
            used = 0
            for index in range(done):
                element = pivots[index]
                if parents[element] < 0:
                    first, firsts[element] = firsts[element], used
                    for place in range(first, lasts[element]):
                        members[used] = members[place]
                        used += 1
                    lasts[element] = used
        pivots[done] = marks[pivot] = pivot
        done += 1

        # The new element is the pivot's neighbours and the members of its elements, which it absorbs.
        first = firsts[pivot] = used
        for place in range(starts[pivot], stops[pivot]):
            link = links[place]
            if link >= 0:
                joining = links[place : place + 1]
            elif parents[-1 - link] < 0:
                joining, parents[-1 - link] = members[firsts[-1 - link] : lasts[-1 - link]], pivot
            else:
                continue
            for index in range(len(joining)):
                node = joining[index]
                if marks[node] != pivot and merged_into[node] == node and firsts[node] < 0:
                    marks[node], members[used] = pivot, node
                    used += 1

        # How much of each other element lies outside the new one.
        for index in range(first, used):
            node = members[index]
            for place in range(starts[node], stops[node]):
                element = -1 - links[place]
                if element >= 0 and parents[element] < 0:
                    if marks[element] != pivot:
                        marks[element], outside[element] = pivot, weights[element]
                    outside[element] -= sizes[node]

        weight = 0
        for index in range(first, used):
            node = np.int64(members[index])
            stop, degree, key = starts[node], 0, 0
            for place in range(starts[node], stops[node]):
                link = links[place]
                element = -1 - link
                if link >= 0:
                    if marks[link] == pivot or merged_into[link] != link:
                        continue
                    degree += sizes[link]
                elif parents[element] >= 0:
                    continue
                elif outside[element] == 0:
                    parents[element] = pivot
                    _join(bits, pivot, element)
                    continue
                else:
                    degree += outside[element]
                links[stop], key = link, key ^ hashes[count + link]
                stop += 1
            links[stop], stops[node], degrees[node], keys[node] = -1 - pivot, stop + 1, degree, key
            twin, slots[key % _SLOTS] = slots[key % _SLOTS], node
            is_twin = twin >= 0 and twin != node and marks[twin] == pivot and keys[twin] == key
            if stop == starts[node]:
                merged_into[node] = pivot
                continue
            if is_twin and stops[twin] > starts[twin] and links[stops[twin] - 1] == -1 - pivot:
                merged_into[node] = slots[key % _SLOTS] = twin if merged_into[twin] == twin else node
            weight += sizes[node]

        stop = first
        for index in range(first, used):
            node = np.int64(members[index])
            if merged_into[node] == node:
                members[stop] = node
                stop += 1
            else:
                sizes[merged_into[node]] += sizes[node]
                _join(bits, merged_into[node], node)
                _requeue(queue, node, node)
        used = lasts[pivot] = stop
        weights[pivot], heights[pivot] = weight, weight + _bit_count(bits[pivot])
        for index in range(first, used):
            node = np.int64(members[index])
            _join(bits, node, pivot)
            clique = heights[pivot] - sizes[node]
            degree = degrees[node] + weight - sizes[node] + _bit_count(bits[node])
            mean_fill = (degree * degree - clique * clique) / sizes[node]
            score = first_queues[node] + min(int(np.sqrt(mean_fill)), _SCORES - 1)
            _requeue(queue, node, score)
            least = min(least, score)
    return done


@kernel
def _amalgamate(graph: _Graph, pivots: Any) -> None:
    """Merge a front into its parent where the zeros that this stores cost less than handing on its update.

    The terms are the differences of `front_costs`.
    """
    sizes, heights = graph.sizes, graph.heights
    for index in range(len(pivots)):
        child = pivots[index]
        parent = graph.parents[child]
        if parent >= 0:
            own, joint = heights[child], sizes[parent] + heights[parent]
            extra = sizes[child] * (joint - own) * (4.0 + 0.06 * (joint + own))
            if extra < 200.0 + own * (8.0 + 0.7 * own):
                graph.merged_into[child] = parent
                sizes[parent] += sizes[child]
