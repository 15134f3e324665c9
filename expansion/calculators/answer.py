"""What a calculator returns: tables that can be printed, or saved in any format."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Undefined:
    """Stands where no number exists."""

    reason: str


NO_OUTPUT = Undefined("there is no output")
ZERO_MEAN_PRICE = Undefined("the mean price is zero")
ZERO_NET_COST = Undefined("the cost after credits is zero")
_OVERFLOW = Undefined("the result is too large to compute")

Cell = float | str | Undefined | None
"""None is a cell that does not apply."""
Record = dict[str, Cell]


class Heading(NamedTuple):
    text: str
    decimals: int = 2


@dataclass(frozen=True)
class Sheet:
    """Records that share their keys. Files get every key, and the screen gets those with a heading."""

    name: str | None
    """Its key in JSON. None for a view that is only printed."""
    title: str
    records: Sequence[Record]
    headings: Mapping[str, Heading] = field(default_factory=dict)
    sideways: bool = False
    """Print each record as a column, under the value of its first heading."""


@dataclass(frozen=True)
class Answer:
    """The first named sheet is the main one. The one record of a sheet named `summary` heads the JSON."""

    title: str
    sheets: Sequence[Sheet]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    inputs: Sequence[Path] = ()
    chart: Callable[[], str] | None = None
    """Draws an HTML page."""

    def as_json(self) -> dict[str, Any]:
        """Plain data. What is undefined is null, with its reason under `undefined` in the same object."""
        content: dict[str, Any] = {"title": self.title}
        for sheet in self.sheets:
            if sheet.name == "summary":
                content |= plain(sheet.records[0])
            elif sheet.name:
                content[sheet.name] = [plain(record) for record in sheet.records]
        return content | {"notes": list(self.notes), "warnings": list(self.warnings)}


def defined(value: float | None, otherwise: Undefined) -> float | Undefined:
    return otherwise if value is None else value


def settled(cell: Cell) -> Cell:
    """The cell with no infinity, NaN or negative zero."""
    if not isinstance(cell, float):
        return cell
    return float(cell) + 0.0 if math.isfinite(cell) else _OVERFLOW


def plain(record: Record) -> dict[str, Any]:
    cells = {key: settled(cell) for key, cell in record.items()}
    reasons = {key: cell.reason for key, cell in cells.items() if isinstance(cell, Undefined)}
    return {**cells, **dict.fromkeys(reasons), **({"undefined": reasons} if reasons else {})}
