"""An Answer for reading: on the terminal, or as Markdown."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from rich.cells import cell_len
from rich.text import Text

from expansion.calculators.answer import Answer, Cell, Sheet, Undefined, settled
from expansion.cli.terminal import console, printable

_GAP = 2


@dataclass(frozen=True)
class _Grid:
    """A sheet as text. The first column labels the rows, and each column starts with its heading."""

    title: str
    columns: list[list[str]]
    reasons: list[str]

    @property
    def numeric(self) -> list[bool]:
        return [_is_numeric(column) for column in self.columns]


def print_answer(answer: Answer) -> None:
    screen = console()
    rule = "-" if screen.options.ascii_only else "─"
    screen.print(Text(printable(answer.title), "bold"), soft_wrap=True)
    for grid in _grids(answer):
        screen.print()
        if grid.title:
            screen.print(Text(printable(grid.title), "bold"), soft_wrap=True)
        for number, columns in enumerate(_fitting(grid.columns, screen.width)):
            header, *rows = _lines(columns)
            screen.print(Text("\n" * bool(number) + header, "bold"), soft_wrap=True)
            screen.print("\n".join([rule * min(cell_len(header), screen.width), *rows]), soft_wrap=True)
        for reason in grid.reasons:
            screen.print(printable(reason), soft_wrap=True)
    if answer.notes:
        screen.print(Text("\n" + printable("\n".join(answer.notes)), "dim"), soft_wrap=True)


def as_markdown(answer: Answer) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"([\\`*|<\[])", r"\\\1", printable(text).strip())

    blocks = [f"## {escaped(answer.title)}"]
    for grid in _grids(answer):
        header, *rows = ([escaped(text) for text in row] for row in zip(*grid.columns, strict=True))
        rule = ["--:" if is_numeric else "---" for is_numeric in grid.numeric]
        blocks += [f"{escaped(grid.title)}:"] if grid.title else []
        blocks.append("\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *rows]))
        blocks += map(escaped, grid.reasons)
    blocks += ["\n".join(f"- {escaped(note)}" for note in answer.notes)] if answer.notes else []
    return "\n\n".join(blocks) + "\n"


def _grids(answer: Answer) -> Iterator[_Grid]:
    return (_grid(sheet) for sheet in answer.sheets if sheet.headings and sheet.records)


def _grid(sheet: Sheet) -> _Grid:
    cells = {key: [settled(record[key]) for record in sheet.records] for key in sheet.headings}
    lines = [
        [_text(heading.text, 0), *(_text(cell, heading.decimals) for cell in cells[key])]
        for key, heading in sheet.headings.items()
        if any(cell is not None for cell in cells[key])
    ]
    reasons = [cell.reason for column in cells.values() for cell in column if isinstance(cell, Undefined)]
    columns = [list(column) for column in zip(*lines, strict=True)] if sheet.sideways else lines
    return _Grid(sheet.title, columns, [f"Undefined where {reason}." for reason in dict.fromkeys(reasons)])


def _text(cell: Cell, decimals: int) -> str:
    if isinstance(cell, Undefined):
        return "undefined"
    if cell is None or isinstance(cell, str):
        return printable(cell or "").replace("\n", " ")
    return f"{cell:z,.{decimals}f}"


def _is_numeric(column: list[str]) -> bool:
    return all(re.fullmatch(r"[-+\d.,%e]*|undefined", text) for text in column[1:])


def _lines(columns: list[list[str]]) -> list[str]:
    """Laid out here because Rich's tables shorten cells to fit, and take seconds for many rows."""
    padded = []
    for column in columns:
        width, to_right = max(map(cell_len, column)), _is_numeric(column)
        fills = [" " * (width - cell_len(text)) for text in column]
        padded.append(
            [fill + text if to_right else text + fill for fill, text in zip(fills, column, strict=True)]
        )
    return [(" " * _GAP).join(row) for row in zip(*padded, strict=True)]


def _fitting(columns: list[list[str]], width: int) -> Iterator[list[list[str]]]:
    """Columns of numbers that are too many for the screen go on in another table, so that none is cut."""
    labels, *rest = columns
    part = [labels]
    for column in rest:
        needed = sum(max(map(cell_len, each)) + _GAP for each in [*part, column]) - _GAP
        if needed > width and len(part) > 1 and all(map(_is_numeric, rest)):
            yield part
            part = [labels]
        part.append(column)
    yield part
