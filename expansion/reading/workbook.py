"""The sheets of an Excel workbook as grids."""

import datetime as dt
import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from expansion.errors import InputError, suggest
from expansion.reading.archive import explaining_damage
from expansion.reading.cells import folded, texts
from expansion.reading.grid import Grid, Origin

_ROWS_PER_CHUNK = 5_000
_HALF_SECOND = dt.timedelta(milliseconds=500)
# Excel shows a time of day of 24:00 as the first day of its calendar.
_FIRST_DAYS = (dt.date(1899, 12, 31), dt.date(1900, 1, 1))


def read_workbook(file: io.BytesIO, name: str, sheet: str | None, most_rows: int | None) -> list[Grid]:
    """The named sheet, or else every visible one that is not empty."""
    with explaining_damage(name, "workbook", CalamineError, OverflowError):
        try:
            return list(_grids(CalamineWorkbook.from_filelike(file), name, sheet, most_rows))
        except BaseException as error:
            # A failure in calamine's Rust code is no Exception, and its class cannot be imported.
            if type(error).__name__ == "PanicException":
                raise CalamineError(str(error)) from None
            raise


def _grids(book: CalamineWorkbook, name: str, wanted: str | None, most_rows: int | None) -> Iterator[Grid]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        chosen = [sheet for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    elif not (chosen := [sheet for sheet in sheets if folded(sheet.name) == folded(wanted)][:1]):
        raise InputError(f"{name}: no sheet {wanted!r}. {suggest(wanted, book.sheet_names)}")
    for sheet in chosen:
        origin = Origin(
            name if len(sheets) == 1 else f"{name}, sheet {sheet.name!r}", "row", sheet=sheet.name
        )
        content = book.get_sheet_by_name(sheet.name)
        if content.start is not None:
            yield _grid(content, origin, most_rows)


def _grid(sheet: CalamineSheet, origin: Origin, most_rows: int | None) -> Grid:
    rows = islice(sheet.iter_rows(), most_rows)
    chunks, stored, widths = [], [], [0]
    while chunk := list(islice(rows, _ROWS_PER_CHUNK)):
        values = [value for row in chunk for value in row]
        chunks.append(texts([_as_text(value) for value in values]))
        stored.append(np.array([type(value) in (int, float) for value in values], dtype=bool))
        widths += map(len, chunk)
    lines = np.arange(1, len(widths))
    return Grid(origin, pa.concat_arrays(chunks), np.cumsum(widths), lines, np.concatenate(stored))


def _as_text(value: Any) -> str:
    """Times are stored as fractions of a day, so they are rounded to the second."""
    if isinstance(value, str):
        return value
    if isinstance(value, int | float):
        return repr(value).lower().removesuffix(".0")
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, dt.datetime):
        return (value + _HALF_SECOND).isoformat(" ", "seconds")
    return "24:00:00" if value in _FIRST_DAYS else str(value)
