"""Series from one or more files."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from expansion.arrays import Floats, Integers
from expansion.errors import InputError, suggest
from expansion.reading.cells import folded
from expansion.reading.clocks import HOUR
from expansion.reading.column import Column
from expansion.reading.dates import DAY
from expansion.reading.header import WIDE_COLUMN, hour_columns
from expansion.reading.joining import common_step, join
from expansion.reading.piece import OutsideWindow, Piece, PieceReader
from expansion.reading.remarks import Remarks, gathering
from expansion.reading.reports import tables_in
from expansion.reading.selection import column_for, layout_hint, selected
from expansion.reading.sheet import Sheet, check_widths, data_rows, open_sheets
from expansion.reading.source import SeriesSource
from expansion.reading.time_columns import find_time_columns
from expansion.reading.wide import check_rows_are_days, holds_energy, one_row_per_hour, rows_labelled
from expansion.reading.zone_clues import time_index
from expansion.reading.zones import find_zone

# Stands for the 24 columns of a sheet that has a row per day.
_EVERY_HOUR = -1


@dataclass(frozen=True)
class HourlySeries:
    """Columns over the same steps, `hours` in number. A step is an hour unless `step_hours` says otherwise.

    `timestamps` mark the steps' beginnings, if the files have dates.
    `notes` tell how the files were understood. `warnings` tell what was filled in or assumed.
    """

    values: dict[str, Floats]
    timestamps: pd.DatetimeIndex | None
    hours: int
    step_hours: float | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    _columns: dict[str | None, Column] = field(repr=False, compare=False)

    def place(self, column: str, row: int) -> str:
        """Where the value of this hour, counted from 0, stands in its file."""
        return self._columns[column].place(row)

    def rated_output(self, column: str) -> float | None:
        """The size of the plant whose output this is, in the column's unit, if the file states it."""
        sizes = {piece.plant_sizes[column] for piece in self._columns[column].pieces}
        return sizes.pop() if len(sizes) == 1 else None


@dataclass(frozen=True)
class _Opened:
    """A source's sheets, each with the columns that it has of those wanted."""

    source: SeriesSource
    sheets: list[tuple[Sheet, dict[str, int]]]


def read_series(
    sources: Sequence[SeriesSource],
    columns: Mapping[str, str],
    folder: Path,
    *,
    hourly: bool = True,
    step_hours: float | None = None,
) -> HourlySeries:
    """The `columns` of files in `folder`. Each column maps to the key that asks for it, for messages.

    Rows with stamps are averaged or held to `step_hours`. By default that is the shortest step of any file,
    but at least an hour. Unless `hourly`, rows are time slices: they are taken as they come.
    """
    if not sources:
        missing = [
            f"{key}: names the column {name!r}, but no series file is given." for name, key in columns.items()
        ]
        raise InputError(*missing or ["no series file is given."])
    remarks = Remarks()
    opened: list[_Opened] = []
    problems: list[str] = []
    for source in sources:
        with gathering(problems):
            opened.append(_open(source, columns, folder, remarks))
    problems = problems or _missing_columns(opened, columns)
    step = None if step_hours is None or not hourly else max(round(step_hours * HOUR), 1)
    pieces, tables = [], []
    for each in opened:
        with gathering(problems):
            own = _tables(each, step, remarks, needs_columns=bool(columns))
            pieces += _pieces(own) if hourly else []
            tables += own
    if not hourly:
        pieces = _slices(tables, problems)
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return _joined(pieces, sources, list(columns), step, remarks)


def _open(source: SeriesSource, columns: Mapping[str, str], folder: Path, remarks: Remarks) -> _Opened:
    in_file = {name: name for name in columns if name not in source.rename}
    in_file |= {new: old for old, new in source.rename.items() if new in columns}
    expected = [*in_file.values(), *source.rename, *source.where, *(source.time_columns or ())]
    sheets = []
    for sheet in (
        table
        for whole in open_sheets(folder / source.file, source, expected, remarks)
        for table in tables_in(whole, expected, remarks)
    ):
        # A column that is wanted by its exact name does not also answer to a look-alike.
        exact = set(sheet.names) & {*in_file.values(), *source.rename}
        found = {name: sheet.find(old) for name, old in in_file.items()}
        wanted = {
            name: column
            for name, column in found.items()
            if column is not None
            and (sheet.names[column] == in_file[name] or sheet.names[column] not in exact)
        }
        if not wanted and hour_columns(sheet.names):
            wanted = {name: _EVERY_HOUR for name, old in in_file.items() if folded(old) == WIDE_COLUMN}
            labelled = {
                name: rows_labelled(sheet, old) for name, old in in_file.items() if name not in wanted
            }
            sheets += [(rows, {name: _EVERY_HOUR}) for name, rows in labelled.items() if rows]
        sheets.append((sheet, wanted))
    scaled = source.scale.keys() - source.rename.values() if isinstance(source.scale, dict) else ()
    for key, names in (("rename", source.rename), ("scale", scaled)):
        for name in names:
            if name != WIDE_COLUMN and not any(_has(sheet, name) for sheet, _ in sheets):
                column_for(sheets[0][0], name, key)
    return _Opened(source, sheets)


def _has(sheet: Sheet, name: str) -> bool:
    return sheet.find(name) is not None or bool(hour_columns(sheet.names) and rows_labelled(sheet, name))


def _tables(
    opened: _Opened, step: int | None, remarks: Remarks, *, needs_columns: bool
) -> list[tuple[Sheet, PieceReader]]:
    """The sheets that are to be read, each with a row per time."""
    source = opened.source
    sheets = [(sheet, wanted) for sheet, wanted in opened.sheets if wanted]
    if not needs_columns:
        largest = max((sheet for sheet, _ in opened.sheets), key=len)
        sheets = [(sheet, wanted) for sheet, wanted in opened.sheets if sheet.names == largest.names]
    tables = []
    for sheet, wanted in _without_summaries(sheets, remarks):
        sheet, is_energy = selected(data_rows(sheet, remarks), source.where, remarks), False
        if _EVERY_HOUR in wanted.values():
            check_widths(sheet)
            if source.time_columns != ():
                check_rows_are_days(sheet, remarks)
            sheet, is_energy = one_row_per_hour(sheet, remarks), holds_energy(sheet)
            wanted = dict.fromkeys(wanted, len(sheet.names) - 1)
        tables.append((sheet, PieceReader(source, wanted, remarks, step, holds_energy=is_energy)))
    return tables


def _without_summaries(
    sheets: list[tuple[Sheet, dict[str, int]]], remarks: Remarks
) -> list[tuple[Sheet, dict[str, int]]]:
    """A sheet of notes or of monthly sums may name the columns too. It gives way to sheets with times."""
    if len(sheets) < 2:
        return sheets
    timed = [
        _EVERY_HOUR in wanted.values()
        or find_time_columns(sheet, range(len(sheet.names)), named=False).has_times
        for sheet, wanted in sheets
    ]
    covered = {
        name for (_, wanted), has_times in zip(sheets, timed, strict=True) if has_times for name in wanted
    }
    kept = []
    for (sheet, wanted), has_times in zip(sheets, timed, strict=True):
        left = wanted if has_times else {name: at for name, at in wanted.items() if name not in covered}
        if left != wanted:
            remarks.notes.append(
                f"{sheet.name}: passed over, as other sheets have times of day and it has none."
            )
        if left or not wanted:
            kept.append((sheet, left))
    return kept


def _pieces(tables: list[tuple[Sheet, PieceReader]]) -> list[Piece]:
    pieces, outside = [], []
    for sheet, reader in tables:
        try:
            pieces.append(reader.read(sheet))
        except OutsideWindow as error:
            outside.append((error, reader.wanted))
    for refusal, wanted in outside:
        if not any(wanted.keys() <= piece.values.keys() for piece in pieces):
            raise refusal
    return pieces


def _slices(tables: list[tuple[Sheet, PieceReader]], problems: list[str]) -> list[Piece]:
    """Beside slices that have stamps, daily and monthly files and typical years are looked up as ever."""
    has_stamps = len(tables) > 1 and any(
        not reader.source.typical_year and reader.time_columns(sheet).has_times for sheet, reader in tables
    )
    pieces = []
    for sheet, reader in tables:
        with gathering(problems):
            follows = has_stamps and _follows_other_files(sheet, reader)
            pieces.append(reader.read(sheet) if follows else reader.read_slices(sheet))
    return pieces


def _follows_other_files(sheet: Sheet, reader: PieceReader) -> bool:
    if not reader.time_columns(sheet).has_times:
        with suppress(InputError):
            return replace(reader, remarks=Remarks()).read(sheet).periods is not None
    return reader.source.typical_year


def _missing_columns(opened: list[_Opened], columns: Mapping[str, str]) -> list[str]:
    found = {name for each in opened for _, wanted in each.sheets for name in wanted}
    files = ", ".join(dict.fromkeys(Path(each.source.file).name for each in opened))
    return [
        f"{key}: no column {name!r} in {files}. {_hint(name, opened)}"
        for name, key in columns.items()
        if name not in found
    ]


def _hint(name: str, opened: list[_Opened]) -> str:
    labels = []
    for each in opened:
        for sheet, _ in each.sheets:
            if hint := layout_hint(sheet, name):
                return hint
            labels += [each.source.rename.get(label, label) for label in sheet.labels if label]
    containing = [label for label in labels if folded(name) in folded(label)]
    return f"Did you mean {containing[0]!r}?" if len(containing) == 1 else suggest(name, labels)


def _joined(
    pieces: list[Piece], sources: Sequence[SeriesSource], names: list[str], step: int | None, remarks: Remarks
) -> HourlySeries:
    zone = next((piece.zone for piece in pieces if piece.zone is not None), None)
    if zone is not None:
        zone = next((find_zone(source.timezone) for source in sources if source.timezone), zone)
    if any(piece.seconds is not None and not piece.periods and piece.zone is None for piece in pieces):
        zone = None
    step = step or common_step(pieces)
    columns = join(pieces, names, zone, step, remarks)
    seconds = next((column.seconds for column in columns if column.seconds is not None), None)
    if seconds is not None and any(p.seconds is not None and not (p.step or p.periods) for p in pieces):
        step = _step_of_slices(seconds)
    return HourlySeries(
        values={column.name: column.values for column in columns if column.name is not None},
        timestamps=None if seconds is None else time_index(seconds, zone),
        hours=len(columns[0].lines),
        step_hours=step / HOUR if step else None,
        notes=_once_per_workbook(remarks.notes),
        warnings=tuple(dict.fromkeys(remarks.warnings)),
        _columns={column.name: column for column in columns},
    )


def _step_of_slices(seconds: Integers) -> int | None:
    """The distance that most neighbouring rows keep, if it is a part of a day."""
    distances, counts = np.unique(np.diff(seconds), return_counts=True)
    kept_to = distances[(counts >= len(seconds) / 2) & (distances > 0) & (distances < DAY)]
    return int(kept_to[0]) if len(kept_to) else None


def _once_per_workbook(notes: list[str]) -> tuple[str, ...]:
    """A note that holds for several sheets is given once."""
    alike: dict[str, list[str]] = {}
    for note in dict.fromkeys(notes):
        alike.setdefault(re.sub(r", sheet '[^']*': ", ", \0: ", note, count=1), []).append(note)
    return tuple(
        each[0] if len(each) == 1 else note.replace("\0", f"{len(each)} sheets", 1)
        for note, each in alike.items()
    )
