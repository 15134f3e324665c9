"""The numbers of a wanted column, with its empty cells refused or filled."""

import re

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.errors import InputError
from expansion.reading.cells import first, matches, quoted
from expansion.reading.numbers import explain, read_numbers
from expansion.reading.remarks import Remarks, counted, option
from expansion.reading.sheet import Sheet

_CODES_FOR_MISSING = (-999, -9999, -99999)
_ENERGY_UNIT = re.compile(r"(?<!/)(?<!per)(?<!per[ _])(?<!/ )(?<![a-z])[kmg]wh\b", re.IGNORECASE)


def read_values(sheet: Sheet, column: int, decimal: str | None, remarks: Remarks) -> Floats:
    """NaN where a cell is empty."""
    numbers, name = read_numbers(sheet, column, decimal), f"{sheet.name}, column {sheet.label(column)!r}"
    if (
        numbers.doubtful.any()
        and sheet.grid.origin.separator == ","
        and not matches(sheet.cells(column), r"\.").any()
    ):
        remarks.warnings.append(
            f"{name}: the comma in {quoted(sheet.cell(first(numbers.doubtful), column))} is taken for "
            "a thousands "
            f"separator. Set {option('decimal')} to '.' to confirm this, or to ',' if it is a decimal comma."
        )
        numbers = read_numbers(sheet, column, ".")
    if (bad := numbers.unreadable | numbers.doubtful).any():
        row = first(numbers.unreadable if numbers.unreadable.any() else bad)
        problem = explain(sheet, row, column, numbers, f"Set {option('decimal')} to '.' or ','.")
        more = int(numbers.unreadable.sum()) - 1
        raise InputError(problem + (f" The same goes for {counted(more, 'more cell')}." if more > 0 else ""))
    if numbers.decimal == ",":
        remarks.notes.append(f"{sheet.name}: numbers have a decimal comma.")
    if (coded := np.isin(numbers.values, _CODES_FOR_MISSING)).any():
        remarks.warnings.append(
            f"{sheet.place(first(coded), column)}: {numbers.values[first(coded)]:g} is read as a number. "
            "If it stands for a missing value, empty the cell."
        )
    return numbers.values


def filled(values: Floats, sheet: Sheet, rows: Integers, column: int, most: int, remarks: Remarks) -> Floats:
    """The values with runs of up to `most` NaNs interpolated. `rows` are their rows in the sheet."""
    empty = np.isnan(values)
    if not empty.any():
        return values
    if empty.all():
        raise InputError(
            f"{sheet.name}, column {sheet.label(column)!r}: there are no numbers in this column."
        )
    starts, ends = np.flatnonzero(np.diff(empty, prepend=False, append=False)).reshape(-1, 2).T
    if (too_long := ends - starts > most).any():
        start, end = starts[first(too_long)], ends[first(too_long)]
        text = sheet.cell(rows[start], column)
        raise InputError(
            f"{sheet.place(rows[start], column)}: no value{f' ({quoted(text)})' if text else ''}"
            f"{f' in {end - start:,} rows running' if end - start > 1 else ''} ({int(empty.sum()):,} "
            "missing in all). "
            f"Give the values, or set {option('fill_gaps_hours')} to the longest gap to fill along a "
            "straight line."
        )
    remarks.warnings.append(
        f"{sheet.place(rows[starts[0]], column)}: filled {counted(int(empty.sum()), 'missing value')} in "
        f"{counted(len(starts), 'gap')} from the neighbouring values, the first here."
    )
    positions = np.arange(len(values))
    return np.where(empty, np.interp(positions, positions[~empty], values[~empty]), values)


def merged(values: Floats, firsts: Integers, rule: str) -> Floats:
    """One value for each run of rows with the same time. `firsts` are the rows at which the runs begin."""
    if len(firsts) == len(values) or rule == "first":
        return values[firsts]
    if rule == "last":
        return np.asarray(values[np.append(firsts[1:], len(values)) - 1])
    counts = np.add.reduceat((~np.isnan(values)).astype(float), firsts)
    shares = np.nan_to_num(values) / np.repeat(counts.clip(min=1), np.diff(firsts, append=len(values)))
    return np.where(counts, np.add.reduceat(shares, firsts), np.nan)


def warn_if_energy(sheet: Sheet, column: int, row_hours: float, remarks: Remarks) -> None:
    if row_hours != 1 and _ENERGY_UNIT.search(sheet.label(column)):
        remarks.warnings.append(
            f"{sheet.name}, column {sheet.label(column)!r}: this looks like energy per interval. It is read "
            f"as power, so multiply it by {1 / row_hours:.6g}, with {option('scale')}, to get MW."
        )
