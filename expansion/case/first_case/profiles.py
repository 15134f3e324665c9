"""The load and the shapes of wind and sun, found among the columns of a user's downloads."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from expansion.case.saving import series_csv
from expansion.errors import InputError
from expansion.reading import HourlySeries, SeriesSource, read_series, validate
from expansion.reading.cells import folded, words
from expansion.reading.header import ROWS_SEARCHED, hour_columns
from expansion.reading.numbers import read_numbers
from expansion.reading.remarks import Remarks
from expansion.reading.sheet import Sheet, open_sheets
from expansion.reading.wide import rows_labelled
from expansion.wording import large, listed, percent

LOAD = "load"
_WORDS = {
    LOAD: r"load|demand|consumption|netzlast|verbrauch|consommation|demanda",
    "wind": r"wind|onshore|onwind|eolien|eolica",
    "offshore_wind": r"offshore|offwind",
    "solar": r"solar|pv|photovoltai\w*|solaire|sun",
}
_NOT_A_PROFILE = re.compile(
    r"\b(price|lmp|usd|eur|forecast|speed|direction|angle|zenith|zone|residual"
    r"|net load|curtail\w*|installed)\b"
)
_SHARE_WORDS = {"cf", "pu", "factor", "availability", "profile"}
# A region's wind farms, and its solar farms, never all give their full MW at once.
_PEAK_SHARES = {"wind": 0.8, "offshore_wind": 0.9, "solar": 0.9}


@dataclass
class Profiles:
    files: dict[str, str] = field(default_factory=dict)
    """The text of each file of the case."""
    sources: list[dict[str, Any]] = field(default_factory=list)
    """Each file's reading options."""
    columns: dict[str, str] = field(default_factory=dict)
    """The case's column for the load, and for each technology that has one."""
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_profiles(
    paths: Sequence[Path], named: Mapping[str, str], time_zone: str | None, likely_zone: str | None
) -> Profiles:
    """`named` has the columns that the user chose. `likely_zone` is tried where `time_zone` is not given."""
    profiles = Profiles()
    found = _assigned({path: _sheets(path, named) for path in paths}, named)
    first: HourlySeries | None = None
    for path, columns in sorted(found.items(), key=lambda item: LOAD not in item[1]):
        series, zone = _read(path, columns, [time_zone] if time_zone else [likely_zone, None])
        taken = listed(f"{role.replace('_', ' ')} is {column!r}" for role, column in columns.items())
        clock = f" Times that state no zone are taken to be in {zone}." if zone and not time_zone else ""
        profiles.assumed.append(f"In {path.name}, {taken}.{clock}")
        profiles.warnings += series.warnings
        _add(profiles, path.name, series, columns, first, zone)
        first = first or series
    return profiles


def _sheets(path: Path, named: Mapping[str, str]) -> list[Sheet]:
    return open_sheets(path, SeriesSource(file=str(path)), list(named.values()), Remarks(), ROWS_SEARCHED)


def _assigned(sheets: Mapping[Path, list[Sheet]], named: Mapping[str, str]) -> dict[Path, dict[str, str]]:
    """For each file, its column for each role."""
    found: dict[Path, dict[str, str]] = {path: {} for path in sheets}
    for role in _WORDS:
        offers = [
            (path, column)
            for path, each in sheets.items()
            for column in dict.fromkeys(_offers(each, role, named.get(role)))
        ]
        if role == LOAD and not offers and role not in named:
            offers = [(path, column) for path, each in sheets.items() for column in _totals(each)]
        offers = _likeliest(offers)
        if len(offers) > 1:
            choices = listed(f"{column!r} in {path.name}" for path, column in offers)
            raise InputError(f"{choices} could each be the {role}. Name one with {_option(role)} COLUMN.")
        if role in named and not offers:
            raise InputError(f"{_option(role)}: no --series file has a column {named[role]!r}.")
        for path, column in offers:
            found[path][role] = column
    for path in (path for path, columns in found.items() if not columns):
        labels = listed((repr(label) for label in sheets[path][0].labels if label), 12)
        remedy = "Name one with --load, --wind or --solar, or leave the file out"
        raise InputError(
            f"{path.name}: no column is known for load, wind or solar. It has {labels}. {remedy}."
        )
    return found


def _option(role: str) -> str:
    return f"--{role.replace('_', '-')}"


def _offers(sheets: list[Sheet], role: str, name: str | None) -> Iterator[str]:
    for sheet in sheets:
        if hour_columns(sheet.names):
            yield from [name or role.title()] if rows_labelled(sheet, name or role) else []
        elif name:
            yield from (label for label in sheet.labels if folded(label) == folded(name))
        else:
            yield from (label for label in _numeric(sheet) if _role_of(label) == role)


def _role_of(label: str) -> str | None:
    text = " ".join(words(label))
    roles = [role for role, pattern in _WORDS.items() if re.search(rf"\b({pattern})\d*\b", text)]
    return None if _NOT_A_PROFILE.search(text) or not roles else roles[-1]


def _numeric(sheet: Sheet) -> dict[str, Any]:
    """The first values of each column of numbers. A sheet of monthly sums is too short to be a series."""
    sample = sheet.only(slice(ROWS_SEARCHED))
    columns = {label: read_numbers(sample, at) for at, label in enumerate(sheet.labels) if label}
    return {
        label: numbers.values
        for label, numbers in columns.items()
        if len(sample) >= 24 and (np.isfinite(numbers.values) | numbers.doubtful).mean() > 0.5
    }


def _totals(sheets: list[Sheet]) -> Iterator[str]:
    """Loads by area go by the areas' names, but their total shows: it is the sum of the other columns."""
    for sheet in sheets[:1]:
        columns = {} if hour_columns(sheet.names) or any(map(_role_of, sheet.labels)) else _numeric(sheet)
        whole = np.nansum(list(columns.values()), axis=0) if len(columns) > 2 else np.nan
        yield from (label for label, values in columns.items() if np.allclose(2 * values, whole, rtol=1e-3))


def _likeliest(offers: list[tuple[Path, str]]) -> list[tuple[Path, str]]:
    """A share before MW, and a total before its parts."""
    for marks in (_SHARE_WORDS, {"total"}):
        offers = [offer for offer in offers if marks & set(words(offer[1]))] or offers
    return offers


def _read(path: Path, columns: Mapping[str, str], zones: list[str | None]) -> tuple[HourlySeries, str | None]:
    def read(zone: str | None) -> tuple[HourlySeries, str | None]:
        source = validate(SeriesSource, {"file": str(path), "timezone": zone}, "--timezone")
        return read_series(
            [source], {column: _option(role) for role, column in columns.items()}, Path()
        ), zone

    try:
        return read(zones[0])
    except InputError:
        # Stamps that keep standard time all year do not fit the region's clock.
        with suppress(InputError):
            if zones[0] and zones[1:]:
                return read(None)
        raise


def _add(
    profiles: Profiles,
    origin: str,
    series: HourlySeries,
    columns: Mapping[str, str],
    first: HourlySeries | None,
    zone: str | None,
) -> None:
    source: dict[str, Any] = {"file": "_".join(columns) + ".csv"} | ({"timezone": zone} if zone else {})
    values = {}
    for role, column in columns.items():
        peak = float(series.values[column].max())
        is_share = role != LOAD and peak < 1.5
        profiles.columns[role] = name = f"{role}_mw" if role == LOAD else role
        values[name] = series.values[column]
        if role != LOAD and not is_share:
            size = series.rated_output(column) or peak / _PEAK_SHARES[role]
            source.setdefault("scale", {})[name] = float(f"{1 / size:.6g}")
            profiles.assumed.append(
                f"{column!r} is taken as the output of {large(size)} MW, of which its peak is "
                f"{percent(peak / size)}. That is a capacity factor of {values[name].mean() / size:.2f}. "
                "Set its scale to 1 / the true MW."
            )
    stamps, wanted = series.timestamps, None if first is None else first.timestamps
    if stamps is not None and wanted is not None:
        rows = _rows_at(stamps, wanted)
        if rows is not None:
            stamps, values = stamps[rows], {name: column[rows] for name, column in values.items()}
        elif stamps[len(stamps) // 2].year != wanted[len(wanted) // 2].year:
            source["typical_year"] = True
            years = (each[len(each) // 2].year for each in (stamps, wanted))
            profiles.assumed.append(
                "{} is of {}, and is laid over {} by month, day and hour. ".format(origin, *years)
                + "So the weather behind its output is not the weather behind the load."
            )
    profiles.sources.append(source | ({"decimal": ".", "time_columns": []} if stamps is None else {}))
    profiles.files[source["file"]] = series_csv(values, stamps)


def _rows_at(stamps: pd.DatetimeIndex, wanted: pd.DatetimeIndex) -> Any:
    """The rows within the span of `wanted`, if they cover it."""
    if (stamps.tz is None) != (wanted.tz is None) or stamps[0] > wanted[0] or stamps[-1] < wanted[-1]:
        return None
    return (stamps >= wanted[0]) & (stamps < wanted[-1] + (wanted[-1] - wanted[max(-2, -len(wanted))]))
