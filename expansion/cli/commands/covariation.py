"""`expansion covariation`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from expansion.cli import answers
from expansion.cli import reading_options as reading
from expansion.cli.commands import METHODS_PANEL
from expansion.errors import InputError

if TYPE_CHECKING:
    from expansion.calculators.answer import Answer


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=METHODS_PANEL)(covariation)


def covariation(
    file: Annotated[Path | None, typer.Argument(help="Hourly data: CSV, TSV, xlsx or Parquet.")] = None,
    price: Annotated[str | None, typer.Option(metavar="COLUMN", help="The price, in $/MWh.")] = None,
    output: Annotated[str | None, typer.Option(metavar="COLUMN", help="The output, in any unit.")] = None,
    tariff: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A time-of-use tariff in TOML, in place of --price.")
    ] = None,
    lcoe: Annotated[float | None, typer.Option(metavar="USD_PER_MWH", help="Also give LCOE/Γ.")] = None,
    days: Annotated[bool, typer.Option("--days", help="Print each day as well.")] = False,
    example: answers.ExampleOption = False,
    save_example: answers.SaveExampleOption = None,
    as_json: answers.JsonOption = False,
    out: answers.OutOption = None,
    timezone: reading.Timezone = None,
    where: reading.Where = None,
    sheet: reading.Sheet = None,
    time_columns: reading.TimeColumns = None,
    date_order: reading.DateOrder = None,
    hour_ending: reading.HourEnding = None,
    start: reading.Start = None,
    end: reading.End = None,
    fill_gaps_hours: reading.FillGapsHours = None,
    repeats: reading.Repeats = None,
    decimal: reading.Decimal = None,
    separator: reading.Separator = None,
    encoding: reading.Encoding = None,
) -> None:
    """The price that an output captures, over the mean price (Reichelstein and Sahoo)."""
    if save_example is not None:
        answers.save_example("covariation", save_example)
        return
    if example:
        output, price = output or "solar_cf", price or (None if tariff else "price_usd_per_mwh")

    def calculate(path: Path) -> "Answer":
        prices = price or tariff
        if output is None or prices is None or (price and tariff):
            raise InputError("give --output COLUMN, and either --price COLUMN or --tariff FILE.")
        from expansion.calculators.covariation import calculate_covariation

        source = reading.series_source(
            path,
            timezone=timezone,
            where=where,
            sheet=sheet,
            time_columns=time_columns,
            date_order=date_order,
            hour_ending=hour_ending,
            start=start,
            end=end,
            fill_gaps_hours=fill_gaps_hours,
            repeats=repeats,
            decimal=decimal,
            separator=separator,
            encoding=encoding,
        )
        return calculate_covariation(
            source, output=output, price=prices, lcoe_usd_per_mwh=lcoe, show_days=days
        )

    answer = answers.calculate_on("covariation", file, example, calculate)
    answers.deliver("covariation", answer, as_json=as_json, out=out)
