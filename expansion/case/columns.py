"""The time-series columns that a case names: reading them and checking their values."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from expansion.case.document import Document, KeyPath, dotted
from expansion.case.fields import AMOUNT_RANGE, FRACTION_RANGE, NUMBER_RANGE
from expansion.case.schema.spec import Spec
from expansion.errors import InputError
from expansion.reading import HourlySeries, read_series

_Reading = tuple[HourlySeries | None, tuple[str, ...]]


@dataclass(frozen=True)
class ColumnUse:
    column: str
    path: KeyPath
    valid_range: tuple[float, float]


def column_uses(spec: Spec) -> Iterator[ColumnUse]:
    plants = spec.generators_in_use()
    burnt = {plant.fuel for plant in plants.values()}
    keys: list[tuple[float | str | None, KeyPath, tuple[float, float]]] = [
        *((zone.load, ("zones", name, "load"), AMOUNT_RANGE) for name, zone in spec.zones.items()),
        *(
            (plant.availability, ("generators", name, "availability"), FRACTION_RANGE)
            for name, plant in plants.items()
        ),
        *(
            (fuel.price_usd_per_mmbtu, ("fuels", name, "price_usd_per_mmbtu"), NUMBER_RANGE)
            for name, fuel in spec.fuels.items()
            if name in burnt
        ),
        (spec.time.weight, ("time", "weight"), AMOUNT_RANGE),
    ]
    return (ColumnUse(value, path, valid) for value, path, valid in keys if isinstance(value, str))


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
    lowest, highest = use.valid_range
    is_weight = use.path == ("time", "weight")
    faulty = np.flatnonzero((values < lowest) | (values > highest) | (is_weight & (values == 0)))
    if faulty.size:
        due = f"{'above' if is_weight else 'at least'} {lowest:g} and at most {highest:g}"
        is_percent = highest == 1 and values.max() > 1.5
        hint = " A fraction is due, not a percentage or MW: write 0.35 for 35%." if is_percent else ""
        yield (
            f"{series.place(use.column, int(faulty[0]))}: {values[faulty[0]]:.12g} is out of range "
            f"({faulty.size:,} of {values.size:,} rows): {dotted(use.path)} must be {due}.{hint}"
        )
