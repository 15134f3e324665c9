"""Reading the wanted columns of one sheet as steps of time."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.cells import folded, texts
from expansion.reading.clock_changes import on_real_hours, refuse_empty_hour
from expansion.reading.clocks import HOUR
from expansion.reading.continuity import refuse_repeats
from expansion.reading.dates import DAY, read_dates
from expansion.reading.footers import MOST_FOOTER_ROWS, is_summary
from expansion.reading.grid import Origin
from expansion.reading.header import HOURS_PER_DAY
from expansion.reading.hours import in_step, lay_out
from expansion.reading.instants import NO_SUCH_TIME, Instants, find_instants
from expansion.reading.numbers import read_numbers
from expansion.reading.periods import Periods, first_days, periods_of_dates
from expansion.reading.positions import in_counted_order, with_empty_rows
from expansion.reading.remarks import Remarks, counted, gathering, option
from expansion.reading.selection import between_head_and_foot, column_for
from expansion.reading.sheet import Sheet, check_widths, refuse_uncalculated
from expansion.reading.source import SeriesSource
from expansion.reading.stamps import Stamps, read_stamps
from expansion.reading.time_columns import (
    IGNORE_STAMPS,
    TimeColumns,
    find_time_columns,
    has_time_name,
    refuse_unread_stamps,
    role_of,
)
from expansion.reading.titles import day_in_titles, plant_size_in_titles
from expansion.reading.typical_years import as_one_year
from expansion.reading.values import filled, merged, read_values, warn_if_energy
from expansion.reading.zone_clues import offset_at, wall_times, zone_in_name
from expansion.reading.zones import find_zone

_LONGER_THAN_ANY_GAP = 1000 * 366 * DAY
_MOST_PARTS_OF_A_DAY = 300


@dataclass(frozen=True)
class Piece:
    """What one sheet gives. `seconds` since 1970 are in UTC if there is a `zone`, and None without stamps.

    Evenly spaced rows have a `step` in seconds. Rows for days or months have `periods`, and keep all their
    rows: their `window`, from `start` to `end`, is cut later.
    """

    origin: Origin
    lines: Integers
    values: dict[str, Floats]
    labels: dict[str, str]
    plant_sizes: dict[str, float | None]
    seconds: Integers | None = None
    zone: dt.tzinfo | None = None
    step: int | None = None
    periods: Periods | None = None
    window: tuple[int | None, int | None] = (None, None)
    is_typical: bool = False
    has_year: bool = True


@dataclass(frozen=True)
class PieceReader:
    """Reads a sheet by the options of its source. `wanted` has the column for each name that is asked for.

    Rows closer than `step` seconds, by default an hour, are averaged. `holds_energy` sums them instead.
    """

    source: SeriesSource
    wanted: Mapping[str, int]
    remarks: Remarks
    step: int | None = None
    holds_energy: bool = False

    def read(self, sheet: Sheet) -> Piece:
        sheet, times = self._body(sheet, hourly=True)
        if times.has_dates:
            stamps = read_stamps(sheet, times, self.source.date_order, self._zone, self.remarks)
            if stamps.are_dates_alone:
                return self._by_period(sheet, times, stamps.midnights)
            return self._by_time(sheet, times, stamps)
        if months := first_days(sheet, times, self._candidates(sheet)):
            piece = self._by_period(sheet, times, months[0])
            return replace(piece, is_typical=True, has_year=False) if months[1] else piece
        self._refuse_options_for_dates(sheet)
        sheet = with_empty_rows(sheet, self.remarks)
        if self.source.time_columns != ():
            refuse_unread_stamps(sheet, self._unclaimed(sheet))
            sheet = in_counted_order(sheet, times, self._unclaimed(sheet), self.step or HOUR, self.remarks)
        step = "hour" if self.step in (None, HOUR) else "step"
        self.remarks.notes.append(f"{sheet.name}: no dates are read, so each row is the next {step}.")
        return self._as_they_come(sheet, self.source.fill_gaps_hours * HOUR // (self.step or HOUR))

    def read_slices(self, sheet: Sheet) -> Piece:
        """Rows as they come. Their stamps are only labels, so those that cannot be read do no harm."""
        sheet, times = self._body(sheet, hourly=False)
        piece, unheard = self._as_they_come(sheet, fill_rows=0), Remarks()
        if not times.has_dates:
            self._refuse_named_columns(sheet)
            return piece
        try:
            stamps = read_stamps(sheet, times, self.source.date_order, self._zone, unheard)
            instants = self._instants(sheet, times, stamps, unheard)
        except InputError:
            return piece
        if stamps.are_dates_alone or (instants.seconds == NO_SUCH_TIME).any():
            return piece
        return replace(piece, seconds=instants.seconds, zone=self._zone or instants.zone)

    def time_columns(self, sheet: Sheet) -> TimeColumns:
        return find_time_columns(sheet, self._candidates(sheet), named=self.source.time_columns is not None)

    def _body(self, sheet: Sheet, *, hourly: bool) -> tuple[Sheet, TimeColumns]:
        self._refuse_uncalculated(sheet)
        times = self.time_columns(sheet)
        timed = times.used if times.has_dates else []
        sheet = between_head_and_foot(sheet, timed, list(self.wanted.values()), self.remarks, hourly=hourly)
        check_widths(sheet)
        return sheet, self._with_day_in_title(sheet, times) if hourly else times

    @property
    def _zone(self) -> dt.tzinfo | None:
        return None if self.source.timezone is None else find_zone(self.source.timezone)

    def _unclaimed(self, sheet: Sheet) -> list[int]:
        claimed = set(self.wanted.values())
        return [column for column in range(len(sheet.names)) if column not in claimed]

    def _candidates(self, sheet: Sheet) -> list[int]:
        """The columns that may give the time."""
        names = self.source.time_columns
        return (
            self._unclaimed(sheet)
            if names is None
            else [column_for(sheet, name, "time_columns") for name in names]
        )

    def _refuse_uncalculated(self, sheet: Sheet) -> None:
        """Checked first, or such rows would pass for footnotes. A row of totals is not read anyway."""
        if sheet.grid.stored is None:
            return
        timed = [
            each for each in self._candidates(sheet) if has_time_name(sheet, each) or role_of(sheet, each)
        ]
        last_rows = range(max(len(sheet) - MOST_FOOTER_ROWS, 0), len(sheet))
        totals = [row for row in last_rows if is_summary(sheet, row)]
        refuse_uncalculated(
            replace(sheet, rows=np.delete(sheet.rows, totals)), [*timed, *self.wanted.values()]
        )

    def _refuse_named_columns(self, sheet: Sheet) -> None:
        if names := self.source.time_columns:
            raise InputError(
                f"{sheet.name}: found no dates in {', '.join(map(repr, names))}, which time_columns names."
            )

    def _refuse_options_for_dates(self, sheet: Sheet) -> None:
        self._refuse_named_columns(sheet)
        if self.source.start or self.source.end:
            raise InputError(f"{sheet.name}: {option('start')} and {option('end')} need a file with dates.")
        if self.source.typical_year:
            raise InputError(f"{sheet.name}: typical_year = true needs a file with dates.")

    def _with_day_in_title(self, sheet: Sheet, times: TimeColumns) -> TimeColumns:
        """A daily report has its date above the table."""
        column = times.time_of_day
        if times.has_dates or column is None or times.parts.keys() & {"month", "day"}:
            return times
        if len(sheet) > _MOST_PARTS_OF_A_DAY or len(sheet.cells(column).unique()) < len(sheet) - 1:
            return times
        counts_on = "hour" in times.parts and (read_numbers(sheet, column).values > HOURS_PER_DAY + 1).any()
        if counts_on or (day := day_in_titles(sheet.titles)) is None:
            return times
        try:
            read_dates(texts([day]), self.source.date_order, lambda _: f"{sheet.name}, in the title")
        except InputError as doubt:
            self.remarks.warnings.append(f"{doubt} Until then, the hours have no date.")
            return times
        self.remarks.notes.append(f"{sheet.name}: the date is that of the title, {day}.")
        return replace(times, day_in_title=day)

    def _instants(self, sheet: Sheet, times: TimeColumns, stamps: Stamps, remarks: Remarks) -> Instants:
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

    def _as_they_come(self, sheet: Sheet, fill_rows: int) -> Piece:
        if len(sheet) > limits.HOURS:
            raise InputError(f"{sheet.name}: the series is over the limit of {limits.HOURS:,} hours.")

        def column_values(column: int) -> Floats:
            values = read_values(sheet, column, self.source.decimal, self.remarks)
            return filled(values, sheet, np.arange(len(sheet)), column, fill_rows, self.remarks)

        return self._piece(sheet, sheet.lines, column_values)

    def _by_time(self, sheet: Sheet, times: TimeColumns, stamps: Stamps) -> Piece:
        one_year = as_one_year(stamps.midnights)
        if one_year is not None:
            stamps = replace(stamps, midnights=one_year)
            self.remarks.notes.append(
                f"{sheet.name}: the months come from different years, and are read as one typical year."
            )
        instants = self._instants(sheet, times, stamps, self.remarks)
        wanted, others = list(self.wanted.values()), self._others(sheet, times)
        sheet, instants, shares = on_real_hours(sheet, instants, wanted, others, self.remarks)
        zone = self._zone or _local_zone(sheet, times, instants)
        order = self._rows_in_order(sheet, instants, zone)
        sheet, instants, shares = sheet.only(order), instants.only(order), shares[order]
        if not self.source.fill_gaps_hours:
            refuse_empty_hour(sheet, instants, wanted)
        firsts = self._firsts_of_each_time(sheet, instants, others)
        kept, instants = in_step(sheet.only(firsts), instants.only(firsts), self.remarks)
        fill_seconds = min(self.source.fill_gaps_hours * HOUR, _LONGER_THAN_ANY_GAP)
        offset = offset_at(int(instants.seconds[0]), zone)
        slots = lay_out(sheet.only(firsts[kept]), instants, self.step, fill_seconds, offset, self.remarks)
        rows, row_hours = firsts[kept][slots.rows], instants.step / HOUR
        if self.holds_energy:
            shares = shares / row_hours
            self.remarks.notes.append(
                f"{sheet.name}: the parts of a day add up to its total, so they are energy, and are read as "
                f"power: {1 / row_hours:g} times as much."
            )

        def column_values(column: int) -> Floats:
            values = shares * read_values(sheet, column, self.source.decimal, self.remarks)
            values = merged(values, firsts, self.source.repeats)[kept]
            values = np.where(slots.absent, np.nan, values[slots.rows])
            self._warn_if_energy(sheet, column, row_hours)
            return slots.step_means(
                filled(values, sheet, rows, column, fill_seconds // instants.step, self.remarks)
            )

        steps = slice(None, None, slots.per_step)
        return replace(
            self._piece(sheet, sheet.lines[rows[steps]], column_values),
            seconds=slots.seconds[steps],
            zone=zone,
            step=instants.step * slots.per_step,
            is_typical=self.source.typical_year or one_year is not None,
        )

    def _by_period(self, sheet: Sheet, times: TimeColumns, midnights: Integers) -> Piece:
        if len(sheet) >= min(HOURS_PER_DAY - 1, len(sheet)) * len(np.unique(midnights)):
            raise InputError(
                f"{sheet.name}, column {sheet.label(times.used[0])!r}: "
                "there are dates but no times of day. Add them, "
                f"name the column of hours in time_columns, or take each row as an hour with {IGNORE_STAMPS}."
            )
        order = np.argsort(midnights, kind="stable")
        sheet, days = sheet.only(order), Instants(midnights[order], DAY, None, ending=False)
        firsts = self._firsts_of_each_time(sheet, days, self._others(sheet, times))
        periods = periods_of_dates(sheet, days.seconds[firsts], self.source.hour_ending, self.remarks)

        def column_values(column: int) -> Floats:
            values = read_values(sheet, column, self.source.decimal, self.remarks)
            if np.isnan(values).all():
                filled(values, sheet, order, column, 0, self.remarks)
            for row in (row for row in (0, -1) if np.isnan(values[row])):
                self.remarks.warnings.append(
                    f"{sheet.place(row, column)}: no value, so the series "
                    f"{'ends before' if row else 'begins after'} this {periods.name}."
                )
            self._warn_if_energy(sheet, column, float(np.mean(periods.ends - periods.begins)) / HOUR)
            return merged(values, firsts, self.source.repeats)

        start, end = (
            int(wall_times(np.array([_bound(text, self._zone)]), self._zone)[0]) if text else None
            for text in (self.source.start, self.source.end)
        )
        return replace(
            self._piece(sheet, sheet.lines[firsts], column_values),
            seconds=periods.begins,
            zone=self._zone,
            periods=periods,
            window=(start, end),
            is_typical=self.source.typical_year,
        )

    def _others(self, sheet: Sheet, times: TimeColumns) -> list[int]:
        return [column for column in self._unclaimed(sheet) if column not in times.used]

    def _firsts_of_each_time(self, sheet: Sheet, instants: Instants, others: list[int]) -> Integers:
        firsts = np.flatnonzero(np.diff(instants.seconds, prepend=instants.seconds[0] - 1))
        if self.source.repeats == "refuse":
            refuse_repeats(sheet, instants, others)
        elif len(firsts) < len(sheet):
            self.remarks.warnings.append(
                f"{sheet.name}: {counted(len(sheet) - len(firsts), 'row')} with a repeated time; "
                f"the {self.source.repeats} value is used."
            )
        return firsts

    def _warn_if_energy(self, sheet: Sheet, column: int, row_hours: float) -> None:
        if self.source.scale == 1 or all(
            self._scale(sheet, name) == 1 for name, each in self.wanted.items() if each == column
        ):
            warn_if_energy(sheet, column, row_hours, self.remarks)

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

    def _scale(self, sheet: Sheet, name: str) -> float:
        """A column may be named as in the file or as in the case."""
        if not isinstance(self.source.scale, dict):
            return self.source.scale
        in_file = [old for old, new in self.source.rename.items() if new == name]
        names = [folded(each) for each in (name, *in_file, sheet.names[self.wanted[name]])]
        scales = {folded(key): factor for key, factor in self.source.scale.items()}
        return next((scales[each] for each in names if each in scales), 1.0)

    def _piece(self, sheet: Sheet, lines: Integers, column_values: Callable[[int], Floats]) -> Piece:
        values, sizes = {}, {}
        problems: list[str] = []
        for name, column in self.wanted.items():
            with gathering(problems), np.errstate(over="ignore"):
                scale, place = self._scale(sheet, name), f"{sheet.name}, column {sheet.label(column)!r}"
                values[name] = scale * column_values(column)
                sizes[name] = plant_size_in_titles(sheet.titles, sheet.label(column)) if scale == 1 else None
                if np.isinf(values[name]).any():
                    raise InputError(f"{place}: the numbers are too large to scale.")
                if scale != 1:
                    self.remarks.notes.append(f"{place}: multiplied by {scale:g}.")
        if problems:
            raise InputError(*problems)
        labels = {name: sheet.label(column) for name, column in self.wanted.items()}
        return Piece(sheet.grid.origin, lines, values, labels, sizes)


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
