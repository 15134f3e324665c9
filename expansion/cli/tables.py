"""Tables that fit the terminal without ever cutting a number."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from expansion.cli.terminal import printable


@dataclass(frozen=True)
class Column:
    header: str
    cells: Sequence[str]
    is_text: bool = False
    is_optional: bool = False
    """Left out, from the right, when the terminal is too narrow."""

    @property
    def width(self) -> int:
        return max(cell_len(line) for line in (*self.header.splitlines(), *self.cells, ""))


def print_table(out: Console, columns: Sequence[Column], styles: Sequence[str] = ()) -> None:
    shown = list(columns)

    def width(gap: int) -> int:
        return sum(column.width + gap for column in shown) - gap

    for column in reversed(columns):
        if column.is_optional and width(1) > out.width:
            shown.remove(column)
    padding = 1 if width(2) <= out.width else 0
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
