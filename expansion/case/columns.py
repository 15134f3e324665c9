"""The time-series columns that a case names: reading them and checking their values."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from expansion.case.document import Document, KeyPath, dotted
from expansion.case.fields import Column, column_of
from expansion.case.keys import entries_in_use
from expansion.case.schema.spec import Spec
from expansion.errors import InputError
from expansion.reading import HourlySeries, read_series

_Reading = tuple[HourlySeries | None, tuple[str, ...]]


@dataclass(frozen=True)
class ColumnUse:
    column: str
    path: KeyPath
    valid: Column


def column_uses(spec: Spec) -> Iterator[ColumnUse]:
    for path, entry in entries_in_use(spec):
        for name, key, valid in _column_keys(type(entry)):
            if isinstance(value := getattr(entry, name), str):
                yield ColumnUse(value, (*path, key), valid)


@cache
def _column_keys(model: type[BaseModel]) -> list[tuple[str, str, Column]]:
    return [
        (name, field.alias or name, valid)
        for name, field in model.model_fields.items()
        if (valid := column_of(field) or (Column(0, excludes_lowest=True) if name == "weight" else None))
    ]


@dataclass
class SeriesReader:
    """Reads the series of a case's scenarios, and shares a reading among those that it serves."""

    folder: Path
    _readings: dict[str, dict[frozenset[tuple[str, str]], _Reading]] = field(default_factory=dict)

    def read_ahead(self, scenarios: Iterable[tuple[Spec, Document]]) -> None:
        """Read the columns of all these scenarios at once."""
        wanted: dict[str, tuple[Spec, dict[str, str]]] = {}
        for spec, document in scenarios:
            if spec.timeseries:
                wanted.setdefault(_files_key(spec), (spec, {}))[1].update(_askers(spec, document))
        for spec, askers in wanted.values():
            self._read(spec, askers)

    def read(self, spec: Spec, document: Document) -> tuple[HourlySeries | None, list[str]]:
        """What can be read of the columns in use, and their problems. A case of constants has no series."""
        askers = _askers(spec, document)
        if not spec.timeseries:
            message = "{}: names the column {!r}, but the case has no timeseries"
            return None, [message.format(asker, column) for column, asker in askers.items()]
        series, problems = self._read(spec, askers)
        if series is None:
            return None, list(problems)
        # Plants often share a column, whose faults are told once.
        uses = {(use.column, use.path[-1]): use for use in reversed(list(column_uses(spec)))}
        found = [use for use in reversed(uses.values()) if use.column in series.values]
        return series, [*problems, *(problem for use in found for problem in _value_problems(use, series))]

    def _read(self, spec: Spec, askers: Mapping[str, str]) -> _Reading:
        readings, request = self._readings.setdefault(_files_key(spec), {}), frozenset(askers.items())
        for series, _ in readings.values():
            if series and askers.keys() <= series.values.keys():
                return series, ()
        if request not in readings:
            try:
                hourly = not spec.time.weight
                readings[request] = read_series(spec.timeseries, askers, self.folder, hourly=hourly), ()
            except InputError as error:
                present = {name: at for name, at in askers.items() if f"{at}: no column" not in str(error)}
                series, more = self._read(spec, present) if 0 < len(present) < len(askers) else (None, ())
                readings[request] = series, (*error.problems, *more)
        return readings[request]


def _files_key(spec: Spec) -> str:
    return repr((spec.timeseries, not spec.time.weight))


def _askers(spec: Spec, document: Document) -> dict[str, str]:
    """For each column, the place of the first key that names it."""
    askers: dict[str, str] = {}
    for use in column_uses(spec):
        askers.setdefault(use.column, document.place(use.path))
    return askers


def _value_problems(use: ColumnUse, series: HourlySeries) -> Iterator[str]:
    values = series.values[use.column]
    faulty = np.flatnonzero(use.valid.refuses(values))
    if faulty.size:
        is_percent = use.valid.highest == 1 and values.max() > 1.5
        hint = " A fraction is due, not a percentage or MW: write 0.35 for 35%." if is_percent else ""
        yield (
            f"{series.place(use.column, int(faulty[0]))}: {values[faulty[0]]:.12g} is out of range "
            f"({faulty.size:,} of {values.size:,} rows): {dotted(use.path)} must be "
            f"{use.valid.in_words}.{hint}"
        )
