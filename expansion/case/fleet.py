"""A fleet table: a row per plant, with the case keys as columns."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from expansion.case.document import Document
from expansion.case.reading import Table, read_table
from expansion.case.schema import Generator, Storage
from expansion.errors import InputError, suggest

_NAME_COLUMNS = ("name", "resource")
_COLUMNS = (*_NAME_COLUMNS, "kind", *Generator.model_fields | Storage.model_fields)
_TABLE_OF_KIND = {"generator": "generators", "generators": "generators", "storage": "storage"}
_TEXT_KEYS = ("zone", "fuel", "backup", "retrofit_of")
_TRUTH_KEYS = ("enabled", "can_retire")
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)


def add_fleet(document: Document, folder: Path) -> None:
    """Replace the `fleet` key by the plants of its files. `case.toml` may add keys to them."""
    files = document.tables.pop("fleet", [])
    files = [files] if isinstance(files, str) else files
    if not isinstance(files, list) or not all(isinstance(file, str) for file in files):
        raise InputError(document.describe(("fleet",), "give a file or a list of files"))
    first_place: dict[str, str] = {}
    problems: list[str] = []
    for file in files:
        table = read_table(folder / file, expected=_COLUMNS)
        name_column = _name_column(table, folder / file)
        for row in table.rows:
            try:
                name = row.text(name_column)
                if name is None:
                    raise InputError(f"{row.place}: the plant has no {name_column}")
                if name in first_place:
                    raise InputError(f"{row.place}: {name!r} already stands at {first_place[name]}")
                first_place[name] = row.place
                _add_plant(document, name, dict(_keys(table, row)), row.place)
            except InputError as error:
                problems += error.problems
    if problems:
        raise InputError(*problems)


def _name_column(table: Table, path: Path) -> str:
    unknown = [name for name in table.columns if name not in _COLUMNS]
    if unknown:
        raise InputError(*(f"{path}: unknown column {name!r}. {suggest(name, _COLUMNS)}" for name in unknown))
    named = [column for column in _NAME_COLUMNS if column in table.columns]
    if len(named) != 1:
        raise InputError(f"{path}: a fleet needs one column called 'name'")
    return named[0]


def _keys(table: Table, row: Any) -> Iterator[tuple[str, Any]]:
    for column in table.columns:
        text = row.text(column)
        if text is None or column in _NAME_COLUMNS:
            continue
        if column == "tags":
            yield column, [tag.strip() for tag in re.split(r"[,;|]", text) if tag.strip()]
        elif column in _TRUTH_KEYS:
            yield column, _TRUTHS.get(text.casefold(), text)
        elif column in ("kind", *_TEXT_KEYS) or (
            column.endswith(("availability", "depreciation")) and not row.is_number(column)
        ):
            yield column, text
        else:
            yield column, row.number(column)


def _add_plant(document: Document, name: str, keys: dict[str, Any], place: str) -> None:
    kind = keys.pop("kind", "storage" if "round_trip_efficiency" in keys else "generator").casefold()
    if kind not in _TABLE_OF_KIND:
        raise InputError(f"{place}: unknown kind {kind!r}. {suggest(kind, ['generator', 'storage'])}")
    path = (_TABLE_OF_KIND[kind], name)
    plants = document.tables.setdefault(path[0], {})
    if not isinstance(plants, dict) or not isinstance(plants.get(name, {}), dict):
        raise InputError(document.describe(path, "must be a table"))
    stated = plants.get(name, {})
    twice = [document.describe((*path, key), f"also given at {place}") for key in keys if key in stated]
    if twice:
        raise InputError(*twice)
    document.origins[path] = f"{place}: "
    document.origins |= {(*path, key): f"{document.file}: " for key in stated}
    plants[name] = keys | stated
