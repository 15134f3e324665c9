"""Hourly series from one or more files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from expansion.arrays import Floats
from expansion.errors import InputError, suggest
from expansion.reading.cells import folded
from expansion.reading.header import hour_columns
from expansion.reading.joining import Column, join
from expansion.reading.piece import OutsideWindow, Piece, PieceReader
from expansion.reading.remarks import Remarks, gathering
from expansion.reading.selection import WIDE_COLUMN, column_for, layout_hint, one_row_per_hour, selected
from expansion.reading.sheet import Sheet, check_widths, data_rows, open_sheets
from expansion.reading.source import SeriesSource
from expansion.reading.zone_clues import time_index
from expansion.reading.zones import find_zone

# Stands for the 24 columns of a sheet that has a row per day.
_EVERY_HOUR = -1


@dataclass(frozen=True)
class HourlySeries:
    """Columns over the same hours. `timestamps` mark their beginnings, if the files have dates.

    `notes` tell how the files were understood. `warnings` tell what was filled in or assumed.
    """

    values: dict[str, Floats]
    timestamps: pd.DatetimeIndex | None
    hours: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    _columns: dict[str | None, Column] = field(repr=False, compare=False)

    def place(self, column: str, row: int) -> str:
        """Where the value of this hour, counted from 0, stands in its file."""
        return self._columns[column].place(row)


@dataclass(frozen=True)
class _Opened:
    """A source's sheets, each with the columns that it has of those wanted."""

    source: SeriesSource
    sheets: list[tuple[Sheet, dict[str, int]]]


def read_series(
    sources: Sequence[SeriesSource], columns: Mapping[str, str], folder: Path, *, hourly: bool = True
) -> HourlySeries:
    """The `columns` of files in `folder`. Each column maps to the key that asks for it, for messages.

    Unless `hourly`, rows are time slices: they are taken as they come, whatever their stamps.
    """
    if not sources:
        missing = [
            f"{key}: names the column {name!r}, but no series file is given." for name, key in columns.items()
        ]
        raise InputError(*missing or ["no series file is given."])
    remarks = Remarks()
    opened, pieces = [], []
    problems: list[str] = []
    for source in sources:
        with gathering(problems):
            opened.append(_open(source, columns, folder, remarks))
    problems = problems or _missing_columns(opened, columns)
    for each in opened:
        with gathering(problems):
            pieces += _pieces(each, remarks, hourly=hourly, needs_columns=bool(columns))
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return _joined(pieces, sources, list(columns), remarks, hourly=hourly)


def _open(source: SeriesSource, columns: Mapping[str, str], folder: Path, remarks: Remarks) -> _Opened:
    in_file = {name: name for name in columns if name not in source.rename}
    in_file |= {new: old for old, new in source.rename.items() if new in columns}
    expected = [*in_file.values(), *source.rename, *source.where, *(source.time_columns or ())]
    sheets = []
    for sheet in open_sheets(folder / source.file, source, expected, remarks):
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
        sheets.append((sheet, wanted))
    for old in source.rename:
        if old != WIDE_COLUMN and all(sheet.find(old) is None for sheet, _ in sheets):
            column_for(sheets[0][0], old, "rename")
    return _Opened(source, sheets)


def _pieces(opened: _Opened, remarks: Remarks, *, hourly: bool, needs_columns: bool) -> list[Piece]:
    sheets = [(sheet, wanted) for sheet, wanted in opened.sheets if wanted]
    if not needs_columns:
        largest = max((sheet for sheet, _ in opened.sheets), key=len)
        sheets = [(sheet, wanted) for sheet, wanted in opened.sheets if sheet.names == largest.names]
    pieces, outside = [], []
    for sheet, wanted in sheets:
        sheet = selected(data_rows(sheet, remarks), opened.source.where, remarks)
        if _EVERY_HOUR in wanted.values():
            check_widths(sheet)
            sheet = one_row_per_hour(sheet, remarks)
            wanted = dict.fromkeys(wanted, len(sheet.names) - 1)
        try:
            pieces.append(PieceReader(opened.source, wanted, remarks).read(sheet, hourly=hourly))
        except OutsideWindow as error:
            outside.append((error, wanted))
    for refusal, wanted in outside:
        if not any(wanted.keys() <= piece.values.keys() for piece in pieces):
            raise refusal
    return pieces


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
    pieces: list[Piece], sources: Sequence[SeriesSource], names: list[str], remarks: Remarks, *, hourly: bool
) -> HourlySeries:
    zone = next((piece.zone for piece in pieces if piece.zone is not None), None)
    if zone is not None:
        zone = next((find_zone(source.timezone) for source in sources if source.timezone), zone)
    columns = join(pieces, names, zone, remarks, hourly=hourly)
    seconds = next((column.seconds for column in columns if column.seconds is not None), None)
    return HourlySeries(
        values={column.name: column.values for column in columns if column.name is not None},
        timestamps=None if seconds is None else time_index(seconds, zone),
        hours=len(columns[0].lines),
        notes=tuple(dict.fromkeys(remarks.notes)),
        warnings=tuple(dict.fromkeys(remarks.warnings)),
        _columns={column.name: column for column in columns},
    )
