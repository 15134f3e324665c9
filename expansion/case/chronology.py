"""How long each row of a case's series lasts, what it stands for, and which rows follow each other."""

import numpy as np
import pandas as pd

from expansion.arrays import Booleans, Floats, Integers
from expansion.case.case import HOURS_PER_DAY, Case
from expansion.economics.finance import HOURS_PER_YEAR

_ONE_SECOND_IN_HOURS = 1 / 3600
_DAYS_BEFORE_MONTH = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_LAST_HOUR_OF_CLOCK_CHANGES = 3


def length_hours(case: Case) -> Floats:
    """`time.step_hours` if it is given, and otherwise what the stamps tell.

    Rows whose weights are in proportion to the time until the next stamp each last that time.
    """
    time = case.spec.time
    if time.step_hours is not None:
        return case.hourly(time.step_hours)
    if time.weight and case.timestamps is not None and case.hours > 1:
        weights, gaps = case.series[time.weight], _gap_hours(case.timestamps)
        lengths = np.append(gaps, gaps[0] * weights[-1] / weights[0])
        if gaps.min() > 0 and _is_steady(weights / lengths).all():
            return lengths
    return case.hourly(case.step_hours)


def weight_hours(case: Case) -> Floats:
    """The hours of a year that each row stands for."""
    time = case.spec.time
    if time.weight:
        return case.series[time.weight]
    if isinstance(time.step_hours, str):
        lengths = case.series[time.step_hours]
        return np.asarray(lengths * (HOURS_PER_YEAR / lengths.sum()))
    return np.full(case.hours, HOURS_PER_YEAR / case.hours)


def run_starts(case: Case) -> Integers:
    """The first row of each run of consecutive rows. Only `time.weight` makes more than one.

    The rows of a run occur equally often in a year, or a store would create energy between them.
    """
    time = case.spec.time
    if not time.weight or time.consecutive:
        return np.zeros(1, np.int64)
    lengths = length_hours(case)
    follows = _is_steady(weight_hours(case) / lengths)
    if case.timestamps is not None:
        follows &= _stamps_follow(case.timestamps, lengths[:-1])
    return np.flatnonzero(np.append(True, ~follows))


def _is_steady(values: Floats) -> Booleans:
    return np.isclose(values[1:], values[:-1], rtol=1e-9, atol=0)


def _gap_hours(stamps: pd.DatetimeIndex) -> Floats:
    return np.asarray((stamps[1:] - stamps[:-1]) / pd.Timedelta(hours=1), dtype=float)


def _stamps_follow(stamps: pd.DatetimeIndex, lengths: Floats) -> Booleans:
    """A leap day left out, a typical year's change of year and a change of the clocks break no run."""
    day = _DAYS_BEFORE_MONTH[stamps.month.to_numpy() - 1] + stamps.day.to_numpy()
    hour_of_year = day * HOURS_PER_DAY + stamps.hour.to_numpy() + stamps.minute.to_numpy() / 60
    error = np.abs(_gap_hours(stamps) - lengths)
    error_in_any_year = np.abs(np.diff(hour_of_year) % HOURS_PER_YEAR - lengths)
    is_sunday_night = (stamps.day_of_week == 6) & (stamps.hour <= _LAST_HOUR_OF_CLOCK_CHANGES)
    clocks_change = (stamps.tz is None) & is_sunday_night[1:] & np.isclose(error, 1)
    return np.asarray((np.minimum(error, error_in_any_year) < _ONE_SECOND_IN_HOURS) | clocks_change)
