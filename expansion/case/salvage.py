"""Validation that goes on past a faulty key, so that one pass finds every problem."""

from collections.abc import Collection, Iterable, Iterator
from difflib import get_close_matches
from itertools import takewhile

from pydantic import ValidationError

from expansion.case.document import KeyPath, Problem, Tables, edited, lookup
from expansion.case.inheritance import heirs_of, source_of, with_inherited
from expansion.case.keys import keys_of, unknown_key_message
from expansion.case.schema.spec import Spec
from expansion.reading import validation

UNKNOWN_KEY = "unknown key"

# With one of these in place of a required key, the entry and its name survive.
_STAND_INS = {"load": 0.0, "price_usd_per_mmbtu": 0.0, "round_trip_efficiency": 1.0}
_TABLE_NAMED_BY = {"unknown zone": "zones", "unknown fuel": "fuels", "unknown generator": "generators"}


def schema_problems(tables: Tables) -> list[Problem]:
    found = (
        (
            source_of(tables, path),
            unknown_key_message(path) if message.startswith(UNKNOWN_KEY) and keys_of(path[:-1]) else message,
        )
        for path, message in validation.problems(Spec, with_inherited(tables))
    )
    return list(dict.fromkeys(found))


def without(tables: Tables, paths: Iterable[KeyPath]) -> Tables:
    """The tables less these keys. An entry that lacks a required key goes too, unless that has a stand-in."""
    changes: dict[KeyPath, float | None] = {}
    for path in map(_whole_key, paths):
        if path[-1] in _STAND_INS and path[-1] in keys_of(path[:-1]):
            changes[path] = _STAND_INS[str(path[-1])]
        else:
            changes[path[:-1] if lookup(tables, path) is None and len(path) > 1 else path] = None
    return edited(tables, changes)


def salvaged(tables: Tables, lost: set[KeyPath]) -> tuple[Spec | None, list[Problem]]:
    """What is valid of the tables, unless that has no zone, and their problems. Faulty keys join `lost`."""
    found: list[Problem] = []
    while True:
        try:
            return Spec.model_validate(with_inherited(tables)), found
        except ValidationError:
            problems = schema_problems(tables)
        found = found or problems
        lost.update(_meant(_whole_key(path)) for path, _ in problems)
        lost.update([heir for path in lost for heir in heirs_of(tables, path)])
        rest = without(tables, (path for path, _ in problems))
        if rest == tables:
            return None, found
        tables = rest


def without_echoes(problems: Iterable[Problem], lost: Collection[KeyPath]) -> Iterator[Problem]:
    """Leaves out what follows merely from the absence of the lost keys."""
    holders = {path[:length] for path in lost for length in range(1, len(path) + 1)}
    last_parts = {path[-1] for path in lost}
    lacks_names = {path[0] for path in lost if len(path) <= 2 or path[-1] == "tags"}
    lacks_periods = ("time",) in lost or ("time", "periods") in lost
    for path, message in problems:
        if not (
            path in holders
            or any(path[:length] in lost for length in range(len(path)))
            or (lacks_periods and "needs time.periods" in message)
            or (path[0] == "finance" and message.startswith("missing") and "cost_of_capital" in last_parts)
            or any(
                message.startswith(start) and name in lacks_names for start, name in _TABLE_NAMED_BY.items()
            )
        ):
            yield path, message


def _whole_key(path: KeyPath) -> KeyPath:
    """A list stands or falls whole."""
    return tuple(takewhile(lambda part: isinstance(part, str), path))


def _meant(path: KeyPath) -> KeyPath:
    name, valid = str(path[-1]), keys_of(path[:-1])
    completions = [key for key in valid if key.startswith(name)]
    nearest = [name] if name in valid else completions or get_close_matches(name.lower(), valid, cutoff=0.5)
    return (*path[:-1], nearest[0]) if nearest else path
