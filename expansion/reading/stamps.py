"""The times of a sheet's rows, as its clocks show them."""

import datetime as dt
import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow.compute as pc

from expansion.arrays import Integers
from expansion.errors import InputError
from expansion.reading.cells import (
    Texts,
    distinct,
    first,
    flags,
    folded,
    is_filled,
    matches,
    quoted,
    replaced,
    texts,
)
from expansion.reading.clocks import HOUR, MINUTE, Clocks, read_clocks, read_offsets
from expansion.reading.conventions import hours_count_to_stamps, publisher_of
from expansion.reading.counted_times import counted_clocks
from expansion.reading.dates import DAY, read_dates
from expansion.reading.remarks import Remarks, option
from expansion.reading.sheet import Sheet
from expansion.reading.time_columns import STAMP, TimeColumns, marks_end, stamp_cells
from expansion.reading.titles import ending_in_titles
from expansion.reading.zone_clues import clashing_abbreviation, zone_in_name, zone_in_titles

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

    @property
    def are_dates_alone(self) -> bool:
        return len(self.midnights) > 1 and not self.counted and not (self.clocks.seconds % DAY).any()


def read_stamps(
    sheet: Sheet, columns: TimeColumns, date_order: str | None, zone: dt.tzinfo | None, remarks: Remarks
) -> Stamps:
    parts = columns.parts
    date_column = parts.get("day", columns.used[0]) if columns.stamp is None else columns.stamp
    clock_column = date_column if columns.time_of_day is None else columns.time_of_day
    dates, clock_cells = _dates_and_clocks(sheet, columns)
    may_be_months = columns.time_of_day is None and len(dates.unique()) == len(dates)
    midnights, order = read_dates(
        dates, date_order, partial(sheet.place, column=date_column), may_be_months=may_be_months
    )
    if order:
        remarks.notes.append(f"{sheet.name}: dates are read {order.replace('_', ' ')}.")
    name = sheet.names[clock_column]
    counted = "hour" in parts or "period" in parts
    stated_zone = None
    if counted:
        clocks, ending = counted_clocks(sheet, parts)
    else:
        clock_cells, stated_zone = _without_zone(
            sheet.cells(clock_column) if "clock" in parts else clock_cells
        )
        clocks = read_clocks(clock_cells, zone, partial(sheet.place, column=clock_column))
        ending = bool(matches(clock_cells, "^HE").all()) or marks_end(name)
        clocks, ending = _on_the_minute(midnights, _with_closing_midnights(midnights, clocks), ending)
    stated_zone = stated_zone or zone_in_name(name) or zone_in_name(sheet.names[date_column])
    stated_zone = stated_zone or _implied_zone(sheet, columns)
    if not counted and (publisher := publisher_of(sheet, clock_column)):
        remarks.notes.append(
            f"{sheet.name}: the columns are those of {publisher.name}, whose clock is known."
        )
        stated_zone, ending = publisher.zone, True
    if zone and not stated_zone and (abbreviation := clashing_abbreviation(name, zone)):
        remarks.warnings.append(
            f"{sheet.name}: the column {sheet.label(clock_column)!r} names {abbreviation}, "
            f"but is read in {zone}. Check {option('timezone')}."
        )
    if ending is None and hours_count_to_stamps(sheet, columns):
        ending = True
    if ending is None:
        ending = ending_in_titles(sheet.titles)
    return Stamps(midnights, _with_marks(sheet, parts, clocks, zone), stated_zone, ending, counted)


def _dates_and_clocks(sheet: Sheet, columns: TimeColumns) -> tuple[Texts, Texts]:
    if columns.day_in_title is not None:
        cells = texts([columns.day_in_title] * len(sheet))
    elif columns.stamp is None:
        year, month, day = (
            replaced(sheet.cells(columns.parts[role]), r"\.0+$", "") for role in ("year", "month", "day")
        )
        cells = pc.binary_join_element_wise(replaced(year, r"^(\d\d)$", r"20\1"), month, day, "-")
    else:
        cells = stamp_cells(sheet, columns.stamp)
    if columns.time_of_day is not None:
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


def _with_closing_midnights(midnights: Integers, clocks: Clocks) -> Clocks:
    """Spreadsheets show 24:00 as 00:00, which then follows the last time of its own date."""
    seconds = clocks.seconds
    closes = np.append(False, (np.diff(midnights) == 0) & (seconds[:-1] >= DAY - HOUR)) & (seconds == 0)
    is_rising = (np.diff(seconds) > 0).sum() > len(seconds) * 0.9
    if is_rising and np.array_equal(closes, seconds == 0):
        return replace(clocks, seconds=np.where(closes, DAY, seconds))
    return clocks


def _on_the_minute(midnights: Integers, clocks: Clocks, ending: bool | None) -> tuple[Clocks, bool | None]:
    """Removes the seconds that spreadsheets lose, and reads 24:00 and 00:59 as the ends of intervals."""
    seconds = clocks.seconds
    if clocks.are_ranges:
        ending = False
    elif (seconds % (5 * MINUTE) >= 4 * MINUTE).all() and len(np.unique(seconds % MINUTE)) == 1:
        seconds, ending = seconds - seconds % MINUTE + MINUTE, True
    rounded = (seconds + MINUTE // 2) // MINUTE * MINUTE
    # Stamps that differ within one minute are not rounded into repeats.
    minutes = midnights + rounded
    exact = np.unique(midnights + seconds)
    shared, counts = np.unique((exact + MINUTE // 2) // MINUTE * MINUTE, return_counts=True)
    seconds = np.where(np.isin(minutes, shared[counts > 1]), seconds, rounded)
    if ending is None and (clocks.seconds == DAY).any() and seconds.min() > 0:
        ending = True
    return replace(clocks, seconds=seconds), ending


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
