"""What is left of an LP once some columns are held at given values, and the way back to the whole."""

from dataclasses import dataclass

import numpy as np

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.highs import Optimum
from expansion.solving.program import ROUNDING, Program

_TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class _BoundRows:
    """The rows that set their one free column's bound on one side."""

    rows: Integers
    columns: Integers
    coefficients: Floats
    bounds: Floats


@dataclass(frozen=True, eq=False)
class Reduction:
    """It keeps little, since it waits beside the factor of a large model."""

    whole: Program
    is_held: Booleans
    held_values: Floats
    is_kept: Booleans
    floors: _BoundRows
    ceilings: _BoundRows
    may_be_feasible: bool
    """False if the held values break a dropped row, or leave a column no room."""

    def whole_optimum(self, optimum: Optimum) -> Optimum:
        """In the whole program's numbering, with the cost of the held columns. A dropped row's dual is 0."""
        quantities, duals = np.zeros(len(self.is_held)), np.zeros(len(self.is_kept))
        quantities[self.is_held], quantities[~self.is_held] = self.held_values, optimum.quantities
        duals[self.is_kept] = optimum.duals
        reduced_costs = self.whole.priced(duals).costs
        for sign, side in ((1.0, self.floors), (-1.0, self.ceilings)):
            # Away from its bound, a column's reduced cost is rounding.
            is_near = np.abs(quantities[side.columns] - side.bounds) <= _TOLERANCE * (1 + np.abs(side.bounds))
            costs = reduced_costs[side.columns]
            duals[side.rows] += np.where(is_near & (sign * costs > 0), costs / side.coefficients, 0.0)
        return Optimum(float((self.whole.costs * quantities).sum()), quantities, duals)


def reduce(whole: Program, is_held: Booleans, held_values: Floats) -> tuple[Program, Reduction]:
    """A row left with one free column becomes a bound on it, and a row left with none is dropped."""
    per_held, free, columns = whole.matrix[:, is_held], whole.matrix[:, ~is_held], np.flatnonzero(~is_held)
    held, terms = per_held @ held_values, np.diff(free.indptr)
    row_lower, row_upper = whole.row_lower - held, whole.row_upper - held
    is_broken = np.maximum(row_lower, -row_upper) > _TOLERANCE * (1 + abs(per_held) @ np.abs(held_values))

    rows = np.flatnonzero(terms == 1)
    bounded, slopes = free.indices[free.indptr[rows]], free.data[free.indptr[rows]]
    ends = row_lower[rows] / slopes, row_upper[rows] / slopes
    least, most = np.where(slopes > 0, ends, ends[::-1])

    def tightest(sign: float, own: Floats, limits: Floats) -> tuple[Floats, _BoundRows]:
        """A row wins a tie with the column's own bound."""
        bounds, sources = sign * own[~is_held], np.full(len(columns), -1)
        np.maximum.at(bounds, bounded, sign * limits)
        winners = np.flatnonzero((sign * limits == bounds[bounded]) & np.isfinite(limits))
        sources[bounded[winners]] = winners
        winners = sources[sources >= 0]
        return sign * bounds, _BoundRows(
            rows[winners], columns[sources >= 0], slopes[winners], limits[winners]
        )

    (lower, floors), (upper, ceilings) = tightest(1.0, whole.lower, least), tightest(-1.0, whole.upper, most)
    upper = np.where(lower - upper < ROUNDING * (1 + np.abs(lower)), np.maximum(lower, upper), upper)
    is_kept, is_feasible = terms > 1, not (is_broken[terms == 0].any() or (lower > upper).any())
    program = Program(
        whole.costs[~is_held], free[is_kept], row_lower[is_kept], row_upper[is_kept], lower, upper
    )
    return program, Reduction(whole, is_held, held_values, is_kept, floors, ceilings, is_feasible)
