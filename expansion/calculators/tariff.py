"""A time-of-use tariff, and the hourly prices that it sets."""

import datetime as dt
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from expansion.arrays import Floats
from expansion.calculators.clock import DAY_NAMES, Months, Names, WeeklyHours, minutes_of_hours
from expansion.case.fields import Number
from expansion.economics.finance import KW_PER_MW
from expansion.errors import InputError, suggest
from expansion.reading import StrictModel, read_toml, validate
from expansion.reading.zones import find_zone

if TYPE_CHECKING:
    import pandas as pd

_ALL_YEAR = "all year"
_SUNDAY = 6
_LEAP_YEAR = [f"{dt.date(2020, 1, 1) + dt.timedelta(days):%m-%d}" for days in range(366)]


def _is_a_day_of_the_year(text: str) -> str:
    if text not in _LEAP_YEAR:
        raise InputError(f'{text!r} is not a month and a day, such as "05-01" for 1 May.')
    return text


def _is_a_date(value: Any) -> Any:
    if isinstance(value, dt.date) or re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
        return value
    raise InputError(f"{value!r} is not a date like 2019-07-04.")


def _is_a_zone(name: str) -> str:
    find_zone(name)
    return name


class _Dates(StrictModel):
    first: Annotated[str, AfterValidator(_is_a_day_of_the_year)] = Field(validation_alias="from")
    last: Annotated[str, AfterValidator(_is_a_day_of_the_year)] = Field(validation_alias="to")


class _Period(WeeklyHours):
    name: str = ""
    season: Names | None = None
    price_usd_per_mwh: Number | None = None
    price_usd_per_kwh: Number | None = None

    @model_validator(mode="after")
    def _has_one_price(self) -> Self:
        if (self.price_usd_per_mwh is None) == (self.price_usd_per_kwh is None):
            raise InputError("give either price_usd_per_mwh or price_usd_per_kwh.")
        return self

    @property
    def price(self) -> float:
        return self.price_usd_per_mwh or KW_PER_MW * (self.price_usd_per_kwh or 0.0)

    @property
    def rank(self) -> int:
        """A period with no days or hours fills what others leave: first in its season, then all year."""
        return 0 if {"days", "hours"} & self.model_fields_set else 1 if self.season else 2


class TariffInput(StrictModel):
    name: str | None = None
    timezone: Annotated[str, AfterValidator(_is_a_zone)] | None = None
    holidays: tuple[Annotated[dt.date, BeforeValidator(_is_a_date)], ...] = ()
    seasons: dict[str, Months | _Dates] = Field(default={})
    periods: tuple[_Period, ...] = Field(min_length=1)


@dataclass(frozen=True)
class Tariff:
    name: str
    timezone: str | None
    holidays: frozenset[dt.date]
    season_of_day: dict[str, str]
    weeks: dict[str, Floats]
    """For each season, the price in each minute of each day from Monday."""

    def on_its_clock(self, timestamps: "pd.DatetimeIndex") -> "pd.DatetimeIndex":
        if self.timezone is None or timestamps.tz is None:
            return timestamps
        return timestamps.tz_convert(find_zone(self.timezone))

    def seasons(self, timestamps: "pd.DatetimeIndex") -> list[str]:
        dates = self.on_its_clock(timestamps).date
        return [self.season_of_day[f"{date.month:02}-{date.day:02}"] for date in dates]

    def prices_usd_per_mwh(self, timestamps: "pd.DatetimeIndex") -> Floats:
        """The mean price of each hour that begins at a stamp. A holiday counts as a Sunday."""
        local = self.on_its_clock(timestamps)
        day = np.array([_SUNDAY if date in self.holidays else date.weekday() for date in local.date])
        numbers = {name: number for number, name in enumerate(self.weeks)}
        season = np.array([numbers[name] for name in self.seasons(timestamps)])
        by_minute = np.stack(list(self.weeks.values()))[
            season[:, None], day[:, None], minutes_of_hours(local)
        ]
        prices: Floats = by_minute.mean(axis=1)
        return prices


def read_tariff(path: Path) -> Tariff:
    """Refuses a tariff that leaves any minute of the year without a price, or gives it two."""
    given = validate(TariffInput, read_toml(path), path.name)
    for number, period in enumerate(given.periods, 1):
        for season in set(period.season or ()) - set(given.seasons):
            raise InputError(
                f"{path.name}: periods[{number}].season: unknown season {season!r}. "
                f"{suggest(season, given.seasons)}"
            )
    season_of_day = {day: _season_of(day, given.seasons, path.name) for day in _LEAP_YEAR}
    weeks = {season: _week(season, given.periods, path.name) for season in given.seasons or [_ALL_YEAR]}
    return Tariff(given.name or path.name, given.timezone, frozenset(given.holidays), season_of_day, weeks)


def _season_of(day: str, seasons: dict[str, Months | _Dates], place: str) -> str:
    def holds(season: Months | _Dates) -> bool:
        if not isinstance(season, _Dates):
            return int(day[:2]) in season
        if season.first <= season.last:
            return season.first <= day <= season.last
        return day >= season.first or day <= season.last

    names = [name for name, season in seasons.items() if holds(season)] if seasons else [_ALL_YEAR]
    if not names and day == "02-29":
        return _season_of("02-28", seasons, place)
    if len(names) != 1:
        where = f"both {names[0]!r} and {names[1]!r}" if names else "no season"
        raise InputError(f"{place}: seasons: {day} (month-day) is in {where}. Each day needs exactly one.")
    return names[0]


def _week(season: str, periods: tuple[_Period, ...], place: str) -> Floats:
    def first_of(minutes: Any) -> str:
        day, minute = np.argwhere(minutes)[0]
        during = "" if season == _ALL_YEAR else f" in {season!r}"
        return f"{DAY_NAMES[day].title()} {minute // 60:02}:{minute % 60:02}{during}"

    owner = np.full(WeeklyHours().week().shape, -1)
    ranks = np.array([*(period.rank for period in periods), -1])
    for number in np.argsort(ranks[:-1], kind="stable"):
        period = periods[number]
        if period.season is None or season in period.season:
            selected = period.week()
            if (clash := selected & (ranks[owner] == period.rank)).any():
                raise InputError(
                    f"{place}: periods[{owner[clash][0] + 1}] and periods[{number + 1}] "
                    f"both cover {first_of(clash)}."
                )
            owner[selected & (owner < 0)] = number
    if (owner < 0).any():
        raise InputError(
            f"{place}: no period covers {first_of(owner < 0)}. "
            "A period without `days` and `hours` covers all that the others leave."
        )
    prices: Floats = np.array([period.price for period in periods])[owner]
    return prices
