"""Quadratic programs with a diagonal Hessian, scaled to be near 1, in which zero is feasible.

Mehrotra's predictor-corrector method comes near the optimum, but may be off by the square root of its gap
and leaves nothing exactly at a bound. The primal-dual active-set method then makes it exact. Both treat
the rows' activities as further values with bounds, after the columns'.
"""

import time

import numpy as np

from expansion.arrays import Booleans, Floats
from expansion.solving.highs import NoOptimum
from expansion.solving.program import Program
from expansion.solving.ties.kkt import ROW_REGULARISATION, Kkt

_MOST_STEPS = 150
_MOST_POLISHES = 6
_START_ROOM = 0.03
_START_PRODUCT = 0.01
_SHARE_OF_RATIO_TEST = 0.995
# With less, a column that has no weight makes the rows' pivots cancel. With more, light ones move slowly.
_CURVATURE_WITHOUT_WEIGHT, _ADDED_CURVATURE = 1e-5, 1e-7
# A row's pivot is known only to this share of its terms, so that much is added to keep its sign.
_ROUNDING_OF_PIVOTS = 1e-15
# The mean products of room and multiplier at which the active-set method is tried.
_POLISHING_PRODUCTS = (1e-11, 1e-14, 1e-17)
_NO_ROOM, _AMPLE_ROOM = 1e-9, 1e-3
_FEASIBLE, _NEARLY_FEASIBLE = 1e-10, 5e-9
_OPTIMAL = 1e-8
_DIVERGED = 10.0


def minimiser(program: Program, hessian: Floats, deadline: float) -> Floats:
    """Of costs · x + ½ Σ hessian × x². Raises `NoOptimum` after a fixed number of steps."""
    path, goals, near = _Path(program, hessian), list(_POLISHING_PRODUCTS), None
    for _ in range(_MOST_STEPS):
        if time.monotonic() >= deadline:
            raise NoOptimum("out of time")
        path.advance()
        if path.mean_product() <= goals[0]:
            goals.pop(0)
            if (exact := path.polished()) is not None:
                return exact
            if path.breach(path.point) <= _NEARLY_FEASIBLE:
                near = path.point.copy()
        if not goals or not np.isfinite(path.mean_product()):
            break
    if near is None:
        raise NoOptimum("numerical trouble")
    return near


class _Path:
    """Each finite bound is a side, with a room to it and a multiplier."""

    def __init__(self, program: Program, hessian: Floats) -> None:
        self._program, self._hessian, self._kkt = program, hessian, Kkt(program.matrix)
        self._curvature = np.where(hessian > 0, hessian + _ADDED_CURVATURE, _CURVATURE_WITHOUT_WEIGHT)
        self._squares = program.matrix.power(2)
        self._lower = lower = np.append(program.lower, program.row_lower)
        self._upper = upper = np.append(program.upper, program.row_upper)
        floors, ceilings = (np.flatnonzero(np.isfinite(ends) & (lower < upper)) for ends in (lower, upper))
        self._sides, self._signs = (
            np.append(floors, ceilings),
            np.repeat([1.0, -1.0], [len(floors), len(ceilings)]),
        )
        # Multipliers that start far below the largest cost allow only short steps.
        largest_cost = np.abs(program.costs).max(initial=1.0)
        margin = np.minimum((upper - lower) / 2, _START_ROOM * np.sqrt(largest_cost))
        self._values: Floats = np.clip(0.0, lower + margin, upper - margin)
        self._rooms = self._signs * (self._values[self._sides] - np.append(lower[floors], upper[ceilings]))
        self._multipliers = _START_PRODUCT * largest_cost / self._rooms
        self._duals, self._is_closing = np.zeros(len(program.row_lower)), np.zeros(len(self._sides), bool)

    @property
    def point(self) -> Floats:
        return self._values[: len(self._hessian)]

    def mean_product(self) -> float:
        return float((self._rooms * self._multipliers).sum()) / max(len(self._sides), 1)

    def breach(self, point: Floats) -> float:
        values = np.append(point, self._program.matrix @ point)
        return float(np.maximum(self._lower - values, values - self._upper).max())

    def _gradient(self, point: Floats, duals: Floats) -> Floats:
        """Of the Lagrangian without the bounds, whose multipliers equal it at the optimum."""
        return np.append(self._program.costs + self._hessian * point - self._kkt.transposed @ duals, duals)

    def advance(self) -> None:
        sides, signs, rooms, multipliers = self._sides, self._signs, self._rooms, self._multipliers
        width, count, ratios = len(self._hessian), len(self._values), multipliers / rooms
        barrier = np.bincount(sides, ratios, count)
        softness = 1 / np.where(barrier[width:] > 0, barrier[width:], np.inf)
        # The rows of a small zone beside large ones have large duals, which must still be free to move.
        give = ROW_REGULARISATION / max(np.abs(self._duals).max(initial=0.0), 1.0)
        curvature: Floats = self._curvature + barrier[:width]
        rounding = _ROUNDING_OF_PIVOTS * (self._squares @ (1 / curvature))
        self._kkt.factor(curvature, softness + give + rounding)
        descent = -self._gradient(self.point, self._duals)
        unmet = self._values[width:] - self._program.matrix @ self.point

        def direction(aims: Floats) -> tuple[Floats, Floats, Floats, Floats]:
            """The steps of values and duals, and the shares by which rooms and multipliers change."""
            pull = descent + np.bincount(sides, signs * aims, count)
            step, dual_step = self._kkt.solve(pull[:width], unmet + softness * pull[width:])
            steps = np.append(step, softness * (pull[width:] - dual_step))
            widening = signs * steps[sides] / rooms
            return steps, dual_step, widening, aims / multipliers - 1 - widening

        _, _, widening, rise = direction(np.zeros(len(sides)))
        length, product = _step_length(widening, rise, 1.0), self.mean_product()
        left = (rooms * multipliers * (1 + length * widening) * (1 + length * rise)).sum() / max(
            len(sides), 1
        )
        goal = left**3 / product**2 if product else 0.0
        self._is_closing = widening < rise
        steps, dual_step, widening, rise = direction(goal / rooms - length * multipliers * widening * rise)
        length = _step_length(widening, rise, _SHARE_OF_RATIO_TEST)
        self._values += length * steps
        self._duals += length * dual_step
        rooms *= 1 + length * widening
        multipliers *= 1 + length * rise

    def polished(self) -> Floats | None:
        """The exact optimum, from the sides whose rooms fall faster than their multipliers (Tapia's test)."""
        program, lower, upper, width = self._program, self._lower, self._upper, len(self._hessian)
        point, duals = self.point.copy(), self._duals.copy()
        at_lower, at_upper = self._closing(1.0) | (lower == upper), self._closing(-1.0)
        for _ in range(_MOST_POLISHES):
            bounds, is_active = np.where(at_lower, lower, upper), at_lower | at_upper
            is_free, binds = ~is_active[:width], is_active[width:]
            point[~is_free], duals[~binds] = bounds[:width][~is_free], 0.0
            pull = -self._gradient(point, duals)[:width]
            levels = np.where(binds, bounds[width:] - program.matrix @ point, 0.0)
            step, dual_step = self._kkt.minimise(self._hessian, pull, levels, is_free, binds)
            point += step
            duals += dual_step
            values, gradient = np.append(point, program.matrix @ point), self._gradient(point, duals)
            # A bound is let go only for a clear gain, or degenerate ones would come and go for ever.
            at_lower = (values - lower < gradient + _OPTIMAL * at_lower) | (lower == upper)
            at_upper = (values - upper > gradient - _OPTIMAL * at_upper) & ~at_lower
            errors = np.where(at_lower, values - lower, np.where(at_upper, values - upper, gradient))
            error = np.abs(errors).max()
            if self.breach(point) <= _FEASIBLE and error <= _OPTIMAL:
                return np.asarray(point.clip(program.lower, program.upper))
            if not error < _DIVERGED:
                break
        return None

    def _closing(self, sign: float) -> Booleans:
        is_closing = np.zeros(len(self._values), bool)
        is_near = (self._rooms < _NO_ROOM) | (self._is_closing & (self._rooms < _AMPLE_ROOM))
        is_closing[self._sides[is_near & (self._signs == sign)]] = True
        return is_closing


def _step_length(widening: Floats, rise: Floats, share: float) -> float:
    """This share of the step at which the first room or multiplier comes to zero, or 1."""
    return share / max(share, -float(widening.min(initial=0.0)), -float(rise.min(initial=0.0)))
