"""`expansion lpm`"""

from pathlib import Path
from typing import Annotated

import typer

from expansion.cli import answers
from expansion.cli.commands import METHODS_PANEL
from expansion.errors import InputError


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=METHODS_PANEL)(lpm)


def lpm(
    file: Annotated[Path | None, typer.Argument(help="A TOML file with a plant and its market.")] = None,
    belief: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="stationary, steady_state or forecast. Default: all that the data allow."
        ),
    ] = None,
    vintage: Annotated[
        list[int] | None, typer.Option(metavar="YEAR", help="Only this vintage. Give two to compare them.")
    ] = None,
    published: Annotated[
        str | None,
        typer.Option(
            metavar="PLANT", help="A plant of the paper in place of FILE, such as TX-wind or CA-ngcc."
        ),
    ] = None,
    example: answers.ExampleOption = False,
    save_example: answers.SaveExampleOption = None,
    as_json: answers.JsonOption = False,
    out: answers.OutOption = None,
) -> None:
    """A plant's levelized cost, revenue and profit margin (Glenk and Reichelstein)."""
    if save_example is not None:
        answers.save_example("lpm", save_example)
        return
    from expansion.calculators.lpm.calculate import appraise_vintages, calculate_lpm
    from expansion.calculators.published.glenk import published_plant

    chosen = (belief or (), vintage or ())
    if published is None:
        answer = answers.calculate_on("lpm", file, example, lambda path: calculate_lpm(path, *chosen))
    elif file or example:
        raise InputError("--published stands in place of FILE and --example. Give one of them.")
    else:
        answer = appraise_vintages(published_plant(published), Path(published), *chosen)
    answers.deliver("lpm", answer, as_json=as_json, out=out)
