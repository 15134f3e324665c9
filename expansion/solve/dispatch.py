"""The LP with its capacities held fixed, which HiGHS solves many times faster than the whole."""

import math
from typing import Any

import numpy as np

from expansion.arrays import Booleans, Floats, Integers
from expansion.solve.highs import Optimum, Solver
from expansion.solve.program import Program

# Bounds that cross by less than this, relative to their size, do so by rounding alone.
_ROUNDING = 1e-9


class Dispatcher:
    """Finds the best operation of given capacities, starting each solve from the last.

    A row left with one operating variable becomes a bound on it. A row left with none is dropped
    unchecked, and its dual is 0.
    """

    def __init__(
        self, program: Program, is_capacity: Booleans, deadline: float = math.inf, **options: Any
    ) -> None:
        """`deadline` and `options` are the `Solver`'s."""
        self._program, self._is_capacity = program, is_capacity
        self._deadline, self._options = deadline, options
        self._costs = program.costs
        self._solver: Solver | None = None
        self._per_capacity = program.matrix[:, is_capacity]
        operating = program.matrix[:, ~is_capacity]
        terms = np.diff(operating.indptr)
        self._kept_rows, self._bound_rows = np.flatnonzero(terms > 1), np.flatnonzero(terms == 1)
        self._matrix = operating[self._kept_rows]
        self._bounded = operating.indices[operating.indptr[self._bound_rows]]
        self._slopes = operating.data[operating.indptr[self._bound_rows]]

    def solve(self, capacities: Floats, costs: Floats | None = None) -> Optimum:
        """The optimum in the whole program's numbering, with the cost of the capacities included.

        `capacities` has an entry per capacity column. `costs` has one per column of the whole program,
        and stays in force for later solves. Raises `NoOptimum` if these capacities cannot be operated.
        """
        self._costs = self._costs if costs is None else costs
        dispatch, lower_rows, upper_rows = self._at(capacities)
        optimum = self._load(dispatch).run()

        quantities, duals = np.zeros(len(self._costs)), np.zeros(len(self._program.row_lower))
        quantities[self._is_capacity], quantities[~self._is_capacity] = capacities, optimum.quantities
        duals[self._kept_rows] = optimum.duals
        reduced_costs = dispatch.costs - self._matrix.T @ optimum.duals
        binding = np.where(reduced_costs > 0, lower_rows, upper_rows)
        by_row = binding >= 0
        duals[self._bound_rows[binding[by_row]]] = reduced_costs[by_row] / self._slopes[binding[by_row]]
        return Optimum(float(self._costs @ quantities), quantities, duals)

    def gradient(self, optimum: Optimum) -> Floats:
        """The rise in the objective per unit of each capacity, at this optimum's duals."""
        return np.asarray(self._costs[self._is_capacity] - self._per_capacity.T @ optimum.duals)

    def _at(self, capacities: Floats) -> tuple[Program, Integers, Integers]:
        """The dispatch LP, and which bound row sets each variable's lower and upper bound (−1: its own)."""
        program, is_operating = self._program, ~self._is_capacity
        held = self._per_capacity @ capacities
        row_lower, row_upper = program.row_lower - held, program.row_upper - held
        ends = row_lower[self._bound_rows] / self._slopes, row_upper[self._bound_rows] / self._slopes
        least, most = np.where(self._slopes > 0, ends, ends[::-1])
        lower, lower_rows = _greatest(program.lower[is_operating], self._bounded, least)
        minus_upper, upper_rows = _greatest(-program.upper[is_operating], self._bounded, -most)
        upper = -minus_upper
        dispatch = Program(
            self._costs[is_operating],
            self._matrix,
            row_lower[self._kept_rows],
            row_upper[self._kept_rows],
            lower,
            np.where(lower - upper < _ROUNDING * (1 + np.abs(lower)), np.maximum(lower, upper), upper),
        )
        return dispatch, lower_rows, upper_rows

    def _load(self, dispatch: Program) -> Solver:
        if self._solver is None:
            self._solver = Solver(dispatch, self._deadline, **self._options)
            return self._solver
        highs = self._solver.highs
        rows, columns = (np.arange(count, dtype=np.int32) for count in dispatch.matrix.shape)
        highs.changeColsCost(len(columns), columns, dispatch.costs)
        highs.changeColsBounds(len(columns), columns, dispatch.lower, dispatch.upper)
        highs.changeRowsBounds(len(rows), rows, dispatch.row_lower, dispatch.row_upper)
        return self._solver


def _greatest(own: Floats, columns: Integers, limits: Floats) -> tuple[Floats, Integers]:
    """Each column's greatest of its own bound and its limits, and which limit that is. A limit wins a tie."""
    bounds, source = own.copy(), np.full(len(own), -1)
    np.maximum.at(bounds, columns, limits)
    winners = np.flatnonzero((limits == bounds[columns]) & np.isfinite(limits))
    source[columns[winners]] = winners
    return bounds, source
