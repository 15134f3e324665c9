"""The Newton system of a form, and the loops over its columns.

A column has the value y with the reduced cost z and, if it has a limit, the room r under it with the dual s.
With d = z/y + ρ and 1/w = r/s + ρ/10, eliminating these four leaves the quasi-definite system

    [ A Θ Aᵀ + ρ/10     C + A Θ W U     ] [ dλ ]
    [    (sym.)     −Uᵀ Θ W D U − 10⁴ρ  ] [ dx ],     Θ = (D + W)⁻¹.

ρ is a regularisation: it damps a step without moving its goal, and makes pivoting needless. For a y, x
or s above 1 it is divided by that value, or a season's store could move only a little in each step.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csr_array

from expansion.arrays import Floats
from expansion.solving.cholesky.numeric import Cholesky
from expansion.solving.interior.form import Form
from expansion.solving.kernels import in_parallel, kernel

# The product of these two and ρ² must exceed the rounding in a linking pivot, in which terms of 1/ρ cancel.
_SHARE_ON_ROWS, _SHARE_ON_LINKING = 0.1, 1e4
_MOST_PARTS = 4
_LEAST_COLUMNS_IN_PART = 20_000


class Columns(NamedTuple):
    """Each array of two rows holds a figure of y or z, and then of r or s."""

    starts: Any
    nodes: Any
    entries: Any
    costs: Any
    limits: Any
    primal: Any
    dual: Any
    residuals: Any
    """Of the column's dual constraint, and of its limit."""
    changes: Any
    """The share by which a step should change each product primal × dual."""
    steps: Any
    """The primal direction, as a share of the present value. The dual's is the change less this."""
    weights: Any
    """A row of Θ, Θ W and −Θ W D for each column."""


class NewtonSystem:
    def __init__(self, form: Form) -> None:
        self.form, vectors, rows = form, form.vectors, form.row_count
        count, node_count = vectors.shape
        # An entry of C is a vector of its own, with the weights (0, 1, 0).
        ties = form.coupling.tocoo()
        pairs = np.column_stack([ties.data, np.ones(ties.nnz)]), np.column_stack([ties.row, rows + ties.col])
        constant = csr_array(
            (pairs[0].ravel(), pairs[1].ravel(), 2 * np.arange(ties.nnz + 1)), (ties.nnz, node_count)
        )
        self.cholesky = Cholesky(
            sparse.vstack([vectors, constant], format="csr"), np.arange(node_count) >= rows
        )
        weights = np.zeros((count + ties.nnz, 3))
        weights[count:, 1] = 1.0
        self.columns = Columns(
            vectors.indptr.view(np.uint32),
            vectors.indices.view(np.uint32),
            vectors.data,
            form.costs,
            form.limits,
            primal=np.zeros((2, count)),
            dual=np.zeros((2, count)),
            residuals=np.zeros((2, count)),
            changes=np.zeros((2, count)),
            steps=np.zeros((2, count)),
            weights=weights,
        )
        parts = int(np.clip(count // _LEAST_COLUMNS_IN_PART, 1, _MOST_PARTS))
        self._parts = list(pairwise(np.linspace(0, count, parts + 1).astype(int).tolist()))
        self._sums = np.zeros((parts, node_count))

    def sweep(self, loop: Any, *arguments: Any) -> Floats:
        """Run a loop over all columns. Returns a row for each part, with the figures that it returned."""

        def run(part: int) -> Any:
            return loop(*self._parts[part], self.columns, self.form.row_count, self._sums[part], *arguments)

        return np.array(in_parallel(run, range(len(self._parts))))

    def gathered(self) -> Floats:
        """What the last loop added up on each node."""
        total: Floats = self._sums.sum(axis=0)
        self._sums[:] = 0.0
        return total

    def node_residuals(self, nodes: Floats, gathered: Floats) -> Floats:
        """b − A y − C x, then c_x − Cᵀ λ − Uᵀ s, given A y and Uᵀ s."""
        form, (duals, linking) = self.form, np.split(nodes, [self.form.row_count])
        own = form.coupling @ linking, form.coupling.T @ duals
        return np.asarray(form.node_sides - gathered - np.concatenate(own))

    def factor(self, regularisation: float, nodes: Floats) -> None:
        diagonal, rows = np.full(len(nodes), _SHARE_ON_ROWS * regularisation), self.form.row_count
        diagonal[rows:] = -_SHARE_ON_LINKING * regularisation / np.maximum(np.abs(nodes[rows:]), 1.0)
        self.cholesky.factor(self.columns.weights, diagonal)


@kernel
def _damping(regularisation: float, value: float) -> float:
    return regularisation / max(value, 1.0)


@kernel
def _stiffness(columns: Columns, column: int, regularisation: float) -> float:
    """w"""
    dual = columns.dual[1, column]
    return float(dual / (columns.primal[1, column] + _SHARE_ON_ROWS * _damping(regularisation, dual) * dual))


@kernel
def _products(columns: Columns, column: int, row_count: int, nodes: Any) -> tuple[float, float]:
    """aᵀ λ and uᵀ x"""
    on_rows = on_linking = 0.0
    for place in range(columns.starts[column], columns.starts[column + 1]):
        node = columns.nodes[place]
        if node < row_count:
            on_rows += columns.entries[place] * nodes[node]
        else:
            on_linking += columns.entries[place] * nodes[node]
    return on_rows, on_linking


@kernel
def _spread(
    columns: Columns, column: int, row_count: int, sums: Any, on_rows: float, on_linking: float
) -> None:
    for place in range(columns.starts[column], columns.starts[column + 1]):
        node = columns.nodes[place]
        sums[node] += columns.entries[place] * (on_rows if node < row_count else on_linking)


@kernel
def move(
    start: int,
    stop: int,
    columns: Columns,
    row_count: int,
    sums: Any,
    nodes: Any,
    primal_step: float,
    dual_step: float,
    least_kept: float,
    regularisation: float,
) -> tuple[float, float, float, float]:
    """Take the step, and find the residuals and weights at the new point.

    Returns Σ primal × dual, Σ |residual| × its multiplier for limits and for costs, and Σ |cost|.
    """
    primal, dual = columns.primal, columns.dual
    complementarity = primal_error = dual_error = gross_cost = 0.0
    for j in range(start, stop):
        is_limited = columns.limits[j] < np.inf
        for side in range(1 + is_limited):
            step = columns.steps[side, j]
            primal[side, j] *= max(1 + primal_step * step, least_kept)
            dual[side, j] *= max(1 + dual_step * (columns.changes[side, j] - step), least_kept)
        y, r, z, s = primal[0, j], primal[1, j], dual[0, j], dual[1, j]
        income, limit = _products(columns, j, row_count, nodes)
        cost = columns.costs[j]
        margin, unused = income + z - s - cost, columns.limits[j] + limit - y - r if is_limited else 0.0
        columns.residuals[0, j], columns.residuals[1, j] = margin, unused
        d, w = z / y + _damping(regularisation, y), _stiffness(columns, j, regularisation)
        theta = 1 / (d + w)
        columns.weights[j, 0], columns.weights[j, 1], columns.weights[j, 2] = theta, theta * w, -theta * w * d
        _spread(columns, j, row_count, sums, y, s)
        complementarity += y * z + r * s
        primal_error += abs(unused) * s
        dual_error += abs(margin) * y
        gross_cost += abs(cost) * y
    return complementarity, primal_error, dual_error, gross_cost


@kernel
def aim(
    start: int,
    stop: int,
    columns: Columns,
    row_count: int,
    sums: Any,
    goal: float,
    correction: float,
    regularisation: float,
) -> None:
    """Aim each product at the goal, less the last direction's second-order term, and sum the right side."""
    primal, dual, changes = columns.primal, columns.dual, columns.changes
    for j in range(start, stop):
        for side in range(1 + (columns.limits[j] < np.inf)):
            step = columns.steps[side, j]
            second_order = correction * step * (changes[side, j] - step)
            changes[side, j] = goal / (primal[side, j] * dual[side, j]) - 1 - second_order
        on_limit = changes[1, j] * primal[1, j] * _stiffness(columns, j, regularisation)
        unused = columns.residuals[1, j]
        g = changes[0, j] * dual[0, j] + columns.residuals[0, j] - on_limit
        theta, theta_w, curvature = columns.weights[j, 0], columns.weights[j, 1], columns.weights[j, 2]
        _spread(
            columns,
            j,
            row_count,
            sums,
            theta * g + theta_w * unused,
            on_limit + theta_w * g + curvature * unused,
        )


@kernel
def direct(
    start: int, stop: int, columns: Columns, row_count: int, sums: Any, node_steps: Any, regularisation: float
) -> tuple[float, float, float, float, float]:
    """The columns' direction from the nodes'.

    Returns the least primal and dual step, and Σ primal × dual × the primal step, the dual step and both.
    """
    primal, dual, changes = columns.primal, columns.dual, columns.changes
    least_primal = least_dual = by_primal = by_dual = by_both = 0.0
    for j in range(start, stop):
        income, limit = _products(columns, j, row_count, node_steps)
        w = _stiffness(columns, j, regularisation)
        g = changes[0, j] * dual[0, j] + columns.residuals[0, j] - changes[1, j] * primal[1, j] * w + income
        e, theta = columns.residuals[1, j] + limit, columns.weights[j, 0]
        columns.steps[0, j] = (theta * g + columns.weights[j, 1] * e) / primal[0, j]
        is_limited = columns.limits[j] < np.inf
        if is_limited:
            d = dual[0, j] / primal[0, j] + _damping(regularisation, primal[0, j])
            give = _SHARE_ON_ROWS * _damping(regularisation, dual[1, j]) * changes[1, j]
            columns.steps[1, j] = w * (theta * (d * e - g) / dual[1, j] + give)
        for side in range(1 + is_limited):
            step, product = columns.steps[side, j], primal[side, j] * dual[side, j]
            dual_step = changes[side, j] - step
            least_primal, least_dual = min(least_primal, step), min(least_dual, dual_step)
            by_primal += product * step
            by_dual += product * dual_step
            by_both += product * step * dual_step
    return least_primal, least_dual, by_primal, by_dual, by_both
