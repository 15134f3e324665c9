"""Daily and monthly values and typical years, looked up for the steps of the other files."""

import datetime as dt
from dataclasses import replace

import numpy as np

from expansion.arrays import Integers
from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.cells import first
from expansion.reading.clocks import HOUR
from expansion.reading.column import Column
from expansion.reading.dates import DAY
from expansion.reading.remarks import Remarks, counted, option
from expansion.reading.typical_years import in_year_from, includes_leap_day
from expansion.reading.zone_clues import instant_of, offset_at, shown, standard_time, wall_times

# Easter closes a market from Friday to Monday.
_LONGEST_HOLIDAY = 4 * DAY
_LEAP_YEAR = 366 * DAY


def own_steps(column: Column, zone: dt.tzinfo | None, step: int) -> Integers:
    """The beginning of each step that the column covers."""
    assert column.seconds is not None
    if column.ends is None:
        return column.seconds
    start, end = (instant_of(edge, zone) for edge in _span(column))
    if (end - start) // step > limits.HOURS:
        raise InputError(
            f"{column.files}: the series is over the limit of {limits.HOURS:,} hours. "
            f"Choose a part with {option('start')} and {option('end')}."
        )
    return np.arange(start, end, step)


def fitted(
    column: Column, lead: Column, seconds: Integers, zone: dt.tzinfo | None, remarks: Remarks
) -> Column:
    """The column on the steps of the lead, which begin at `seconds`, if it is of a kind that follows."""
    if column.seconds is None:
        return column
    follows_any_year = column.is_typical and column.pieces[0] is not lead.pieces[0]
    if column.ends is not None:
        wall = wall_times(seconds, column.pieces[0].zone or zone)
        if follows_any_year:
            start, end = _span(column)
            wall = _in_own_year(column, np.arange(start, end, DAY), wall, remarks)
        rows = _rows_in_force(column, wall, remarks)
    elif follows_any_year:
        rows = _rows_of_same_dates(column, seconds, column.pieces[0].zone, remarks)
    else:
        return column
    return replace(column.only(rows), seconds=seconds, ends=None)


def _span(column: Column) -> tuple[int, int]:
    """From the first period to the last, within `start` and `end`. A holiday may lie at either edge."""
    assert column.seconds is not None
    assert column.ends is not None
    first_begin, last_end = int(column.seconds[0]), int(column.ends[-1])
    start, end = (column.pieces[column.piece_of_row[row]].window[row] for row in (0, -1))
    start = first_begin if start is None or start < first_begin - _LONGEST_HOLIDAY else start
    end = last_end if end is None or end > last_end + _LONGEST_HOLIDAY else end
    if start >= end:
        raise InputError(f"{column.files}: no row lies between {option('start')} and {option('end')}.")
    return start, end


def _in_own_year(column: Column, own_wall: Integers, wall: Integers, remarks: Remarks) -> Integers:
    if own_wall[-1] - own_wall[0] >= _LEAP_YEAR:
        raise InputError(
            f"{column.files}: typical_year is set, but the rows cover more than a year. "
            f"Choose one with {option('start')} and {option('end')}."
        )
    remarks.notes.append(
        f"{column.files}: joined to the other files by month, day and time, whatever the year."
    )
    return in_year_from(int(own_wall[0]), wall, has_leap_day=includes_leap_day(own_wall))


def _rows_of_same_dates(
    column: Column, seconds: Integers, zone: dt.tzinfo | None, remarks: Remarks
) -> Integers:
    """Times are compared on standard time, since clocks change on other dates in other years."""
    assert column.seconds is not None
    offset = offset_at(0, standard_time(zone))
    own = column.seconds + offset
    wall = _in_own_year(column, own, seconds + offset, remarks)
    rows = np.searchsorted(own, wall, "right") - 1
    if (lacking := wall >= own[rows] + (column.pieces[0].step or HOUR)).any():
        raise InputError(
            f"{column.files}: there is no row for the date and time of "
            f"{shown(int(seconds[first(lacking)]), zone)}, which the other files have."
        )
    return rows


def _rows_in_force(column: Column, wall: Integers, remarks: Remarks) -> Integers:
    """At each time, the last row whose period has begun."""
    begins, ends, periods = column.seconds, column.ends, column.pieces[0].periods
    assert begins is not None
    assert ends is not None
    assert periods
    early, late = begins[0] - wall.min(), wall.max() - ends[-1]
    if max(early, late + 1) > _LONGEST_HOLIDAY:
        raise InputError(
            f"{column.files} runs from {_day(begins[0])} to {_day(ends[-1] - 1)}, but the other files from "
            f"{_day(wall.min())} to {_day(wall.max())}. Add the missing {periods.name}s, cut the others with "
            f"{option('start')} and {option('end')}, or let it stand for any year with typical_year = true."
        )
    rows = (np.searchsorted(begins, wall, "right") - 1).clip(min=0)
    remarks.notes.append(f"{column.files}: each value holds through its {periods.name}.")
    if early > 0:
        remarks.warnings.append(
            f"{column.place(0)}: this first value is also used from {_day(wall.min())} on."
        )
    overdue = wall - ends[rows]
    if days_without := len(np.unique(wall[overdue >= 0] // DAY)):
        on_weekdays_only = (
            periods.name == "day" and np.is_busday(begins.astype("M8[s]").astype("M8[D]")).mean() > 0.9
        )
        is_holiday = on_weekdays_only and overdue.max() < _LONGEST_HOLIDAY
        longest = int(np.argmax(overdue))
        (remarks.notes if is_holiday else remarks.warnings).append(
            f"{column.files}: the last value given is used for {counted(days_without, 'day')} without one. "
            f"The longest such gap runs from {_day(ends[rows[longest]])} to {_day(wall[longest])}."
        )
    return rows


def _day(wall: int) -> str:
    return str(np.datetime64(int(wall), "s").astype("M8[D]"))
