"""Mehrotra's predictor-corrector method, with steps that may overshoot.

The textbook step stops where the first of a million values would reach zero, so that a single hour holds
up the year. This one goes some times further and catches the few values that would fall too far. Later
steps make up for the infeasibility that this leaves. It takes about half as many steps in all.
"""

from dataclasses import dataclass

import numpy as np

from expansion.arrays import Floats
from expansion.solving.highs import Failure
from expansion.solving.interior.newton import NewtonSystem, aim, direct, move

_SHARE_OF_RATIO_TEST = 0.9
# Steps are the textbook's while infeasibility costs this many times the complementarity gap.
_MOST_INFEASIBILITY = 1e3
# No optimum costs, or earns, this many times as much as running everything at the starting size.
_DIVERGENCE = 1e4
# Rounding may stop a ray short of that. Its sign is a dual cost of this many times any primal one so far.
_SUSPECT_DUAL_COST = 100.0


@dataclass(frozen=True)
class Strategy:
    overshoot: float
    """How many times the ratio test's step is taken."""
    start_scale: float
    regularisation: float
    least_kept: float = 0.3
    """No value falls below this share of itself in one step."""
    centring_range: tuple[float, float] = (0.05, 0.3)


class Path:
    """A point that follows the central path. The system holds its columns."""

    def __init__(self, system: NewtonSystem, strategy: Strategy) -> None:
        """Every value starts at the size of the largest demands, which zones of any size can then meet."""
        self.system, self._strategy = system, strategy
        self._most_gross_cost = self._most_dual_cost = 0.0
        form, columns = system.form, system.columns
        is_limited, demands = np.isfinite(form.limits), np.abs(form.node_sides[: form.row_count])
        size = strategy.start_scale * max(
            np.quantile(demands[demands > 0], 0.98) if demands.any() else 1.0, 1.0
        )
        columns.primal[:], columns.steps[:], columns.changes[:] = size, 0.0, 0.0
        columns.dual[:] = np.maximum(form.costs, 0.0) + 1.0, is_limited
        if form.is_dispatch:
            # In a dispatch every limit is known, and the middle of its room is a better start.
            is_boxed = is_limited & (form.limits > 0)
            columns.primal[:, is_boxed] = np.minimum(size, form.limits[is_boxed] / 2)
            columns.dual[1, is_boxed] += np.maximum(-form.costs[is_boxed], 0.0)
        self.nodes = np.where(np.arange(len(form.node_sides)) < form.row_count, 0.0, size)
        self._pair_count = len(is_limited) + int(is_limited.sum())
        self._cost_bound = _DIVERGENCE * size * float(np.abs(form.costs).sum() + len(form.costs))
        self._move(0.0, 0.0, 0.0)

    @property
    def gap(self) -> float:
        """How far the cost may be from the least, as a share of all costs and credits."""
        return float((self._complementarity + self._infeasibility) / (1 + self._gross_cost))

    @property
    def complementarity_gap(self) -> float:
        return float(self._complementarity / (1 + self._gross_cost))

    @property
    def seems_infeasible(self) -> bool:
        """To be asked after a stall."""
        return self.gap > 1 and self._most_dual_cost > _SUSPECT_DUAL_COST * (1 + self._most_gross_cost)

    def divergence(self) -> Failure | None:
        """What it proves if the point has run off along a ray, as in Farkas's lemma."""
        form, columns = self.system.form, self.system.columns
        self._most_gross_cost = max(self._most_gross_cost, self._gross_cost)
        suspect_cost = min(_SUSPECT_DUAL_COST * self._most_gross_cost, self._cost_bound)
        if max(self._complementarity, self._infeasibility, self._gross_cost) < suspect_cost:
            return None
        if -(form.costs @ columns.primal[0]) > self._cost_bound:
            return "infeasible or unbounded"
        rows, is_limited = slice(form.row_count), np.isfinite(form.limits)
        objective = (
            form.node_sides[rows] @ self.nodes[rows] - form.limits[is_limited] @ columns.dual[1, is_limited]
        )
        self._most_dual_cost = max(self._most_dual_cost, float(objective) - 10 * self._dual_error)
        return "infeasible" if self._most_dual_cost > self._cost_bound else None

    def recentre(self, gap: float, strategy: Strategy) -> None:
        """Back away from the boundary, to about this gap, by raising the smaller member of each pair."""
        columns, self._strategy = self.system.columns, strategy
        product = gap * (1 + self._gross_cost) / self._pair_count
        np.maximum(columns.primal, product / np.maximum(columns.dual, np.sqrt(product)), out=columns.primal)
        np.maximum(columns.dual, product / columns.primal * (columns.dual > 0), out=columns.dual)
        self._move(0.0, 0.0, 0.0)

    def predict(self) -> tuple[Floats, Floats]:
        """Factor, and find the affine-scaling direction, which aims every product primal × dual at zero."""
        self.system.factor(self._strategy.regularisation, self.nodes)
        return self._direction(0.0, 0.0)

    def advance(self, predictor: Floats) -> None:
        """One step, given the figures of `predict`."""
        is_bold = self._infeasibility < _MOST_INFEASIBILITY * self._complementarity
        overshoot = self._strategy.overshoot if is_bold else 1.0
        primal_step, dual_step = _step_lengths(predictor, overshoot)
        left = (
            1
            + predictor[:, 2:].sum(axis=0)
            @ (primal_step, dual_step, primal_step * dual_step)
            / self._complementarity
        )
        centring = float(np.clip(left**3, *self._strategy.centring_range))
        node_steps, corrector = self._direction(centring * self._complementarity / self._pair_count, 1.0)
        primal_step, dual_step = _step_lengths(corrector, _SHARE_OF_RATIO_TEST * overshoot)
        rows = self.system.form.row_count
        self.nodes[:rows] += dual_step * node_steps[:rows]
        self.nodes[rows:] += primal_step * node_steps[rows:]
        self._move(primal_step, dual_step, self._strategy.least_kept if overshoot > 1 else 0.0)

    def _direction(self, goal: float, correction: float) -> tuple[Floats, Floats]:
        """The nodes' steps, and the figures of `direct`."""
        system = self.system
        system.sweep(aim, goal, correction, self._strategy.regularisation)
        node_steps = system.cholesky.solve(self._node_residuals - system.gathered())
        return node_steps, system.sweep(direct, node_steps, self._strategy.regularisation)

    def _move(self, primal_step: float, dual_step: float, least_kept: float) -> None:
        system, rows = self.system, self.system.form.row_count
        sums = system.sweep(
            move, self.nodes, primal_step, dual_step, least_kept, self._strategy.regularisation
        )
        self._complementarity, primal_error, dual_error, self._gross_cost = sums.sum(axis=0).tolist()
        self._node_residuals = system.node_residuals(self.nodes, system.gathered())
        errors = np.abs(self._node_residuals * self.nodes)
        self._dual_error = dual_error + float(errors[rows:].sum())
        self._infeasibility = primal_error + float(errors[:rows].sum()) + self._dual_error


def _step_lengths(figures: Floats, multiple: float) -> tuple[float, float]:
    """The primal and the dual one: this multiple of the step at which the first value comes to zero, or 1."""
    primal_step, dual_step = multiple / np.maximum(-figures[:, :2].min(axis=0), multiple)
    return float(primal_step), float(dual_step)
