"""The time-series columns that a case names: reading them and checking their values."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from expansion.case.document import Document, KeyPath, dotted
from expansion.case.fields import Column, column_of
from expansion.case.frames import folder_of
from expansion.case.keys import entries_in_use
from expansion.case.schema.spec import Spec
from expansion.errors import InputError
from expansion.reading import HourlySeries, read_series
from expansion.reading.shares import ROUNDING, as_share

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
        if (valid := column_of(field))
    ]


@dataclass
class SeriesReader:
    """Reads the series of a case's scenarios, and shares a reading among those that it serves."""

    folder: Path
    _readings: dict[Any, dict[frozenset[tuple[str, str]], _Reading]] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        """A case that goes to another process does not take along what was read for others."""
        return type(self), (self.folder,)

    def read_ahead(self, scenarios: Iterable[tuple[Spec, Document]]) -> None:
        """Read the columns of all these scenarios at once."""
        wanted: dict[Any, tuple[Spec, Document, dict[str, str]]] = {}
        for spec, document in scenarios:
            if spec.timeseries:
                wanted.setdefault(_files_key(spec, document), (spec, document, {}))[2].update(
                    _askers(spec, document)
                )
        for request in wanted.values():
            self._read(*request)

    def read(self, spec: Spec, document: Document) -> tuple[HourlySeries | None, list[str]]:
        """What can be read of the columns in use, and their problems. A case of constants has no series."""
        askers = _askers(spec, document)
        if not spec.timeseries:
            message = "{}: names the column {!r}, but the case has no timeseries"
            return None, [message.format(asker, column) for column, asker in askers.items()]
        series, problems = self._read(spec, document, askers)
        if series is None:
            return None, list(problems)
        # Plants often share a column, whose faults are told once.
        uses = {(use.column, use.path[-1]): use for use in reversed(list(column_uses(spec)))}
        found = [use for use in reversed(uses.values()) if use.column in series.values]
        for use in found:
            series = _fitted(series, use)
        return series, [*problems, *(problem for use in found for problem in _value_problems(use, series))]

    def _read(self, spec: Spec, document: Document, askers: Mapping[str, str]) -> _Reading:
        readings, request = (
            self._readings.setdefault(_files_key(spec, document), {}),
            frozenset(askers.items()),
        )
        for series, _ in readings.values():
            if series and askers.keys() <= series.values.keys():
                return series, ()
        if request not in readings:
            try:
                readings[request] = self._read_files(spec, document, askers), ()
            except InputError as error:
                present = {name: at for name, at in askers.items() if f"{at}: no column" not in str(error)}
                series, more = (
                    self._read(spec, document, present) if 0 < len(present) < len(askers) else (None, ())
                )
                readings[request] = series, (*error.problems, *more)
        return readings[request]

    def _read_files(self, spec: Spec, document: Document, askers: Mapping[str, str]) -> HourlySeries:
        with ExitStack() as stack:
            sources = []
            for source in spec.timeseries:
                folder = stack.enter_context(folder_of(source.file, self.folder, document.frames))
                sources.append(source.model_copy(update={"file": str(folder / source.file)}))
            return read_series(sources, askers, self.folder, **_options(spec))


def _options(spec: Spec) -> dict[str, Any]:
    step_hours = spec.time.step_hours
    return {"hourly": not spec.time.weight, "step_hours": None if isinstance(step_hours, str) else step_hours}


def _files_key(spec: Spec, document: Document) -> Any:
    return repr((spec.timeseries, _options(spec))), *(
        document.frames.get(each.file) for each in spec.timeseries
    )


def _askers(spec: Spec, document: Document) -> dict[str, str]:
    """For each column, the place of the first key that names it."""
    askers: dict[str, str] = {}
    for use in column_uses(spec):
        askers.setdefault(use.column, document.place(use.path))
    return askers


def _fitted(series: HourlySeries, use: ColumnUse) -> HourlySeries:
    """The series with this column as its key takes it: within its range, if only rounding put it outside."""
    values, bounds = series.values[use.column], (use.valid.lowest, use.valid.highest)
    if not use.valid.refuses(values).any():
        return series
    if bounds == (0, 1):
        return as_share(series, use.column)
    within = np.clip(values, *bounds)
    tidied = np.where(np.abs(within - values) <= ROUNDING, within, values)
    return replace(series, values=series.values | {use.column: tidied})


def _value_problems(use: ColumnUse, series: HourlySeries) -> Iterator[str]:
    values = series.values[use.column]
    faulty = np.flatnonzero(use.valid.refuses(values))
    if faulty.size:
        is_percent = use.valid.highest == 1 and values.max() > 1.5
        hint = (
            " A fraction is due, not a percentage or MW: write 0.35 for 35%. If it is a plant's output, set "
            "the file's scale to 1 / the plant's size, as in "
            f"{{ file = ..., scale = {{ {use.column!r} = 0.001 }} }}."
            if is_percent
            else ""
        )
        yield (
            f"{series.place(use.column, int(faulty[0]))}: {values[faulty[0]]:.12g} is out of range "
            f"({faulty.size:,} of {values.size:,} rows): {dotted(use.path)} must be "
            f"{use.valid.in_words}.{hint}"
        )
