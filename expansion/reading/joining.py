"""Joining pieces side by side on time, and end to end where they have the same column."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.cells import first
from expansion.reading.clocks import HOUR
from expansion.reading.continuity import duration, leap_day_gaps
from expansion.reading.piece import Piece
from expansion.reading.remarks import Remarks, counted, option
from expansion.reading.time_columns import IGNORE_STAMPS
from expansion.reading.zone_clues import shown


@dataclass(frozen=True)
class Column:
    """One column through all its pieces. Each row has the index of its piece, and its line there."""

    name: str | None
    pieces: list[Piece]
    piece_of_row: Integers
    lines: Integers
    seconds: Integers | None
    values: Floats

    @property
    def files(self) -> str:
        return " + ".join(dict.fromkeys(piece.origin.name for piece in self.pieces))

    def place(self, row: int) -> str:
        piece = self.pieces[int(self.piece_of_row[row])]
        return piece.origin.place(
            int(self.lines[row]), None if self.name is None else piece.labels[self.name]
        )

    def only(self, rows: Integers) -> "Column":
        seconds = None if self.seconds is None else self.seconds[rows]
        return Column(
            self.name, self.pieces, self.piece_of_row[rows], self.lines[rows], seconds, self.values[rows]
        )


def join(
    pieces: list[Piece], names: list[str], zone: dt.tzinfo | None, remarks: Remarks, *, hourly: bool
) -> list[Column]:
    """A column per name, all over the same hours. Without names, one column that only has the hours."""
    _check_zones(pieces)
    groups: dict[str | None, list[Piece]] = {name: [p for p in pieces if name in p.values] for name in names}
    groups = groups or {None: [piece for piece in pieces if piece.seconds is not None] or pieces[:1]}
    columns = [
        _stacked(name, group, zone, remarks)
        if hourly and all(p.seconds is not None for p in group)
        else _same(name, group)
        for name, group in groups.items()
    ]
    lead = next((column for column in columns if column.seconds is not None), columns[0])
    for column in columns:
        _check_alike(lead, column, zone, remarks)
    return columns


def _check_zones(pieces: list[Piece]) -> None:
    stamped = {piece.zone is None: piece.origin.name for piece in pieces if piece.seconds is not None}
    if len(stamped) > 1:
        raise InputError(
            f"{stamped[True]}: the time zone is not stated, "
            f"so the file cannot be joined to {stamped[False]}, "
            f"whose zone is known. Set {option('timezone')} for it."
        )


def _end_to_end(name: str | None, pieces: list[Piece]) -> Column:
    seconds = [piece.seconds for piece in pieces if piece.seconds is not None]
    lines = np.concatenate([piece.lines for piece in pieces])
    return Column(
        name,
        pieces,
        np.repeat(np.arange(len(pieces)), [len(piece.lines) for piece in pieces]),
        lines,
        np.concatenate(seconds) if len(seconds) == len(pieces) else None,
        np.zeros(len(lines)) if name is None else np.concatenate([piece.values[name] for piece in pieces]),
    )


def _same(name: str | None, pieces: list[Piece]) -> Column:
    """Without stamps, two files with one column cannot be put in order, so they must be copies."""
    for piece in pieces[1:]:
        if name is not None and not np.array_equal(piece.values[name], pieces[0].values[name]):
            raise InputError(
                f"{pieces[0].origin.name} and {piece.origin.name} both have a column {name!r}, "
                "with different values "
                f"and no hourly stamps to order them by. {_choice(pieces[0], piece)}"
            )
    return _end_to_end(name, [next((piece for piece in pieces if piece.seconds is not None), pieces[0])])


def _choice(one: Piece, other: Piece) -> str:
    files = [piece.origin.name.partition(", sheet ") for piece in (one, other)]
    if files[0][0] == files[1][0] and files[0][2] != files[1][2]:
        return f"Choose one with {option('sheet')}."
    return "Give one of the columns another name with rename."


def _stacked(name: str | None, pieces: list[Piece], zone: dt.tzinfo | None, remarks: Remarks) -> Column:
    column = _end_to_end(name, pieces)
    if len(pieces) == 1 or column.seconds is None:
        return column
    order = np.argsort(column.seconds, kind="stable")
    seconds, column = column.seconds[order], column.only(order)
    repeated = np.diff(seconds) == 0
    if (differs := repeated & (column.values[1:] != column.values[:-1])).any():
        row = first(differs)
        raise InputError(
            f"{column.place(row)} and {column.place(row + 1)} disagree on {shown(int(seconds[row]), zone)}: "
            f"{float(column.values[row])} and {float(column.values[row + 1])}. "
            + _choice(*(pieces[index] for index in column.piece_of_row[row : row + 2]))
        )
    kept = np.flatnonzero(np.append(True, ~repeated))
    if len(kept) > limits.HOURS:
        raise InputError(f"{column.files}: the series is over the limit of {limits.HOURS:,} hours.")
    _check_seams(column.only(kept), seconds[kept], zone, remarks)
    if len(kept) > max(len(piece.lines) for piece in pieces):
        remarks.notes.append(f"{column.files}: joined end to end in time.")
    return column.only(kept)


def _check_seams(column: Column, seconds: Integers, zone: dt.tzinfo | None, remarks: Remarks) -> None:
    seams = np.flatnonzero(np.diff(column.piece_of_row))
    begins = seconds[seams] + HOUR
    gaps = seconds[seams + 1] - begins
    if (broken := (gaps != 0) & ~leap_day_gaps(column.files, begins, gaps, zone, remarks)).any():
        seam = first(broken)
        row, gap = int(seams[seam]), int(gaps[seam])
        raise InputError(
            f"{column.place(row)} and {column.place(row + 1)} do not follow one another: there is "
            f"{'a gap' if gap > 0 else 'an overlap'} of {duration(abs(gap))} at "
            f"{shown(int(begins[seam]), zone)}. "
            "Check that no file is missing, and that the time zones are right."
        )


def _check_alike(lead: Column, column: Column, zone: dt.tzinfo | None, remarks: Remarks) -> None:
    if lead.seconds is not None and column.seconds is not None:
        if not np.array_equal(lead.seconds, column.seconds):
            raise InputError(
                f"the files cover different hours: {_span(lead, lead.seconds, zone)}, but "
                f"{_span(column, column.seconds, zone)}. Check their time zones, "
                "cut them to the same hours with "
                f"start and end, or join one by position with {IGNORE_STAMPS}."
            )
    elif len(lead.lines) != len(column.lines):
        raise InputError(
            f"{column.files} has {counted(len(column.lines), 'row')} and no dates, so it cannot be joined to "
            f"{lead.files}, which has {len(lead.lines):,}."
        )
    elif column.files != lead.files:
        (remarks.notes if lead.seconds is None else remarks.warnings).append(
            f"{column.files}: no dates are read, so its rows are joined to those of {lead.files} by position."
        )


def _span(column: Column, seconds: Integers, zone: dt.tzinfo | None) -> str:
    return (
        f"{column.name!r} in {column.files} has {counted(len(seconds), 'hour')} "
        f"from {shown(int(seconds[0]), zone)} to {shown(int(seconds[-1]), zone)}"
    )
