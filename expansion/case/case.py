"""The frozen, validated case."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from expansion.arrays import Floats
from expansion.case import display
from expansion.case.document import Tables
from expansion.case.read_only import read_only
from expansion.case.schema.spec import Spec

if TYPE_CHECKING:
    from expansion.case.case_file import CaseFile

HOURS_PER_DAY = 24


def steps_per_day(step_hours: float) -> int:
    return max(1, round(HOURS_PER_DAY / step_hours))


@dataclass(frozen=True, eq=False)
class Case:
    """A case with its scenario applied and its series read. Make one with `load_case` or `make_case`.

    It cannot be changed. `replace` gives a changed copy.
    """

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
    origin: "CaseFile | None" = field(default=None, repr=False)
    """The keys as they were written, to which `replace` and scenarios apply."""

    def __post_init__(self) -> None:
        for name in ("tables", "specs", "series"):
            object.__setattr__(self, name, read_only(getattr(self, name)))
        for column in self.series.values():
            column.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__post_init__()

    def __deepcopy__(self, memo: Any) -> "Case":
        return self

    def replace(self, changes: Mapping[str, Any] | None = None, *, scenario: str | None = None) -> "Case":
        """A checked copy with one of its scenarios applied, and then these dotted keys set.

        None removes a key or an entry. `timeseries` and `fleet` take a DataFrame, and a key that takes a
        column takes a Series or an array.
        """
        from expansion.case.loading import load_case

        return load_case(self, scenario, overrides=changes)

    @property
    def scenarios(self) -> list[str]:
        """The names of those that it defines."""
        return list(self.origin.scenarios) if self.origin else []

    @property
    def plants(self) -> pd.DataFrame:
        """A new table with a row per generator, store and converter. An empty cell has the key's default."""
        return self.plants_in(next(iter(self.specs)))

    def plants_in(self, year: int | None) -> pd.DataFrame:
        """As `plants`, in the period that starts in this year."""
        return display.plant_table(self, year)

    @property
    def series_table(self) -> pd.DataFrame:
        """A new table of the columns in use, indexed by the start of each row if that is known."""
        return display.series_table(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)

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
