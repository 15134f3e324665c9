"""Choosing a sheet's rows: by `where`, and without what stands above and below the data."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from expansion.arrays import Booleans
from expansion.errors import InputError, suggest
from expansion.reading.cells import LETTER, distinct, folded, matches
from expansion.reading.footers import (
    MOST_FOOTER_ROWS,
    is_prose,
    is_remark,
    is_summary,
    sums_the_rows_above,
)
from expansion.reading.header import HOURS_PER_DAY, WIDE_COLUMN, hour_columns, looks_like_data
from expansion.reading.numbers import is_empty, read_numbers
from expansion.reading.remarks import Remarks, counted
from expansion.reading.sheet import Sheet, refuse_uncalculated

_MOST_VALUES_COMPARED = 20_000
_SAMPLE_SIZE = 200


def column_for(sheet: Sheet, name: str, option_name: str) -> int:
    column = sheet.find(name)
    if column is None:
        labels = filter(None, sheet.labels)
        raise InputError(
            f"{sheet.name}: no column {name!r}, which {option_name} names. {suggest(name, labels)}"
        )
    return column


def layout_hint(sheet: Sheet, name: str) -> str:
    """Why the sheet has no column of this name, if its layout is the reason."""
    if hour_columns(sheet.names):
        return (
            f"{sheet.name} has a column per hour of the day: ask for them all as {WIDE_COLUMN!r}, "
            "or for some rows by their label."
        )
    if all(map(looks_like_data, filter(None, sheet.labels))):
        return f"{sheet.name} seems to have no header: add a first row that names the columns."
    sample = sheet.sample(_SAMPLE_SIZE)
    for column, label in enumerate(sheet.labels[:_SAMPLE_SIZE]):
        if name in sample.cells(column).to_pylist():
            return f'It is a value in {label!r}: ask for the numbers, with where (--where "{label}={name}").'
    return ""


def selected(sheet: Sheet, where: Mapping[str, str | Sequence[str]], remarks: Remarks) -> Sheet:
    """The rows in which each column has its value, or one of its values, in any letter case."""
    whole = sheet
    choices = {name: [value] if isinstance(value, str) else value for name, value in where.items()}
    for name, allowed in choices.items():
        column = column_for(sheet, name, "where (--where)")
        refuse_uncalculated(sheet, [column])
        values, codes = distinct(sheet.cells(column))
        plain = [_plain(each) for each in values]
        for value in allowed:
            if _plain(value) not in plain:
                hint = suggest(value, (each[:200] for each in values[:_MOST_VALUES_COMPARED]))
                which = "no row" if sheet is whole else "none of the rows kept so far"
                raise InputError(f"{sheet.name}: {which} has {value!r} in column {name!r}. {hint}")
        sheet = sheet.only(np.isin(plain, [_plain(value) for value in allowed])[codes])
    if where:
        wanted = " and ".join(f"{name} is {' or '.join(map(repr, each))}" for name, each in choices.items())
        remarks.notes.append(f"{sheet.name}: kept {counted(len(sheet), 'row')} where {wanted}.")
    return sheet


def _plain(value: str) -> str:
    return folded(value).removesuffix(".0")


def all_empty(sheet: Sheet, columns: list[int]) -> Booleans:
    empty = np.ones(len(sheet), dtype=bool)
    for column in columns:
        empty &= is_empty(sheet.cells(column))
    return empty


def between_head_and_foot(
    sheet: Sheet, time_columns: list[int], wanted: list[int], remarks: Remarks, *, hourly: bool
) -> Sheet:
    """The sheet without further header rows, totals and remarks. A row that may be data stays."""

    def has_time(row: int, columns: list[int] = time_columns) -> bool:
        one = sheet.only(slice(row, row + 1))
        return any(
            matches(one.cells(column), rf"^\W?({LETTER}{{1,10}}\.?,?[ -]?){{0,2}}\d")[0] for column in columns
        )

    def has_numbers(row: int) -> bool:
        one = sheet.only(slice(row, row + 1))
        return any(matches(one.cells(column), r"^\PL*\d")[0] for column in wanted)

    def may_be_a_value(row: int) -> bool:
        """Words with a number, such as "about 3 MW", right under an unfinished day."""
        follows = sheet.rows[row] == sheet.rows[row - 1] + 1 and has_numbers(row - 1)
        worded = any(re.fullmatch(r"[^:]*\d[^:]*", sheet.cell(row, column)[:200]) for column in wanted)
        return bool(follows and worded and row % HOURS_PER_DAY)

    def is_foot(row: int) -> bool:
        if not time_columns:
            # A time slice may well be named "peak".
            return (
                is_summary(sheet, row, totals_only=not hourly)
                or (is_remark(sheet, row) and not may_be_a_value(row))
                or _is_bare_total(sheet, row, wanted, remarks)
            )
        if has_time(row):
            is_labelled = is_summary(sheet, row) and not has_time(row, time_columns[:1])
            return is_labelled or (is_remark(sheet, row) and not has_numbers(row))
        return (
            not has_numbers(row)
            or is_prose(sheet.cell(row, time_columns[0]))
            or is_summary(sheet, row)
            or sums_the_rows_above(sheet, row, wanted)
        )

    start, end = 0, len(sheet)
    while (
        time_columns
        and start < min(end - 1, MOST_FOOTER_ROWS)
        and not (has_time(start) or has_numbers(start))
    ):
        start += 1
    while end > max(start + 1, len(sheet) - MOST_FOOTER_ROWS) and is_foot(end - 1):
        end -= 1
    if start:
        remarks.notes.append(f"{sheet.place(0)}: skipped {counted(start, 'more row')} of header.")
    if end < len(sheet):
        remarks.notes.append(
            f"{sheet.place(end)}: skipped {counted(len(sheet) - end, 'row')} of totals or remarks."
        )
    return sheet.only(slice(start, end))


def _is_bare_total(sheet: Sheet, row: int, wanted: list[int], remarks: Remarks) -> bool:
    """A last row after whole days that equals their sum, and is too far above them for an accident."""
    columns = wanted or list(range(len(sheet.names)))
    if row % HOURS_PER_DAY or not sums_the_rows_above(sheet, row, columns):
        return False
    values = [read_numbers(sheet.only(slice(row + 1)), column).values for column in columns]
    if not any(abs(each[-1]) > 2 * np.abs(np.nan_to_num(each[:-1])).max() for each in values):
        return False
    remarks.warnings.append(f"{sheet.place(row)}: this row is the sum of those above it, and is left out.")
    return True
