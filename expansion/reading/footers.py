"""Totals and remarks under a table."""

import re

import numpy as np

from expansion.reading.header import looks_like_data
from expansion.reading.numbers import read_numbers
from expansion.reading.sheet import Sheet

MOST_FOOTER_ROWS = 50
_TOTALS = "totals?|totale|totaal|sum|summe|somme|suma|gesamt"
_STATISTICS = "average|avg|mean|mittelwert|moyenne|max|maximum|min|minimum|peak|count"
_ROW_COUNT = re.compile(r"\d+ (lines|rows|records)", re.IGNORECASE)
_REMARK = re.compile(r"[*©(]|.*(: |:$|https?:)|(\S+ +){2}\S|(notes?|sources?|end)\b", re.IGNORECASE)


def is_summary(sheet: Sheet, row: int, *, totals_only: bool = False) -> bool:
    """Whether the row is labelled as a total, a mean or the like."""
    kinds = _TOTALS if totals_only else f"{_TOTALS}|{_STATISTICS}"
    label = rf"(?i)(grand |annual |sub-?)?({kinds})\b.{{0,20}}"
    return any(re.fullmatch(label, cell.strip()) for cell in sheet.grid.row(sheet.rows[row]))


def is_prose(cell: str) -> bool:
    return _REMARK.match(cell.strip()[:200]) is not None


def is_remark(sheet: Sheet, row: int) -> bool:
    """Whether the row begins with prose, and holds no more data than a label's value."""
    cells = [cell.strip()[:200] for cell in sheet.grid.row(sheet.rows[row]) if cell.strip()]
    has_data = any(map(looks_like_data, cells)) and not (len(cells) == 2 and cells[0].endswith(":"))
    return not has_data and (is_prose(cells[0]) or _ROW_COUNT.fullmatch(cells[-1]) is not None)


def sums_the_rows_above(sheet: Sheet, row: int, columns: list[int]) -> bool:
    """Whether the row holds the sum of any of these columns, to the rounding of a displayed total."""
    for column in columns:
        values = read_numbers(sheet.only(slice(row + 1)), column).values
        above = values[:-1][~np.isnan(values[:-1])]
        with np.errstate(all="ignore"):
            if np.count_nonzero(above) and np.isclose(values[-1], above.sum(), rtol=1e-4, atol=0):
                return True
    return False
