"""The order of rows that have no dates, and so count as one hour each."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from expansion.errors import InputError
from expansion.reading.cells import first, folded, matches
from expansion.reading.clocks import HOUR, read_clocks
from expansion.reading.continuity import duration
from expansion.reading.dates import DAY
from expansion.reading.header import COMMENT, HOURS_PER_DAY
from expansion.reading.instants import usual_step
from expansion.reading.numbers import read_numbers
from expansion.reading.remarks import Remarks, counted
from expansion.reading.sheet import Sheet
from expansion.reading.time_columns import IGNORE_STAMPS, TimeColumns

_PERIODS_OF_A_DAY = (48, 96, 288)
_COUNTER = re.compile(r"t|h|hr|hour(ofyear|index|number)?|time(index|step)?|step|snapshot|stunde")


def with_empty_rows(sheet: Sheet, remarks: Remarks) -> Sheet:
    """Without stamps, skipping a row whose values are missing would move every later hour.

    An empty row is spacing if every row has one, or if the rest make whole days. Otherwise it is an hour.
    """
    span = np.arange(sheet.rows[0], sheet.rows[-1] + 1)
    empty = span[sheet.grid.count_filled()[span] == 0]
    comments = np.setdiff1d(span, np.union1d(sheet.rows, empty))
    comments = comments[matches(sheet.grid.column(0, comments), COMMENT)]
    if (
        not len(empty)
        or len(span) > len(sheet) + len(empty) + len(comments)
        or (np.diff(sheet.rows) > 1).all()
    ):
        return sheet
    rest_make_days, all_make_days = (
        count % HOURS_PER_DAY == 0 for count in (len(sheet), len(sheet) + len(empty))
    )
    if all_make_days or (len(sheet.names) == 1 and not rest_make_days):
        return replace(sheet, rows=np.union1d(sheet.rows, empty))
    place = sheet.grid.origin.place(int(sheet.grid.lines[empty[0]]))
    (remarks.notes if rest_make_days else remarks.warnings).append(
        f"{place}: skipped {counted(len(empty), 'empty row')}, not counted among the hours."
    )
    return sheet


def in_counted_order(
    sheet: Sheet, times: TimeColumns, candidates: list[int], step: int, remarks: Remarks
) -> Sheet:
    """Holds the rows to a column that counts the hours or gives the time of day, if there is one."""
    if "clock" in times.parts:
        column = times.parts["clock"]
        seconds = read_clocks(sheet.cells(column), None, partial(sheet.place, column=column)).seconds
        _refuse_other_steps(sheet, column, usual_step(seconds), step)
        counts = seconds / step
    else:
        if "minute" in times.parts:
            minutes = np.nan_to_num(read_numbers(sheet, times.parts["minute"]).values).clip(0, 60)
            _refuse_other_steps(
                sheet, times.parts["minute"], usual_step(minutes.astype(np.int64) * 60), min(step, HOUR)
            )
        if {"day", "period"} <= times.parts.keys():
            last = np.nan_to_num(read_numbers(sheet, times.parts["period"]).values).max()
            if last in _PERIODS_OF_A_DAY:
                _refuse_other_steps(sheet, times.parts["period"], HOURS_PER_DAY * HOUR // int(last), step)
        column = next((each for each in candidates if _COUNTER.fullmatch(folded(sheet.names[each]))), -1)
        if column < 0 or np.isnan(counts := read_numbers(sheet, column).values).any():
            return sheet
    if (np.diff(np.sort(counts)) == 1).all() and "clock" not in times.parts:
        if (np.diff(counts) < 0).any():
            remarks.notes.append(f"{sheet.name}: rows are put in the order of {sheet.label(column)!r}.")
        return sheet.only(np.argsort(counts))
    if step != HOUR and "clock" not in times.parts:
        return sheet  # the column may count either hours or steps
    jumps = np.diff(counts) % (DAY / step) != 1
    jumps &= (counts[1:] != counts.min()) | (counts[:-1] != counts.max())
    if jumps.any():
        row = first(jumps) + 1
        raise InputError(
            f"{sheet.place(row, column)}: {sheet.cell(row, column)} follows "
            f"{sheet.cell(row - 1, column)}, so an hour "
            "is missing, repeated or out of order. Correct it, "
            f"or take the rows as they come with {IGNORE_STAMPS}."
        )
    return sheet


def _refuse_other_steps(sheet: Sheet, column: int, step: int, due: int) -> None:
    if step != due:
        raise InputError(
            f"{sheet.name}, column {sheet.label(column)!r}: the rows are {duration(step)} apart, "
            f"but have no full dates from which to make {'hours' if due == HOUR else 'other steps'}. "
            f"Add a column of dates, with the year, or set time.step_hours = {step / HOUR:.9g}."
        )
