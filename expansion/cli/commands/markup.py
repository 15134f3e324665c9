"""`expansion markup`"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from expansion.cli import answers
from expansion.cli.commands import METHODS_PANEL


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=METHODS_PANEL)(markup)


def markup(
    file: Annotated[
        Path | None, typer.Argument(help="A TOML file with your own technologies and regions. Optional.")
    ] = None,
    technology: Annotated[
        list[str] | None, typer.Option(metavar="NAME,...", help="Such as wind_gas. Default: all.")
    ] = None,
    region: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME,...", help="Such as EUR, or all. Default: those of FILE, or else USA."),
    ] = None,
    carbon_price: Annotated[float | None, typer.Option(metavar="USD_PER_T", help="A price on CO2.")] = None,
    life: Annotated[int | None, typer.Option(metavar="YEARS", help="The life of every plant.")] = None,
    backup_share: Annotated[
        float | None, typer.Option(metavar="SHARE", help="MW of backup per MW of wind, from 0 to 1.")
    ] = None,
    full_backup_fuel: Annotated[
        bool,
        typer.Option("--full-backup-fuel", help="Charge a backup for all of its fuel, unlike the paper."),
    ] = False,
    sensitivity: Annotated[
        bool,
        typer.Option("--sensitivity", help="Vary each parameter in turn. --out saves the tornado chart."),
    ] = False,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=V1,V2,...",
            help="Vary only carbon_price_usd_per_t, life_years, capital_change, fuel_price_change, "
            "capacity_factor_change or backup_share. A change is relative: -0.25 is a quarter less.",
        ),
    ] = None,
    example: answers.ExampleOption = False,
    save_example: answers.SaveExampleOption = None,
    as_json: answers.JsonOption = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH", help="Save to a folder, or to one .csv, .xlsx, .json, .md or .html file."
        ),
    ] = None,
) -> None:
    """Each technology's cost over the price of electricity, by region (Morris et al.)."""
    if save_example is not None:
        answers.save_example("markup", save_example)
        return
    from expansion.calculators.markup.calculate import calculate_markup

    options = {
        "--carbon-price": ("carbon_price_usd_per_t", carbon_price),
        "--life": ("life_years", life),
        "--backup-share": ("backup_share", backup_share),
    }
    wants_chart = out is not None and out.suffix.lower() == ".html"
    calculate = partial(
        calculate_markup,
        technologies=technology or (),
        regions=region or (),
        settings={option: (key, value) for option, (key, value) in options.items() if value is not None},
        vary=vary or ([] if sensitivity or wants_chart else None),
        full_backup_fuel=full_backup_fuel,
    )
    answer = answers.calculate_on("markup", file, example, calculate) if file or example else calculate()
    answers.deliver("markup", answer, as_json=as_json, out=out)
