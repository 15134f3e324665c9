"""One set of representative days for all the runs that can share one."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from expansion.arrays import Integers
from expansion.case.case import Case
from expansion.studies.runs import Run
from expansion.timeline.days import choose_days, peak_days


@dataclass(frozen=True)
class DayGroup:
    """Runs that ask for the same number of days out of series of the same length."""

    count: int
    runs: Sequence[Run]

    @property
    def cases(self) -> list[Case]:
        return [run.case for run in self.runs]

    @property
    def may_refine(self) -> bool:
        return self.runs[0].case.spec.time.refine

    def clustered_days(self) -> Integers:
        """From every run's series, with every run's peak day."""
        first = self.runs[0].case
        series, seen = dict(first.series), {id(values) for values in first.series.values()}
        for index, case in enumerate(self.cases):
            for column, values in case.series.items():
                if id(values) not in seen:
                    seen.add(id(values))
                    series[f"{column}\n{index}"] = values
        peaks = dict.fromkeys(day for case in self.cases for day in peak_days(case))
        return choose_days(replace(first, series=series), self.count, list(peaks))


def day_groups(runs: Sequence[Run]) -> list[DayGroup]:
    """A run on all hours is in none."""
    groups: dict[tuple[int, int, bool], list[Run]] = defaultdict(list)
    for run in runs:
        time = run.case.spec.time
        if time.representative_days != "all":
            groups[time.representative_days, run.case.hours, time.refine].append(run)
    return [DayGroup(count, members) for (count, _, _), members in groups.items()]
