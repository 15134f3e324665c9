"""A file's cells as text, whatever its format, with the line that each row came from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from expansion.arrays import Booleans, Integers
from expansion.reading.cells import Texts, is_filled


@dataclass(frozen=True)
class Origin:
    """The file or sheet, and what its rows are called."""

    name: str
    row_word: str = "line"
    separator: str | None = None
    sheet: str = ""

    def place(self, line: int, column: str | None = None) -> str:
        return f"{self.name}, {self.row_word} {line}" + ("" if column is None else f", column {column!r}")


@dataclass(frozen=True)
class Grid:
    """Rows of any length, end to end in `cells`: row i runs from starts[i] to starts[i + 1].

    `stored` marks the cells that the file holds as numbers, whose decimal mark is beyond doubt.
    """

    origin: Origin
    cells: Texts
    starts: Integers
    lines: Integers
    stored: Booleans | None = None

    @classmethod
    def of_lists(cls, origin: Origin, rows: Any, lines: Integers) -> "Grid":
        return cls(origin, rows.flatten(), rows.offsets.to_numpy().astype(np.int64), lines)

    @classmethod
    def of_columns(cls, origin: Origin, columns: list[Texts], lines: Integers, stored: Booleans) -> "Grid":
        """`stored` has a row per line and a column per column."""
        height, width = stored.shape
        order = np.arange(height * width, dtype=np.int32).reshape(width, height).T.ravel()
        starts = np.arange(height + 1) * width
        return cls(origin, pa.concat_arrays(columns).take(order), starts, lines, stored.ravel())

    @cached_property
    def widths(self) -> Integers:
        return np.diff(self.starts)

    @cached_property
    def _filled(self) -> Booleans:
        return is_filled(pc.utf8_trim_whitespace(self.cells))

    def count_filled(self, from_column: int = 0) -> Integers:
        """For each row, how many of its cells from this column on hold something."""
        before = np.zeros(len(self.cells) + 1, dtype=np.int32)
        np.cumsum(self._filled, out=before[1:])
        ends = self.starts[1:]
        return (before[ends] - before[np.minimum(self.starts[:-1] + from_column, ends)]).astype(np.int64)

    def row(self, row: int) -> list[str]:
        return list(self.cells[self.starts[row] : self.starts[row + 1]].to_pylist())

    def column(self, column: int, rows: Integers) -> Texts:
        """The trimmed cells. Rows that end before this column give empty ones."""
        positions = pa.array(self.starts[rows] + column, mask=self.widths[rows] <= column)
        return pc.utf8_trim_whitespace(self.cells.take(positions).fill_null(""))

    def is_stored(self, column: int, rows: Integers) -> Booleans:
        if self.stored is None:
            return np.zeros(len(rows), dtype=bool)
        return self.stored[self.starts[rows] + column]
