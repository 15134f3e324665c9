"""The modelled steps. Each has a length, and a weight: the hours of a year that it stands for."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

import numpy as np

from expansion.arrays import Booleans, Floats, Integers
from expansion.case import chronology
from expansion.case.case import HOURS_PER_DAY, Case


@dataclass(frozen=True, eq=False)
class Timeline:
    rows: Integers
    """The row of the full series that each step is taken from."""
    weight_hours: Floats
    series: Mapping[str, Floats]
    calendar: Integers | None = None
    """On representative days: for each day of the series, the index of the day that stands for it."""
    _: KW_ONLY
    length_hours: Floats
    starts: Integers | None = None
    """Of the runs, unless each day is one."""

    @property
    def steps(self) -> int:
        return len(self.rows)

    @property
    def steps_per_day(self) -> int:
        return max(round(HOURS_PER_DAY / self.length_hours.mean()), 1)

    @property
    def days(self) -> Integers:
        """The days of the series that are modelled."""
        return self.rows[:: self.steps_per_day] // self.steps_per_day

    def hourly(self, value: float | str) -> Floats:
        """A key that takes a number or a column, at each step."""
        return self.series[value] if isinstance(value, str) else np.full(self.steps, float(value))

    def run_starts(self) -> Integers:
        """The first step of each run of consecutive steps, such as a representative day."""
        return np.arange(0, self.steps, self.steps_per_day) if self.starts is None else self.starts

    def previous_in_cycle(self) -> Integers:
        """The step before each; before a run's first step comes its last."""
        previous, starts = np.arange(self.steps) - 1, self.run_starts()
        previous[starts] = np.append(starts[1:], self.steps) - 1
        return previous

    def followers(self) -> Integers:
        """The steps that directly follow another."""
        return np.setdiff1d(np.arange(self.steps), self.run_starts())

    def window(self, hours: float) -> tuple[Integers, Booleans]:
        """For each step, a row of itself and the steps that began less than `hours` before it, latest first.

        A window goes back round its run's cycle at most once. The mask says which places of a row count.
        """
        previous, own = self.previous_in_cycle(), np.arange(self.steps)
        steps, counts, elapsed = [own], [np.ones(self.steps, bool)], np.zeros(self.steps)
        while True:
            earlier = previous[steps[-1]]
            elapsed = elapsed + self.length_hours[earlier]
            is_within = counts[-1] & (earlier != own) & (elapsed < hours * (1 - 1e-9))
            if not is_within.any():
                return np.column_stack(steps), np.column_stack(counts)
            steps.append(np.where(is_within, earlier, steps[-1]))
            counts.append(is_within)

    def calendar_steps(self) -> Integers:
        """For each row of the full series, the step that stands for it."""
        if self.calendar is None:
            return np.arange(self.steps)
        return rows_of(self.calendar, self.steps_per_day)


def rows_of(days: Integers, steps_per_day: int) -> Integers:
    return (days[:, None] * steps_per_day + np.arange(steps_per_day)).ravel()


def all_hours(case: Case) -> Timeline:
    return Timeline(
        np.arange(case.hours),
        chronology.weight_hours(case),
        case.series,
        length_hours=chronology.length_hours(case),
        starts=chronology.run_starts(case),
    )


def on_days(
    case: Case, days: Integers, calendar: Integers, weight_hours: Floats, series: Mapping[str, Floats]
) -> Timeline:
    """The timeline of these days of the series, of which `calendar` picks one to play each day."""
    rows = rows_of(days, case.steps_per_day)
    return Timeline(rows, weight_hours, series, calendar, length_hours=np.full(len(rows), case.step_hours))
