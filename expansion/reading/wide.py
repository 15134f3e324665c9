"""Sheets with a row per day, and a column for each of its hours or shorter parts."""

import numpy as np
import pyarrow as pa

from expansion.errors import InputError
from expansion.reading.cells import LETTER, distinct, folded, matches, texts
from expansion.reading.continuity import long_format_advice
from expansion.reading.grid import Grid
from expansion.reading.header import HOURS_PER_DAY, WIDE_COLUMN, hour_columns
from expansion.reading.numbers import is_empty, read_numbers
from expansion.reading.remarks import Remarks
from expansion.reading.sheet import Sheet
from expansion.reading.time_columns import find_time_columns, has_time_name, role_of
from expansion.reading.titles import day_in_titles

_DAYS_COMPARED = 20


def _other_columns(sheet: Sheet) -> list[int]:
    hours = hour_columns(sheet.names)
    return [column for column in range(len(sheet.names)) if column not in hours]


def rows_labelled(sheet: Sheet, label: str) -> Sheet | None:
    """The rows that have this label, such as a fuel or a node, in the first column where any has."""
    for column in _other_columns(sheet):
        values, codes = distinct(sheet.cells(column))
        if any(found := [folded(value) == folded(label) for value in values]):
            return sheet.only(np.array(found)[codes])
    return None


def holds_energy(sheet: Sheet) -> bool:
    """Whether a column of totals adds up parts under an hour, as it would not if they were power."""
    hours, days = hour_columns(sheet.names), sheet.sample(_DAYS_COMPARED)
    totals = [
        column for column in _other_columns(sheet) if folded(sheet.names[column]).startswith(("total", "sum"))
    ]
    if len(hours) < 2 * HOURS_PER_DAY or not totals:
        return False
    with np.errstate(all="ignore"):
        sums = np.nansum([read_numbers(days, column).values for column in hours], axis=0)
        agrees = np.isclose(read_numbers(days, totals[0]).values, sums, rtol=1e-3)
    return bool(agrees.mean() > 0.5)


def check_rows_are_days(sheet: Sheet, remarks: Remarks) -> None:
    """Without dates, rows that differ in a label may be other series of one day."""
    others = _other_columns(sheet)
    if find_time_columns(sheet, others, named=False).has_dates:
        return
    if any(has_time_name(sheet, column) or role_of(sheet, column) for column in others):
        return
    labels = [column for column in others if matches(sheet.cells(column), LETTER).any()]
    advice = long_format_advice(sheet, labels)
    if (day := day_in_titles(sheet.titles)) and advice:
        raise InputError(
            f"{sheet.name}: {len(sheet):,} rows are all for {day}, the date in the title. {advice}"
        )
    if advice:
        remarks.warnings.append(
            f"{sheet.name}: the rows have no dates, and are taken for one day each. {advice}"
        )


def one_row_per_hour(sheet: Sheet, remarks: Remarks) -> Sheet:
    """The sheet with a row for each part of a day, whose value is in WIDE_COLUMN."""
    hours, others = hour_columns(sheet.names), _other_columns(sheet)
    day, hour = np.divmod(np.arange(len(sheet) * len(hours)), len(hours))
    order = hour * len(sheet) + day
    values = pa.concat_arrays([sheet.cells(column) for column in hours]).take(order)
    labels = texts(list(hours.values())).take(hour)
    stored = np.zeros((len(day), len(others) + 2), dtype=bool)
    stored[:, -1] = np.concatenate([sheet.grid.is_stored(column, sheet.rows) for column in hours])[order]
    columns = [*(sheet.cells(column).take(day) for column in others), labels, values]
    grid = Grid.of_columns(sheet.grid.origin, columns, sheet.lines[day], stored)
    # The repeated hour is filled on one day of the year.
    is_extra = matches(labels, "DST$|^25$" if len(hours) == HOURS_PER_DAY + 1 else "DST$")
    rows = np.flatnonzero(~(is_extra & is_empty(values)))
    part = "hour" if len(hours) < 2 * HOURS_PER_DAY else "period"
    remarks.notes.append(f"{sheet.name}: each row is a day, with a column per {part}.")
    return Sheet(grid, [*(sheet.names[column] for column in others), part, WIDE_COLUMN], rows, sheet.titles)
