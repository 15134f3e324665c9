"""Years that stand for any year, and so are joined to others by month, day and time."""

import numpy as np

from expansion.arrays import Integers
from expansion.reading.dates import DAY

_MONTHS_PER_YEAR = 12
_DAYS_OF_A_YEAR = range(364, 367)
_LEAP_DAY = 59


def as_one_year(midnights: Integers) -> Integers | None:
    """The days of twelve months that follow one another but come from different years, within one year."""
    moves = np.diff(midnights)
    jumps = np.flatnonzero((moves < 0) | (moves > 2 * DAY))
    if not 0 < len(jumps) <= _MONTHS_PER_YEAR:
        return None
    months = midnights.astype("M8[s]").astype("M8[M]")
    month, day = months.astype(np.int64) % _MONTHS_PER_YEAR, (midnights - _seconds(months)) // DAY
    has_leap_day = ((month == 1) & (day == 28)).sum() > 1
    year = months[0].astype("M8[Y]")
    while (_seconds(year + 1) - _seconds(year) > 365 * DAY) != has_leap_day:
        year -= 1
    # A stamp that ends the year's last interval lies in the next year.
    month[-1] += _MONTHS_PER_YEAR * (month[-1] == 0)
    moved = _seconds(year.astype("M8[M]") + month) + day * DAY
    is_whole = np.isin(np.diff(moved), (0, DAY)).all() and np.ptp(moved) // DAY in _DAYS_OF_A_YEAR
    return moved if is_whole else None


def in_year_from(origin: int, wall: Integers, *, has_leap_day: bool) -> Integers:
    """The same dates and times, in the year that begins at `origin`. 29 February may become the 28th."""
    months = wall.astype("M8[s]").astype("M8[M]")
    month, into_month = months.astype(np.int64) % _MONTHS_PER_YEAR, wall - _seconds(months)
    if not has_leap_day:
        into_month = into_month - DAY * ((month == 1) & (into_month >= 28 * DAY))
    january = np.datetime64(origin, "s").astype("M8[Y]").astype("M8[M]")
    this_year, next_year = (_seconds(january + month + later) + into_month for later in (0, _MONTHS_PER_YEAR))
    return np.where(this_year >= origin, this_year, next_year)


def includes_leap_day(wall: Integers) -> bool:
    days = wall.astype("M8[s]").astype("M8[D]")
    sixtieth = days[(days - days.astype("M8[Y]")).astype(np.int64) == _LEAP_DAY]
    return bool((sixtieth != sixtieth.astype("M8[M]")).any())


def _seconds(dates: np.ndarray | np.datetime64) -> Integers:
    return np.asarray(dates.astype("M8[s]").astype(np.int64))
