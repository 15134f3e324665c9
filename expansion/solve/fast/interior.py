"""Mehrotra's predictor-corrector method, with Gondzio's centrality correctors."""

from dataclasses import dataclass

import numpy as np

from expansion.arrays import Floats
from expansion.solve.fast.form import Form
from expansion.solve.fast.newton import NewtonSystem

_PROXIMAL = 1e-7


@dataclass(frozen=True, eq=False)
class _Direction:
    primal: Floats
    """Each change, as a share of the present value."""
    dual: Floats
    row_duals: Floats
    primal_reach: float
    """The step at which the first value would come to zero."""
    dual_reach: float

    def steps(self) -> tuple[float, float]:
        return min(self.primal_reach, 1.0), min(self.dual_reach, 1.0)


class Path:
    """A point that follows the central path. `primal` is y, the room under each limit, and x."""

    def __init__(self, form: Form) -> None:
        self._form, self._system = form, NewtonSystem(form)
        operating, limited = len(form.operating_costs), len(form.limits)
        self._y, self._limited = slice(operating), slice(limited)
        self._room, self._x = slice(operating, operating + limited), slice(operating + limited, None)
        self._costs = np.concatenate([form.operating_costs, np.zeros(limited), form.capacity_costs])
        self._primal = np.full(len(self._costs), 3.0)
        self._dual = np.maximum(self._costs, 0.0) + 1.0
        self.row_duals = np.zeros(len(form.demands))

    @property
    def capacities(self) -> Floats:
        return self._primal[self._x].copy()

    def gap(self) -> float:
        """How far the cost may be from the least, as a share of all costs and credits."""
        return _dot(self._primal, self._dual) / (1 + _dot(self._primal, np.abs(self._costs)))

    def advance(self) -> None:
        self._linearise()
        primal, dual = self._primal, self._dual
        products = primal * dual
        total = products.sum()
        affine = self._direction(np.full(len(primal), -1.0))
        centring = (_dot(products, _moved(affine, *affine.steps())) / total) ** 3
        aims = min(centring, 0.3) * total / len(primal) / products
        best = self._direction(aims - 1 - affine.primal * affine.dual)
        primal_step, dual_step = min(1.0, 0.9 * best.primal_reach), min(1.0, 0.9 * best.dual_reach)
        primal *= 1 + primal_step * best.primal
        dual *= 1 + dual_step * best.dual
        self.row_duals += dual_step * best.row_duals

    def _linearise(self) -> None:
        form, primal, dual = self._form, self._primal, self._dual
        y, limited, room, x = self._y, self._limited, self._room, self._x
        self._unmet = form.demands - form.operating @ primal[y] - form.capacity @ primal[x]
        self._unused = form.limits + form.limit_per_capacity @ primal[x] - primal[limited] - primal[room]
        self._operating_margin = form.operating.T @ self.row_duals + dual[y] - form.operating_costs
        self._operating_margin[limited] -= dual[room]
        self._capacity_margin = form.capacity.T @ self.row_duals + dual[x] - form.capacity_costs
        self._capacity_margin += form.limit_per_capacity.T @ dual[room]

        self._stiffness = stiffness = dual / primal
        both_sides = stiffness[y] + _PROXIMAL
        both_sides[limited] += stiffness[room]
        self._mobility = 1 / both_sides
        self._following = stiffness[room] * self._mobility[limited]
        self._system.factor(
            self._mobility, self._following, self._following * (stiffness[limited] + _PROXIMAL), stiffness[x]
        )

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
        dual = change - step
        return _Direction(step, dual, row_duals, _reach(step), _reach(dual))


def _moved(direction: _Direction, primal_step: float, dual_step: float) -> Floats:
    """Each product primal × dual after these steps, as a share of what it is now."""
    return (1 + primal_step * direction.primal) * (1 + dual_step * direction.dual)


def _reach(shares: Floats) -> float:
    return 1 / max(-float(shares.min()), 1e-9)


def _dot(left: Floats, right: Floats) -> float:
    return float(np.einsum("i,i", left, right))
