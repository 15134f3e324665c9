"""From rows at any step and in any order to one value per step of the series."""

from dataclasses import dataclass, replace

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.cells import first
from expansion.reading.clocks import HOUR
from expansion.reading.continuity import duration, leap_day_gaps, refuse_gap
from expansion.reading.dates import DAY
from expansion.reading.instants import Instants
from expansion.reading.remarks import Remarks, counted, option
from expansion.reading.sheet import Sheet
from expansion.reading.time_columns import IGNORE_STAMPS
from expansion.reading.zone_clues import offset_at, shown

_MOST_STRAY_SHARE = 0.2


@dataclass(frozen=True)
class Slots:
    """Evenly spaced intervals that make whole steps, and the row of each.

    A slot in a gap is `absent`, and has the row after the gap.
    """

    seconds: Integers
    rows: Integers
    absent: np.ndarray
    per_step: int

    def step_means(self, values: Floats) -> Floats:
        return (
            values if self.per_step == 1 else (values / self.per_step).reshape(-1, self.per_step).sum(axis=1)
        )


def in_step(sheet: Sheet, instants: Instants, remarks: Remarks) -> tuple[Integers, Instants]:
    """The rows that keep to the step, of rows in order of time.

    Real-time markets stamp an extra row when they dispatch off schedule. One stands in for a missing row.
    """
    seconds, step = instants.seconds, instants.step
    phases, counts = np.unique(seconds % step, return_counts=True)
    off_by = (seconds - phases[np.argmax(counts)] + step // 2) % step - step // 2
    if not off_by.any():
        return np.arange(len(seconds)), instants
    row = first(off_by != 0)
    stray = (
        f"{sheet.place(row)}: {shown(int(seconds[row]), instants.zone)} is out of step with the other rows"
    )
    if step >= HOUR or np.mean(off_by != 0) > _MOST_STRAY_SHARE:
        raise InputError(
            f"{stray}, which are {duration(step)} apart. Correct it, "
            f"or take hourly rows as they come with {IGNORE_STAMPS}."
        )
    nearest = seconds - off_by
    order = np.lexsort((np.abs(off_by), nearest))
    rows = order[np.diff(nearest[order], prepend=nearest[0] - 1) != 0]
    remarks.notes.append(
        f"{stray} ({int(np.count_nonzero(off_by)):,} in all). Each step of {duration(step)} takes the row "
        "that is nearest to it."
    )
    return rows, replace(instants, seconds=nearest[rows])


def lay_out(
    sheet: Sheet,
    instants: Instants,
    asked_step: int | None,
    fill_seconds: int,
    local_offset: int,
    remarks: Remarks,
) -> Slots:
    """The slots for rows in order of time. Steps begin on the clock that is `local_offset` ahead of UTC."""
    step = instants.step
    _check_step(sheet, step, asked_step)
    whole_step = max(step, asked_step or HOUR)
    instants = _on_the_hour(sheet, instants, local_offset, remarks)
    begins, lengths = _intervals(instants)
    if (lengths != step).any():
        remarks.notes.append(
            f"{sheet.place(first(lengths != lengths[0]))}: the step between rows changes here."
        )
    gaps = _gaps_to_fill(sheet, instants, begins, lengths, fill_seconds, remarks)
    counts = (gaps + lengths) // step
    if counts.sum() > min(limits.ROWS, limits.HOURS * whole_step // step):
        raise InputError(
            f"{sheet.name}: the series is over the limit of {limits.HOURS:,} hours or {limits.ROWS:,} steps."
        )
    rows = np.repeat(np.arange(len(counts)), counts)
    seconds = (begins - gaps)[rows] + (np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]) * step
    slots = Slots(seconds, rows, seconds < begins[rows], whole_step // step)
    return slots if step == whole_step else _whole_steps(sheet, slots, whole_step, local_offset, remarks)


def _check_step(sheet: Sheet, step: int, asked_step: int | None) -> None:
    shorter, longer = sorted((step, asked_step or HOUR))
    if longer % shorter or (DAY % step and step != asked_step):
        steps = (
            f"steps of {duration(asked_step)}" if asked_step not in (None, HOUR) and asked_step else "hours"
        )
        raise InputError(
            f"{sheet.name}: the rows are {duration(step)} apart, which does not make "
            f"{steps if longer % shorter else 'days'}. Check that none is missing. In a case, "
            "time.step_hours keeps such a step, and time.weight takes rows as they come."
        )


def _on_the_hour(sheet: Sheet, instants: Instants, local_offset: int, remarks: Remarks) -> Instants:
    """Weather files stamp the middle of each interval."""
    start, step = int(instants.seconds[0]), instants.step
    own_offset = offset_at(start, instants.zone)
    late = (start + local_offset) % step
    if not late or step > HOUR or (step == HOUR and 0 in (start % step, (start + own_offset) % step)):
        return instants
    remarks.notes.append(
        f"{sheet.name}: each stamp is {duration(late)} into the interval that it is taken for."
    )
    return replace(instants, seconds=instants.seconds - late + (step if instants.ending else 0))


def _intervals(instants: Instants) -> tuple[Integers, Integers]:
    """Each row's beginning and length. Markets move to finer steps, so whole days may have a longer one."""
    seconds, step = instants.seconds, instants.step
    lengths = np.full(len(seconds), step)
    distances = np.diff(seconds)
    starts = np.flatnonzero(np.diff(distances, prepend=0))
    for start, end in zip(starts, [*starts[1:], len(distances)], strict=False):
        distance = distances[start]
        if step < distance <= HOUR and HOUR % distance == 0 and (end - start + 1) * distance >= DAY:
            if instants.ending:
                lengths[start + (start > 0) : end + 1] = distance
            else:
                lengths[start : end + (end == len(distances))] = distance
    return (seconds + step - lengths if instants.ending else seconds), lengths


def _gaps_to_fill(
    sheet: Sheet, instants: Instants, begins: Integers, lengths: Integers, fill_seconds: int, remarks: Remarks
) -> Integers:
    """The seconds that are missing before each row."""
    gaps = np.concatenate([[0], begins[1:] - (begins + lengths)[:-1]])
    gaps[leap_day_gaps(sheet.name, begins - gaps, gaps, instants.zone, remarks)] = 0
    if (too_long := gaps > fill_seconds).any():
        row = first(too_long)
        raise refuse_gap(
            sheet, instants, row, int(begins[row] - gaps[row]), int(gaps[row]), int(too_long.sum())
        )
    return gaps


def _whole_steps(sheet: Sheet, slots: Slots, whole_step: int, local_offset: int, remarks: Remarks) -> Slots:
    step = whole_step // slots.per_step
    before = 0 if DAY % whole_step else -(int(slots.seconds[0]) + local_offset) % whole_step // step
    kept = (len(slots.seconds) - before) // slots.per_step * slots.per_step
    one, many = ("hour", "hours") if whole_step == HOUR else ("step", f"steps of {duration(whole_step)}")
    if kept <= 0:
        raise InputError(f"{sheet.name}: the rows do not cover one whole {one}.")
    remarks.notes.append(f"{sheet.name}: steps of {duration(step)} are averaged to {many}.")
    if dropped := len(slots.seconds) - kept:
        remarks.warnings.append(
            f"{sheet.name}: left out {counted(dropped, 'row')} in an incomplete first or last {one}. "
            f"If stamps mark the ends of intervals, set {option('hour_ending')}."
        )
    whole = slice(before, before + kept)
    return Slots(slots.seconds[whole], slots.rows[whole], slots.absent[whole], slots.per_step)
