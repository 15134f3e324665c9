"""The optimal capacities and prices, nearly, and how near they are."""

import time
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from expansion.arrays import Booleans, Floats
from expansion.solving.fast.form import Form, form_of
from expansion.solving.fast.interior import Path
from expansion.solving.highs import NoOptimum
from expansion.solving.job import Job
from expansion.solving.program import Program
from expansion.solving.reduction import Reduction, forced_columns

_GAP = 1e-8
_USABLE_GAP = 1e-5
_STEPS_TO_HALVE_GAP = 60
_STEPS_TO_HALVE_USABLE_GAP = 12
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
    is_vanishing = last.capacities < np.maximum(earlier.capacities / 2, _LEAST_ERROR)
    is_unbuilt = np.zeros(len(is_held), bool)
    is_unbuilt[columns] = is_vanishing & (floors == program.lower[columns])
    duals, dual_errors = np.zeros((2, len(program.row_lower)))
    duals[rows] = form.dual_units * last.duals[: len(rows)]
    dual_errors[rows] = form.dual_units * _errors(earlier.duals, last.duals)[: len(rows)]
    return Estimate(quantities, quantity_errors, is_unbuilt, duals, dual_errors)


def _errors(earlier: Floats, last: Floats) -> Floats:
    return np.asarray(np.abs(last - earlier) + _LEAST_ERROR * (1 + np.abs(last)))


def _follow_path(form: Form, job: Job) -> tuple[_Point, _Point]:
    """The best point, after one whose gap was well wider."""
    trail: list[_Point] = []
    # Overflow, or a pivot of zero, is how a program without an optimum shows.
    with np.errstate(all="raise", under="ignore"), suppress(FloatingPointError, RuntimeError):
        path, steps_left = Path(form), _STEPS_TO_HALVE_GAP
        goal = path.gap() / 2
        while steps_left and not (trail and trail[-1].gap <= _GAP):
            if time.monotonic() >= job.deadline:
                raise NoOptimum("out of time")
            path.advance()
            gap, steps_left = path.gap(), steps_left - 1
            if not trail or gap < trail[-1].gap:
                wider = [each for each in trail if each.gap >= _LOOK_BACK * gap]
                trail = [*trail[max(len(wider) - 1, 0) :], _Point(gap, path.capacities, path.row_duals)]
            if gap < goal:
                goal, steps_left = (
                    gap / 2,
                    _STEPS_TO_HALVE_GAP if gap > _USABLE_GAP else _STEPS_TO_HALVE_USABLE_GAP,
                )
                job.report(
                    f"sizing the plants: within {100 * gap:.1g}% of the least cost"
                    if gap < 0.05
                    else "sizing the plants"
                )
    if not trail or trail[-1].gap > _USABLE_GAP:
        raise Stalled
    return trail[0], trail[-1]
