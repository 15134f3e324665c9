"""`expansion lace`"""

from pathlib import Path
from typing import Annotated

import typer

from expansion.cli import answers
from expansion.cli.commands import METHODS_PANEL


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=METHODS_PANEL)(lace)


def lace(
    file: Annotated[Path | None, typer.Argument(help="A TOML file with plants and their market.")] = None,
    example: answers.ExampleOption = False,
    save_example: answers.SaveExampleOption = None,
    as_json: answers.JsonOption = False,
    out: answers.OutOption = None,
) -> None:
    """LCOE or LCOS, avoided cost and the value-cost ratio (U.S. EIA)."""
    if save_example is not None:
        answers.save_example("lace", save_example)
        return
    from expansion.calculators.lace import calculate_lace

    answer = answers.calculate_on("lace", file, example, calculate_lace)
    answers.deliver("lace", answer, as_json=as_json, out=out)
