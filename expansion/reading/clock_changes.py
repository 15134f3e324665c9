"""Files that give every day 24 hours, even the two on which the clocks change."""

import datetime as dt
from dataclasses import replace

import numpy as np

from expansion.arrays import Booleans, Floats, Integers
from expansion.errors import InputError
from expansion.reading.cells import first
from expansion.reading.clocks import HOUR
from expansion.reading.continuity import daylight_saving_advice
from expansion.reading.instants import NO_SUCH_TIME, Instants
from expansion.reading.numbers import read_numbers
from expansion.reading.remarks import Remarks, option
from expansion.reading.selection import all_empty
from expansion.reading.sheet import Sheet
from expansion.reading.zone_clues import offset_at, shown, standard_time

_COLUMNS_COMPARED = 30


def on_real_hours(
    sheet: Sheet, instants: Instants, wanted: list[int], others: list[int], remarks: Remarks
) -> tuple[Sheet, Instants, Floats]:
    """The rows without those for the hour that the clocks skip, and the share of its value that each takes.

    Such a row is empty, or holds a filler. Real values there show a wrong zone. A file with a filler has one
    row for both passes of the hour that the clocks repeat.
    """
    seconds = instants.seconds.copy()
    skipped = np.flatnonzero(seconds == NO_SUCH_TIME)
    with_values = skipped if len(skipped) == len(sheet) else skipped[~all_empty(sheet.only(skipped), wanted)]
    for row in with_values:
        columns = [*wanted, *others][:_COLUMNS_COMPARED]
        # Hours that are named for their ends have the filler at 02:00, before the row that begins then.
        filler = next(
            (at for at in (row, row - 1) if instants.step == HOUR and _is_filler(sheet, at, columns)), None
        )
        if filler is None:
            raise _no_such_time(sheet, int(row), instants.zone)
        seconds[row], seconds[filler] = seconds[filler], NO_SUCH_TIME
        remarks.warnings.append(
            f"{sheet.place(filler)}: left out a filler for the hour that the clocks of {instants.zone} skip."
        )
    rows = np.flatnonzero(seconds != NO_SUCH_TIME)
    sheet, instants = sheet.only(rows), replace(instants, seconds=seconds[rows])
    if len(with_values):
        return _with_both_passes(sheet, instants, wanted, remarks)
    return sheet, instants, np.ones(len(sheet))


def _is_filler(sheet: Sheet, row: int, columns: list[int]) -> bool:
    """Whether most columns that move hold 0 in this row alone, or the mean of its neighbours there alone."""
    if not 1 <= row < len(sheet) - 1:
        return False
    around, signs = sheet.only(np.arange(row - 2, row + 3).clip(0, len(sheet) - 1)), []
    for column in columns:
        values = read_numbers(around, column).values.clip(-1e100, 1e100)
        if np.isnan(values).any() or not np.ptp(values[1:4]):
            continue
        decimals = next((n for n in range(9) if np.allclose(values.round(n), values, 1e-12, 0)), 9)
        # A mean may be rounded, but not so coarsely that real values would often match it.
        rounding = np.minimum(0.51 * 10.0**-decimals, 0.01 * np.abs(values[2:] - values[:3]))
        is_mean = np.abs(values[1:4] - (values[:3] + values[2:]) / 2) <= rounding
        signs.append([False, True, False] in (list(is_mean), list(values[1:4] == 0)))
    return sum(signs) > len(signs) / 2


def _with_both_passes(
    sheet: Sheet, instants: Instants, wanted: list[int], remarks: Remarks
) -> tuple[Sheet, Instants, Floats]:
    seconds, zone = instants.seconds, instants.zone
    repeats = np.ones(len(sheet), dtype=np.int64)
    shares = np.ones(len(sheet))
    for row in np.flatnonzero(np.diff(seconds) == 2 * HOUR):
        if offset_at(int(seconds[row]), zone) - offset_at(int(seconds[row]) + HOUR, zone) != HOUR or not row:
            continue
        is_sum = any(_is_about_double(sheet, int(row), column) for column in wanted)
        repeats[row], shares[row] = 2, 0.5 if is_sum else 1.0
        remarks.warnings.append(
            f"{sheet.place(int(row))}: this one row stands for both passes of the hour that the clocks "
            f"repeat. Each is given {'half of ' if is_sum else ''}its value."
        )
    rows = np.arange(len(sheet)).repeat(repeats)
    second_pass = np.diff(rows, prepend=-1) == 0
    return sheet.only(rows), replace(instants, seconds=seconds[rows] + HOUR * second_pass), shares[rows]


def _is_about_double(sheet: Sheet, row: int, column: int) -> bool:
    before, value, after = read_numbers(sheet.only(slice(row - 1, row + 2)), column).values
    return bool(abs(value - before - after) < 0.1 * abs(value))


def _no_such_time(sheet: Sheet, row: int, zone: dt.tzinfo | None) -> InputError:
    return InputError(
        f"{sheet.place(row)}: this time does not exist in {zone}, whose clocks skip it for daylight saving. "
        "If the file keeps local time and this row only fills the day, delete it. "
        f"If its clock never changes, set {option('timezone')} to '{standard_time(zone)}' for standard time "
        "all year, or to 'UTC'."
    )


def refuse_empty_hour(sheet: Sheet, instants: Instants, wanted: list[int]) -> None:
    """An empty hour on a night when clocks change calls for a zone, and not for filling."""
    empty: Booleans = all_empty(sheet, wanted)
    times: Integers = instants.seconds[empty]
    if instants.zone is not None or len(times) * instants.step != HOUR or np.ptp(times) >= HOUR:
        return
    begin = int(times.min())
    if advice := daylight_saving_advice(begin, instants):
        raise InputError(
            f"{sheet.place(first(empty))}: no value for the hour from {shown(begin, None)}. {advice}"
        )
