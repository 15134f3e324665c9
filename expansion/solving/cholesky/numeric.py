"""The multifrontal factorisation of Duff and Reid (1983), and the solves with it."""

from functools import partial
from typing import Any

import numpy as np
from llvmlite.binding import add_symbol
from numba import types
from numba.extending import get_cython_function_address
from scipy.sparse import csr_array

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.cholesky.symbolic import Fronts, Terms, analyse
from expansion.solving.kernels import in_parallel, kernel, serial_blas

# By name, since a kernel that held the address could not be kept on disk.
add_symbol("expansion_dgemm", get_cython_function_address("scipy.linalg.cython_blas", "dgemm"))
_dgemm = types.ExternalFunction("expansion_dgemm", types.void(*[types.intp] * 13))

_PANEL_WIDTH = 8
_OUTER_PANEL_WIDTH = 96
_UPDATE_WIDTH = 32
_TERMS_IN_BATCH = 128
_ASSEMBLY, _PIVOTS, _ROWS_BELOW, _UPDATE, _ALL_STAGES = 1, 2, 4, 8, 15
# Threads share a large front in these many parts, a power of two.
_LEAST_ROWS_TO_SHARE, _PARTS = 500, 4
# Makes a pivot that rounding has eaten err on the large side.
_DIAGONAL_EXCESS = 1 + 1e-14
_LOST_PIVOT = 1e60
# Ties between distant hours fade away, and products of them would be subnormal, which is very slow.
_NEGLIGIBLE = 1e-100


class Cholesky:
    """K = L S Lᵀ, with S a diagonal of signs, for many matrices of the form

        K = diag(diagonal) + Σ_j α_j a_j a_jᵀ + β_j (a_j u_jᵀ + u_j a_jᵀ) + γ_j u_j u_jᵀ.

    Row j of `vectors` holds a_j on the positive nodes and u_j on the negative ones. K must be positive
    definite on the first and negative definite on the second, so any order is stable (Vanderbei, 1995).
    """

    def __init__(self, vectors: csr_array, is_negative: Booleans) -> None:
        self.analysis = analysis = analyse(vectors, is_negative)
        self._store, self._sides = np.empty(analysis.store_size), np.empty(len(analysis.fronts.rows))

    @property
    def bytes_needed(self) -> int:
        """By the first factorisation."""
        return self._store.nbytes + self._sides.nbytes

    def factor(self, weights: Floats, diagonal: Floats) -> None:
        """`weights` has a row (α, β, γ) for each vector."""
        analysis, diagonal = self.analysis, diagonal[self.analysis.order]

        def run(task: Integers, stages: int = _ALL_STAGES, part: int = 0, parts: int = 1) -> None:
            integers = np.array([ord("N"), ord("T"), 0, 0, 0, 0, 0], np.int32)
            arrays = weights, diagonal, self._store, integers, np.ones(2 + 3 * _TERMS_IN_BATCH)
            _factor(task, stages, part, parts, analysis.fronts, analysis.terms, *arrays)

        top = analysis.top
        is_shared = np.diff(analysis.fronts.row_starts)[top] >= _LEAST_ROWS_TO_SHARE
        with serial_blas():
            in_parallel(run, analysis.stretches)
            for task in np.split(top, np.flatnonzero(is_shared[1:] | is_shared[:-1]) + 1):
                if not is_shared[np.searchsorted(top, task[0])]:
                    run(task)
                    continue
                for stage, count in (
                    (_ASSEMBLY, _PARTS),
                    (_PIVOTS, 1),
                    (_ROWS_BELOW, _PARTS),
                    (_UPDATE, _PARTS),
                ):
                    in_parallel(partial(run, task, stage, parts=count), range(count))

    def solve(self, side: Floats) -> Floats:
        analysis, values = self.analysis, side[self.analysis.order]
        arrays = analysis.fronts, self._store, self._sides, values
        in_parallel(lambda task: _forward(task, *arrays), analysis.stretches)
        _forward(analysis.top, *arrays)
        _backward(analysis.top, *arrays)
        in_parallel(lambda task: _backward(task, *arrays), analysis.stretches)
        solution = np.empty(len(values))
        solution[analysis.order] = values
        return solution


@kernel
def _factor(
    task: Any,
    stages: int,
    part: int,
    parts: int,
    fronts: Fronts,
    terms: Terms,
    weights: Any,
    diagonal: Any,
    store: Any,
    integers: Any,
    scalars: Any,
) -> None:
    """A front is its panel, of the pivots' columns, and its update, of the rest. Both are by columns."""
    for index in range(len(task)):
        front = task[index]
        first = fronts.first_pivots[front]
        width, signs = fronts.first_pivots[front + 1] - first, fronts.signs[first:]
        height = fronts.row_starts[front + 1] - fronts.row_starts[front]
        panel, update = store[fronts.panel_starts[front] :], store[fronts.update_starts[front] :]
        rest = height - width
        step = max(_UPDATE_WIDTH, rest // 16)
        if stages & _ASSEMBLY:
            for at in range(part, height, parts):
                # Above the diagonal, only what the strips of the update write on is cleared.
                top = (at - width) // step * step
                column = panel[at * height : (at + 1) * height]
                if at >= width:
                    column = update[(at - width) * rest + top : (at - width + 1) * rest]
                for row in range(len(column)):
                    column[row] = 0.0
                if at < width:
                    column[at] = diagonal[first + at]
            _assemble(front, part, parts - 1, fronts, terms, weights, store, scalars)

        # A literal 0 would make Numba compile `_subtract` twice.
        positives = zero = first - first
        while positives < width and signs[positives] > 0:
            positives += 1
        low = zero if stages & _PIVOTS else width + rest * part // parts
        high = width + rest * (part + 1) // parts if stages & _ROWS_BELOW else width
        for outer in range(0, width if stages & (_PIVOTS | _ROWS_BELOW) else 0, _OUTER_PANEL_WIDTH):
            end, top = min(outer + _OUTER_PANEL_WIDTH, width), max(low, outer)
            block = top, high, outer, end, zero, outer
            _subtract(
                panel[outer * height + top :], height, panel, height, block, positives, integers, scalars
            )
            for start in range(outer, end, _PANEL_WIDTH):
                stop, top = min(start + _PANEL_WIDTH, end), max(low, start)
                target, block = panel[start * height + top :], (top, high, start, stop, outer, start)
                _subtract(target, height, panel, height, block, positives, integers, scalars)
                _factor_columns(panel, height, top, high, start, stop, signs)
        for start in range(width + part * step, height if stages & _UPDATE else 0, parts * step):
            block = start, height, start, min(start + step, height), zero, width
            target = update[(start - width) * (rest + 1) :]
            _subtract(target, rest, panel, height, block, positives, integers, scalars)


@kernel
def _assemble(
    front: int, part: int, mask: int, fronts: Fronts, terms: Terms, weights: Any, store: Any, scalars: Any
) -> None:
    """Add the front's terms and its children's updates, in the columns whose number & `mask` is `part`."""
    width = fronts.first_pivots[front + 1] - fronts.first_pivots[front]
    height, panel_start = fronts.row_starts[front + 1] - fronts.row_starts[front], fronts.panel_starts[front]
    rest = height - width
    # Entry (row, column) of the update stands at corner + column × rest + row.
    corner = fronts.update_starts[front] - width * rest - width

    first_term, last_term = terms.front_starts[front], terms.front_starts[front + 1]
    for batch in range(first_term, last_term, _TERMS_IN_BATCH):
        # In a loop of their own, the processor fetches many of these scattered weights at once.
        numbers = terms.numbers[batch : min(batch + _TERMS_IN_BATCH, last_term)]
        for term in range(len(numbers)):
            for kind in range(3):
                scalars[2 + 3 * term + kind] = weights[numbers[term], kind]
        for term in range(len(numbers)):
            stop = terms.starts[batch + term + 1]
            for left in range(terms.starts[batch + term], stop):
                at, value = terms.places[left], terms.values[left]
                if at & mask != part:
                    continue
                column = panel_start + at * height if at < width else corner + at * rest
                own = 2 + 3 * term + terms.is_negative[left]
                for right in range(left, stop):
                    product = scalars[np.uint64(own + terms.is_negative[right])] * value * terms.values[right]
                    excess = _DIAGONAL_EXCESS if right == left else 1.0
                    store[np.uint64(column + terms.places[right])] += excess * product

    for child in fronts.children[fronts.child_starts[front] : fronts.child_starts[front + 1]]:
        start = fronts.row_starts[child] + fronts.first_pivots[child + 1] - fronts.first_pivots[child]
        places = fronts.places_in_parent[start : fronts.row_starts[child + 1]]
        for left in range(len(places)):
            at, targets = places[left], places[left:]
            if at & mask != part:
                continue
            column = panel_start + at * height if at < width else corner + at * rest
            source = store[fronts.update_starts[child] + left * (len(places) + 1) :]
            for right in range(len(targets)):
                store[np.uint64(column + targets[right])] += source[right]


@kernel
def _factor_columns(panel: Any, height: int, low: int, high: int, start: int, stop: int, signs: Any) -> None:
    """L[low:high, start:stop]. If those rows lie below the pivots, the pivots' own are done already."""
    for pivot in range(start, stop):
        top, place = max(low, pivot), pivot * (height + 1)
        column = panel[pivot * height + top : pivot * height + high]
        for earlier in range(start, pivot):
            other, multiple = (
                panel[earlier * height + top :],
                signs[earlier] * panel[earlier * height + pivot],
            )
            for row in range(len(column)):
                column[row] -= multiple * other[row]
        root = panel[place]
        if top == pivot:
            root = np.sqrt(signs[pivot] * root if signs[pivot] * root > 0 else _LOST_PIVOT)
        inverse = signs[pivot] / root
        for row in range(len(column)):
            entry = column[row] * inverse
            column[row] = entry if abs(entry) > _NEGLIGIBLE else 0.0
        if top == pivot:
            column[0] = root


@kernel
def _subtract(
    target: Any, stride: int, panel: Any, height: int, block: Any, positives: int, integers: Any, scalars: Any
) -> None:
    """target −= L[top:bottom, first:last] S L[start:stop, first:last]ᵀ, with those six in `block`."""
    top, bottom, start, stop, first, last = block
    split = min(max(positives, first), last)
    for part in range(2):
        low, high = (split, last) if part else (first, split)
        if low < high and top < bottom:
            integers[2], integers[3], integers[4] = bottom - top, stop - start, high - low
            integers[5], integers[6], scalars[0] = height, stride, 2.0 * part - 1.0
            i, s = np.intp(integers.ctypes.data), np.intp(scalars.ctypes.data)
            a, b = (
                np.intp(panel[low * height + top :].ctypes.data),
                np.intp(panel[low * height + start :].ctypes.data),
            )
            c = np.intp(target.ctypes.data)
            _dgemm(i, i + 4, i + 8, i + 12, i + 16, s, a, i + 20, b, i + 20, s + 8, c, i + 24)


@kernel
def _forward(task: Any, fronts: Fronts, panels: Any, sides: Any, values: Any) -> None:
    """values ← S L⁻¹ values. What a front leaves for its parent stays in `sides`."""
    for index in range(len(task)):
        front = task[index]
        first = fronts.first_pivots[front]
        width = fronts.first_pivots[front + 1] - first
        side = sides[fronts.row_starts[front] : fronts.row_starts[front + 1]]
        for row in range(len(side)):
            side[row] = values[first + row] if row < width else 0.0
        for child in fronts.children[fronts.child_starts[front] : fronts.child_starts[front + 1]]:
            start = fronts.row_starts[child] + fronts.first_pivots[child + 1] - fronts.first_pivots[child]
            places, source = fronts.places_in_parent[start : fronts.row_starts[child + 1]], sides[start:]
            for row in range(len(places)):
                side[np.uint64(places[row])] += source[row]
        for pivot in range(width):
            diagonal = fronts.panel_starts[front] + pivot * (len(side) + 1)
            value, column, later = side[pivot] / panels[diagonal], panels[diagonal + 1 :], side[pivot + 1 :]
            values[first + pivot] = value * fronts.signs[first + pivot]
            for row in range(len(later)):
                later[row] -= value * column[row]


@kernel
def _backward(task: Any, fronts: Fronts, panels: Any, sides: Any, values: Any) -> None:
    """values ← L⁻ᵀ values"""
    for index in range(len(task) - 1, -1, -1):
        front = task[index]
        first = fronts.first_pivots[front]
        rows = fronts.rows[fronts.row_starts[front] : fronts.row_starts[front + 1]]
        side = sides[fronts.row_starts[front] : fronts.row_starts[front + 1]]
        for row in range(len(rows)):
            side[row] = values[np.uint64(rows[row])]
        for pivot in range(fronts.first_pivots[front + 1] - first - 1, -1, -1):
            diagonal = fronts.panel_starts[front] + pivot * (len(side) + 1)
            total, column, later = 0.0, panels[diagonal + 1 :], side[pivot + 1 :]
            for row in range(len(later)):
                total += later[row] * column[row]
            values[first + pivot] = side[pivot] = (side[pivot] - total) / panels[diagonal]
