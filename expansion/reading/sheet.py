"""A grid seen as named columns under a header."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from expansion.arrays import Booleans, Integers
from expansion.errors import InputError
from expansion.reading.cells import UNCALCULATED, Texts, first, folded, matches, quoted
from expansion.reading.formats import read_grids
from expansion.reading.grid import Grid
from expansion.reading.header import COMMENT, ROWS_SEARCHED, find_header, is_comment, is_units
from expansion.reading.remarks import Remarks, counted
from expansion.reading.source import SeriesSource

_CELLS_SEARCHED = 100_000
_LONGEST_LABEL = 500


@dataclass(frozen=True)
class Sheet:
    """`rows` are the grid's rows that are in use. Other methods count rows within these."""

    grid: Grid
    names: list[str]
    rows: Integers
    titles: list[list[str]]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def name(self) -> str:
        return self.grid.origin.name

    @property
    def lines(self) -> Integers:
        return self.grid.lines[self.rows]

    def cells(self, column: int) -> Texts:
        return self.grid.column(column, self.rows)

    def cell(self, row: int, column: int) -> str:
        return str(self.grid.column(column, self.rows[[row]])[0].as_py())

    def label(self, column: int) -> str:
        return " ".join(self.names[column][:_LONGEST_LABEL].split())

    @property
    def labels(self) -> list[str]:
        return [self.label(column) for column in range(len(self.names))]

    def place(self, row: int, column: int | None = None) -> str:
        line = int(self.grid.lines[self.rows[row]])
        return self.grid.origin.place(line, None if column is None else self.label(column))

    def only(self, rows: Booleans | Integers | slice) -> "Sheet":
        return replace(self, rows=self.rows[rows])

    def sample(self, size: int) -> "Sheet":
        """Rows from the start and from all the way through."""
        spread = np.linspace(0, len(self) - 1, min(size, len(self))).astype(np.int64)
        return self.only(np.union1d(np.arange(min(size, len(self))), spread))

    def find(self, name: str) -> int | None:
        """The column of this name, exactly or else but for letter case and spaces."""
        alike = self._columns_by_folded_name.get(folded(name), [])
        found = [column for column in alike if self.names[column] == name] or alike
        if len(found) > 1:
            raise InputError(
                f"{self.name}: columns {found[0] + 1} and {found[1] + 1} are both named {name!r}. Rename one."
            )
        return found[0] if found else None

    @cached_property
    def _columns_by_folded_name(self) -> dict[str, list[int]]:
        columns: dict[str, list[int]] = {}
        for column, name in enumerate(self.names):
            columns.setdefault(folded(name), []).append(column)
        return columns


def open_sheets(
    path: Path,
    source: SeriesSource,
    expected: Collection[str],
    remarks: Remarks,
    most_rows: int | None = None,
) -> list[Sheet]:
    """Each sheet of the file, without its titles, comments and empty rows.

    A workbook's sheets are read no further than `most_rows`.
    """
    grids = read_grids(path, source, expected, remarks, most_rows)
    if not (grids := [grid for grid in grids if grid.count_filled().any()]):
        raise InputError(f"{path.name}: the {'file' if source.sheet is None else 'sheet'} is empty.")
    return [under_header(grid, np.flatnonzero(grid.count_filled()), expected) for grid in grids]


def under_header(grid: Grid, filled: Integers, expected: Collection[str]) -> Sheet:
    """The table in these rows of the grid, none of which is empty."""
    searched = max(2, int(np.searchsorted(np.cumsum(grid.widths[filled[:ROWS_SEARCHED]]), _CELLS_SEARCHED)))
    top = [grid.row(row) for row in filled[:searched]]
    header = 0 if grid.lines[filled[0]] == 0 else find_header(top, expected)[0]
    names = top[header]
    if is_comment(names) and folded(names[0]) not in map(folded, expected):
        names = [names[0].lstrip("# "), *names[1:]]
    body = filled[header + 1 :]
    return Sheet(grid, names, body[~matches(grid.column(0, body), COMMENT)], top[:header])


def data_rows(sheet: Sheet, remarks: Remarks) -> Sheet:
    """The sheet without a row of units and without repeats of its header, as in files joined end to end."""
    if sheet.titles:
        remarks.notes.append(f"{sheet.name}: skipped {counted(len(sheet.titles), 'row')} above the header.")
    if len(sheet) and is_units(sheet.grid.row(sheet.rows[0])):
        remarks.notes.append(f"{sheet.place(0)}: skipped a row of units.")
        sheet = sheet.only(slice(1, None))
    repeats = np.arange(len(sheet))
    for column, name in enumerate(sheet.names):
        if len(repeats):
            repeats = repeats[np.array(sheet.only(repeats).cells(column).to_numpy(False) == name.strip())]
    if len(repeats):
        remarks.notes.append(f"{sheet.place(int(repeats[0]))}: skipped a repeat of the header.")
        sheet = replace(sheet, rows=np.delete(sheet.rows, repeats))
    if not len(sheet):
        raise InputError(f"{sheet.name}: there are no rows under the header.")
    return sheet


def check_widths(sheet: Sheet) -> None:
    """Refuses a row with more cells than the header, since its values may have slid into other columns."""
    width = len(sheet.names)
    too_wide = sheet.grid.widths[sheet.rows] > width
    if too_wide.any():
        too_wide &= sheet.grid.count_filled(width)[sheet.rows] > 0
    if too_wide.any():
        row = first(too_wide)
        cells, mark = sheet.grid.row(sheet.rows[row]), sheet.grid.origin.separator or ","
        raise InputError(
            f"{sheet.place(row)}: {len(cells)} cells under a header of {width}: {quoted(mark.join(cells))}. "
            f"Name every column, and put quotes around any number or text that holds a {mark!r}."
        )


def refuse_uncalculated(sheet: Sheet, columns: Collection[int]) -> None:
    for column in columns if sheet.grid.stored is not None else ():
        if (found := matches(sheet.cells(column), f"^{UNCALCULATED}")).any():
            row, more = first(found), int(found.sum()) - 1
            address = sheet.cell(row, column).removeprefix(UNCALCULATED)
            raise InputError(
                f"{sheet.place(row, column)}: the formula in {f'cell {address}' if address else 'this cell'} "
                f"was never calculated{f', like {more:,} more below it' if more else ''}. Open the workbook "
                "in a spreadsheet program, recalculate it and save it, or write values in place of formulas."
            )
