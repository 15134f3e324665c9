"""The tables as one workbook, in which text is never a formula or a link."""

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from expansion.report.document import Document

MOST_ROWS = 1_048_575
"""What a sheet holds below its header."""
_CREATED = datetime(2000, 1, 1, tzinfo=UTC)  # Fixed, so that the same results give the same file.


def write_workbook(
    document: Document,
    tables: Mapping[str, pd.DataFrame],
    meanings: Mapping[str, Mapping[str, str]],
    file: Path,
) -> None:
    """The answer, a sheet for each table, and what each column means."""
    summary: list[Sequence[Any]] = [[sentence] for sentence in document.answer]
    summary += ([text] for notice in document.notices for text in (notice.text, *notice.details))
    summary += (
        [f"The table {name} has more rows than a sheet holds. It is in {name}.csv."]
        for name, table in tables.items()
        if len(table) > MOST_ROWS
    )
    columns = [
        (name, column, meanings[name].get(column, "The value of this key.").replace("`", ""))
        for name, table in tables.items()
        for column in table.columns
    ]
    try:
        with Workbook(file, {"constant_memory": True, "tmpdir": str(file.parent)}) as workbook:
            workbook.set_properties({"created": _CREATED})
            sheets = _Sheets(workbook)
            sheets.add("summary", [document.title], summary, [120])
            for name, table in tables.items():
                if len(table) <= MOST_ROWS:
                    cells = zip(*(table[column].tolist() for column in table.columns), strict=True)
                    sheets.add(name, list(table.columns), cells, _widths(table))
            sheets.add("columns", ["table", "column", "meaning"], columns, [14, 38, 120])
    except FileCreateError as error:
        raise error.args[0] from None


def _widths(table: pd.DataFrame) -> list[int]:
    def longest(column: str) -> int:
        is_text = isinstance(table[column].dtype, pd.StringDtype)
        return max(map(len, table[column].dropna().unique()), default=0) if is_text else 12

    return [min(max(len(column), longest(column)) + 3, 60) for column in table.columns]


class _Sheets:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._header = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#eef1f5"})
        self._wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})
        self._plain = workbook.add_format()

    def add(
        self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]], widths: Sequence[int]
    ) -> None:
        sheet = self._workbook.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for column, (title, width) in enumerate(zip(header, widths, strict=True)):
            sheet.set_column(column, column, width)
            self._write_text(sheet, 0, column, title, self._header)
        style, row = self._wrapped if len(header) == 1 else self._plain, 0
        for row, cells in enumerate(rows, start=1):
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    self._write_text(sheet, row, column, cell, style)
                elif isinstance(cell, bool):
                    sheet.write_boolean(row, column, cell)
                elif cell is not pd.NA and math.isfinite(cell):
                    sheet.write_number(row, column, cell)
        if len(header) > 1:
            sheet.autofilter(0, 0, row, len(header) - 1)

    def _write_text(self, sheet: Any, row: int, column: int, text: str, style: Any) -> None:
        text = text.encode(errors="backslashreplace").decode()
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would pass this on as its own XML for rich text.
            sheet.write_rich_string(row, column, text[:1], self._plain, text[1:], style)
        else:
            sheet.write_string(row, column, text, style)
