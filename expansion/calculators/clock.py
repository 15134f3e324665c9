"""Days of the week and times of day, as a tariff or a capacity premium names them."""

import re
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from expansion.arrays import Booleans, Integers
from expansion.errors import InputError, suggest
from expansion.reading import StrictModel

if TYPE_CHECKING:
    import pandas as pd

DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MINUTES_PER_DAY = 1440
_DAY_GROUPS = {"weekdays": range(5), "weekends": range(5, 7), "all": range(7)}
_TIME = r"(\d{1,2})(?::([0-5]\d))?"


def _weekdays(name: str) -> range:
    folded = name.strip().casefold()
    for number, day in enumerate(DAY_NAMES):
        if folded in (day, day[:3]):
            return range(number, number + 1)
    if folded not in _DAY_GROUPS:
        raise InputError(f"unknown day {name!r}. {suggest(name, [*_DAY_GROUPS, *DAY_NAMES])}")
    return _DAY_GROUPS[folded]


def _minutes(span: str) -> Integers:
    """The minutes of the day from the first time up to the second, which may lie past midnight."""
    found = re.fullmatch(rf"\s*{_TIME}\s*[-–]\s*{_TIME}\s*", span)
    if found:
        start, end = (int(found[group]) * 60 + int(found[group + 1] or 0) for group in (1, 3))
        if start != end and start < MINUTES_PER_DAY >= end:
            return np.arange(start, end if end > start else end + MINUTES_PER_DAY) % MINUTES_PER_DAY
    raise InputError(f'{span!r} is not a span of the 24-hour clock, such as "12-18" or "08:30-12:00".')


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _checked_day(name: str) -> str:
    _weekdays(name)
    return name


def _checked_span(span: Any) -> Any:
    _minutes(str(span))
    return span


Months = Annotated[tuple[Annotated[int, Field(ge=1, le=12)], ...], Field(min_length=1)]
_Days = Annotated[tuple[Annotated[str, AfterValidator(_checked_day)], ...], Field(min_length=1)]
_Spans = Annotated[tuple[Annotated[str, BeforeValidator(_checked_span)], ...], Field(min_length=1)]
Names = Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(_as_list)]


class WeeklyHours(StrictModel):
    """Times that recur each week. A key that is left out selects everything."""

    days: Annotated[_Days, BeforeValidator(_as_list)] = ("all",)
    hours: Annotated[_Spans, BeforeValidator(_as_list)] = ("0-24",)

    def week(self) -> Booleans:
        """Whether each minute of each day is selected, from Monday."""
        selected = np.zeros((len(DAY_NAMES), MINUTES_PER_DAY), dtype=bool)
        days = np.array([number for name in self.days for number in _weekdays(name)])
        selected[np.ix_(days, np.concatenate([_minutes(span) for span in self.hours]))] = True
        return selected


def minutes_of_hours(timestamps: "pd.DatetimeIndex") -> Integers:
    """For each hour, its 60 minutes of the day."""
    first = np.asarray(timestamps.hour * 60 + timestamps.minute, dtype=np.int64)
    return (first[:, None] + np.arange(60)) % MINUTES_PER_DAY
