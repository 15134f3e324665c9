"""Mehrotra's predictor-corrector method, with steps that may overshoot.

The textbook step stops where the first of a million values would reach zero, so that a single hour holds
up the year. This one goes some times further and catches the few values that would fall too far. Later
steps make up for the infeasibility that this leaves. It takes about half as many steps in all.
"""

from dataclasses import dataclass

import numpy as np

from expansion.arrays import Floats
from expansion.solving.fast.form import Form
from expansion.solving.fast.newton import NewtonSystem

_START_QUANTITY = 3.0
_CENTRING_RANGE = (0.05, 0.3)
_SHARE_OF_REACH = 0.9
_OVERSHOOT = 3.5
_LEAST_SHARE_KEPT = 0.3
# Steps are the textbook's while infeasibility costs this many times the complementarity gap.
_MOST_INFEASIBILITY = 10.0
# The counterpart, for columns, of the regularisation of rows.
_LEAST_STIFFNESS = 1e-7


@dataclass(frozen=True, eq=False)
class _Direction:
    primal: Floats
    """Each change, as a share of the present value."""
    dual: Floats
    row_duals: Floats

    def steps(self, shares_of_reach: float) -> tuple[float, float]:
        """The primal and the dual step. The reach is the step at which the first value comes to zero."""
        primal_fall = max(-float(self.primal.min()), shares_of_reach)
        dual_fall = max(-float(self.dual.min()), shares_of_reach)
        return shares_of_reach / primal_fall, shares_of_reach / dual_fall


class Path:
    """A point that follows the central path. The primal values are y, the room under each limit, and x."""

    def __init__(self, form: Form) -> None:
        self._form, self._system = form, NewtonSystem(form)
        operating, limited = len(form.operating_costs), len(form.limits)
        self._y, self._limited = slice(operating), slice(limited)
        self._room, self._x = slice(operating, operating + limited), slice(operating + limited, None)
        costs = np.concatenate([form.operating_costs, np.zeros(limited), form.capacity_costs])
        self._cost_sizes = np.abs(costs)
        self._primal, self._dual = np.full(len(costs), _START_QUANTITY), np.maximum(costs, 0.0) + 1.0
        self.row_duals = np.zeros(len(form.demands))
        self._measure()

    @property
    def capacities(self) -> Floats:
        return self._primal[self._x].copy()

    def gap(self) -> float:
        """How far the cost may be from the least, as a share of all costs and credits."""
        return (self._complementarity + self._infeasibility) / (1 + _dot(self._primal, self._cost_sizes))

    def advance(self) -> None:
        is_bold = self._infeasibility < _MOST_INFEASIBILITY * self._complementarity
        overshoot, least_kept = (_OVERSHOOT, _LEAST_SHARE_KEPT) if is_bold else (1.0, 0.0)
        self._factor()
        direction = self._direction(self._corrected_change(overshoot))
        primal_step, dual_step = direction.steps(_SHARE_OF_REACH * overshoot)
        self._primal *= np.maximum(1 + primal_step * direction.primal, least_kept)
        self._dual *= np.maximum(1 + dual_step * direction.dual, least_kept)
        self.row_duals = self.row_duals + dual_step * direction.row_duals
        self._measure()

    def _corrected_change(self, overshoot: float) -> Floats:
        """The share by which each product primal × dual should change, judged by a step that aims at zero."""
        products = self._primal * self._dual
        trial = self._direction(np.full(len(products), -1.0))
        primal_step, dual_step = trial.steps(overshoot)
        left = _dot(products, (1 + primal_step * trial.primal) * (1 + dual_step * trial.dual))
        centring = np.clip((left / self._complementarity) ** 3, *_CENTRING_RANGE)
        aim = float(centring) * self._complementarity / len(products)
        return np.asarray(aim / products - 1 - trial.primal * trial.dual)

    def _measure(self) -> None:
        """What the point lacks of meeting each row, limit and cost, and what that is worth."""
        form, primal, dual = self._form, self._primal, self._dual
        y, limited, room, x = self._y, self._limited, self._room, self._x
        self._unmet = form.demands - form.operating @ primal[y] - form.capacity @ primal[x]
        self._unused = form.limits + form.limit_per_capacity @ primal[x] - primal[limited] - primal[room]
        self._operating_margin = form.operating.T @ self.row_duals + dual[y] - form.operating_costs
        self._operating_margin[limited] -= dual[room]
        self._capacity_margin = form.capacity.T @ self.row_duals + dual[x] - form.capacity_costs
        self._capacity_margin += form.limit_per_capacity.T @ dual[room]
        self._complementarity = _dot(primal, dual)
        self._infeasibility = (
            _dot(np.abs(self._unmet), np.abs(self.row_duals))
            + _dot(np.abs(self._unused), dual[room])
            + _dot(np.abs(self._operating_margin), primal[y])
            + _dot(np.abs(self._capacity_margin), primal[x])
        )

    def _factor(self) -> None:
        """A value is stiff where it is near zero. `following` is how far a y moves along with its limit."""
        self._stiffness = stiffness = self._dual / self._primal
        stiffness[self._y] += _LEAST_STIFFNESS
        both_sides = stiffness[self._y].copy()
        both_sides[self._limited] += stiffness[self._room]
        self._mobility = 1 / both_sides
        self._following = stiffness[self._room] * self._mobility[self._limited]
        limit_stiffness = self._following * stiffness[self._limited]
        self._system.factor(self._mobility, self._following, limit_stiffness, stiffness[self._x])

    def _direction(self, change: Floats) -> _Direction:
        """The Newton step to feasibility that changes each product primal × dual by this share."""
        form, y, limited, room, x = self._form, self._y, self._limited, self._room, self._x
        pull = change * self._dual
        pull[room] -= self._stiffness[room] * self._unused
        step = np.empty(len(pull))
        np.add(pull[y], self._operating_margin, out=step[y])
        step[limited] -= pull[room]
        step[y] *= self._mobility
        on_limits = pull[room] + self._stiffness[room] * step[limited]
        row_duals, step[x], responses = self._system.solve(
            self._unmet - form.operating @ step[y],
            -(pull[x] + self._capacity_margin + form.limit_per_capacity.T @ on_limits),
        )
        widening = form.limit_per_capacity @ step[x]
        step[y] += responses
        step[limited] += self._following * widening
        step[room] = self._unused + widening - step[limited]
        step /= self._primal
        return _Direction(step, change - step, row_duals)


def _dot(left: Floats, right: Floats) -> float:
    """Not by BLAS, which would round differently for each number of threads."""
    return float(np.einsum("i,i", left, right))
