"""Changes that fall inside an investment period, whose years all operate alike."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from expansion.case.case import Case
from expansion.case.document import Problem, lookup
from expansion.case.years import year_tables

# A table steps if it leaves the straight line through a period by this share of its change in the period.
_BEND_OF_A_STEP = 1 / 3
# Less than this share of its largest value is the noise of a yearly projection.
_LEAST_STEP = 0.02


def period_warnings(case: Case) -> Iterator[Problem]:
    time = case.spec.time
    if time.end_year is None:
        return
    periods = [range(*bounds) for bounds in pairwise([*time.periods, time.end_year + 1])]
    yield from _closures(case, periods)
    for path, table in year_tables(case.tables).items():
        if lookup(case.tables, (*path[:-1], "enabled")) is not False:
            values = {int(year): float(value) for year, value in table.items()}
            steps = [(year, period) for period in periods if (year := _step_in(period, values))]
            if steps:
                year, period = steps[0]
                effect = f"which keeps the value of {period[0]} throughout"
                remedy = _remedy([year for year, _ in steps])
                yield path, f"steps in {year}, {_inside(period)}, {effect}. {remedy}"


def _closures(case: Case, periods: list[range]) -> Iterator[Problem]:
    effect = "so a part of its MW counts as in service in all those years"
    ends: dict[tuple[str, str], list[tuple[int, int, range]]] = {}
    for table, name, keys in case.spec.resources():
        for period in periods:
            if keys.retirement_year and keys.retirement_year in period[1:]:
                closes = f"it closes in {keys.retirement_year}, {_inside(period)}"
                yield (
                    (table, name, "retirement_year"),
                    f"{closes}, {effect}. {_remedy([keys.retirement_year])}",
                )
    for vintage in periods:
        for table, name, keys in case.specs[vintage[0]].resources():
            year = vintage[0] + (keys.life_years or 0)
            found = [(vintage[0], year, period) for period in periods if year in period[1:]]
            ends.setdefault((table, name), []).extend(found)
    for path, found in ends.items():
        if found:
            built, year, period = found[0]
            closes = f"what is built in {built} closes in {year}, {_inside(period)}"
            yield (*path, "life_years"), f"{closes}, {effect}. {_remedy([year for _, year, _ in found])}"


def _step_in(period: range, table: Mapping[int, float]) -> int | None:
    """The year of the steepest change, unless the table is flat in the period or follows a trend."""
    given = sorted(table)
    years = np.arange(period.start, min(period.stop, max(given[-1], period.start + 2)) + 1)
    values = np.interp(years, given, [table[year] for year in given])
    within = values[: len(period)]
    bend = np.abs(values - np.linspace(values[0], values[-1], len(values))).max()
    if np.ptp(within) <= _LEAST_STEP * np.abs(values).max() or bend <= _BEND_OF_A_STEP * np.ptp(values):
        return None
    changes = np.abs(np.diff(within))
    return int(years[1 + np.flatnonzero(np.isclose(changes, changes.max()))[-1]])


def _inside(period: range) -> str:
    return f"inside the period from {period[0]} to {period[-1]}"


def _remedy(years: list[int]) -> str:
    return f"Add {', '.join(map(str, sorted(set(years))))} to time.periods"
