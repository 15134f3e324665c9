"""Times of day that are given as the number of an hour or period."""

import re

import numpy as np
import pyarrow as pa

from expansion.arrays import Booleans
from expansion.errors import InputError
from expansion.reading.cells import first, folded, matches, quoted, replaced
from expansion.reading.clocks import HOUR, MINUTE, Clocks
from expansion.reading.dates import DAY
from expansion.reading.sheet import Sheet
from expansion.reading.time_columns import IGNORE_STAMPS, marks_end


def counted_clocks(sheet: Sheet, parts: dict[str, int]) -> tuple[Clocks, bool | None]:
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
        seconds = np.round(counts * DAY / MINUTE) * MINUTE
    elif counts.max() >= 100 and (counts % 100 < 60).all():
        seconds = counts // 100 * HOUR + counts % 100 * MINUTE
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
        return (counts * MINUTE, True if counts.max() == 60 else None) if counts.any() else None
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
