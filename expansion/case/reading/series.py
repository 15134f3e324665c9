"""Hourly series from one or more files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from expansion.arrays import Floats
from expansion.case.reading.source import SeriesSource
from expansion.errors import InputError


@dataclass(frozen=True)
class HourlySeries:
    values: dict[str, Floats]
    timestamps: pd.DatetimeIndex | None
    hours: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    _files: dict[str, str]

    def place(self, column: str, row: int) -> str:
        return f"{self._files[column]}, line {row + 2}, column {column!r}"


def read_series(
    sources: Sequence[SeriesSource], columns: Mapping[str, str], folder: Path, *, hourly: bool = True
) -> HourlySeries:
    values, files, timestamps, hours = {}, {}, None, 0
    for source in sources:
        frame = pd.read_csv(folder / source.file, float_precision="round_trip")
        hours = len(frame)
        if "timestamp" in frame:
            timestamps = pd.DatetimeIndex(pd.to_datetime(frame["timestamp"]))
        for column in columns.keys() & set(frame.columns):
            values[column], files[column] = frame[column].to_numpy(float), Path(source.file).name
    if missing := [f"{key}: no column {name!r}." for name, key in columns.items() if name not in values]:
        raise InputError(*missing)
    return HourlySeries(values, timestamps, hours, (), (), files)
