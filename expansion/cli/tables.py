"""Tables that fit the terminal without ever cutting a number."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from expansion.cli.terminal import printable
from expansion.wording import amounts, number


@dataclass(frozen=True)
class Column:
    header: str
    cells: Sequence[str]
    is_text: bool = False
    is_optional: bool = False
    """Left out, from the right, when the terminal is too narrow."""

    @cached_property
    def width(self) -> int:
        return max(cell_len(printable(line)) for line in (*self.header.splitlines(), *self.cells, ""))


def numbers_column(
    header: str, values: Iterable[float], decimals: int = 0, *, is_optional: bool = False
) -> Column:
    return Column(header, [number(value, decimals) for value in values], is_optional=is_optional)


def amounts_column(header: str, values: Iterable[float], *, is_optional: bool = False) -> Column:
    return Column(header, amounts(values), is_optional=is_optional)


def scale_for(values: Iterable[float], units: Sequence[str]) -> tuple[float, str]:
    """Of units that are each 1,000 of the last, the largest of which some value is 10 or more."""
    largest = max((abs(value) for value in values if not math.isnan(value)), default=0.0)
    power = sum(largest >= 10 * 1000**step for step in range(1, len(units)))
    return 1000.0**power, units[power]


def print_table(out: Console, columns: Sequence[Column], styles: Sequence[str] = ()) -> None:
    shown = list(columns)

    def width(gap: int) -> int:
        return sum(column.width + gap for column in shown) - gap

    for place in reversed(range(len(columns))):
        if shown[place].is_optional and width(1) > out.width:
            del shown[place]
    padding = 1 if width(2) < out.width else 0
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, padding, 0, 0))
    table.width = width(1 + padding) + padding
    for column in shown:
        table.add_column(
            Text(printable(column.header)), justify="left" if column.is_text else "right", no_wrap=True
        )
    for index, row in enumerate(zip(*(column.cells for column in shown), strict=True)):
        table.add_row(*(Text(printable(cell)) for cell in row), style=styles[index] if styles else None)
    # A table wider than the terminal wraps there, which loses nothing.
    terminal_width, out.width = out.width, max(out.width, table.width)
    out.print(table)
    out.width = terminal_width
    out.print()
