"""Investment periods, and values given as a table by year, such as `{ 2030 = 1200, 2050 = 900 }`."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from expansion.case.document import KeyPath, Problem, Tables, edited, is_year_table, leaves
from expansion.case.keys import keys_of
from expansion.case.salvage import schema_problems
from expansion.case.schema.time import Time

YEAR_PATTERN = "[12][0-9]{3}"
_YearTables = dict[KeyPath, dict[str, Any]]


def year_tables(tables: Tables) -> _YearTables:
    """Those of valid keys: under any other, the fault is the key."""
    return {
        path: value
        for path, value in leaves(tables)
        if is_year_table(path, value) and path[-1] in keys_of(path[:-1])
    }


def period_problems(time: Time) -> Iterator[Problem]:
    for earlier, later in pairwise(time.periods):
        if later <= earlier:
            yield ("time", "periods"), f"{later} follows {earlier}; the years must rise"
    last = max(time.periods, default=None)
    if last and time.end_year is None:
        yield ("time", "end_year"), f"missing: give the last year of the period from {last}"
    elif last and time.end_year is not None and time.end_year < last:
        yield ("time", "end_year"), f"{time.end_year} is before the last period starts, in {last}"
    elif not last and time.end_year is not None:
        yield ("time", "end_year"), "needs time.periods"
    if time.myopic and not last:
        yield ("time", "myopic"), "needs time.periods"


def year_table_problems(by_year: _YearTables, periods: Sequence[int]) -> Iterator[Problem]:
    values_in: dict[str, dict[KeyPath, float]] = defaultdict(dict)
    for path, table in by_year.items():
        if not keys_of(path[:-1])[str(path[-1])]:
            yield path, "takes no table by year"
        elif faults := [year for year, value in table.items() if not _is_entry(year, value)]:
            yield path, f"a table by year holds years and numbers, not {faults[0]} = {table[faults[0]]!r:.60}"
        elif not periods:
            yield path, "a table by year needs time.periods"
        else:
            first, last = min(map(int, table)), max(map(int, table))
            if outside := ", ".join(str(year) for year in periods if not first <= year <= last):
                yield path, f"the table runs from {first} to {last} and does not cover {outside}"
            for year, value in table.items():
                values_in[year][path] = value
    # A value out of range is wrong even in a year that only serves to interpolate.
    for year, values in sorted(values_in.items()):
        problems = schema_problems(edited({}, values))
        yield from ((path, f"in {year}, {message}") for path, message in problems if path in values)


def _is_entry(year: str, value: Any) -> bool:
    return bool(re.fullmatch(YEAR_PATTERN, year)) and type(value) in (int, float) and abs(value) < 1e300


def interpolated(by_year: _YearTables, year: int) -> dict[KeyPath, float]:
    """Each table's value in this year, along a straight line between the years given."""
    found: dict[KeyPath, float] = {}
    for path, table in by_year.items():
        years, values = zip(*sorted((int(given), value) for given, value in table.items()), strict=True)
        value = float(np.interp(year, years, values))
        found[path] = round(value) if math.isclose(value, round(value), rel_tol=1e-14) else value
    return found
