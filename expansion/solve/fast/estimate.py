"""The optimal capacities and prices, nearly, and how near they are."""

import time
from dataclasses import dataclass

import numpy as np

from expansion.arrays import Booleans, Floats
from expansion.solve.fast.form import Form, form_of
from expansion.solve.fast.interior import Path
from expansion.solve.highs import NoOptimum
from expansion.solve.job import Job
from expansion.solve.program import Program
from expansion.solve.reduction import Reduction, forced_columns

_GAP = 1e-8
_MOST_STEPS = 500
# The error is judged by how far the point has moved since its gap was this many times wider.
_LOOK_BACK = 10.0
_LEAST_ERROR = 1e-7


class Stalled(Exception):
    """The fast method found no way to the optimum. There may be none."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """An entry for each column, though only capacities are estimated, and one for each row."""

    quantities: Floats
    quantity_errors: Floats
    is_unbuilt: Booleans
    duals: Floats
    dual_errors: Floats


@dataclass(frozen=True, eq=False)
class _Point:
    gap: float
    capacities: Floats
    duals: Floats


def estimate(program: Program, is_capacity: Booleans, job: Job) -> Estimate:
    is_held = forced_columns(program, program.is_fixed())
    reduced = Reduction(program, is_held).at(program.lower[is_held])
    is_free_capacity = is_capacity[~is_held]
    if not is_free_capacity.any() or not len(reduced.reduction.kept_rows):
        raise Stalled
    form = form_of(reduced.program, is_free_capacity)
    earlier, last = _follow_path(form, job)

    columns, rows = is_capacity & ~is_held, reduced.reduction.kept_rows[form.rows]
    quantities, quantity_errors = program.lower.copy(), np.zeros(len(is_held))
    floors = reduced.program.lower[is_free_capacity]
    quantities[columns] = floors + form.quantity_unit * last.capacities
    quantity_errors[columns] = form.quantity_unit * _errors(earlier.capacities, last.capacities)
    # A capacity whose optimum is at its floor shrinks along with the gap, while the others settle.
    is_unbuilt = np.zeros(len(is_held), bool)
    is_unbuilt[columns] = (last.capacities < earlier.capacities / 2) & (floors == program.lower[columns])
    duals, dual_errors = np.zeros((2, len(program.row_lower)))
    duals[rows] = form.dual_units * last.duals[: len(rows)]
    dual_errors[rows] = form.dual_units * _errors(earlier.duals, last.duals)[: len(rows)]
    return Estimate(quantities, quantity_errors, is_unbuilt, duals, dual_errors)


def _errors(earlier: Floats, last: Floats) -> Floats:
    return np.asarray(np.abs(last - earlier) + _LEAST_ERROR * (1 + np.abs(last)))


def _follow_path(form: Form, job: Job) -> tuple[_Point, _Point]:
    """The last point, after one whose gap was well wider."""
    path = Path(form)
    trail = [_Point(np.inf, path.capacities, path.row_duals.copy())]
    for step in range(1, _MOST_STEPS + 1):
        if time.monotonic() >= job.deadline:
            raise NoOptimum("out of time")
        try:
            with np.errstate(all="raise", under="ignore"):
                path.advance()
                point = _Point(path.gap(), path.capacities, path.row_duals.copy())
        except (FloatingPointError, RuntimeError):
            break
        wider = [each for each in trail if each.gap >= _LOOK_BACK * point.gap]
        trail = [*trail[trail.index(wider[-1]) if wider else 0 :], point]
        if point.gap <= _GAP:
            return trail[0], point
        if step % 10 == 0:
            job.report(f"sizing the plants, to within {100 * point.gap:.2g}% of the least cost")
    raise Stalled
