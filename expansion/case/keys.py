"""Which keys each table of a case takes."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from expansion.case.fields import declared, varies_by_year
from expansion.case.schema.spec import Spec
from expansion.errors import suggest
from expansion.reading.key_paths import KeyPath
from expansion.reading.validation import dotted

ANY_NAME = "NAME"


def _is_model(annotation: Any) -> bool:
    return not get_args(annotation) and isinstance(annotation, type) and issubclass(annotation, BaseModel)


def _tables_within(model: type[BaseModel], path: KeyPath = ()) -> Iterator[tuple[KeyPath, type[BaseModel]]]:
    yield path, model
    for name, field in model.model_fields.items():
        step = (name, ANY_NAME) if get_origin(field.annotation) is dict else (name,)
        if get_origin(field.annotation) is not tuple:
            forms: tuple[Any, ...] = (field.annotation, *get_args(field.annotation))
            for inner in filter(_is_model, forms):
                yield from _tables_within(inner, (*path, *step))


TABLES = dict(_tables_within(Spec))
"""The model of each table, by its path. `ANY_NAME` stands for a name of the user's."""
NAMED_TABLES = tuple(table[:-1] for table in TABLES if table[-1:] == (ANY_NAME,))

# These two are merged into the others before validation.
FLEET, SCENARIOS = "fleet", "scenarios"


def _general(table: KeyPath) -> KeyPath:
    """The path with `ANY_NAME` for each name."""
    general: KeyPath = ()
    for part in table:
        general += (ANY_NAME if general in NAMED_TABLES else part,)
    return general


def fields_of(table: KeyPath) -> dict[str, FieldInfo]:
    """The keys of the table at this path, as users write them."""
    return _fields_of(_general(table))


@cache
def _fields_of(table: KeyPath) -> dict[str, FieldInfo]:
    fields = TABLES[table].model_fields if table in TABLES else {}
    return {field.alias or name: field for name, field in fields.items()}


def holds_names(path: KeyPath) -> bool:
    """Whether the value at this path is a table under the user's own names, which may look like years."""
    field = fields_of(path[:-1]).get(str(path[-1])) if path else None
    return field is not None and dict in map(get_origin, (field.annotation, *get_args(field.annotation)))


def keys_of(table: KeyPath) -> dict[str, bool]:
    """The keys of the table at this path, each with whether it may be a table by year."""
    return _keys_of(_general(table))


@cache
def _keys_of(table: KeyPath) -> dict[str, bool]:
    keys = {key: varies_by_year(field) for key, field in _fields_of(table).items()}
    return keys if table else keys | {FLEET: False, SCENARIOS: False}


def alternatives(table: KeyPath, key: str) -> list[str]:
    """The keys that say the same as this one in other terms."""
    return [other for pair in alternative_pairs(table) if key in pair for other in pair if other != key]


def alternative_pairs(table: KeyPath) -> list[tuple[str, str]]:
    return _alternative_pairs(_general(table))


@cache
def _alternative_pairs(table: KeyPath) -> list[tuple[str, str]]:
    return [(key, other) for key, field in _fields_of(table).items() if (other := declared(field).instead_of)]


def entries(model: BaseModel, path: KeyPath = ()) -> Iterator[tuple[KeyPath, BaseModel]]:
    """The path and keys of a case's every table, from the top down."""
    yield path, model
    for name, value in model:
        if isinstance(value, BaseModel):
            yield from entries(value, (*path, name))
        elif isinstance(value, dict):
            for label, entry in value.items():
                if isinstance(entry, BaseModel):
                    yield from entries(entry, (*path, name, label))


def entries_in_use(spec: Spec) -> Iterator[tuple[KeyPath, BaseModel]]:
    """Without what is disabled, fuels that nothing burns, and technologies, whose keys their plants hold."""
    backups = {("generators", name) for name in spec.generators_in_use()}
    enabled = [
        (path, entry)
        for path, entry in entries(spec)
        if path[:1] != ("technologies",) and (getattr(entry, "enabled", True) or path in backups)
    ]
    burnt = {getattr(entry, "fuel", None) for _, entry in enabled}
    return ((path, entry) for path, entry in enabled if path[:1] != ("fuels",) or path[1] in burnt)


def unknown_key_message(path: KeyPath) -> str:
    """Points to the nearest valid key or, for a key of another table, to that table."""
    name, valid = str(path[-1]), keys_of(path[:-1])
    if name in valid:
        return "unknown key here: only the top of the case file takes it."
    homes = [
        f"in [{dotted(table)}]" if table else "at the top of the file, above every [table]"
        for table in TABLES
        if name in _keys_of(table) and (table[:1] != ("technologies",) or name == "colour")
    ]
    belongs = [f"It belongs {' or '.join(homes)}."] if homes else []
    nearest = [suggest(name, valid)] if not homes or get_close_matches(name, valid, cutoff=0.85) else []
    return " ".join(["unknown key.", *belongs, *nearest])
