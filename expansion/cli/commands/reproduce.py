"""`expansion reproduce`"""

from typing import Annotated

import typer

from expansion.cli import answers
from expansion.cli.commands import METHODS_PANEL


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=METHODS_PANEL)(reproduce)


def reproduce(
    cells: Annotated[
        bool, typer.Option("--cells", help="Print every cell, not only the worst ones.")
    ] = False,
    as_json: answers.JsonOption = False,
    out: answers.OutOption = None,
) -> None:
    """Compute the papers' tables from their inputs and compare. Exits 1 on a miss."""
    from expansion.calculators.reproduction.calculate import comparisons, reproduction

    compared = comparisons()
    answers.deliver("reproduce", reproduction(compared, show_cells=cells), as_json=as_json, out=out)
    if any(each.result == "MISS" for each in compared):
        raise typer.Exit(1)
