"""The times of a sheet's rows, as its clocks show them."""

import datetime as dt
import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from expansion.arrays import Booleans, Integers
from expansion.case.reading.cells import (
    Texts,
    distinct,
    first,
    flags,
    folded,
    is_filled,
    matches,
    quoted,
    replaced,
)
from expansion.case.reading.clocks import HOUR, Clocks, read_clocks, read_offsets
from expansion.case.reading.conventions import hours_count_to_stamps, publisher_of
from expansion.case.reading.dates import DAY, read_dates
from expansion.case.reading.remarks import Remarks
from expansion.case.reading.sheet import Sheet
from expansion.case.reading.time_columns import IGNORE_STAMPS, STAMP, TimeColumns, marks_end, stamp_cells
from expansion.case.reading.zone_clues import zone_in_name, zone_in_titles
from expansion.errors import InputError

_MINUTE = 60
_ZONE_IN_BRACKETS = r" ?\(([^()]*)\)$"


@dataclass(frozen=True)
class Stamps:
    """Each row's midnight and time of day, and what the file says of them.

    `ending` is None if the file does not say which end of an interval a stamp marks. `counted` times are
    numbered hours or periods, which may run on through a change of the clocks.
    """

    midnights: Integers
    clocks: Clocks
    zone: dt.tzinfo | None
    ending: bool | None
    counted: bool


def read_stamps(
    sheet: Sheet, columns: TimeColumns, date_order: str | None, zone: dt.tzinfo | None, remarks: Remarks
) -> Stamps:
    parts = columns.parts
    date_column = parts["day"] if columns.stamp is None else columns.stamp
    dates, clock_cells = _dates_and_clocks(sheet, columns)
    midnights, order = read_dates(dates, date_order, partial(sheet.place, column=date_column))
    if order:
        remarks.notes.append(f"{sheet.name}: dates are read {order.replace('_', ' ')}.")
    clock_column = next((parts[role] for role in ("clock", "hour", "period") if role in parts), date_column)
    name = sheet.names[clock_column]
    counted = "hour" in parts or "period" in parts
    stated_zone = None
    if counted:
        clocks, ending = _counted_clocks(sheet, parts)
    else:
        clock_cells, stated_zone = _without_zone(
            sheet.cells(clock_column) if "clock" in parts else clock_cells
        )
        clocks = read_clocks(clock_cells, zone, partial(sheet.place, column=clock_column))
        clocks, ending = _on_the_minute(midnights, clocks, marks_end(name))
    stated_zone = stated_zone or zone_in_name(name) or zone_in_name(sheet.names[date_column])
    stated_zone = stated_zone or _implied_zone(sheet, columns)
    if not counted and (publisher := publisher_of(sheet, clock_column)):
        remarks.notes.append(
            f"{sheet.name}: the columns are those of {publisher.name}, whose clock is known."
        )
        stated_zone, ending = publisher.zone, True
    if ending is None and hours_count_to_stamps(sheet, columns):
        ending = True
    return Stamps(midnights, _with_marks(sheet, parts, clocks, zone), stated_zone, ending, counted)


def _dates_and_clocks(sheet: Sheet, columns: TimeColumns) -> tuple[Texts, Texts]:
    if columns.stamp is None:
        year, month, day = (
            replaced(sheet.cells(columns.parts[role]), r"\.0+$", "") for role in ("year", "month", "day")
        )
        cells = pc.binary_join_element_wise(replaced(year, r"^(\d\d)$", r"20\1"), month, day, "-")
    else:
        cells = stamp_cells(sheet, columns.stamp)
    if columns.parts.keys() & {"clock", "hour", "period"}:
        # A date may be written once for its whole day, as in merged cells.
        cells = cells.take(np.maximum.accumulate(np.where(is_filled(cells), np.arange(len(cells)), 0)))
    found = pc.extract_regex(cells, STAMP)
    if found.null_count:
        row = first(flags(found.is_null()))
        text = cells[row].as_py()
        cause = f"{quoted(text)} is not a date" if text else "the time is missing"
        raise InputError(f"{sheet.place(row, columns.stamp)}: {cause}.")
    return found.field("date"), found.field("clock")


def _without_zone(clocks: Texts) -> tuple[Texts, dt.tzinfo | None]:
    """Every row may end in the same zone, as in 00:00 - 01:00 (CET/CEST)."""
    found = re.search(_ZONE_IN_BRACKETS, clocks[0].as_py())
    if found and (zone := zone_in_name(found[1])) and flags(pc.ends_with(clocks, found[0])).all():
        return replaced(clocks, _ZONE_IN_BRACKETS, ""), zone
    return clocks, None


def _on_the_minute(midnights: Integers, clocks: Clocks, ending: bool | None) -> tuple[Clocks, bool | None]:
    """Removes the seconds that spreadsheets lose, and reads 24:00 and 00:59 as the ends of intervals."""
    seconds = clocks.seconds
    if clocks.are_ranges:
        ending = False
    elif (seconds % (5 * _MINUTE) >= 4 * _MINUTE).all() and len(np.unique(seconds % _MINUTE)) == 1:
        seconds, ending = seconds - seconds % _MINUTE + _MINUTE, True
    rounded = (seconds + _MINUTE // 2) // _MINUTE * _MINUTE
    if len(np.unique(midnights + rounded)) * 2 > len(np.unique(midnights + seconds)):
        seconds = rounded
    if ending is None and (clocks.seconds == DAY).any() and seconds.min() > 0:
        ending = True
    return replace(clocks, seconds=seconds), ending


def _counted_clocks(sheet: Sheet, parts: dict[str, int]) -> tuple[Clocks, bool | None]:
    """Hours and periods that count from 1 are named for their ends."""
    column = parts["hour"] if "hour" in parts else parts["period"]
    counts, second_pass = _counts(sheet, column)
    ending = marks_end(sheet.names[column])
    if "hour" in parts and counts.max() == 25:
        # Some publishers call the repeated hour 25, and list it after its first pass.
        previous = counts[np.maximum.accumulate(np.where(counts == 25, 0, np.arange(len(counts))))]
        is_repeat = (counts == 25) & np.isin(previous, (2, 3)) & (_mostly_rise(counts))
        counts, second_pass = np.where(is_repeat, previous, counts), second_pass | is_repeat
    if "hour" not in parts:
        seconds, ending = counts * _period_seconds(sheet, column, counts.max()), counts.min() > 0
    elif counts.max() <= 1 and (counts % 1).any():
        seconds = np.round(counts * DAY / _MINUTE) * _MINUTE
    elif counts.max() >= 100 and (counts % 100 < 60).all():
        seconds = counts // 100 * HOUR + counts % 100 * _MINUTE
    elif counts.max() > 25:
        seconds = (counts - counts.min()) % 24 * HOUR  # the hour of the year
    else:
        seconds = counts * HOUR
    if ending is None and seconds.min() > 0 and (seconds.max() >= DAY or seconds[0] == seconds.min() == HOUR):
        ending = True
    if "hour" in parts and (within := _within_hours(sheet, parts)) is not None:
        seconds, ending = seconds - (HOUR if ending else 0) + within[0], within[1]
    clocks = Clocks(np.round(seconds).astype(np.int64), None, second_pass)
    return clocks, None if ending is None else bool(ending)


def _mostly_rise(counts: np.ndarray) -> bool:
    moves = np.diff(counts)
    return bool((moves == 1).sum() > np.count_nonzero(moves) / 2)


def _within_hours(sheet: Sheet, parts: dict[str, int]) -> tuple[np.ndarray, bool | None] | None:
    """The seconds into its hour of each row, and whether they mark an end. None if rows are whole hours."""
    role = next((role for role in ("minute", "period") if role in parts), None)
    if role is None:
        return None
    counts, _ = _counts(sheet, parts[role])
    if role == "minute":
        return (counts * _MINUTE, True if counts.max() == 60 else None) if counts.any() else None
    if counts.min() == 1 and counts.max() in (2, 4, 6, 12):
        return counts * HOUR / counts.max(), True
    return None


def _counts(sheet: Sheet, column: int) -> tuple[np.ndarray, Booleans]:
    """The numbers in cells such as 7, HE07 or 02X, and where a mark shows an hour's second pass."""
    cells = sheet.cells(column)
    pattern = r"(?i)^(?:HE? ?)?(\d{1,6}(?:[.,]\d+)?(?:E\+?0\d)?) ?(A|B|X|\*|DST)?$"
    if not (is_count := matches(cells, pattern)).all():
        row = first(~is_count)
        raise InputError(
            f"{sheet.place(row, column)}: {quoted(sheet.cell(row, column))} is not an hour or period."
        )
    counts = replaced(replaced(cells, pattern, r"\1"), ",", ".").cast(pa.float64()).to_numpy()
    return counts, matches(cells, r"(?i)[BX*T]$")


def _period_seconds(sheet: Sheet, column: int, last: float) -> int:
    if re.search("settlement|trading|^sp$", folded(sheet.names[column])) and last <= 50:
        return HOUR // 2
    for seconds in (HOUR, HOUR // 2, HOUR // 4, HOUR // 12):
        if DAY - HOUR - seconds <= last * seconds <= DAY + HOUR:
            return seconds
    raise InputError(
        f"{sheet.name}, column {sheet.label(column)!r}: the periods run to {last:g}, "
        "so their length is not clear. "
        f"Give whole days, or take the rows as they come with {IGNORE_STAMPS}."
    )


def _with_marks(sheet: Sheet, parts: dict[str, int], clocks: Clocks, zone: dt.tzinfo | None) -> Clocks:
    """Adds what a column of zones or of repeated-hour flags says."""
    if "zone" in parts and clocks.offsets is None:
        names, codes = distinct(sheet.cells(parts["zone"]))
        clocks = replace(
            clocks, offsets=read_offsets(names, codes, zone, partial(sheet.place, column=parts["zone"]))
        )
    if "flag" in parts:
        clocks = replace(clocks, second_pass=matches(sheet.cells(parts["flag"]), "(?i)^(y|yes|true|1)$"))
    return clocks


def _implied_zone(sheet: Sheet, columns: TimeColumns) -> dt.tzinfo | None:
    """A plain `time` beside a `local_time` is in UTC. Otherwise the titles may name the zone."""
    if columns.stamp is not None and "local" in folded(sheet.names[columns.stamp]):
        return None
    if any(folded(sheet.names[column]) == "localtime" for column in columns.other_stamps):
        return dt.UTC
    return zone_in_titles(sheet.titles)
