"""Values given as a table by year, such as `{ 2030 = 1200, 2050 = 900 }`."""

import copy
import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from expansion.case.document import KeyPath, Problem, Tables, is_year_table, leaves, lookup
from expansion.case.schema import Time

# Facts about the whole horizon or its start.
KEYS_WITHOUT_YEARS = frozenset(
    {"existing_mw", "existing_reverse_mw", "retirement_year", "discount_rate", "co2_budget_t"}
    | {"format_version", *Time.model_fields}
)


def year_tables(tables: Tables) -> dict[KeyPath, dict[str, Any]]:
    return {path: value for path, value in leaves(tables) if is_year_table(path, value)}


def period_problems(time: Time) -> Iterator[Problem]:
    for earlier, later in pairwise(time.periods):
        if later <= earlier:
            yield ("time", "periods"), f"{later} follows {earlier}; the years must rise"
    if time.periods and time.end_year is None:
        yield ("time", "end_year"), f"missing: give the last year of the period from {time.periods[-1]}"
    elif time.periods and time.end_year is not None and time.end_year < time.periods[-1]:
        yield ("time", "end_year"), f"{time.end_year} is before the last period starts, in {time.periods[-1]}"
    elif not time.periods and time.end_year is not None:
        yield ("time", "end_year"), "needs time.periods"
    if time.myopic and not time.periods:
        yield ("time", "myopic"), "needs time.periods"


def year_table_problems(tables: Tables, periods: Sequence[int]) -> Iterator[Problem]:
    for path, table in year_tables(tables).items():
        faults = [
            f"{year} = {value!r}"
            for year, value in table.items()
            if not re.fullmatch(r"[12][0-9]{3}", str(year))
            or type(value) not in (int, float)
            or not abs(value) < 1e300
        ]
        if path[-1] in KEYS_WITHOUT_YEARS:
            yield path, "takes one value, not a table by year"
        elif faults:
            yield path, f"a table by year holds years and numbers, not {faults[0]}"
        elif not periods:
            yield path, "a table by year needs time.periods"
        else:
            first, last = min(map(int, table)), max(map(int, table))
            outside = ", ".join(str(year) for year in periods if not first <= year <= last)
            if outside:
                yield path, f"the table runs from {first} to {last} and does not cover {outside}"


def in_year(tables: Tables, year: int) -> Tables:
    """The tables with each table by year replaced by its value, interpolated linearly."""
    resolved = copy.deepcopy(tables)
    for path, table in year_tables(tables).items():
        years, values = zip(*sorted((int(given), value) for given, value in table.items()), strict=True)
        value = float(np.interp(year, years, values))
        whole = round(value)
        lookup(resolved, path[:-1])[path[-1]] = whole if math.isclose(value, whole, rel_tol=1e-14) else value
    return resolved
