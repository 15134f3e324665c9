"""One owner's most profitable plan at given prices: in closed form where there is one, else as a small LP."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.solving.highs import NoOptimum, Solver
from expansion.solving.program import ROUNDING, Program

_FEASIBLE = 1e-7
_LARGEST_COST = 1e4
# Presolve would find little more, and Devex pricing is the quickest on chains of hours.
_OPTIONS: dict[str, Any] = {
    "dual_feasibility_tolerance": 1e-9,
    "presolve": "off",
    "simplex_dual_edge_weight_strategy": 1,
}
_LEAST_ROWS_OF_A_DENSE_COLUMN = 2_000
_FIRST_SIZE, _SIZE_FACTOR, _NEAR_SIZE, _MOST_SIZES = 4.0, 3.0, 1.4, 10


class PriceTaker:
    """Maximises gain · x within a program's rows and bounds, for one gain after another.

    Each row must be `≥` or `=`. Raises `NoOptimum` if they contradict each other.
    """

    def __init__(self, program: Program) -> None:
        self._quantities = np.zeros(len(program.costs))
        self._free = np.arange(len(program.costs))
        while True:
            is_free, is_row = ~program.is_fixed(), np.diff(program.matrix.indptr) > 1
            if is_free.all() and is_row.all():
                break
            program = _with_single_rows_as_bounds(program)
            is_free = ~program.is_fixed()
            self._quantities[self._free] = program.lower
            self._free, program = self._free[is_free], program.restricted(is_row, is_free, program.lower)
        self._program, self._knapsacks = program, _knapsacks(program)
        self._solver: Solver | None = None

    def best(self, gain: Floats) -> Floats:
        """A quantity that gains nothing stays at its least, unless the LP is needed."""
        free_gain = gain[self._free]
        found = None if self._solver else self._greedy(free_gain)
        quantities = self._quantities.copy()
        quantities[self._free] = self._solved(free_gain) if found is None else found
        return quantities

    def _greedy(self, gain: Floats) -> Floats | None:
        """The optimum within the bounds and the knapsack rows, if it happens to keep the other rows too."""
        program = self._program
        rise = np.where(gain > 0, program.upper - program.lower, 0.0)
        for columns, sizes, room in self._knapsacks:
            order = np.argsort(-gain[columns] / sizes, axis=1, kind="stable")
            columns, sizes = np.take_along_axis(columns, order, 1), np.take_along_axis(sizes, order, 1)
            filled = np.minimum(np.cumsum(rise[columns] * sizes, axis=1), room[:, None])
            rise[columns] = np.diff(filled, axis=1, prepend=0.0) / sizes
        if not np.isfinite(rise).all():
            return None
        quantities = program.lower + rise
        activity = program.matrix @ quantities
        slack = np.minimum(activity - program.row_lower, program.row_upper - activity)
        return quantities if (slack >= -ROUNDING * (1 + np.abs(activity))).all() else None

    def _solved(self, gain: Floats) -> Floats:
        if self._solver is None:
            self._solver = Solver(replace(self._program, costs=-gain), **_OPTIONS)
            _approach_size(self._solver, self._program)
        else:
            self._solver.highs.changeColsCost(len(gain), np.arange(len(gain), dtype=np.int32), -gain)
        try:
            return self._solver.run().quantities
        except NoOptimum as stop:
            if stop.failure == "out of time":
                raise
        # The tight tolerance, or the last basis, may not suit costs of another size.
        costs = -gain * min(1.0, _LARGEST_COST / np.abs(gain).max(initial=1.0))
        self._solver = None
        return Solver(replace(self._program, costs=costs)).run().quantities


def _approach_size(solver: Solver, program: Program) -> None:
    """Leaves the solver with a basis near the optimum, if a size such as a store's MWh enters every hour.

    While such a column is in the basis, each pivot costs ten times as much. So it is held at one value after
    another, in a bisection on the sign of its reduced cost, and only then set free.
    """
    rows = np.bincount(program.matrix.indices, minlength=1)
    column = int(rows.argmax())
    if rows[column] < _LEAST_ROWS_OF_A_DENSE_COLUMN:
        return
    low, high = bounds = program.lower[column], program.upper[column]
    size = float(np.clip(_FIRST_SIZE, low, high))
    with suppress(NoOptimum):
        for _ in range(_MOST_SIZES):
            solver.highs.changeColBounds(column, size, size)
            solver.run()
            low, high = (size, high) if solver.highs.getSolution().col_dual[column] < 0 else (low, size)
            if high <= _NEAR_SIZE * low:
                break
            size = low * _SIZE_FACTOR if high == np.inf else np.sqrt(low * high) or high / _SIZE_FACTOR**2
    solver.highs.changeColBounds(column, *bounds)


def _with_single_rows_as_bounds(program: Program) -> Program:
    """Tightens the bounds by the rows with one term, and checks the rows with none."""
    matrix, terms = program.matrix, np.diff(program.matrix.indptr)
    first = matrix.indptr[:-1][terms == 1]
    columns, sizes = matrix.indices[first], matrix.data[first]
    ends = program.row_lower[terms == 1] / sizes, program.row_upper[terms == 1] / sizes
    lower, upper = program.lower.copy(), program.upper.copy()
    np.maximum.at(lower, columns, np.minimum(*ends))
    np.minimum.at(upper, columns, np.maximum(*ends))
    breach = np.maximum(program.row_lower, -program.row_upper)[terms == 0]
    if (lower - upper > _FEASIBLE * (1 + lower)).any() or (breach > _FEASIBLE).any():
        raise NoOptimum("infeasible")
    return replace(program, lower=lower, upper=np.maximum(upper, lower))


def _knapsacks(program: Program) -> list[tuple[Integers, Floats, Floats]]:
    """The rows Σ size × x ≤ room, with sizes above 0, that share no column with another such row.

    Output and reserve under one capacity are such a row, and so is a yearly energy budget. Filling one in the
    order of gain per size is optimal. Rows of one length come together, as their columns, sizes and room.
    """
    matrix, terms = program.matrix, np.diff(program.matrix.indptr)
    if not len(terms):
        return []
    starts = matrix.indptr[:-1]
    is_knapsack = np.isinf(program.row_upper) & (np.maximum.reduceat(matrix.data, starts) < 0)
    uses = np.bincount(matrix.indices[np.repeat(is_knapsack, terms)], minlength=matrix.shape[1])
    is_knapsack &= np.maximum.reduceat(uses[matrix.indices], starts) == 1
    room = np.maximum(matrix @ program.lower - program.row_lower, 0.0)
    groups = []
    for length in np.unique(terms[is_knapsack]):
        rows = np.flatnonzero(is_knapsack & (terms == length))
        places = starts[rows, None] + np.arange(length)
        groups.append((matrix.indices[places], -matrix.data[places], room[rows]))
    return groups
