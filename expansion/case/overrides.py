"""Scenarios and `--set`: changes laid over a case, table by table."""

import copy
import re
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from expansion.case.document import Document, KeyPath, Problem, Tables, dotted, is_year_table, leaves, lookup
from expansion.case.frames import TIMESERIES, as_toml
from expansion.case.keys import FLEET, NAMED_TABLES, SCENARIOS, keys_of, unknown_key_message
from expansion.errors import InputError, suggest
from expansion.reading import limits

BASE = "base"
UNSET = "unset"
_FILE_KEYS = {TIMESERIES: "series", FLEET: "fleet"}
_KEY_PART = r"""(?:"[^"]*"|'[^']*'|[^."'=]+)"""


@dataclass(frozen=True)
class Edit:
    path: KeyPath
    value: Any
    origin: str
    """What a message says between the file and the key."""


def scenario_name_problem(name: str, others: Iterable[str] = ()) -> str | None:
    """A scenario names a folder, so it must be a plain file name on any system."""
    if name.casefold() == BASE:
        return f"{BASE!r} is the case itself; give the scenario another name"
    if not re.fullmatch(r"\w(?:[\w .%-]{0,98}[\w%])?", name):
        return "a scenario's name has up to 100 letters, digits, spaces and _ . % -, and starts with no sign"
    for other in others:
        if other.casefold() == name.casefold():
            return f"differs from {other!r} only in case, so some systems would give both one folder"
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
    parts = re.findall(_KEY_PART, text.strip())
    if len(parts) > limits.TOML_DEPTH:
        raise InputError(f"{text!r:.60}: nested deeper than the limit of {limits.TOML_DEPTH} levels")
    return tuple(part.strip().strip("\"'") for part in parts)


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


def of_scenario(name: str, tables: Tables) -> Iterator[Edit]:
    return (Edit(path, value, f": {SCENARIOS}.{name}.") for path, value in leaves(tables))


def of_setting(key: str, value: Any) -> Iterator[Edit]:
    if not isinstance(key, str):
        raise InputError(f"{key!r:.60} is not a key such as policy.co2_cap_t")
    at = parse_key(key)
    found = leaves({str(at[-1]): as_toml(value, at)}, at[:-1])
    return (Edit(path, UNSET if leaf is None else leaf, ", as set: ") for path, leaf in found)


def apply(document: Document, edits: Iterable[Edit]) -> None:
    for edit in edits:
        origin, path = document.file + edit.origin, _with_whole_name(document.tables, edit.path)
        if path[0] in _FILE_KEYS and path[1:] and not _open_only_source(document.tables, str(path[0])):
            problem = f"the case has no single {_FILE_KEYS[str(path[0])]} file; set the whole of {path[0]}"
            document.problems.append(f"{origin}{dotted(path)}: {problem}")
        elif isinstance(edit.value, str) and edit.value == UNSET:
            problems = _unset(document.tables, path)
            document.problems += [f"{origin}{dotted(at)}: {problem}" for at, problem in problems]
        else:
            _assign(document, path, edit.value, origin)


def _with_whole_name(tables: Tables, path: KeyPath) -> KeyPath:
    """A shell strips the quotes from a name that holds a dot, so a known name is put together again."""
    for table in NAMED_TABLES:
        names, start = lookup(tables, table), len(table)
        if path[:start] == table and isinstance(names, dict):
            for end in range(len(path), start, -1):
                if (name := ".".join(map(str, path[start:end]))) in names:
                    return (*table, name, *path[end:])
    return path


def _open_only_source(tables: Tables, key: str) -> bool:
    """Make the one file of this key a table, whose options can be set."""
    given = tables.get(key, {})
    source = given[0] if isinstance(given, list) and len(given) == 1 else given
    tables[key] = source if isinstance(source, dict | list) else {"file": source}
    return isinstance(tables[key], dict)


def _unset(tables: Tables, path: KeyPath) -> list[Problem]:
    """A valid key may be absent already, so that scenarios combine. A name or a year must be there."""
    for depth, part in enumerate(path):
        table, valid = lookup(tables, path[:depth]), keys_of(path[:depth])
        given = table if isinstance(table, dict) else {}
        if part not in given and part not in valid:
            unknown = f"there is nothing to unset. {suggest(str(part), given)}"
            return [(path[: depth + 1], unknown_key_message(path[: depth + 1]) if valid else unknown)]
    given.pop(path[-1], None)
    return []


def _assign(document: Document, path: KeyPath, value: Any, origin: str) -> None:
    table = document.tables
    for depth, part in enumerate(path[:-1], start=1):
        if not isinstance(table.get(str(part)), dict):
            table[str(part)] = {}
            document.origins[path[:depth]] = origin
        table = table[str(part)]
    name = str(path[-1])
    if value != {} or not isinstance(table.get(name), dict):
        is_year = len(path) > 1 and is_year_table(path[:-1], {name: value})
        document.origins[path[:-1] if is_year or (path[0] in _FILE_KEYS and path[1:]) else path] = origin
        table[name] = copy.deepcopy(value)
