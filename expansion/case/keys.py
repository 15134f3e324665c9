"""Which keys each table of a case takes."""

from difflib import get_close_matches
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from expansion.case.schema.finance import Finance
from expansion.case.schema.network import Line, Zone
from expansion.case.schema.policy import Policy, Reserves, Share
from expansion.case.schema.resources import Fuel, Generator, Storage
from expansion.case.schema.spec import Spec
from expansion.case.schema.time import Time
from expansion.errors import suggest
from expansion.reading.key_paths import KeyPath
from expansion.reading.validation import dotted

ANY_NAME = "NAME"
TABLES: dict[KeyPath, type[BaseModel]] = {
    (): Spec,
    ("time",): Time,
    ("finance",): Finance,
    ("zones", ANY_NAME): Zone,
    ("fuels", ANY_NAME): Fuel,
    ("generators", ANY_NAME): Generator,
    ("storage", ANY_NAME): Storage,
    ("lines", ANY_NAME): Line,
    ("reserves",): Reserves,
    ("policy",): Policy,
    ("policy", "shares", ANY_NAME): Share,
}
NAMED_TABLES = tuple(table[:-1] for table in TABLES if ANY_NAME in table)

# These two are merged into the others before validation.
FLEET, SCENARIOS = "fleet", "scenarios"

# Numbers that are facts about the whole horizon or its start.
_TIMELESS = {"existing_mw", "existing_reverse_mw", "retirement_year", "discount_rate", "co2_budget_t"}
_TIMELESS |= {"format_version", *Time.model_fields}


def keys_of(table: KeyPath) -> dict[str, bool]:
    """The keys of the table at this path, each with whether it may be a table by year."""
    return _keys_of((*table[:-1], ANY_NAME) if table[:-1] in NAMED_TABLES else table)


@cache
def _keys_of(table: KeyPath) -> dict[str, bool]:
    fields = TABLES[table].model_fields if table in TABLES else {}
    keys = {
        field.alias or name: name not in _TIMELESS and _takes_number(field.annotation)
        for name, field in fields.items()
    }
    return keys if table else keys | {FLEET: False, SCENARIOS: False}


def _takes_number(annotation: Any) -> bool:
    is_collection = get_origin(annotation) in (tuple, dict)
    return annotation in (int, float) or (not is_collection and any(map(_takes_number, get_args(annotation))))


def unknown_key_message(path: KeyPath) -> str:
    """Points to the nearest valid key or, for a key of another table, to that table."""
    name, valid = str(path[-1]), keys_of(path[:-1])
    if name in valid:
        return "unknown key here: only the top of the case file takes it."
    homes = [
        f"in [{dotted(table)}]" if table else "at the top of the file, above every [table]"
        for table in TABLES
        if name in _keys_of(table)
    ]
    belongs = [f"It belongs {' or '.join(homes)}."] if homes else []
    nearest = [suggest(name, valid)] if not homes or get_close_matches(name, valid, cutoff=0.85) else []
    return " ".join(["unknown key.", *belongs, *nearest])
