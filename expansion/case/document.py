"""A case as nested tables, before validation, and the place that each key came from."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from expansion.case.inheritance import source_of
from expansion.case.keys import FLEET, holds_names
from expansion.errors import suggest
from expansion.reading.key_paths import KeyPath as KeyPath
from expansion.reading.remarks import Remarks
from expansion.reading.validation import dotted as dotted

Tables = dict[str, Any]
Problem = tuple[KeyPath, str]


def lookup(tables: Any, path: KeyPath) -> Any:
    """The value at a path, or None."""
    for part in path:
        tables = tables.get(part) if isinstance(tables, dict) else None
    return tables


def edited(tables: Tables, changes: Mapping[KeyPath, Any]) -> Tables:
    """A copy with these values in place, where None removes a key. What is unchanged is shared."""
    by_first: dict[str, dict[KeyPath, Any]] = defaultdict(dict)
    for path, value in changes.items():
        by_first[str(path[0])][path[1:]] = value
    changed = {
        name: inner[()] if () in inner else edited(tables.get(name, {}), inner)
        for name, inner in by_first.items()
    }
    return {name: value for name, value in (tables | changed).items() if value is not None}


def is_year_table(path: KeyPath, value: Any) -> bool:
    if not isinstance(value, dict) or path[:1] in (("timeseries",), (FLEET,)) or holds_names(path):
        return False
    return any(re.fullmatch(r"[0-9]+", str(year)) for year in value)


def _is_file(path: KeyPath, table: Tables) -> bool:
    """The options of one file do not carry over to another."""
    return path == ("timeseries",) or (path == (FLEET,) and "file" in table)


def leaves(tables: Tables, prefix: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Every value with its path. A table by year counts as one value."""
    for name, value in tables.items():
        path = (*prefix, name)
        if isinstance(value, dict) and value and not _is_file(path, value) and not is_year_table(path, value):
            yield from leaves(value, path)
        else:
            yield path, value


def unknown_name(path: KeyPath, kind: str, name: str | None, known: Collection[str]) -> Iterator[Problem]:
    if name is not None and name not in known:
        yield path, f"unknown {kind} {name!r}. {suggest(name, known)}"


@dataclass
class Document:
    file: str
    tables: Tables
    origins: dict[KeyPath, str] = field(default_factory=dict)
    """What a message says before a key that a fleet row, a scenario or --set supplied."""
    problems: list[str] = field(default_factory=list)
    """Found while the tables were put together."""
    lost: set[KeyPath] = field(default_factory=set)
    """Keys that were given but are left out as faulty, so that the rest can still be checked."""
    frames: dict[str, bytes] = field(default_factory=dict)
    """The files that were given as DataFrames."""
    remarks: Remarks = field(default_factory=Remarks)
    """On how the fleet was read."""

    def place(self, path: KeyPath) -> str:
        path = source_of(self.tables, path)
        for length in range(len(path), 0, -1):
            if path[:length] in self.origins:
                return self.origins[path[:length]] + dotted(path)
        return f"{self.file}: {dotted(path)}" if path else self.file

    def describe(self, path: KeyPath, message: str) -> str:
        return f"{self.place(path)}: {message}"
