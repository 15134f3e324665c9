"""Joining pieces side by side on time, and end to end where they have the same column."""

import datetime as dt
import math
from dataclasses import replace

import numpy as np

from expansion.arrays import Integers
from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.clocks import HOUR
from expansion.reading.column import Column, copied, stacked
from expansion.reading.continuity import duration
from expansion.reading.fitting import fitted, own_steps
from expansion.reading.piece import Piece
from expansion.reading.remarks import Remarks, counted, option
from expansion.reading.time_columns import IGNORE_STAMPS
from expansion.reading.zone_clues import shown


def common_step(pieces: list[Piece]) -> int | None:
    """The longest step in seconds that loses nothing of any piece."""
    if steps := [piece.step for piece in pieces if piece.step]:
        return math.gcd(*steps)
    return HOUR if any(piece.periods for piece in pieces) else None


def join(
    pieces: list[Piece], names: list[str], zone: dt.tzinfo | None, step: int | None, remarks: Remarks
) -> list[Column]:
    """A column per name, all over the same steps. Without names, one column that only has the steps."""
    _check_zones([piece for piece in pieces if not piece.periods])
    pieces = [_held(piece, step, remarks) for piece in pieces]
    groups: dict[str | None, list[Piece]] = {name: [p for p in pieces if name in p.values] for name in names}
    groups = groups or {None: _those_that_set_the_steps(pieces)}
    columns = [
        stacked(name, group, zone, remarks)
        if all(p.step or p.periods for p in group)
        else copied(name, group)
        for name, group in groups.items()
    ]
    if dated := [column for column in columns if column.seconds is not None]:
        lead = min(dated, key=_readiness_to_follow)
        seconds = own_steps(lead, zone, step or HOUR)
        columns = [fitted(column, lead, seconds, zone, remarks) for column in columns]
        if not any(piece.has_year for piece in lead.pieces):
            columns = [replace(column, seconds=None) for column in columns]
    lead = next((column for column in columns if column.seconds is not None), columns[0])
    for column in columns:
        _check_alike(lead, column, zone, remarks)
    return columns


def _those_that_set_the_steps(pieces: list[Piece]) -> list[Piece]:
    dated = [piece for piece in pieces if piece.seconds is not None]
    return [piece for piece in dated if not (piece.periods or piece.is_typical)] or (dated or pieces)[:1]


def _readiness_to_follow(column: Column) -> tuple[bool, bool, int]:
    """The steps are those of ordinary files. Failing these, of the daily or monthly one that is shortest."""
    if column.ends is None or column.seconds is None:
        return column.is_typical, False, 0
    return column.is_typical, True, int(column.ends[-1] - column.seconds[0])


def _held(piece: Piece, step: int | None, remarks: Remarks) -> Piece:
    """The piece at a step that divides its own."""
    if piece.seconds is None or not step or not piece.step or piece.step == step:
        return piece
    parts = piece.step // step
    if parts * len(piece.lines) > limits.HOURS:
        raise InputError(f"{piece.origin.name}: the series is over the limit of {limits.HOURS:,} steps.")
    remarks.notes.append(
        f"{piece.origin.name}: each value holds for its {duration(piece.step)}, in steps of {duration(step)}."
    )
    return replace(
        piece,
        step=step,
        lines=piece.lines.repeat(parts),
        seconds=(piece.seconds[:, None] + step * np.arange(parts)).ravel(),
        values={name: values.repeat(parts) for name, values in piece.values.items()},
    )


def _check_zones(pieces: list[Piece]) -> None:
    stamped = {piece.zone is None: piece.origin.name for piece in pieces if piece.seconds is not None}
    if len(stamped) > 1:
        raise InputError(
            f"{stamped[True]}: the time zone is not stated, "
            f"so the file cannot be joined to {stamped[False]}, "
            f"whose zone is known. Set {option('timezone')} for it."
        )


def _check_alike(lead: Column, column: Column, zone: dt.tzinfo | None, remarks: Remarks) -> None:
    if lead.seconds is not None and column.seconds is not None:
        if not np.array_equal(lead.seconds, column.seconds):
            raise InputError(
                f"the files cover different hours: {_span(lead, lead.seconds, zone)}, but "
                f"{_span(column, column.seconds, zone)}. Check their time zones, "
                "cut them to the same hours with "
                f"start and end, let one stand for any year with typical_year = true, "
                f"or join one by position with {IGNORE_STAMPS}."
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
        f"{column.name!r} in {column.files} has "
        f"{counted(len(seconds), 'hour' if column.pieces[0].step == HOUR else 'row')} "
        f"from {shown(int(seconds[0]), zone)} to {shown(int(seconds[-1]), zone)}"
    )
