"""Names that a scenario or `--set` adds. A misspelt name must not pass for a new entry."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from expansion.case.document import KeyPath, Problem, Tables, dotted, leaves, lookup
from expansion.case.keys import NAMED_TABLES
from expansion.errors import suggest

_KEYS_THAT_NAME = {"zones": ("zone", "from", "to"), "fuels": ("fuel",), "technologies": ("technology",)}


def misspelt_names(before: Tables, after: Tables, problems: list[Problem]) -> list[Problem]:
    """The additions that are unused, a mere fragment, or faulty and near a known name."""
    faulty = {path[:length] for path, _ in problems for length in (2, 3)}
    found: list[Problem] = []
    for path, entry, known in _added(before, after):
        table, name = str(path[0]), str(path[-1])
        other_table = {"generators": "storage", "storage": "generators"}.get(table)
        if other_table and lookup(before, (other_table, name)) and lookup(after, (other_table, name)):
            found.append((path, f"unknown name. Did you mean {dotted((other_table, name))}?"))
        elif not known:
            continue
        elif table in _KEYS_THAT_NAME:
            is_only_zone = table == "zones" and len(after[table]) == 1
            users = (at for at, value in leaves(after) if at[-1] in _KEYS_THAT_NAME[table] and value == name)
            is_co_product = any(at[2:4] == ("co_products", name) for at, _ in leaves(after))
            if not (is_only_zone or is_co_product or any(users)) and entry.keys() != {"colour"}:
                found.append((path, f"unknown name, which nothing uses. {suggest(name, known)}"))
        elif (len(entry) < 2 and "technology" not in entry) or (
            path in faulty and _nearest(name, known, 0.75)
        ):
            found.append((path, f"unknown name, and no complete new entry. {suggest(name, known)}"))
    return found


def doubtful_names(before: Tables, after: Tables) -> Iterator[Problem]:
    """Valid new entries that look like changes to a known one: a like name, and only some of its keys."""
    for path, entry, known in _added(before, after):
        for other in _nearest(str(path[-1]), known, 0.8):
            is_whole = path[0] == "technologies" or "technology" in entry
            if not is_whole and isinstance(known[other], dict) and entry.keys() < known[other].keys():
                yield path, f"this is a new entry, and takes no keys from {dotted((*path[:-1], other))}"


def _nearest(name: str, known: Tables, cutoff: float) -> list[str]:
    by_folded = {other.casefold(): other for other in known}
    return [by_folded[near] for near in get_close_matches(name.casefold(), by_folded, 1, cutoff)]


def _added(before: Tables, after: Tables) -> Iterator[tuple[KeyPath, dict[str, Any], Tables]]:
    """Each new entry's path and keys, with the entries that stood in its table before."""
    for table in NAMED_TABLES:
        old, new = lookup(before, table) or {}, lookup(after, table)
        if isinstance(old, dict) and isinstance(new, dict):
            for name, entry in new.items():
                if name not in old and isinstance(entry, dict):
                    yield (*table, name), entry, old
