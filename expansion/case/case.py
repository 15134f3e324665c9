"""The frozen, validated case."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from expansion.arrays import Floats
from expansion.case.document import Tables
from expansion.case.schema.spec import Spec

HOURS_PER_DAY = 24


def steps_per_day(step_hours: float) -> int:
    return max(1, round(HOURS_PER_DAY / step_hours))


@dataclass(frozen=True, eq=False)
class Case:
    """A case with its scenario applied and its series read. Make one with `load_case`."""

    name: str
    scenario: str
    tables: Tables = field(repr=False)
    """The keys as written, with fleet, scenario and settings merged in."""
    specs: Mapping[int | None, Spec] = field(repr=False)
    """The keys as they stand in each period's first year; a one-year case has the single year None."""
    series: Mapping[str, Floats] = field(repr=False)
    timestamps: pd.DatetimeIndex | None = field(repr=False)
    hours: int
    """The number of rows of the series, each `step_hours` long."""
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = field(default=(), repr=False)
    """How the series files were understood."""
    step_hours: float = field(default=1.0, repr=False)
    customize: Callable[[Any], object] | None = field(default=None, repr=False)
    """Called with the Pyomo model whenever it is built. It is never saved."""

    @property
    def spec(self) -> Spec:
        """The keys of the first period."""
        return next(iter(self.specs.values()))

    @property
    def is_pathway(self) -> bool:
        return bool(self.spec.time.periods)

    @property
    def steps_per_day(self) -> int:
        return steps_per_day(self.step_hours)

    def hourly(self, value: float | str) -> Floats:
        """A key that takes a number or a column, over the full series."""
        return self.series[value] if isinstance(value, str) else np.full(self.hours, float(value))

    def system_load_mw(self, year: int | None) -> Floats:
        """The load of the zones that carry electricity."""
        zones = [zone for zone in self.specs[year].zones.values() if zone.is_electric]
        return sum((self.hourly(zone.load) * zone.load_scale for zone in zones), np.zeros(self.hours))
