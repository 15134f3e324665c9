"""Units joined into plants, and the names that plants go by."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import fsum
from typing import Any

from expansion.case.document import Tables
from expansion.case.fields import kinds_of
from expansion.case.fleet.matching import table_at
from expansion.case.fleet.source import PLANT_KEYS
from expansion.case.fleet.units import Unit
from expansion.case.inheritance import TECHNOLOGIES
from expansion.case.schema.spec import MMBTU_PER_MWH, Technology
from expansion.reading import validation

_HEAT_RATE = "heat_rate_mmbtu_per_mwh"
_SIZE = re.compile(r"(?<!_per)_mwh?(_per_year)?$")
_AVERAGED = {name for name, key in PLANT_KEYS.items() if float in kinds_of(key)}
_LONGEST_STEM = 180


def grouped(
    units: Iterable[Unit], group_by: Sequence[str], tables: Tables, problems: list[str]
) -> list[Unit]:
    """Sizes add up, and other numbers are means weighted by MW.

    Units stay apart where they differ in what has no mean, such as a fuel or a year of retirement.
    """
    groups: dict[Any, list[Unit]] = defaultdict(list)
    for unit in units:
        if faults := list(_faults(unit)):
            problems += faults
            continue
        unit = replace(unit, keys=_with_heat_rate(unit.keys, unit.table))
        shared = _shared_numbers(unit, tables)
        alike = {
            key: None if _has_mean(key, value) and key not in group_by else repr(value)
            for key, value in unit.keys.items()
            if key in group_by or not (_has_mean(key, value) and key in shared)
        }
        labels = tuple(part.casefold() for part in _parts(unit, group_by))
        groups[unit.table, labels, frozenset(alike.items())].append(unit)
    return _told_apart([_joined(members, group_by, tables) for members in groups.values()])


def _faults(unit: Unit) -> Iterator[str]:
    """A mean would hide them."""
    numbers = {key: value for key, value in unit.keys.items() if isinstance(value, float)}
    for path, message in validation.problems(Technology, numbers):
        yield f"{unit.place}: {validation.dotted(path)}: {message}"
    if unit.table == "generators" and numbers.get("efficiency", 0) > 1:
        yield f"{unit.place}: efficiency: {numbers['efficiency']:g} is above 1. Write 0.4 for 40%."


def _has_mean(key: str, value: Any) -> bool:
    return key in _AVERAGED and type(value) in (int, float)


def _with_heat_rate(keys: dict[str, Any], table: str | None) -> dict[str, Any]:
    """Fuel adds up, so it is heat rates that have a mean."""
    efficiency = keys.get("efficiency")
    if table != "generators" or not isinstance(efficiency, int | float) or not efficiency:
        return keys
    return {_HEAT_RATE: MMBTU_PER_MWH / efficiency} | {key: keys[key] for key in keys if key != "efficiency"}


def _shared_numbers(unit: Unit, tables: Tables) -> dict[str, float]:
    shared = _with_heat_rate(table_at(tables, TECHNOLOGIES, unit.keys.get("technology", "")), unit.table)
    return {key: value for key, value in shared.items() if _has_mean(key, value)}


def _parts(unit: Unit, group_by: Sequence[str]) -> list[str]:
    parts = (
        _shown(unit.keys[by]) if by in unit.keys else " ".join(unit.labels.get(by, ())) for by in group_by
    )
    return list(filter(None, parts))


def _shown(value: Any) -> str:
    return " ".join(value) if isinstance(value, list) else str(value).removesuffix(".0")


def _joined(members: list[Unit], group_by: Sequence[str], tables: Tables) -> Unit:
    first = members[0]
    shared = _shared_numbers(first, tables)
    weights = [unit.mw for unit in members] if any(unit.mw for unit in members) else [1.0] * len(members)
    keys: dict[str, Any] = {}
    for key in dict.fromkeys(key for unit in members for key in unit.keys):
        values: list[Any] = [unit.keys.get(key, shared.get(key)) for unit in members]
        if _SIZE.search(key) and _has_mean(key, values[0]):
            keys[key] = fsum(values)
        elif all(value == values[0] for value in values):
            keys[key] = values[0]
        else:
            keys[key] = fsum(value * mw for value, mw in zip(values, weights, strict=True)) / fsum(weights)
    # The bare name of a technology is left for its candidate.
    prefix = (
        ["existing"] if "existing_mw" in keys and "technology" in group_by and "name" not in group_by else []
    )
    place = first.place + (f" and {len(members) - 1:,} more" if members[1:] else "")
    return Unit(place, first.table, {"name": ("_".join([*prefix, *_parts(first, group_by)]),)}, keys)


def _told_apart(plants: list[Unit]) -> list[Unit]:
    """Plants of one name get the zones, fuels and the like in which they differ."""
    namesakes: dict[tuple[str, ...], list[Unit]] = defaultdict(list)
    for plant in plants:
        namesakes[plant.labels["name"]].append(plant)

    def renamed(plant: Unit) -> Unit:
        telling = (
            _shown(value)
            for key, value in plant.keys.items()
            if not _has_mean(key, value)
            and not isinstance(value, bool)
            and any(other.keys.get(key) != value for other in namesakes[plant.labels["name"]])
        )
        return replace(plant, labels={"name": ("_".join([*plant.labels["name"], *telling]),)})

    return list(map(renamed, plants))


def unique_names(units: Sequence[Unit], taken: Iterable[str]) -> Iterator[str]:
    """Published names may be missing, or start as a formula does. One that repeats gets a number."""
    stems = []
    for unit in units:
        name = "".join(filter(str.isprintable, " ".join(unit.labels.get("name", ())))).lstrip("=+-@ ")
        stems.append(name[:_LONGEST_STEM].strip() or f"{unit.keys.get('technology', 'plant')} unit")
    used = set(map(_likeness, taken))
    reserved = used | set(map(_likeness, stems))
    counts = Counter[str]()
    for stem in stems:
        name = stem
        while _likeness(name) in (used if name == stem else reserved):
            counts[_likeness(stem)] += 1
            name = f"{stem} ({counts[_likeness(stem)] + 1})"
        used.add(_likeness(name))
        yield name


def _likeness(name: str) -> str:
    return re.sub(r"[\s_-]+", "", name.casefold())
