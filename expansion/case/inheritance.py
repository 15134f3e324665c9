"""The keys that a plant, line or converter takes from `[technologies.NAME]`."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from expansion.case.keys import ANY_NAME, TABLES, alternatives, keys_of
from expansion.case.schema.finance import Financing
from expansion.case.schema.resources import Incumbency, Investment
from expansion.case.schema.technology import TECHNOLOGY
from expansion.reading.key_paths import KeyPath

TECHNOLOGIES = "technologies"
MEMBER_TABLES = tuple(
    str(path[0]) for path, model in TABLES.items() if len(path) == 2 and TECHNOLOGY in model.model_fields
)
_Keys = dict[str, Any]


def is_capital_cost(key: str) -> bool:
    """Any such key makes a resource a candidate."""
    return "capital_cost" in key


@cache
def candidate_keys(table: str) -> frozenset[str]:
    """Those that an existing resource refuses."""
    costs = (key for key in keys_of((table, ANY_NAME)) if is_capital_cost(key))
    return frozenset({*Investment.model_fields, *costs, "retrofit_of"} - {*Financing.model_fields})


def with_inherited(tables: _Keys) -> _Keys:
    """A copy in which each entry also has the keys that it takes from its technology."""
    merged = dict(tables)
    for table, name in _members(tables):
        if merged[table] is tables[table]:
            merged[table] = dict(tables[table])
        merged[table][name] = inherited(tables, table, name) | tables[table][name]
    return merged


def inherited(tables: _Keys, table: str, name: str) -> _Keys:
    """One technology serves old plants and new, so each takes only the keys that are for its kind."""
    own = _within(tables, table, name)
    shared = _within(tables, TECHNOLOGIES, own.get(TECHNOLOGY))
    if not shared:
        return {}
    left_out = {*own, *(other for key in own for other in alternatives((table, name), key))}
    if issubclass(TABLES[table, ANY_NAME], Investment):
        is_candidate = any(map(is_capital_cost, own))
        if "existing_mw" in own or ("existing_mw" in shared and not is_candidate):
            left_out |= {*candidate_keys(table), *Financing.model_fields}
        else:
            left_out |= {*Incumbency.model_fields}
    valid = keys_of((table, name))
    return {key: value for key, value in shared.items() if key in valid and key not in left_out}


def source_of(tables: _Keys, path: KeyPath) -> KeyPath:
    """Where the key at this path is written."""
    if len(path) > 2 and path[0] in MEMBER_TABLES:
        table, name = str(path[0]), str(path[1])
        if path[2] in inherited(tables, table, name):
            return (TECHNOLOGIES, tables[table][name][TECHNOLOGY], *path[2:])
    return path


def heirs_of(tables: _Keys, path: KeyPath) -> Iterator[KeyPath]:
    """The same path in each entry of the technology that it lies in."""
    if path[0] == TECHNOLOGIES:
        for table in MEMBER_TABLES:
            for name in _within(tables, table):
                technology = _within(tables, table, name).get(TECHNOLOGY)
                if technology and path[1:2] in ((), (technology,)):
                    yield (table, name, *path[2:])


def _members(tables: _Keys) -> Iterator[tuple[str, str]]:
    for table in MEMBER_TABLES if _within(tables, TECHNOLOGIES) else ():
        yield from ((table, name) for name in _within(tables, table) if _within(tables, table, name))


def _within(tables: Any, *path: Any) -> _Keys:
    """The table at a path. The tables are not yet validated, so anything may stand there."""
    for part in path:
        tables = tables.get(part) if isinstance(tables, dict) and isinstance(part, str) else None
    return tables if isinstance(tables, dict) else {}
