"""Reading the wanted columns of one sheet as hours."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.clocks import HOUR
from expansion.reading.continuity import refuse_repeats
from expansion.reading.dates import DAY
from expansion.reading.grid import Origin
from expansion.reading.hours import lay_out
from expansion.reading.instants import NO_SUCH_TIME, Instants, find_instants, without_skipped_hours
from expansion.reading.positions import in_counted_order, with_empty_rows
from expansion.reading.remarks import Remarks, counted, gathering, option
from expansion.reading.selection import all_empty, between_head_and_foot, column_for
from expansion.reading.sheet import Sheet, check_widths
from expansion.reading.source import SeriesSource
from expansion.reading.stamps import read_stamps
from expansion.reading.time_columns import (
    IGNORE_STAMPS,
    TimeColumns,
    find_time_columns,
    refuse_unread_stamps,
)
from expansion.reading.values import filled, merged, read_values, warn_if_energy
from expansion.reading.zone_clues import offset_at, zone_in_name
from expansion.reading.zones import find_zone

_LONGER_THAN_ANY_GAP = 1000 * 366 * DAY


@dataclass(frozen=True)
class Piece:
    """What one sheet gives. `seconds` since 1970 are in UTC if there is a `zone`, and None without stamps."""

    origin: Origin
    lines: Integers
    seconds: Integers | None
    zone: dt.tzinfo | None
    values: dict[str, Floats]
    labels: dict[str, str]


@dataclass(frozen=True)
class PieceReader:
    """Reads a sheet by the options of its source. `wanted` has the column for each name that is asked for."""

    source: SeriesSource
    wanted: Mapping[str, int]
    remarks: Remarks

    def read(self, sheet: Sheet, *, hourly: bool) -> Piece:
        times = self._time_columns(sheet)
        timed = times.used if times.has_dates else []
        sheet = between_head_and_foot(sheet, timed, list(self.wanted.values()), self.remarks, hourly=hourly)
        check_widths(sheet)
        if not hourly:
            return self._as_they_come(sheet, self._instants_if_any(sheet, times), fill_rows=0)
        if times.has_dates:
            return self._by_time(sheet, times)
        if self.source.start or self.source.end:
            raise InputError(f"{sheet.name}: {option('start')} and {option('end')} need a file with dates.")
        sheet = with_empty_rows(sheet, self.remarks)
        if self.source.time_columns != ():
            refuse_unread_stamps(sheet, self._unclaimed(sheet))
            sheet = in_counted_order(sheet, times, self._unclaimed(sheet), self.remarks)
        self.remarks.notes.append(f"{sheet.name}: no dates are read, so each row is the next hour.")
        return self._as_they_come(sheet, None, self.source.fill_gaps_hours)

    @property
    def _zone(self) -> dt.tzinfo | None:
        return None if self.source.timezone is None else find_zone(self.source.timezone)

    def _unclaimed(self, sheet: Sheet) -> list[int]:
        claimed = set(self.wanted.values())
        return [column for column in range(len(sheet.names)) if column not in claimed]

    def _time_columns(self, sheet: Sheet) -> TimeColumns:
        names = self.source.time_columns
        if names is None:
            return find_time_columns(sheet, self._unclaimed(sheet), named=False)
        times = find_time_columns(
            sheet, [column_for(sheet, name, "time_columns") for name in names], named=True
        )
        if names and not times.has_dates:
            raise InputError(
                f"{sheet.name}: found no dates in {', '.join(map(repr, names))}, which time_columns names."
            )
        return times

    def _instants(self, sheet: Sheet, times: TimeColumns, remarks: Remarks) -> Instants:
        stamps = read_stamps(sheet, times, self.source.date_order, self._zone, remarks)
        if len(sheet) > 1 and not (stamps.clocks.seconds % DAY).any() and not stamps.counted:
            raise InputError(
                f"{sheet.name}, column {sheet.label(times.used[0])!r}: "
                "there are dates but no times of day. Add them, "
                f"name the column of hours in time_columns, or take each row as an hour with {IGNORE_STAMPS}."
            )
        instants = find_instants(sheet, stamps, self._zone, self.source.hour_ending, remarks)
        if times.rival is not None and self.source.time_columns is None:
            remarks.warnings.append(
                f"{sheet.name}: times are from {sheet.label(times.used[0])!r}, "
                f"but {sheet.label(times.rival)!r} has other times. Choose with time_columns (--time-column)."
            )
        clock = (
            "with their UTC offsets"
            if stamps.clocks.offsets is not None
            else f"in {instants.zone or 'no stated zone'}"
        )
        remarks.notes.append(
            f"{sheet.name}: times are from "
            f"{' and '.join(repr(sheet.label(column)) for column in times.used)}, "
            f"{clock}, and mark the {'end' if instants.ending else 'beginning'} of each interval."
        )
        return instants

    def _instants_if_any(self, sheet: Sheet, times: TimeColumns) -> Instants | None:
        """The stamps of time slices are only labels, so those that cannot be read do no harm."""
        try:
            instants = self._instants(sheet, times, Remarks()) if times.has_dates else None
        except InputError:
            return None
        return None if instants is None or (instants.seconds == NO_SUCH_TIME).any() else instants

    def _as_they_come(self, sheet: Sheet, instants: Instants | None, fill_rows: int) -> Piece:
        if len(sheet) > limits.HOURS:
            raise InputError(f"{sheet.name}: the series is over the limit of {limits.HOURS:,} hours.")

        def column_values(column: int) -> Floats:
            values = read_values(sheet, column, self.source.decimal, self.remarks)
            return filled(values, sheet, np.arange(len(sheet)), column, fill_rows, self.remarks)

        seconds, zone = (instants.seconds, self._zone or instants.zone) if instants else (None, None)
        return self._piece(sheet, sheet.lines, seconds, zone, column_values)

    def _by_time(self, sheet: Sheet, times: TimeColumns) -> Piece:
        instants = self._instants(sheet, times, self.remarks)
        sheet, instants = without_skipped_hours(
            sheet, instants, partial(all_empty, columns=[*self.wanted.values()])
        )
        zone = self._zone or _local_zone(sheet, times, instants)
        order = self._rows_in_order(sheet, instants, zone)
        sheet, instants = sheet.only(order), instants.only(order)
        firsts = np.flatnonzero(np.diff(instants.seconds, prepend=instants.seconds[0] - 1))
        if self.source.repeats == "refuse":
            refuse_repeats(
                sheet, instants, [column for column in self._unclaimed(sheet) if column not in times.used]
            )
        elif len(firsts) < len(sheet):
            self.remarks.warnings.append(
                f"{sheet.name}: {counted(len(sheet) - len(firsts), 'row')} with a repeated time; "
                f"the {self.source.repeats} value is used."
            )
        fill_seconds = min(self.source.fill_gaps_hours * HOUR, _LONGER_THAN_ANY_GAP)
        offset = offset_at(int(instants.seconds[0]), zone)
        slots = lay_out(sheet.only(firsts), instants.only(firsts), fill_seconds, offset, self.remarks)
        rows = firsts[slots.rows]

        def column_values(column: int) -> Floats:
            values = merged(
                read_values(sheet, column, self.source.decimal, self.remarks), firsts, self.source.repeats
            )
            values = np.where(slots.absent, np.nan, values[slots.rows])
            warn_if_energy(sheet, column, slots.per_hour, self.remarks)
            return slots.hourly_means(
                filled(values, sheet, rows, column, fill_seconds // instants.step, self.remarks)
            )

        hours = slice(None, None, slots.per_hour)
        return self._piece(sheet, sheet.lines[rows[hours]], slots.seconds[hours], zone, column_values)

    def _rows_in_order(self, sheet: Sheet, instants: Instants, zone: dt.tzinfo | None) -> Integers:
        """The rows from `start` to `end`, earliest first."""
        seconds = instants.seconds
        kept = np.ones(len(seconds), dtype=bool)
        if self.source.start:
            kept &= seconds >= _bound(self.source.start, zone)
        if self.source.end:
            kept &= seconds < _bound(self.source.end, zone)
        if not kept.any():
            raise OutsideWindow(f"{sheet.name}: no row lies between {option('start')} and {option('end')}.")
        if (np.diff(seconds) < 0).any():
            self.remarks.notes.append(f"{sheet.name}: rows are put in order of time.")
        rows = np.flatnonzero(kept)
        return rows[np.argsort(seconds[rows], kind="stable")]

    def _piece(
        self,
        sheet: Sheet,
        lines: Integers,
        seconds: Integers | None,
        zone: dt.tzinfo | None,
        column_values: Callable[[int], Floats],
    ) -> Piece:
        values = {}
        problems: list[str] = []
        for name, column in self.wanted.items():
            with gathering(problems):
                values[name] = column_values(column)
        if problems:
            raise InputError(*problems)
        labels = {name: sheet.label(column) for name, column in self.wanted.items()}
        return Piece(sheet.grid.origin, lines, seconds, zone, values, labels)


class OutsideWindow(InputError):
    """A sheet has no rows between `start` and `end`. Another sheet of its workbook may."""


def _local_zone(sheet: Sheet, times: TimeColumns, instants: Instants) -> dt.tzinfo | None:
    """Times in UTC are shown in local time if another column names its zone."""
    named = (zone_in_name(sheet.names[column]) for column in times.other_stamps if instants.zone == dt.UTC)
    return next((zone for zone in named if zone not in (None, dt.UTC)), instants.zone)


def _bound(text: str, zone: dt.tzinfo | None) -> int:
    moment = dt.datetime.fromisoformat(text)
    if zone is None or moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone or dt.UTC)
    return int(moment.timestamp())
