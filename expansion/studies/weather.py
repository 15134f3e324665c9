"""A case with its series replaced by those of other years."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from expansion.case.case import Case
from expansion.case.columns import SeriesReader, column_uses
from expansion.case.document import Document
from expansion.case.warnings import case_warnings, warnings_of
from expansion.economics.finance import HOURS_PER_YEAR
from expansion.errors import InputError
from expansion.reading import SeriesSource, validate

# A year that starts in the last hours of December, through its time zone, is named for the next.
_NEW_YEAR_MARGIN = pd.Timedelta(days=1)


@dataclass(frozen=True)
class WeatherYear:
    name: str
    case: Case


def read_weather_years(
    case: Case, files: Sequence[str | PathLike[str]], reading: Mapping[str, Any], *, same_load: bool
) -> tuple[list[WeatherYear], tuple[str, ...]]:
    """The years in these files, and the warnings from reading them. Every file is read before any is run."""
    if isinstance(files, str | PathLike):
        files = [files]
    paths = list(dict.fromkeys(map(Path, files)))
    hourly = _on_every_hour(case)
    if not paths or not any(column_uses(hourly.spec)):
        raise InputError("give at least one file" if not paths else f"{case.name} uses no series to replace")
    stems, known_doubts = Counter(path.stem for path in paths), set(case_warnings(case))
    years, warnings, problems = [], list[str](), list[str]()
    for path in paths:
        try:
            read, remarks = _with_series(hourly, path, reading)
        except InputError as error:
            problems += error.problems
            continue
        warnings += remarks
        for year in _single_years(path.stem if stems[path.stem] == 1 else str(path), read):
            doubts = [doubt for doubt in case_warnings(year.case) if doubt not in known_doubts]
            warnings += warnings_of(doubts, Document(year.name, case.tables))
            years.append(replace(year, case=_with_load_of(case, year.case)) if same_load else year)
    if problems:
        raise InputError(*problems)
    return years, tuple(warnings)


def _on_every_hour(case: Case) -> Case:
    hourly = {"weight": None, "representative_days": "all"}
    specs = {
        year: spec.model_copy(update={"time": spec.time.model_copy(update=hourly)})
        for year, spec in case.specs.items()
    }
    return replace(case, specs=specs)


def _with_series(case: Case, path: Path, reading: Mapping[str, Any]) -> tuple[Case, tuple[str, ...]]:
    source = validate(SeriesSource, {**reading, "file": str(path)}, "the reading options")
    spec = case.spec.model_copy(update={"timeseries": (source,)})
    series, problems = SeriesReader(Path()).read(spec, Document("the plan's case", case.tables))
    if problems or series is None:
        raise InputError(*problems)
    return replace(
        case, series=series.values, timestamps=series.timestamps, hours=series.hours
    ), series.warnings


def _single_years(name: str, case: Case) -> Iterator[WeatherYear]:
    """Two years of dated hours or more are cut at each anniversary of the first."""
    stamps = case.timestamps
    if stamps is None or case.hours < 2 * HOURS_PER_YEAR:
        yield WeatherYear(name, case)
        return
    clock = stamps.tz_localize(None)
    starts = pd.date_range(clock[0], clock[-1], freq=pd.DateOffset(years=1))
    year_of = starts.searchsorted(clock, side="right") - 1
    for index, start in enumerate(starts):
        rows = year_of == index
        series = {column: values[rows] for column, values in case.series.items()}
        part = replace(case, series=series, timestamps=stamps[rows], hours=int(rows.sum()))
        yield WeatherYear(f"{name} {(start + _NEW_YEAR_MARGIN).year}", part)


def _with_load_of(planned: Case, case: Case) -> Case:
    weights = planned.series.get(planned.spec.time.weight or "")
    series = dict(case.series)
    for column in {zone.load for zone in case.spec.zones.values() if isinstance(zone.load, str)}:
        mean = float(series[column].mean()) or 1.0
        series[column] = series[column] * (np.average(planned.series[column], weights=weights) / mean)
    return replace(case, series=series)
