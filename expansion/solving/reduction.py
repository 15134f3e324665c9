"""What is left of an LP once some columns are held at given values, and the way back to the whole."""

from dataclasses import dataclass

import numpy as np

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.highs import Optimum
from expansion.solving.program import ROUNDING, Program

_HELD_TOLERANCE = 1e-7


class Reduction:
    """A row left with one free column becomes a bound on it. A row left with none is dropped unchecked."""

    def __init__(self, whole: Program, is_held: Booleans) -> None:
        self.whole, self.is_held = whole, is_held
        self.per_held = whole.matrix[:, is_held]
        free = whole.matrix[:, ~is_held]
        terms = np.diff(free.indptr)
        self.is_dropped = terms == 0
        self.kept_rows, self._bound_rows = np.flatnonzero(terms > 1), np.flatnonzero(terms == 1)
        self._matrix = free[self.kept_rows]
        self._bounded = free.indices[free.indptr[self._bound_rows]]
        self._slopes = free.data[free.indptr[self._bound_rows]]

    def at(self, held_values: Floats, costs: Floats | None = None) -> "Reduced":
        """`costs` has an entry per column of the whole program, and replaces its own."""
        whole, is_free = self.whole, ~self.is_held
        costs = whole.costs if costs is None else costs
        held = self.per_held @ held_values
        row_lower, row_upper = whole.row_lower - held, whole.row_upper - held
        ends = row_lower[self._bound_rows] / self._slopes, row_upper[self._bound_rows] / self._slopes
        least, most = np.where(self._slopes > 0, ends, ends[::-1])
        lower, lower_sources = self._greatest(whole.lower[is_free], least)
        minus_upper, upper_sources = self._greatest(-whole.upper[is_free], -most)
        upper = -minus_upper
        upper = np.where(lower - upper < ROUNDING * (1 + np.abs(lower)), np.maximum(lower, upper), upper)
        rows = self.kept_rows
        program = Program(costs[is_free], self._matrix, row_lower[rows], row_upper[rows], lower, upper)
        return Reduced(self, program, held_values, costs, lower_sources, upper_sources)

    def _greatest(self, own: Floats, limits: Floats) -> tuple[Floats, Integers]:
        """Each column's greatest of its own bound and its limits, and which it is. A limit wins a tie."""
        bounds, source = own.copy(), np.full(len(own), -1)
        np.maximum.at(bounds, self._bounded, limits)
        winners = np.flatnonzero((limits == bounds[self._bounded]) & np.isfinite(limits))
        source[self._bounded[winners]] = winners
        return bounds, source

    def rows_behind(self, sources: Integers) -> tuple[Booleans, Integers, Floats]:
        """Which of these bounds come from a row, those rows, and their coefficients."""
        from_row = sources >= 0
        return from_row, self._bound_rows[sources[from_row]], self._slopes[sources[from_row]]


@dataclass(frozen=True, eq=False)
class Reduced:
    reduction: Reduction
    program: Program
    held_values: Floats
    whole_costs: Floats
    lower_sources: Integers
    """For each column, which of the rows that became bounds sets its lower bound; −1 if none does."""
    upper_sources: Integers

    def may_be_feasible(self) -> bool:
        """False if the held values break a dropped row, or leave a column no room."""
        reduction, whole = self.reduction, self.reduction.whole
        rows = reduction.per_held[reduction.is_dropped]
        activity, room = rows @ self.held_values, _HELD_TOLERANCE * (1 + abs(rows) @ np.abs(self.held_values))
        is_broken = activity < whole.row_lower[reduction.is_dropped] - room
        is_broken |= activity > whole.row_upper[reduction.is_dropped] + room
        return not (is_broken.any() or (self.program.lower > self.program.upper).any())

    def whole_optimum(self, optimum: Optimum) -> Optimum:
        """In the whole program's numbering, with the cost of the held columns. A dropped row's dual is 0."""
        reduction = self.reduction
        quantities, duals = np.zeros(len(reduction.is_held)), np.zeros(len(reduction.is_dropped))
        quantities[reduction.is_held], quantities[~reduction.is_held] = self.held_values, optimum.quantities
        duals[reduction.kept_rows] = optimum.duals
        reduced_costs = self.program.priced(optimum.duals).costs
        sources = np.where(reduced_costs > 0, self.lower_sources, self.upper_sources)
        bounds = np.where(reduced_costs > 0, self.program.lower, self.program.upper)
        # Away from its bound, a column's reduced cost is rounding.
        is_at_bound = np.abs(optimum.quantities - bounds) <= _HELD_TOLERANCE * (
            1 + np.abs(optimum.quantities)
        )
        from_row, rows, slopes = reduction.rows_behind(np.where(is_at_bound, sources, -1))
        duals[rows] = reduced_costs[from_row] / slopes
        return Optimum(float((self.whole_costs * quantities).sum()), quantities, duals)
