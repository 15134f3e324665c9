"""The modelled hours. Each step lasts one hour; its weight says how many hours of a year it stands for."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.case.case import HOURS_PER_DAY, Case
from expansion.economics.finance import HOURS_PER_YEAR


@dataclass(frozen=True, eq=False)
class Timeline:
    rows: Integers
    """The row of the full series that each step is taken from."""
    weight_hours: Floats
    series: Mapping[str, Floats]
    calendar: Integers | None = None
    """On representative days: for each day of the series, the index of the day that stands for it."""

    @property
    def steps(self) -> int:
        return len(self.rows)

    @property
    def days(self) -> Integers:
        """The days of the series that are modelled."""
        return self.rows[::HOURS_PER_DAY] // HOURS_PER_DAY

    def hourly(self, value: float | str) -> Floats:
        """A key that takes a number or a column, at each step."""
        return self.series[value] if isinstance(value, str) else np.full(self.steps, float(value))

    def run_starts(self) -> Integers:
        """The first step of each run of consecutive hours: a representative day, or rows of equal weight."""
        if self.calendar is not None:
            return np.arange(0, self.steps, HOURS_PER_DAY)
        return np.flatnonzero(np.diff(self.weight_hours, prepend=np.nan) != 0)

    def previous_in_cycle(self) -> Integers:
        """The step before each; before a run's first step comes its last."""
        previous, starts = np.arange(self.steps) - 1, self.run_starts()
        previous[starts] = np.append(starts[1:], self.steps) - 1
        return previous

    def followers(self) -> Integers:
        """The steps that directly follow another."""
        return np.setdiff1d(np.arange(self.steps), self.run_starts())

    def calendar_steps(self) -> Integers:
        """For each row of the full series, the step that stands for it."""
        if self.calendar is None:
            return np.arange(self.steps)
        return hours_of(self.calendar)


def hours_of(days: Integers) -> Integers:
    return (days[:, None] * HOURS_PER_DAY + np.arange(HOURS_PER_DAY)).ravel()


def all_hours(case: Case) -> Timeline:
    weight = case.spec.time.weight
    weight_hours = case.series[weight] if weight else np.full(case.hours, HOURS_PER_YEAR / case.hours)
    return Timeline(np.arange(case.hours), weight_hours, case.series)
