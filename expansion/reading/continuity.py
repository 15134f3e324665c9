"""Refusing repeated and missing times, with their place and likeliest cause."""

import datetime as dt

import numpy as np
import pandas as pd

from expansion.arrays import Booleans, Integers
from expansion.errors import InputError
from expansion.reading.cells import distinct, first, matches, quoted
from expansion.reading.clocks import HOUR
from expansion.reading.dates import DAY
from expansion.reading.instants import Instants
from expansion.reading.remarks import Remarks, counted, option
from expansion.reading.sheet import Sheet
from expansion.reading.time_columns import IGNORE_STAMPS
from expansion.reading.zone_clues import shown

_MONTHS_OF_CLOCK_CHANGES = (3, 4, 9, 10, 11)
_VALUES_LISTED = 6
_LONG_GAP = 28 * DAY


def duration(seconds: int) -> str:
    if seconds % HOUR == 0:
        return counted(seconds // HOUR, "hour")
    return counted(seconds // 60, "minute") if seconds % 60 == 0 else counted(seconds, "second")


def refuse_repeats(sheet: Sheet, instants: Instants, other_columns: list[int]) -> None:
    """The rows must be in order of time. `other_columns` hold neither times nor wanted values."""
    repeats = np.diff(instants.seconds) == 0
    if not repeats.any():
        return
    row = first(repeats)
    moment = int(instants.seconds[row])
    advice = long_format_advice(sheet.only(instants.seconds == moment), other_columns)
    if not advice and repeats.mean() < 0.01:
        advice = daylight_saving_advice(moment, instants)
    raise InputError(
        f"{sheet.place(row + 1)}: the time {shown(moment, instants.zone)} repeats that of "
        f"{sheet.grid.origin.row_word} "
        f"{sheet.lines[row]} ({counted(int(repeats.sum()), 'repeat')} in all). "
        + (advice or f"Remove one, or set {option('repeats')} to 'mean', 'first' or 'last'.")
    )


def long_format_advice(same_time: Sheet, columns: list[int]) -> str:
    """Names the column that best tells rows of one time apart, be it text or a code."""
    choices = []
    for column in columns:
        cells = same_time.cells(column)
        values, _ = distinct(cells)
        is_flag = {value.upper() for value in values} <= {"Y", "N", "TRUE", "FALSE"}
        if len(values) > 1 and not is_flag and not matches(cells, r"^-?\d*[.,]\d+$|\d:\d\d").any():
            choices.append((not matches(cells, r"^[-\d.,]*$").all(), len(values), -column, values))
    if not choices or not (max(choices)[0] or len(same_time) > 2):
        return ""
    _, _, negated_column, values = max(choices)
    name = same_time.label(-negated_column)
    listed = ", ".join(map(quoted, values[:_VALUES_LISTED])) + (
        ", ..." if len(values) > _VALUES_LISTED else ""
    )
    return f'The rows differ in {name!r} ({listed}): choose with where (--where "{name}={values[0][:60]}").'


def daylight_saving_advice(moment: int, instants: Instants) -> str:
    when = pd.Timestamp(moment, unit="s", tz=instants.zone)
    is_weekend_night = (when.weekday() == 6 and when.hour in (0, 1, 2, 3, 23)) or (
        when.weekday(),
        when.hour,
    ) == (0, 0)
    if when.month not in _MONTHS_OF_CLOCK_CHANGES or not is_weekend_night:
        return ""
    if instants.zone is None or isinstance(instants.zone, dt.timezone):
        return (
            f"This looks like daylight saving: set {option('timezone')} to the name of the file's zone, "
            "such as 'America/Chicago' or 'Europe/Berlin'."
        )
    return (
        f"Check that the file follows the daylight saving of {instants.zone}, "
        "and whether its stamps end their "
        f"hours: see {option('timezone')} and {option('hour_ending')}."
    )


def leap_day_gaps(
    name: str, begins: Integers, lengths: Integers, zone: dt.tzinfo | None, remarks: Remarks
) -> Booleans:
    """Which gaps are 29 February, which years of 8,760 hours leave out on purpose."""
    found = np.zeros(len(begins), dtype=bool)
    for gap in np.flatnonzero(lengths == DAY):
        begin = pd.Timestamp(int(begins[gap]), unit="s", tz=zone)
        if (begin.month, begin.day, begin.hour, begin.minute) == (2, 29, 0, 0):
            found[gap] = True
            remarks.notes.append(f"{name}: 29 February {begin.year} is left out.")
        elif zone is not None and _is_leap_day_somewhere(int(begins[gap])):
            found[gap] = True
            remarks.warnings.append(
                f"{name}: the 24 hours from {shown(int(begins[gap]), zone)} are left out. "
                "They are taken to be 29 February in another time zone."
            )
    return found


def _is_leap_day_somewhere(begin: int) -> bool:
    nearest_midnight = pd.Timestamp(begin + DAY // 2, unit="s")
    return (nearest_midnight.month, nearest_midnight.day) == (2, 29)


def refuse_gap(sheet: Sheet, instants: Instants, row: int, begin: int, length: int, count: int) -> InputError:
    """The error for `length` seconds that are missing before this row, the first of `count` gaps."""
    advice = daylight_saving_advice(begin, instants) if length == HOUR else ""
    if length >= _LONG_GAP:
        advice = (
            f"If the rows are a typical year or chosen weeks, take them as they come with {IGNORE_STAMPS}."
        )
    if not advice or not (instants.zone is None or length >= _LONG_GAP):
        advice += (
            f" To fill it along a straight line, set {option('fill_gaps_hours')} to {-(-length // HOUR)}."
        )
    return InputError(
        f"{sheet.place(row)}: a gap of {duration(length)} before this row, "
        f"from {shown(begin, instants.zone)} "
        f"({counted(count, 'gap')} in all). {advice.strip()}"
    )
