"""From a user's rows to the table of `model/added.py`: which rows make one market, and in which period."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any

import pandas as pd

from expansion.case.consistency import POLICY_PREFIX
from expansion.errors import InputError
from expansion.model.added import ADDED_COLUMNS
from expansion.model.ledger import Ledger
from expansion.model.pyomo_model.components import Index
from expansion.model.pyomo_model.rows import Row, RowReader, Term, address_of, sides

_MOST_LISTED = 12
"""An index of whole numbers with more values than a year has months counts steps or days."""
_Line = tuple[Any, ...]


@dataclass(eq=False)
class _Variables:
    """Entries of a user's Var that differ only in a counting index. Without one, it is a single capacity."""

    owner: str
    year: int | None
    is_capacity: bool
    entries: list[Any] = field(default_factory=list)

    def parts(self) -> dict[str, float]:
        """The ledger's variables are not negative, so one that may be is the difference of two."""
        stem = "value" if self.is_capacity else "values"
        may_be_negative = any(entry.lb is None or entry.lb < 0 for entry in self.entries)
        return {stem: 1.0} | ({f"negative_{stem}": -1.0} if may_be_negative else {})


def added_table(reader: RowReader, ledger: Ledger) -> pd.DataFrame:
    used = {id(variable): variable for row in reader.rows for variable, _ in row.added}
    rows = [*reader.rows, *(row for variable in used.values() for row in _bounds(variable))]
    blocks = _variable_blocks(used.values(), ledger)
    _date_variables(blocks, rows, ledger)
    lines = [
        (block.owner, role, block.year, False, 0, part, block.owner, block.year, len(block.entries), sign)
        for block in blocks
        for role in ["capacity" if block.is_capacity else "operation"]
        for part, sign in block.parts().items()
    ]
    by_name: dict[tuple[str, bool, bool], list[Row]] = defaultdict(list)
    for row in _with_added_terms(rows, blocks):
        by_name[row.name, row.is_bound, row.role == "cost"].append(row)
    for (name, _, is_cost), named in by_name.items():
        lines += _lines(name, "cost", None, False, named) if is_cost else _market_lines(named, ledger)
    return pd.DataFrame(lines, columns=list(ADDED_COLUMNS), dtype=object).astype(ADDED_COLUMNS)


def _bounds(variable: Any) -> Iterator[Row]:
    for role, limit in sides(*variable.bounds):
        if (role, limit) != ("min", 0):
            yield Row(*address_of(variable), role, limit, [], [(variable, 1.0)], is_bound=True)


def _counting_places(indices: Sequence[Index], ledger: Ledger) -> set[int]:
    """The places in an index that count steps or days. The other places tell markets apart."""
    years, steps = set(ledger.case.specs), set(range(ledger.timeline.steps))
    values = [set(column) for column in zip(*indices, strict=False)]
    return {
        place
        for place, seen in enumerate(values)
        if all(isinstance(value, Integral) for value in seen)
        and not seen <= years
        and (len(seen) > _MOST_LISTED or seen == steps)
    }


def _label(name: str, index: Index, counting: set[int], year: int | None) -> str:
    """Its name in Pyomo, without the steps and without the period, which has a column of its own."""
    kept = [str(part) for place, part in enumerate(index) if place not in counting and part != year]
    return f"{name}[{','.join(kept)}]" if kept else name


def _variable_blocks(variables: Iterable[Any], ledger: Ledger) -> list[_Variables]:
    by_name: dict[str, list[tuple[Index, Any]]] = defaultdict(list)
    for variable in variables:
        name, index = address_of(variable)
        by_name[name].append((index, variable))
    blocks: dict[tuple[str, int | None], _Variables] = {}
    for name, entries in by_name.items():
        counting = _counting_places([index for index, _ in entries], ledger)
        for index, variable in sorted(entries, key=lambda entry: [entry[0][at] for at in sorted(counting)]):
            named = (part for place, part in enumerate(index) if place not in counting)
            year = next((part for part in named if part in ledger.case.specs), None)
            owner = POLICY_PREFIX + _label(name, index, counting, year)
            blocks.setdefault((owner, year), _Variables(owner, year, not counting)).entries.append(variable)
    return list(blocks.values())


def _date_variables(blocks: Sequence[_Variables], rows: Sequence[Row], ledger: Ledger) -> None:
    """A variable without a period in its index gets the first period that it is linked to."""
    if not ledger.case.is_pathway:
        return
    block_of = {id(entry): block for block in blocks for entry in block.entries}
    links = {
        (frozenset(block_of[id(each)] for each, _ in row.added), frozenset(term.year for term in row.terms))
        for row in rows
        if row.added and row.role != "cost"
    }
    while True:
        found: dict[_Variables, list[int]] = defaultdict(list)
        for linked, years in links:
            for block in (each for each in linked if each.year is None):
                found[block] += filter(None, [*years, *(other.year for other in linked)])
        if not any(found.values()):
            break
        for block, known in found.items():
            block.year = min(known, default=None)
    for block in blocks:
        block.year = block.year or ledger.periods[0].year


def _with_added_terms(rows: Iterable[Row], blocks: Iterable[_Variables]) -> Iterator[Row]:
    places: dict[int, tuple[_Variables, dict[str, float], int]] = {}
    for block in blocks:
        parts = block.parts()
        places |= {id(entry): (block, parts, position) for position, entry in enumerate(block.entries)}
    for row in rows:
        terms = [
            Term(part, block.owner, block.year, position, sign * coefficient, block.is_capacity)
            for variable, coefficient in row.added
            for block, parts, position in [places[id(variable)]]
            for part, sign in parts.items()
        ]
        yield replace(row, terms=row.terms + terms) if terms else row


def _year_of(row: Row, ledger: Ledger) -> int | None:
    """The period whose operation it limits, or else whose capacities. None if there are several."""
    if not ledger.case.is_pathway:
        return None
    years = {term.year or 0 for term in row.terms}
    limited = {term.year or 0 for term in row.terms if not term.is_capacity}
    if not years:
        return next((part for part in row.index if part in ledger.case.specs), ledger.periods[0].year)
    if not ledger.case.spec.time.myopic:
        return min(limited or years) if len(limited or years) == 1 else None
    if limited - {max(years)}:
        raise InputError(
            f"customize: {row.name} links the operation in {min(limited)} with {max(years)}, but a myopic "
            "run decides each period without a look at the next. Write it for each period."
        )
    return max(years)


def _market_lines(rows: Sequence[Row], ledger: Ledger) -> Iterator[_Line]:
    """The rows of one component."""
    counting, steps = _counting_places([row.index for row in rows], ledger), ledger.timeline.steps
    markets: dict[tuple[str, int | None], dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        year = _year_of(row, ledger)
        markets[_label(row.name, row.index, counting, year), year][row.role].append(row)
    for (label, year), by_role in markets.items():
        for role, members in by_role.items():
            members.sort(key=lambda row: [row.index[place] for place in sorted(counting)])
            counts = [row.index[place] for row in members for place in counting]
            is_hourly = counts == list(range(steps)) and (year is not None or not ledger.case.is_pathway)
            name = f"{label}.{role}" if len(by_role) > 1 or rows[0].is_bound else label
            yield from _lines(name, role, year, is_hourly, members)


def _lines(name: str, role: str, year: int | None, is_hourly: bool, rows: Sequence[Row]) -> Iterator[_Line]:
    for number, row in enumerate(rows):
        yield name, role, year, is_hourly, number, None, None, None, 0, row.limit
        for term in row.terms:
            yield name, role, year, is_hourly, number, *term[:5]
