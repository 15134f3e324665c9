"""The time-series columns that a case names: reading them and checking their values."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from expansion.case.document import Document, KeyPath, dotted
from expansion.case.fields import AMOUNT_RANGE, FRACTION_RANGE, NUMBER_RANGE
from expansion.case.reading import HourlySeries, read_series
from expansion.case.schema import Spec
from expansion.errors import InputError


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


def read_columns(spec: Spec, document: Document, folder: Path) -> HourlySeries | None:
    """The columns in use, or None for a case of constants that names no file."""
    uses = list(column_uses(spec))
    if not spec.timeseries:
        if uses:
            message = "names the column {!r}, but the case has no timeseries"
            raise InputError(*(document.describe(use.path, message.format(use.column)) for use in uses))
        return None
    askers = {use.column: f"{dotted(use.path)} in {document.file}" for use in reversed(uses)}
    series = read_series(spec.timeseries, dict(reversed(askers.items())), folder, hourly=not spec.time.weight)
    problems = [problem for use in uses for problem in _value_problems(use, series)]
    if problems:
        raise InputError(*problems)
    return series


def _value_problems(use: ColumnUse, series: HourlySeries) -> Iterator[str]:
    values = series.values[use.column]
    lowest, highest = use.valid_range
    is_weight = use.path == ("time", "weight")
    faulty = np.flatnonzero((values < lowest) | (values > highest) | (is_weight & (values == 0)))
    if faulty.size:
        due = "above 0" if is_weight else f"between {lowest:g} and {highest:g}"
        hint = " Write percentages and MW as fractions." if highest == 1 and values.max() > 1.5 else ""
        yield (
            f"{series.place(use.column, int(faulty[0]))}: {values[faulty[0]]:g} is not {due}, "
            f"as {dotted(use.path)} must be ({faulty.size} of {values.size} rows).{hint}"
        )
