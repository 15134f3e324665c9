"""Numbers as people and spreadsheets write them."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from expansion.arrays import Booleans, Floats
from expansion.reading.cells import Texts, first, is_filled, matches, quoted, replaced
from expansion.reading.sheet import Sheet

_ROWS_SAMPLED = 200
_COLUMNS_SAMPLED = 200
_NO_VALUE = r"(?i)^(|[-–—.]+|#?n/?[ae]|n\.a\.|nan|null|none|missing|<na>|#nv)$"
_EITHER_MARK = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}%?$"
_TIDYING = (
    (r"^=?\"(.*)\"$|^'(.*)$", r"\1\2"),
    (r"[−–‐‑]", "-"),
    (r"^([-+(]?)\s*[$€£]\s*|\s*[$€£]$", r"\1"),
    (r"^\((.*)\)$|^([\d.,]+)-$", r"-\1\2"),
    (r"\s+%$", "%"),
    (r"[\s'’]", " "),
)


def _pattern(decimal: str) -> str:
    thousands = "," if decimal == "." else r"\."
    in_threes = rf"[1-9]\d{{0,2}}(({thousands}\d{{3}})+|( \d{{3}})+)"
    in_lakhs = r"|[1-9]\d?(,\d\d)+,\d{3}" if decimal == "." else ""
    whole = rf"(\d+|{in_threes}{in_lakhs})"
    return rf"^[-+]?({whole}(\{decimal}\d*)?|\{decimal}\d+)([eE][-+]?\d{{1,3}}|%)?$"


@dataclass(frozen=True)
class Numbers:
    """A column's values, with NaN where a cell is empty, unreadable or doubtful.

    A doubtful cell, such as 1.234, is a number with either decimal mark, and nothing in the file tells which.
    """

    values: Floats
    unreadable: Booleans
    doubtful: Booleans
    decimal: str


def read_numbers(sheet: Sheet, column: int, decimal: str | None = None) -> Numbers:
    cells, stored = sheet.cells(column), sheet.grid.is_stored(column, sheet.rows)
    none = np.zeros(len(cells), dtype=bool)
    points_are_decimal = decimal == "." or (decimal is None and sheet.grid.origin.separator == ",")
    if (points_are_decimal or stored.all()) and (plain := _plain(cells)) is not None:
        return Numbers(np.where(np.isinf(plain), np.nan, plain), np.isinf(plain), none, ".")
    no_value = matches(cells, _NO_VALUE)
    cells = _tidied(cells)
    typed = cells.filter(~stored)
    decimal = decimal or _mark_shown(typed) or _mark_of_grouping(typed)
    doubtful = none if decimal else ~stored & matches(cells, _EITHER_MARK)
    if doubtful.any() and (decimal := _mark_of_file(sheet, cells.filter(doubtful))):
        doubtful = none
    decimal = decimal or "."
    readable = ~stored & ~doubtful & matches(cells, _pattern(decimal))
    spelled = pc.if_else(stored, cells, pc.if_else(readable, _with_point(cells, decimal), ""))
    values = np.array(_floats(spelled))
    values[np.isinf(values)] = np.nan
    return Numbers(values, np.isnan(values) & ~no_value & ~doubtful, doubtful, decimal)


def is_empty(cells: Texts) -> Booleans:
    return matches(cells, _NO_VALUE)


def explain(sheet: Sheet, row: int, column: int, numbers: Numbers, remedy: str) -> str:
    """Why a cell gave no number. `remedy` says how to settle a doubtful one."""
    text = sheet.cell(row, column)
    start = f"{sheet.place(row, column)}: {quoted(text)}"
    if numbers.doubtful[row]:
        return (
            f"{start} could have a decimal mark or a thousands separator, "
            f"and the file does not show which. {remedy}"
        )
    other = "," if numbers.decimal == "." else "."
    if matches(_tidied(sheet.only(slice(row, row + 1)).cells(column)), _pattern(other))[0] and other in text:
        return f"{start} is not a number with {numbers.decimal!r} as the decimal mark, as the others have."
    return f"{start} is not a number."


def _floats(cells: Texts) -> Floats:
    return np.asarray(pc.if_else(is_filled(cells), cells, "nan").cast(pa.float64()).to_numpy())


def _plain(cells: Texts) -> Floats | None:
    try:
        return _floats(cells)
    except pa.ArrowInvalid:
        return None


def _tidied(cells: Texts) -> Texts:
    if not matches(cells, r"[^\d.,eE+-]|\d-$").any():
        return cells
    cells = pc.utf8_normalize(pc.if_else(matches(cells, r"[⁰¹²³⁴-⁹₀-₉①-⑳]"), "?", cells), "NFKC")
    for pattern, replacement in _TIDYING:
        cells = replaced(cells, pattern, replacement)
    return cells


def _with_point(cells: Texts, decimal: str) -> Texts:
    """A percentage becomes an exponent, so that 17.27% is the same float as 0.1727."""
    for old, new in ((" ", ""), ("," if decimal == "." else ".", ""), (",", "."), ("%", "e-2")):
        cells = pc.replace_substring(cells, old, new)
    return cells


def _marks_shown(cells: Texts) -> dict[str, int]:
    """For each decimal mark, how many cells are numbers with it and not with the other."""
    point, comma = matches(cells, _pattern(".")), matches(cells, _pattern(","))
    counts = {".": int((point & ~comma).sum()), ",": int((comma & ~point).sum())}
    return {mark: count for mark, count in counts.items() if count}


def _mark_shown(cells: Texts) -> str | None:
    counts = _marks_shown(cells)
    return max(counts, key=counts.__getitem__, default=None)


def _mark_of_grouping(cells: Texts) -> str | None:
    """Beside a bare 987, the last zero of 1,230 shows thousands: decimals keep all such zeros or none."""
    padded = matches(cells, r"^[-+]?[1-9]\d{0,2}[.,]\d\d0$")
    if padded.any() and matches(cells, r"^[-+]?[1-9]\d\d$").any() and not matches(cells, r"\d{4}").any():
        return "." if "," in cells[first(padded)].as_py() else ","
    return None


def _mark_of_file(sheet: Sheet, doubtful: Texts) -> str | None:
    """The one decimal mark that other columns show. Failing that, a point between commas is decimal."""
    sample = sheet.sample(_ROWS_SAMPLED)
    typed = [
        sample.cells(column).filter(~sample.grid.is_stored(column, sample.rows))
        for column in range(min(len(sheet.names), _COLUMNS_SAMPLED))
    ]
    shown = _marks_shown(_tidied(pa.concat_arrays(typed)))
    if len(shown) == 1:
        return next(iter(shown))
    return "." if sheet.grid.origin.separator == "," and not matches(doubtful, ",").any() else None
