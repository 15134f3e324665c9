"""The sets of all optimal quantities and of all optimal duals, which one optimum is enough to describe.

By complementary slackness, the optimal quantities are the feasible ones that are at their bound wherever
these duals put a price on it. The optimal duals are the feasible ones that put no price on a bound that
these quantities are away from. Each set is a face of a polyhedron.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.highs import Optimum
from expansion.solving.program import ROUNDING, Program

_MOST_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Face:
    """The points that differ from `point` by a feasible solution of `moves`, which zero always is."""

    point: Floats
    columns: Integers
    """The entry of the point that each column of `moves` changes."""
    moves: Program
    is_tractable: bool = True
    """False if it has proved too costly to search."""

    def part(self, rows: Booleans, columns: Booleans) -> "Face":
        """With the other columns held where they are, and the other rows forgotten."""
        moves = self.moves.restricted(rows, columns, np.zeros(len(columns)))
        return Face(self.point, self.columns[columns], moves)

    def holding(self, is_held: Booleans) -> "Face":
        """`is_held` has an entry for each of the point's."""
        return self.part(np.ones(len(self.moves.row_lower), bool), ~is_held[self.columns])

    def within(self, places: Booleans) -> "Face":
        """In the numbering of a longer point, of which these places are its own."""
        point = np.zeros(len(places))
        point[places] = self.point
        return replace(self, point=point, columns=np.flatnonzero(places)[self.columns])

    def at(self, point: Floats) -> "Face":
        """The same face, seen from another of its points."""
        moves, step = self.moves, (point - self.point)[self.columns]
        lower, upper = _room(step, moves.lower, moves.upper, ROUNDING * np.abs(step))
        rounding = ROUNDING * (abs(moves.matrix) @ np.abs(step))
        row_lower, row_upper = _room(moves.matrix @ step, moves.row_lower, moves.row_upper, rounding)
        moves = replace(moves, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper)
        return Face(point, self.columns, moves)

    def moved(self, step: Floats) -> Floats:
        """The point after this step, with an exact zero wherever only rounding is left."""
        point, values = self.point.copy(), self.point[self.columns] + step
        point[self.columns] = np.where(np.abs(values) > ROUNDING * np.abs(step), values, 0.0)
        return point


class OptimalFaces:
    """Each face is made when it is asked for, since a large model has no memory to spare."""

    def __init__(self, program: Program, optimum: Optimum) -> None:
        matrix, quantities, duals = program.matrix, optimum.quantities, optimum.duals
        self._matrix, self._optimum = matrix, optimum
        sizes = csr_array((np.abs(matrix.data), matrix.indices, matrix.indptr), matrix.shape)
        usual_quantity, usual_dual = usual_size(quantities), usual_size(duals)
        row_sizes = usual_quantity + sizes @ np.abs(quantities)
        cost_sizes = usual_dual + np.abs(program.costs) + sizes.T @ np.abs(duals)
        del sizes
        activity, reduced_costs = matrix @ quantities, program.priced(duals).costs
        is_equality = program.row_lower == program.row_upper
        is_inside = (program.lower < quantities) & (quantities < program.upper)
        primal_error = _rounding((activity - program.row_lower)[is_equality] / row_sizes[is_equality])
        dual_error = _rounding(reduced_costs[is_inside] / cost_sizes[is_inside])
        self._columns = _Bounded.of(
            (quantities, program.lower, program.upper),
            primal_error * usual_quantity,
            reduced_costs,
            dual_error * cost_sizes,
        )
        # An interior point meets a binding row only nearly, so there the dual decides.
        least_dual = dual_error * usual_dual
        at_lower = is_equality | ((duals > least_dual) & np.isfinite(program.row_lower))
        at_upper = is_equality | ((duals < -least_dual) & np.isfinite(program.row_upper))
        lower = np.where(at_lower, activity, program.row_lower)
        upper = np.where(at_upper, activity, program.row_upper)
        self._rows = _Bounded.of((activity, lower, upper), primal_error * row_sizes, duals, least_dual)

    def of_quantities(self) -> Face:
        free, room = self._columns.room
        matrix = self._matrix[:, free]
        used = np.flatnonzero(np.diff(matrix.indptr))
        least, most = _spread(self._rows.room, matrix.shape[0])[:, used]
        moves = Program(np.zeros(len(free)), matrix[used], least, most, room[0], room[1])
        return Face(self._optimum.quantities, free, moves)

    def of_duals(self) -> Face:
        """A rise in the duals lowers the reduced costs."""
        free, room = self._rows.multiplier_room
        least, most = _spread(self._columns.multiplier_room, self._matrix.shape[1])
        moves = Program(np.zeros(len(free)), self._matrix[free].T.tocsr(), -most, -least, room[0], room[1])
        return Face(self._optimum.duals, free, moves)


_Room = tuple[Integers, Floats]
"""The entries that can move, and a row each of how far they may fall and rise."""


def _gathered(down: Floats, up: Floats) -> _Room:
    places = np.flatnonzero(down < up)
    return places, np.array([down[places], up[places]])


def _spread(room: _Room, count: int) -> Floats:
    ends = np.zeros((2, count))
    ends[:, room[0]] = room[1]
    return ends


@dataclass(frozen=True)
class _Bounded:
    """How far the columns or the rows, and their multipliers, may each fall and rise and stay optimal."""

    room: _Room
    multiplier_room: _Room

    @staticmethod
    def of(
        values_and_bounds: tuple[Floats, Floats, Floats],
        rounding: Floats | float,
        multipliers: Floats,
        multiplier_rounding: Floats | float,
    ) -> "_Bounded":
        down, up = _room(*values_and_bounds, rounding)
        at_lower, at_upper = down == 0, up == 0
        least, most = _room(
            np.where(at_lower | at_upper, multipliers, 0.0),
            np.where(at_upper, -np.inf, 0.0),
            np.where(at_lower, np.inf, 0.0),
            multiplier_rounding,
        )
        is_held = (at_lower & (least < 0)) | (at_upper & (most > 0))
        down[is_held] = up[is_held] = 0.0
        return _Bounded(_gathered(down, up), _gathered(least, most))


def _room(values: Floats, lower: Floats, upper: Floats, rounding: Floats | float) -> tuple[Floats, Floats]:
    """The way down and up to the bounds. A value within rounding of one, or beyond it, has none."""
    down, up = lower - values, upper - values
    return np.where(down < -rounding, down, 0.0), np.where(up > rounding, up, 0.0)


def _rounding(residuals: Floats) -> float:
    """The share below which a figure counts as zero. Some solvers hand back as few as eight digits."""
    typical = np.quantile(np.abs(residuals), 0.99) if len(residuals) else 0.0
    return float(np.clip(10 * typical, ROUNDING, _MOST_ROUNDING))


def usual_size(values: Floats) -> float:
    """The median size of those that are more than rounding."""
    sizes = np.abs(values)
    sizes = sizes[sizes > ROUNDING * max(1e-3 * sizes.max(initial=0.0), 1.0)]
    return float(np.median(sizes)) if len(sizes) else 1.0
