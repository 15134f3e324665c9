"""Tables that are not series: a row per plant or technology."""

import csv
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from expansion.case.reading import limits
from expansion.case.reading.text import decode, read_bytes
from expansion.errors import InputError


@dataclass(frozen=True)
class Row:
    place: str
    _cells: dict[str, str]

    def text(self, column: str) -> str | None:
        return self._cells.get(column, "").strip() or None

    def number(self, column: str) -> float | None:
        text = self.text(column)
        try:
            return None if text is None else float(text)
        except ValueError:
            raise InputError(f"{self.place}, column {column!r}: {text!r} is not a number.") from None

    def is_number(self, column: str) -> bool:
        try:
            return self.number(column) is not None
        except InputError:
            return False


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: list[Row]


def read_table(path: Path, expected: Collection[str] = ()) -> Table:
    header, *rows = csv.reader(decode(read_bytes(path, limits.TABLE_BYTES), path.name)[0].splitlines())
    return Table(
        header,
        [Row(f"{path.name}, line {n}", dict(zip(header, r, strict=False))) for n, r in enumerate(rows, 2)],
    )
