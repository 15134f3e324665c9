"""Scenarios and `--set`: changes laid over a case, table by table."""

import copy
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from pathlib import PurePath
from typing import Any

from expansion.case.document import NAMED_TABLES, Document, KeyPath, Problem, Tables, leaves, lookup
from expansion.errors import InputError, suggest

BASE = "base"
UNSET = "unset"
_KEY_PART = r"""(?:"[^"]*"|'[^']*'|[^."'=]+)"""


def scenario_name_problem(name: str) -> str | None:
    """A scenario names a folder, so it must be a plain file name on any system."""
    if name.casefold() == BASE:
        return f"{BASE!r} is the case itself; give the scenario another name"
    if not re.fullmatch(r"\w(?:[\w .%-]{0,98}[\w%])?", name):
        return "a scenario's name has up to 100 letters, digits, spaces and _ . % -, and starts with no sign"
    return None


def split_scenarios(scenario: str, defined: Iterable[str], file: str) -> list[str]:
    """The scenarios that `a+b` applies, in order."""
    names = [name.strip() for name in scenario.split("+")]
    valid = [BASE, *defined]
    unknown = [f"{file}: no scenario {name!r}. {suggest(name, valid)}" for name in names if name not in valid]
    if unknown:
        raise InputError(*unknown)
    return [name for name in names if name != BASE]


def parse_key(text: str) -> KeyPath:
    """`generators."Unit 1.a".itc` as a path."""
    if not re.fullmatch(rf"{_KEY_PART}(?:\.{_KEY_PART})*", text.strip()):
        raise InputError(f"{text!r} is not a key such as policy.co2_cap_t")
    return tuple(part.strip().strip("\"'") for part in re.findall(_KEY_PART, text.strip()))


def parse_value(text: str) -> Any:
    """A value typed on the command line: TOML, a number, or else plain text."""
    try:
        parsed = tomllib.loads(f"value = {text}")
        return parsed["value"] if len(parsed) == 1 else text
    except (ValueError, RecursionError):
        if re.fullmatch(r"[+-]?(?:\d+\.|\.\d+)(?:[eE][+-]?\d+)?", text.strip()):
            return float(text)
        return text.strip()


def parse_assignment(text: str, option: str = "--set") -> tuple[str, str]:
    """The key and the unparsed value of KEY=VALUE."""
    parts = re.fullmatch(r"""((?:"[^"]*"|[^="])+)=(.+)""", text, re.DOTALL)
    if not parts:
        raise InputError(f"{option} {text}: write KEY=VALUE, as in policy.carbon_price_usd_per_t=50")
    return parts[1].strip(), parts[2]


def apply_scenario(document: Document, name: str, changes: Tables) -> None:
    for path, value in leaves(changes):
        _assign(document, path, value, f"{document.file}: scenarios.{name}.")


def apply_setting(document: Document, key: str, value: Any) -> None:
    *parents, last = parse_key(key)
    for path, leaf in leaves({str(last): _as_toml(value)}, tuple(parents)):
        _assign(document, path, leaf, f"{document.file}, as set: ")


def _as_toml(value: Any) -> Any:
    """A Python value as a TOML file would have given it."""
    if isinstance(value, Mapping):
        return {str(key): _as_toml(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_toml(item) for item in value]
    if isinstance(value, PurePath):
        return str(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    return UNSET if value is None else value


def _assign(document: Document, path: KeyPath, value: Any, origin: str) -> None:
    table = document.tables
    for depth, part in enumerate(path[:-1], start=1):
        if not isinstance(table.get(str(part)), dict):
            table[str(part)] = {}
            document.origins[path[:depth]] = origin
        table = table[str(part)]
    name = str(path[-1])
    if isinstance(value, dict) and not value and isinstance(table.get(name), dict):
        return
    document.origins[path] = origin
    if isinstance(value, str) and value == UNSET:
        if name not in table:
            raise InputError(document.describe(path, f"there is nothing to unset. {suggest(name, table)}"))
        del table[name]
    else:
        table[name] = copy.deepcopy(value)


def added_names(before: Tables, after: Tables) -> Iterator[tuple[KeyPath, list[str]]]:
    """Each zone, fuel, plant, line or share that overrides added, with the names that stood beside it."""
    for table in NAMED_TABLES:
        old, new = lookup(before, table) or {}, lookup(after, table)
        if isinstance(old, dict) and isinstance(new, dict):
            yield from (((*table, name), list(old)) for name in new if name not in old)


def misspelt_names(before: Tables, after: Tables, problems: list[Problem]) -> list[Problem]:
    """An override of a misspelt name adds a fragment of a new entry, and must not pass for a whole one."""
    generators = lookup(after, ("generators",))
    plants = generators.values() if isinstance(generators, dict) else ()
    fuels_burnt = [lookup(plant, ("fuel",)) for plant in plants]
    found: list[Problem] = []
    for path, known in added_names(before, after):
        entry, name = lookup(after, path), str(path[-1])
        if path[0] == "fuels":
            is_fragment = name not in fuels_burnt
        else:
            is_fragment = path[0] in ("generators", "storage") and isinstance(entry, dict) and len(entry) < 2
        is_faulty = any(at[: len(path)] == path for at, _ in problems)
        if is_fragment or (is_faulty and get_close_matches(name, known)):
            found.append((path, f"unknown name, and no complete new entry. {suggest(name, known)}"))
    return found
