"""Sheets laid out as printed reports: one table under another, and columns lined up with runs of tabs."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from expansion.errors import InputError
from expansion.reading.cells import first, folded, is_filled, texts
from expansion.reading.grid import Grid
from expansion.reading.header import has_data
from expansion.reading.remarks import Remarks
from expansion.reading.sheet import Sheet, under_header

# A smaller table is taken for a title or a footnote.
_FEWEST_ROWS = 12
_MOST_TITLE_ROWS = 4
_MOST_TABLES = 100
_MOST_PADDED_CELLS = 1_000_000


def tables_in(sheet: Sheet, expected: Collection[str], remarks: Remarks) -> list[Sheet]:
    """The sheet's tables. Another begins where an empty row is followed by a header with other names."""
    grid = sheet.grid
    filled = np.flatnonzero(grid.count_filled())
    after_gaps = np.flatnonzero(np.diff(filled) > 1) + 1
    starts = [0]
    for start in after_gaps[:_MOST_TABLES]:
        if start - starts[-1] <= _FEWEST_ROWS or not _is_data(grid, filled[start - _FEWEST_ROWS : start]):
            continue
        top = [grid.row(row) for row in filled[start : start + _MOST_TITLE_ROWS + 1]]
        header = next((at for at, row in enumerate(top) if has_data(row)), 0) - 1
        body = filled[start + header + 1 :][:_FEWEST_ROWS]
        above = under_header(grid, filled[starts[-1] : start], expected).names
        names = [_names(row) for row in top[: header + 1]]
        if any(len(each) > 1 for each in names) and _names(above) not in names and _is_data(grid, body):
            starts.append(int(start))
    if len(starts) == 1:
        return [_without_padding(sheet, remarks)]
    tables = [under_header(grid, rows, expected) for rows in np.split(filled, starts[1:])]
    for start in starts[1:]:
        remarks.notes.append(
            f"{grid.origin.place(int(grid.lines[filled[start]]))}: another table begins here."
        )
    later = [replace(table, titles=[*tables[0].titles, *table.titles]) for table in tables[1:]]
    return [_without_padding(table, remarks) for table in (tables[0], *later)]


def _names(row: list[str]) -> list[str]:
    return [folded(cell) for cell in row if cell.strip()]


def _is_data(grid: Grid, rows: np.ndarray) -> bool:
    """Whether these are enough rows, each of which begins with a number or a date."""
    cells = ([cell for cell in grid.row(row) if cell.strip()] for row in rows)
    return len(rows) == _FEWEST_ROWS and all(has_data(row[:2]) for row in cells)


def _without_padding(sheet: Sheet, remarks: Remarks) -> Sheet:
    """Where a long name takes fewer tabs than its numbers do, they would be read under another name."""
    width = len(sheet.names)
    if sheet.grid.origin.separator != "\t" or not 0 < len(sheet) * width <= _MOST_PADDED_CELLS:
        return sheet
    named = np.array([bool(name.strip()) for name in sheet.names])
    if named[first(named) :].all():
        return sheet
    sample = sheet.sample(_FEWEST_ROWS)
    used = np.array([is_filled(sample.cells(column)).mean() > 0.5 for column in range(width)])
    inner = slice(first(named), width - first(named[::-1]))
    if not ((named & ~used).any() and (used & ~named)[inner.start :].any() and (~named & ~used)[inner].any()):
        return sheet
    rows = [[cell for cell in sheet.grid.row(row) if cell.strip()] for row in sheet.rows]
    for row, cells in enumerate(rows):
        if len(cells) != named.sum() and has_data(cells):
            raise InputError(
                f"{sheet.place(row)}: {len(cells)} values under {named.sum()} names, which runs of tabs line "
                "up, so their columns cannot be told. Save the table with one tab between cells."
            )
    remarks.notes.append(f"{sheet.name}: runs of tabs line up the columns, and count as one.")
    cells_in_order = texts([cell for cells in rows for cell in cells])
    grid = Grid(sheet.grid.origin, cells_in_order, np.cumsum([0, *map(len, rows)]), sheet.lines)
    return Sheet(grid, [name for name in sheet.names if name.strip()], np.arange(len(rows)), sheet.titles)
