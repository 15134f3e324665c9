"""Limits on a candidate that agree within each period, but not from one period to the next."""

import math
from collections.abc import Iterator, Mapping, Sequence

from expansion.case.document import KeyPath, Problem
from expansion.case.schema.resources import Resource
from expansion.case.schema.spec import Spec

_ROUNDING = 1 + 1e-9


def candidates_by_year(specs: Mapping[int | None, Spec]) -> dict[KeyPath, dict[int, Resource]]:
    found: dict[KeyPath, dict[int, Resource]] = {}
    for year, spec in specs.items():
        for table, name, keys in spec.resources():
            if year and keys.existing_mw is None:
                found.setdefault((table, name), {})[year] = keys
    return found


def trajectory_problems(specs: Mapping[int | None, Spec]) -> Iterator[Problem]:
    time = next(iter(specs.values())).time
    bounds = [*time.periods, (time.end_year or 0) + 1]
    for path, keys_in in candidates_by_year(specs).items():
        if len(keys_in) == len(specs) and any(keys.min_new_mw for keys in keys_in.values()):
            yield from _out_of_reach(path, keys_in, bounds)
            yield from _still_standing(path, keys_in, bounds)


def _out_of_reach(path: KeyPath, keys_in: Mapping[int, Resource], bounds: Sequence[int]) -> Iterator[Problem]:
    """Follows the most that can be in service, were nothing ever to retire."""
    most_mw = 0.0
    for index, (year, keys) in enumerate(keys_in.items()):
        years = bounds[max(index, 1)] - bounds[max(index, 1) - 1]
        reach_mw = {"": math.inf}
        if keys.max_build_mw_per_year is not None:
            reach_mw["max_build_mw_per_year"] = most_mw + keys.max_build_mw_per_year * years
        if keys.max_growth_per_year is not None and keys.growth_seed_mw:
            growth = (1 + keys.max_growth_per_year) ** years
            reach_mw["max_growth_per_year"] = growth * (most_mw + keys.growth_seed_mw)
        limit, most_mw = min(reach_mw.items(), key=lambda item: item[1])
        if keys.min_new_mw > most_mw * _ROUNDING:
            allowed = f"{limit} allows at most {most_mw:,.12g} MW by then"
            yield (*path, "min_new_mw"), f"in {year}, {keys.min_new_mw:,.12g} is out of reach: {allowed}"
            return
        if keys.max_new_mw is not None:
            most_mw = min(most_mw, max(keys.max_new_mw, keys.min_new_mw))


def _still_standing(
    path: KeyPath, keys_in: Mapping[int, Resource], bounds: Sequence[int]
) -> Iterator[Problem]:
    """What an earlier minimum forces cannot close before its life ends."""
    forced: list[tuple[float, int, float]] = []
    first_closure = math.inf
    for (year, keys), next_start in zip(keys_in.items(), bounds[1:], strict=True):
        standing_mw, since = max(
            ((mw, at) for mw, at, until in forced if until >= next_start), default=(0, 0)
        )
        if keys.max_new_mw is not None and keys.min_new_mw <= keys.max_new_mw < standing_mw / _ROUNDING:
            cause = f"the {standing_mw:,.12g} MW that min_new_mw forces in {since}, which still stand"
            yield (*path, "max_new_mw"), f"in {year}, {keys.max_new_mw:,.12g} is below {cause}"
            return
        first_closure = min(first_closure, year + (keys.life_years or 0))
        if keys.max_new_mw is None or keys.min_new_mw <= keys.max_new_mw:
            forced.append((keys.min_new_mw, year, first_closure))
