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
    def may_refine(self) -> bool:
        return self.runs[0].case.spec.time.refine

    @property
    def cases(self) -> list[Case]:
        """The days are clustered on the first one's series, so it is given those of all the others too."""
        first, *others = (run.case for run in self.runs)
        series, seen = dict(first.series), {id(values) for values in first.series.values()}
        for index, case in enumerate(others):
            for column, values in case.series.items():
                if id(values) not in seen:  # The runs hold equal series once.
                    seen.add(id(values))
                    series[f"{column}\n{index}"] = values
        return [replace(first, series=series), *others]

    @property
    def cases_to_refine_on(self) -> list[Case]:
        """The ends of a sweep span the points between them, unless those have peaks of their own."""
        cases = self.cases
        ends = [cases[0], *cases[1:][-1:]]
        return ends if self.runs[0].point and {*_peaks(cases)} == {*_peaks(ends)} else cases

    def clustered_days(self) -> Integers:
        """Without a solve, and with every run's peak day."""
        cases = self.cases
        return choose_days(cases[0], self.count, _peaks(cases))


def _peaks(cases: Sequence[Case]) -> list[int]:
    return [day for case in cases for day in peak_days(case)]


def day_groups(runs: Sequence[Run]) -> list[DayGroup]:
    """A run on all hours is in none."""
    groups: dict[tuple[int, int, bool], list[Run]] = defaultdict(list)
    for run in runs:
        time = run.case.spec.time
        if time.representative_days != "all":
            groups[time.representative_days, run.case.hours, time.refine].append(run)
    return [DayGroup(count, members) for (count, _, _), members in groups.items()]
