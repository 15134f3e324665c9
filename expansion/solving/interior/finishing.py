"""From a point near the optimal face to one on it, as in Mehrotra and Ye (1993).

Near the end, the affine-scaling direction takes away the whole of a value that is zero at the optimum, and
none of one that is not (Tapia's indicator). Those values are set to exactly zero. The others then make up
for it, by least squares with the last factor, whose weights keep small values from crossing zero.
"""

import numpy as np

from expansion.arrays import Floats
from expansion.solving.interior.form import Point
from expansion.solving.interior.path import Path

_VANISHING_STEP = -0.9
_MOST_PROJECTIONS = 4
# Near 1, as the form's quantities and costs are, these come to about 1e-7 MW and 1e-9 USD/MWh.
_ABSOLUTE_TOLERANCE, _RELATIVE_TOLERANCE = 1e-11, 1e-12


def finish(path: Path, node_steps: Floats) -> tuple[Point, float]:
    """The point, and its largest residual in tolerances. `node_steps` are those of `path.predict`."""
    system, columns = path.system, path.system.columns
    form, (theta, theta_w, curvature) = system.form, columns.weights[: len(columns.costs)].T
    is_limited, is_row = np.isfinite(form.limits), np.arange(len(node_steps)) < form.row_count
    primal = np.where(columns.steps < _VANISHING_STEP, 0.0, columns.primal * (1 + columns.steps))
    dual = np.where(-1 - columns.steps < _VANISHING_STEP, 0.0, columns.dual * -columns.steps)
    nodes = path.nodes + node_steps

    def products(of_nodes: Floats) -> tuple[Floats, Floats]:
        return form.vectors @ (of_nodes * is_row), form.vectors @ (of_nodes * ~is_row)

    def gathered(on_rows: Floats, on_linking: Floats) -> Floats:
        return np.asarray(np.where(is_row, form.vectors.T @ on_rows, form.vectors.T @ on_linking))

    sizes = np.where(is_row, *(abs(form.vectors).T @ values for values in (primal[0], dual[1])))
    sizes += np.concatenate(
        [abs(form.coupling) @ abs(nodes[~is_row]), abs(form.coupling).T @ abs(nodes[is_row])]
    )
    for projections_left in reversed(range(_MOST_PROJECTIONS + 1)):
        incomes, limits = products(nodes)
        margins = incomes + dual[0] - dual[1] - form.costs
        unused = np.where(is_limited, form.limits + limits - primal[0] - primal[1], 0.0)
        residuals = system.node_residuals(nodes, gathered(primal[0], dual[1]))
        error = max(
            _excess(margins, abs(incomes)), _excess(unused, primal.sum(axis=0)), _excess(residuals, sizes)
        )
        if error <= 1 or not projections_left:
            break
        sides = gathered(theta * margins + theta_w * unused, theta_w * margins + curvature * unused)
        node_steps = system.cholesky.solve(residuals - sides)
        nodes += node_steps
        for known, change in zip((margins, unused), products(node_steps), strict=True):
            known += change
        step, limit_step = theta * margins + theta_w * unused, theta_w * margins + curvature * unused
        _shift(primal[0], step)
        _shift(primal[1], (unused - step) * is_limited)
        _shift(dual[0], limit_step - margins)
        _shift(dual[1], limit_step)
    return Point(primal[0], primal[1], dual[0], dual[1], nodes), error


def _shift(values: Floats, steps: Floats) -> None:
    """What is zero stays so."""
    values[:] = np.where(values > 0, np.maximum(values + steps, 0.0), 0.0)


def _excess(residuals: Floats, sizes: Floats) -> float:
    excess = np.abs(residuals) / (_ABSOLUTE_TOLERANCE + _RELATIVE_TOLERANCE * sizes)
    return float(np.nan_to_num(excess.max(initial=0.0), nan=np.inf))
