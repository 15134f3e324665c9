"""The rows of a fleet's file, with their cells as the values of keys."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from expansion.case.fields import kinds_of
from expansion.case.fleet.source import COLUMNS, IGNORE, LABELS, PLANT_KEYS, Condition, FleetSource
from expansion.errors import InputError, suggest
from expansion.reading import Row, Table, read_table
from expansion.reading.cells import folded, texts
from expansion.reading.numbers import is_empty
from expansion.reading.remarks import Remarks, counted, gathering

_REMARK_PREFIXES = ("note", "comment", "remark", "source", "description")
_TO_IGNORE = "A column whose name starts with 'note' is ignored, as is any other with fleet = { file = ... }."
_TABLE_OF_KIND = {"generator": "generators", "storage": "storage", "converter": "converters"}
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_KINDS = {name: kinds_of(key) for name, key in PLANT_KEYS.items()}
# Published lists write 0 where they do not know these.
_NEVER_ZERO = ("efficiency", "heat_rate_mmbtu_per_mwh", "duration_hours", "round_trip_efficiency")

_Columns = dict[str, list[str]]


@dataclass(frozen=True)
class Unit:
    """A row, or several that were joined."""

    place: str
    table: str | None
    labels: dict[str, tuple[str, ...]]
    """The cells that give its name, its technology and its zone, and those of the columns in `group_by`."""
    keys: dict[str, Any]
    """None for a cell that could not be read."""

    @property
    def mw(self) -> float:
        sizes = (self.keys.get("existing_mw"), self.keys.get("max_new_mw"))
        return next((size for size in sizes if isinstance(size, float)), 0.0)


@dataclass
class Listing:
    """A file's units, as far as they could be read."""

    name: str
    keys: set[str] = field(default_factory=set)
    """Those for which the file has a column."""
    units: list[Unit] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    remarks: Remarks = field(default_factory=Remarks)
    lost_keys: set[str] = field(default_factory=set)
    is_whole: bool = True


def read_listing(path: Path, source: FleetSource, *, is_published: bool) -> Listing:
    """A file that `is_published` has columns and gaps of its own, which would otherwise be faults."""
    listing = Listing(path.name)
    try:
        _read(listing, path, source, is_published)
    except InputError as error:
        listing.problems += error.problems
        listing.is_whole = False
    return listing


def _read(listing: Listing, path: Path, source: FleetSource, is_published: bool) -> None:
    own = [name for name in COLUMNS if name not in source.rename.values()]
    table = chosen_rows(listing, path, source, own, is_published=is_published)
    columns = _columns(listing, table, source)
    listing.keys = set(columns)
    if is_published:
        _tell_columns(listing, table, columns)
    else:
        _refuse_unknown_columns(listing, table)
    listing.units += [_unit(listing, row, columns, is_published) for row in table.rows]


def chosen_rows(
    listing: Listing, path: Path, source: FleetSource, expected: list[str], *, is_published: bool
) -> Table:
    """The rows that `where` keeps. It may name a column as the file does, or by the key that it gives."""
    renamed_from = {target: column for column, target in reversed(source.rename.items())}
    where = {renamed_from.get(name, name): condition for name, condition in source.where.items()}
    table = read_table(
        path,
        [*where, *source.group_by, *source.rename, *expected],
        sheet=source.sheet,
        where={column: condition.among for column, condition in where.items() if condition.among},
        ignore_others=is_published,
    )
    listing.remarks.notes += table.notes
    listing.remarks.warnings += table.warnings
    rows = table.rows
    for name, condition in where.items():
        rows = _meeting(listing, rows, _column(listing, table, name, "where"), condition)
    return replace(table, rows=rows)


def _column(listing: Listing, table: Table, name: str, option: str) -> str:
    for column in sorted(table.columns, key=lambda column: column != name):
        if folded(column) == folded(name):
            return column
    raise InputError(
        f"{listing.name}: no column {name!r}, which {option} names. {suggest(name, table.columns)}"
    )


def _columns(listing: Listing, table: Table, source: FleetSource) -> _Columns:
    """The file's columns for each key, and for each other name in `group_by`."""
    columns: _Columns = defaultdict(list)
    for name, target in source.rename.items():
        columns[target].append(_column(listing, table, name, "rename"))
    taken = {column for same in columns.values() for column in same}
    spelling = {folded(name): name for name in COLUMNS}
    for column in table.columns:
        if column not in taken and (key := spelling.get(folded(column))):
            columns.setdefault(key, [column])
    columns.pop(IGNORE, None)
    if "name" not in columns and "resource" in columns:
        columns["name"] = columns["resource"]
    columns.pop("resource", None)
    for name in source.group_by:
        if name not in columns and name not in ("zone", "kind"):
            columns[name] = [_column(listing, table, name, "group_by")]
    return dict(columns)


def _tell_columns(listing: Listing, table: Table, columns: _Columns) -> None:
    told = (
        f"{name} from {' and '.join(map(repr, same))}" for name, same in columns.items() if name in COLUMNS
    )
    used = {column for same in columns.values() for column in same}
    others = [column for column in table.columns if column not in used]
    rest = f" It ignores {counted(len(others), 'other column')}." if others else ""
    listing.remarks.notes.append(f"{listing.name}: the fleet takes {', '.join(told) or 'no key'}.{rest}")
    missing = {folded(name): name for name in PLANT_KEYS if name not in columns and "_" in name}
    for column in others:
        for near in get_close_matches(folded(column), missing, 1, 0.85):
            remedy = f"If it is {missing[near]}, rename it"
            listing.remarks.warnings.append(f"{listing.name}: the column {column!r} is ignored. {remedy}")
    if not columns.keys() & {"name", "technology"}:
        raise InputError(
            f"{listing.name}: rename a column to 'name' or 'technology'. {suggest('name', others)}"
        )


def _refuse_unknown_columns(listing: Listing, table: Table) -> None:
    for column in table.columns:
        if column not in COLUMNS and not column.casefold().startswith(_REMARK_PREFIXES):
            nearest = suggest(column, COLUMNS)
            listing.problems.append(f"{listing.name}: unknown column {column!r}. {nearest} {_TO_IGNORE}")
            listing.lost_keys |= {key for key in PLANT_KEYS if nearest.endswith(f"{key!r}?")}
    if ("name" in table.columns) == ("resource" in table.columns):
        raise InputError(f"{listing.name}: a fleet needs one column of names, called 'name' or 'resource'")


def _meeting(listing: Listing, rows: list[Row], column: str, condition: Condition) -> list[Row]:
    def plain(text: str | None) -> str:
        return folded(text or "").removesuffix(".0")

    def is_within(row: Row) -> bool:
        if (condition.min is None and condition.max is None) or _is_blank(row, column):
            return True
        value = row.number(column) or 0.0
        too_low = condition.min is not None and value < condition.min
        return not (too_low or (condition.max is not None and value > condition.max))

    present = (
        {plain(row.text(column)): row.text(column) or "" for row in rows} if condition.other_than else {}
    )
    for value in condition.other_than:
        if plain(value) not in present:
            hint = suggest(value, present.values())
            listing.remarks.warnings.append(f"{listing.name}: no row has {value!r} in {column!r}. {hint}")
    unwanted = set(map(plain, condition.other_than))
    kept = [row for row in rows if not (unwanted and plain(row.text(column)) in unwanted) and is_within(row)]
    if not kept:
        raise InputError(f"{listing.name}: no row meets what where asks of the column {column!r}.")
    if len(kept) < len(rows):
        left_out = counted(len(rows) - len(kept), "row")
        listing.remarks.notes.append(f"{listing.name}: where leaves out {left_out} by their {column!r}.")
    return kept


def _unit(listing: Listing, row: Row, columns: _Columns, is_published: bool) -> Unit:
    labels = {}
    keys: dict[str, Any] = {}
    for name, same in columns.items():
        cells = tuple(filter(None, (_text(row, column) for column in same)))
        if name in LABELS or name not in PLANT_KEYS:
            labels[name] = cells
        elif cells and not (is_published and _is_unknown(row, same[0], name)):
            keys[name] = None
            with gathering(listing.problems):
                keys[name] = _value(row, same[0], name, cells[0])
    kind = " ".join(labels.get("kind", ()))
    table = _TABLE_OF_KIND.get(kind.casefold().removesuffix("s"))
    if kind and not table:
        remedy = (
            f' If the column means something else, set rename = {{ kind = "{IGNORE}" }}.'
            if is_published
            else ""
        )
        listing.problems.append(
            f"{row.place}: unknown kind {kind!r}. {suggest(kind, _TABLE_OF_KIND)}{remedy}"
        )
    return Unit(row.place, table, labels, keys)


def _text(row: Row, column: str) -> str | None:
    """A no-break space, or a line break within the cell, is a space."""
    return re.sub(r"\s", " ", row.text(column) or "") or None


def _is_blank(row: Row, column: str) -> bool:
    """Empty, or a mark such as NA."""
    text = row.text(column)
    return text is None or (not row.is_number(column) and bool(is_empty(texts([text]))[0]))


def _is_unknown(row: Row, column: str, key: str) -> bool:
    if not _KINDS[key] & {int, float}:
        return False
    return _is_blank(row, column) or (
        key in _NEVER_ZERO and re.fullmatch(r"0([.,]0*)?", row.text(column) or "") is not None
    )


def _value(row: Row, column: str, key: str, text: str) -> Any:
    kinds = _KINDS[key]
    if key == "tags":
        return [tag.strip() for tag in re.split(r"[,;|]", text) if tag.strip()]
    if bool in kinds:
        return _TRUTHS.get(text.casefold().removesuffix(".0"), text)
    if key.endswith(("depreciation", "rated_on")):
        return text.casefold()
    is_text = not kinds & {int, float} or (str in kinds and not row.is_number(column))
    return text if is_text else row.number(column)
