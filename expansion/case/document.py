"""A case as nested tables, before validation, and the place that each key came from."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

KeyPath = tuple[str | int, ...]
Tables = dict[str, Any]
Problem = tuple[KeyPath, str]

# Tables whose keys are names of the user's choosing.
NAMED_TABLES: tuple[KeyPath, ...] = (
    ("zones",),
    ("fuels",),
    ("generators",),
    ("storage",),
    ("lines",),
    ("policy", "shares"),
)


def dotted(path: KeyPath) -> str:
    """The key as it is written in TOML."""
    return ".".join(
        str(part) if re.fullmatch(r"[\w-]+", str(part)) else json.dumps(part, ensure_ascii=False)
        for part in path
    )


def lookup(tables: Any, path: KeyPath) -> Any:
    """The value at a path, or None."""
    for part in path:
        tables = tables.get(part) if isinstance(tables, dict) else None
    return tables


def is_year_table(path: KeyPath, value: Any) -> bool:
    if path in NAMED_TABLES or path[:1] == ("timeseries",) or not isinstance(value, dict):
        return False
    return any(re.fullmatch(r"[0-9]+", str(year)) for year in value)


def leaves(tables: Tables, prefix: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Every value with its path. A table by year counts as one value."""
    for name, value in tables.items():
        path = (*prefix, name)
        if isinstance(value, dict) and value and path != ("timeseries",) and not is_year_table(path, value):
            yield from leaves(value, path)
        else:
            yield path, value


@dataclass
class Document:
    file: str
    tables: Tables
    # What a message says before a key that a fleet row, a scenario or --set supplied.
    origins: dict[KeyPath, str] = field(default_factory=dict)

    def describe(self, path: KeyPath, message: str) -> str:
        """The message behind the file and key at fault."""
        if not path:
            return f"{self.file}: {message}"
        return f"{self._origin(path)}{dotted(path)}: {message}"

    def _origin(self, path: KeyPath) -> str:
        for length in range(len(path), 0, -1):
            if path[:length] in self.origins:
                return self.origins[path[:length]]
        return f"{self.file}: "
