"""A fleet table: a row per plant, with the case keys as columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from expansion.case.document import Document, lookup
from expansion.case.keys import FLEET
from expansion.case.schema.resources import Generator, Storage
from expansion.errors import InputError, suggest
from expansion.reading import Row, read_table
from expansion.reading.remarks import gathering

_REMARK_PREFIXES = ("note", "comment", "remark", "source", "description")
_TO_IGNORE = "A column whose name starts with 'note' is ignored."
_NAME_COLUMNS = ("name", "resource")
_KEYS = (*Generator.model_fields | Storage.model_fields,)
_COLUMNS = (*_NAME_COLUMNS, "kind", *_KEYS)
_TABLE_OF_KIND = {"generator": "generators", "generators": "generators", "storage": "storage"}
_STORAGE_KEYS = Storage.model_fields.keys() - Generator.model_fields.keys()
_TEXT_KEYS = ("zone", "fuel", "backup", "retrofit_of")
_TRUTH_KEYS = ("enabled", "can_retire")
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)


@dataclass(frozen=True)
class _Plant:
    place: str
    table: str | None
    keys: dict[str, Any]
    """None for a cell that could not be read."""


@dataclass
class Fleet:
    """The plants of some files, as far as they could be read."""

    plants: dict[str, _Plant] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    lost_keys: set[str] = field(default_factory=set)
    is_whole: bool = True


def fleet_files(document: Document) -> tuple[str, ...]:
    """Takes the `fleet` key out of the document."""
    given = document.tables.pop(FLEET, [])
    files = given if isinstance(given, list) else [given]
    if all(isinstance(file, str) and file for file in files):
        return tuple(files)
    document.problems.append(document.describe((FLEET,), "give a file or a list of files"))
    document.lost |= {("generators",), ("storage",)}
    return ()


def read_fleet(files: tuple[str, ...], folder: Path) -> Fleet:
    fleet = Fleet()
    for file in files:
        try:
            _read_file(fleet, folder / file)
        except InputError as error:
            fleet.problems += error.problems
            fleet.is_whole = False
    return fleet


def add_fleet(document: Document, fleet: Fleet) -> None:
    """Put the plants among the tables, where `case.toml` may have added keys to them."""
    document.problems += fleet.problems
    if not fleet.is_whole:
        document.lost |= {("generators",), ("storage",)}
    for name, plant in fleet.plants.items():
        is_store = plant.keys.keys() & _STORAGE_KEYS or lookup(document.tables, ("storage", name)) is not None
        path = (plant.table or ("storage" if is_store else "generators"), name)
        plants = document.tables.setdefault(path[0], {})
        if not isinstance(plants, dict) or not isinstance(stated := plants.get(name, {}), dict):
            continue
        document.origins[path] = f"{plant.place}: "
        document.origins |= {(*path, key): f"{document.file}: " for key in stated}
        twice = [key for key in plant.keys if key in stated]
        document.problems += [
            document.describe((*path, key), f"also given at {plant.place}") for key in twice
        ]
        keys = {key: value for key, value in plant.keys.items() if value is not None}
        document.lost |= {(*path, key) for key in (*fleet.lost_keys, *plant.keys.keys() - keys.keys())}
        plants[name] = keys | stated


def _read_file(fleet: Fleet, path: Path) -> None:
    table = read_table(path, expected=_COLUMNS)
    fleet.notes += table.notes
    for column in table.columns:
        if column not in _COLUMNS and not column.casefold().startswith(_REMARK_PREFIXES):
            nearest = suggest(column, _COLUMNS)
            fleet.problems.append(f"{path.name}: unknown column {column!r}. {nearest} {_TO_IGNORE}")
            fleet.lost_keys |= {key for key in _KEYS if nearest.endswith(f"{key!r}?")}
    named = [column for column in _NAME_COLUMNS if column in table.columns]
    if len(named) != 1:
        raise InputError(f"{path.name}: a fleet needs one column of names, called 'name' or 'resource'")
    for row in table.rows:
        name, kind = _text(row, named[0]), _text(row, "kind")
        if name is None:
            fleet.problems.append(f"{row.place}: the plant has no name")
        elif name in fleet.plants:
            fleet.problems.append(f"{row.place}: {name!r} already stands at {fleet.plants[name].place}")
        else:
            home = _TABLE_OF_KIND.get((kind or "").casefold())
            if kind and not home:
                nearest = suggest(kind, ["generator", "storage"])
                fleet.problems.append(f"{row.place}: unknown kind {kind!r}. {nearest}")
            fleet.plants[name] = _Plant(row.place, home, dict(_keys(table.columns, row, fleet.problems)))


def _text(row: Row, column: str) -> str | None:
    """A no-break space, or a line break within the cell, is a space."""
    return re.sub(r"\s", " ", row.text(column) or "") or None


def _keys(columns: list[str], row: Row, problems: list[str]) -> Iterator[tuple[str, Any]]:
    for column in columns:
        if column in _KEYS and (text := _text(row, column)) is not None:
            value = None
            with gathering(problems):
                value = _value(row, column, text)
            yield column, value


def _value(row: Row, column: str, text: str) -> Any:
    if column == "tags":
        return [tag.strip() for tag in re.split(r"[,;|]", text) if tag.strip()]
    if column in _TRUTH_KEYS:
        return _TRUTHS.get(text.casefold().removesuffix(".0"), text)
    is_name = column.endswith(("availability", "depreciation")) and not row.is_number(column)
    return text if is_name or column in _TEXT_KEYS else row.number(column)
