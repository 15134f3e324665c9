"""One column through all the sheets and files that have it."""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.cells import first
from expansion.reading.continuity import duration, leap_day_gaps
from expansion.reading.piece import Piece
from expansion.reading.remarks import Remarks, option
from expansion.reading.zone_clues import shown


@dataclass(frozen=True)
class Column:
    """Each row has the index of its piece, and its line there. Rows for days or months also have `ends`."""

    name: str | None
    pieces: list[Piece]
    piece_of_row: Integers
    lines: Integers
    seconds: Integers | None
    values: Floats
    ends: Integers | None

    @property
    def files(self) -> str:
        names = list(dict.fromkeys(piece.origin.name for piece in self.pieces))
        books = {name.partition(", sheet ")[0] for name in names}
        if len(names) > len(books) == 1:
            return f"{books.pop()}, {len(names)} sheets"
        return " + ".join(names)

    @property
    def is_typical(self) -> bool:
        return all(piece.is_typical for piece in self.pieces)

    def place(self, row: int) -> str:
        piece = self.pieces[int(self.piece_of_row[row])]
        return piece.origin.place(
            int(self.lines[row]), None if self.name is None else piece.labels[self.name]
        )

    def only(self, rows: Integers) -> "Column":
        return replace(
            self,
            piece_of_row=self.piece_of_row[rows],
            lines=self.lines[rows],
            seconds=None if self.seconds is None else self.seconds[rows],
            values=self.values[rows],
            ends=None if self.ends is None else self.ends[rows],
        )


def _end_to_end(name: str | None, pieces: list[Piece]) -> Column:
    seconds = [piece.seconds for piece in pieces if piece.seconds is not None]
    ends = [piece.periods.ends for piece in pieces if piece.periods]
    if 0 < len(ends) < len(pieces):
        one, other = (
            next(piece for piece in pieces if bool(piece.periods) == held) for held in (True, False)
        )
        raise InputError(
            f"{one.origin.name} and {other.origin.name} both have a column {name!r}, but only the second has "
            f"times of day. {_choice(one, other)}"
        )
    lines = np.concatenate([piece.lines for piece in pieces])
    return Column(
        name,
        pieces,
        np.repeat(np.arange(len(pieces)), [len(piece.lines) for piece in pieces]),
        lines,
        np.concatenate(seconds) if len(seconds) == len(pieces) else None,
        np.zeros(len(lines)) if name is None else np.concatenate([piece.values[name] for piece in pieces]),
        np.concatenate(ends) if ends else None,
    )


def copied(name: str | None, pieces: list[Piece]) -> Column:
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


def stacked(name: str | None, pieces: list[Piece], zone: dt.tzinfo | None, remarks: Remarks) -> Column:
    """Pieces with stamps, in order of time. They may overlap where they agree."""
    column = _end_to_end(name, pieces)
    column = column.only(np.flatnonzero(~np.isnan(column.values))) if column.ends is not None else column
    if len(pieces) == 1 or column.seconds is None:
        return column
    zone = zone if column.ends is None else None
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
    if column.ends is None:
        _check_seams(column.only(kept), seconds[kept], zone, remarks)
    if len(kept) > max(len(piece.lines) for piece in pieces):
        remarks.notes.append(f"{column.files}: joined end to end in time.")
    return column.only(kept)


def _check_seams(column: Column, seconds: Integers, zone: dt.tzinfo | None, remarks: Remarks) -> None:
    seams = np.flatnonzero(np.diff(column.piece_of_row))
    begins = seconds[seams] + (column.pieces[0].step or 0)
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
