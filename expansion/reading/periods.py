"""Rows that each stand for a day, a month or a year."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow.compute as pc

from expansion.arrays import Integers
from expansion.reading.cells import LETTER, Texts, folded, matches, replaced, texts
from expansion.reading.dates import DAY, month_number, read_dates
from expansion.reading.remarks import Remarks, counted, option
from expansion.reading.sheet import Sheet
from expansion.reading.time_columns import TimeColumns, has_time_name, role_of

# Stands in for the year of a table that has only months. It has no 29 February.
_ANY_YEAR = "2001"
_MONTHS_PER_YEAR = 12
_YEAR, _MONTH, _MONTH_NAME = r"((?:19|20)\d\d)", r"(0?[1-9]|1[012])", rf"({LETTER}{{3,10}})\.?"
_YEAR_AND_MONTH = (
    (rf"^{_YEAR}(?:[-/.]|-?M){_MONTH}$", r"\1-\2-1"),
    (rf"^{_MONTH}[-/.]{_YEAR}$", r"\2-\1-1"),
    (rf"^{_YEAR}(0[1-9]|1[012])$", r"\1-\2-1"),
    (rf"^{_MONTH_NAME}[-/, ]+{_YEAR}$", r"1 \1 \2"),
    (rf"^{_YEAR}[-/ ]{_MONTH_NAME}$", r"1 \2 \1"),
    (rf"^{_MONTH_NAME}[-/ ]'?(\d\d)$", r"1 \1 \2"),
)


@dataclass(frozen=True)
class Periods:
    """When each row's period begins and ends, in seconds since 1970 on whichever clock the case keeps."""

    begins: Integers
    ends: Integers
    name: str


def periods_of_dates(sheet: Sheet, midnights: Integers, ending: bool | None, remarks: Remarks) -> Periods:
    """A row per calendar month or year stands for all of it, whichever of its days is stamped."""
    days = midnights.astype("M8[s]")
    distances = np.diff(np.unique(midnights)).astype(np.int64) // DAY
    usual_days = int(np.sort(distances)[(len(distances) - 1) // 2]) if len(distances) else 1
    for name, unit, lengths in (("month", "M8[M]", range(28, 33)), ("year", "M8[Y]", range(362, 369))):
        periods = days.astype(unit)
        if usual_days in lengths and len(np.unique(periods)) == len(distances) + 1:
            begins, ends = (edge.astype("M8[s]").astype(np.int64) for edge in (periods, periods + 1))
            return Periods(begins, ends, name)
    if not len(distances) or distances.min() == 1 or usual_days < 7:
        return Periods(midnights, midnights + DAY, "day")
    if ending is None:
        remarks.warnings.append(
            f"{sheet.name}: the dates are {counted(usual_days, 'day')} apart, and each is taken for the "
            f"first day of its period. Set {option('hour_ending')} to say if it is the first or the last."
        )
    dates = np.unique(midnights)
    beyond = int(distances.max(initial=0, where=distances <= usual_days + 2)) * DAY
    edges = np.append(dates[0] - beyond, dates) + DAY if ending else np.append(dates, dates[-1] + beyond)
    rows = np.searchsorted(dates, midnights)
    begins, ends = edges[rows], edges[rows + 1]
    if ending:
        return Periods(np.maximum(begins, ends - beyond), ends, "period")
    return Periods(begins, np.minimum(ends, begins + beyond), "period")


def first_days(sheet: Sheet, times: TimeColumns, candidates: Collection[int]) -> tuple[Integers, bool] | None:
    """For a row per month or year, each one's first midnight, and whether the file names no year."""
    if len(sheet) < 2 or times.parts.keys() - {"year", "month"}:
        return None
    for column in candidates:
        is_named = has_time_name(sheet, column) or role_of(sheet, column) in ("month", "period")
        if (dates := _spelled_months(sheet.cells(column), is_named)) is not None:
            return read_dates(dates, None, partial(sheet.place, column=column))[0], False
    years, months = (
        replaced(sheet.cells(times.parts[role]), r"\.0+$", "") if role in times.parts else None
        for role in ("year", "month")
    )
    if years is None and (months is None or len(sheet) != _MONTHS_PER_YEAR):
        return None
    if months is not None:
        months = texts(
            [month if month.isdecimal() else str(month_number(month)) for month in months.to_pylist()]
        )
    dates = pc.binary_join_element_wise(
        _ANY_YEAR if years is None else years, "1" if months is None else months, "1", "-"
    )
    if not matches(dates, rf"^{_YEAR}-{_MONTH}-1$").all() or len(dates.unique()) < len(dates):
        return None
    return read_dates(dates, None, sheet.place)[0], years is None


def _spelled_months(cells: Texts, is_named: bool) -> Texts | None:
    """Cells such as 2019-01 or Jan 2019 as dates. Digits alone need a column name that speaks of time."""
    for pattern, date in _YEAR_AND_MONTH:
        if not matches(cells, pattern).all() or not (is_named or matches(cells, r"[^\d.]").all()):
            continue
        names = [re.sub(r"[\d\W]", "", folded(cell)) for cell in cells[:2].to_pylist()]
        # Jan-01 and Jan-02 are days without a year.
        if _MONTH_NAME not in pattern or (all(map(month_number, names)) and names[0] != names[1]):
            return replaced(cells, pattern, date)
    return None
