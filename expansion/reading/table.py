"""Tables that are not series: a row per plant or technology."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.cells import UNCALCULATED, distinct, folded, is_filled
from expansion.reading.footers import MOST_FOOTER_ROWS, is_remark, is_summary, sums_the_rows_above
from expansion.reading.header import ROWS_SEARCHED
from expansion.reading.numbers import Numbers, explain, read_numbers
from expansion.reading.remarks import Remarks, option
from expansion.reading.selection import column_for, selected
from expansion.reading.sheet import Sheet, check_widths, data_rows, open_sheets, refuse_uncalculated
from expansion.reading.source import SeriesSource

_REMEDY = "Write it without a thousands separator, or with a fourth decimal."


class _Columns:
    """A sheet's columns by name, each parsed when it is first asked for."""

    def __init__(self, sheet: Sheet, positions: dict[str, int]) -> None:
        self.sheet = sheet
        self.positions = positions
        self._texts: dict[str, list[str]] = {}
        self._numbers: dict[str, Numbers] = {}

    def texts(self, name: str) -> list[str]:
        if name not in self._texts:
            self._texts[name] = self.sheet.cells(self.positions[name]).to_pylist()
        return self._texts[name]

    def numbers(self, name: str) -> Numbers:
        if name not in self._numbers:
            self._numbers[name] = read_numbers(self.sheet, self.positions[name])
        return self._numbers[name]


@dataclass(frozen=True)
class Row:
    """One row. An empty cell, and a column that the table lacks, give None."""

    place: str
    _columns: _Columns = field(repr=False)
    _index: int = field(repr=False)

    def text(self, column: str) -> str | None:
        if column not in self._columns.positions:
            return None
        text = self._columns.texts(column)[self._index]
        if text.startswith(UNCALCULATED):
            refuse_uncalculated(
                self._columns.sheet.only(np.array([self._index])), [self._columns.positions[column]]
            )
        return text or None

    def number(self, column: str) -> float | None:
        if self.text(column) is None:
            return None
        numbers = self._columns.numbers(column)
        if np.isnan(value := numbers.values[self._index]):
            sheet, position = self._columns.sheet, self._columns.positions[column]
            raise InputError(explain(sheet, self._index, position, numbers, _REMEDY))
        return float(value)

    def is_number(self, column: str) -> bool:
        """Also true of a doubtful number such as 1.234, which `number` refuses with the reason."""
        if self.text(column) is None:
            return False
        numbers = self._columns.numbers(column)
        return bool(numbers.doubtful[self._index] or not np.isnan(numbers.values[self._index]))


@dataclass(frozen=True)
class Table:
    """`notes` tell how the file was understood, and which rows were skipped."""

    columns: list[str]
    rows: list[Row]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_table(
    path: Path,
    expected: Collection[str] = (),
    *,
    sheet: str | None = None,
    where: Mapping[str, str | Sequence[str]] | None = None,
    ignore_others: bool = False,
) -> Table:
    """The table in a CSV, TSV, xlsx or Parquet file, or those of its rows that `where` chooses.

    The `expected` names find the header and the sheet. A column that differs from one of them only in
    letter case, spaces and underscores is given that name. With `ignore_others`, other columns need no name
    of their own.
    """
    remarks, where = Remarks(), where or {}
    names = [*expected, *where]
    found = _best_sheet(open_sheets(path, SeriesSource(file=str(path), sheet=sheet), names, remarks), names)
    found = _without_footer(data_rows(found, remarks), remarks)
    check_widths(found)
    whole, found = found, selected(found, where, remarks)
    if len(found) > limits.TABLE_ROWS:
        raise InputError(f"{found.name}: the table is over the limit of {limits.TABLE_ROWS:,} rows.")
    columns = _Columns(found, _positions(found, expected, ignore_others))
    rows = [Row(found.place(index), columns, index) for index in range(len(found))]
    return Table(list(columns.positions), rows, tuple(remarks.notes), tuple(_near_misses(whole, where)))


def _near_misses(sheet: Sheet, where: Mapping[str, str | Sequence[str]]) -> Iterator[str]:
    """A footnote's mark or a full stop after a label would take its row out unseen."""
    for name, values in where.items():
        wanted = set(map(folded, [values] if isinstance(values, str) else values))
        for label in distinct(sheet.cells(column_for(sheet, name, "where")))[0]:
            if folded(label) not in wanted and folded(label).strip(".,;:*†'\"") in wanted:
                yield f"{sheet.name}: rows whose {name!r} is {label!r} are left out, as where lacks it"


def table_headers(path: Path, expected: Collection[str] = ()) -> dict[str, list[str]]:
    """The column names of each visible sheet. A file that is no workbook has one sheet, named ""."""
    sheets = open_sheets(path, SeriesSource(file=str(path)), expected, Remarks(), most_rows=ROWS_SEARCHED)
    return {sheet.grid.origin.sheet: sheet.labels for sheet in sheets}


def _best_sheet(sheets: list[Sheet], expected: Collection[str]) -> Sheet:
    wanted = set(map(folded, expected))
    hits = [len(wanted.intersection(map(folded, sheet.names))) for sheet in sheets]
    best = [sheet for sheet, count in zip(sheets, hits, strict=True) if count == max(hits)]
    if len(best) > 1 and max(hits):
        raise InputError(
            f"{best[0].name} and {best[1].name} could each be the table. Choose one with {option('sheet')}."
        )
    return best[0]


def _without_footer(sheet: Sheet, remarks: Remarks) -> Sheet:
    """A plant may be named Total or Peak, so a row of totals must also add up."""
    filled = sheet.grid.count_filled()
    for _ in range(min(MOST_FOOTER_ROWS, len(sheet) - 1)):
        last = len(sheet) - 1
        is_sparse = filled[sheet.rows[last]] == 1 < filled[sheet.rows[0]]
        is_total = is_summary(sheet, last) and _is_total(sheet, last)
        if not (is_total or (is_sparse and is_remark(sheet, last))):
            break
        remarks.notes.append(f"{sheet.place(last)}: skipped a {'row of totals' if is_total else 'remark'}.")
        sheet = sheet.only(slice(last))
    return sheet


def _is_total(sheet: Sheet, row: int) -> bool:
    is_named_total = any(
        folded(cell).rstrip("s:") in ("total", "sum") for cell in sheet.grid.row(sheet.rows[row])
    )
    return (row > 1 or is_named_total) and sums_the_rows_above(sheet, row, list(range(len(sheet.names))))


def _positions(sheet: Sheet, expected: Collection[str], ignore_others: bool) -> dict[str, int]:
    spelling = {folded(name): name for name in expected}
    positions: dict[str, int] = {}
    for column in range(len(sheet.names)):
        label = sheet.label(column)
        name = label if label in expected else spelling.get(folded(label), label)
        if ignore_others and name not in expected and (name in positions or not name):
            continue
        if name in positions:
            raise InputError(
                f"{sheet.name}: columns {positions[name] + 1} and {column + 1} are both named "
                f"{name!r}. Rename one."
            )
        if name:
            positions[name] = column
        elif is_filled(sheet.cells(column)).any() and not _is_row_count(sheet, column):
            raise InputError(f"{sheet.name}: column {column + 1} has values but no name in the header.")
    return positions


def _is_row_count(sheet: Sheet, column: int) -> bool:
    """pandas and R write their row numbers as a first column without a name."""
    return column == 0 and all(cell.isdecimal() for cell in sheet.cells(column).to_pylist())
