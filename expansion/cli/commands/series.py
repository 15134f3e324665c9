"""`expansion series`: shows how a file of time series is understood."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from expansion.cli import reading_options as reading
from expansion.cli.commands import INPUT_PANEL
from expansion.cli.terminal import console, print_warning, printable
from expansion.errors import InputError

if TYPE_CHECKING:
    from expansion.reading import HourlySeries


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=INPUT_PANEL)(series)


def series(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, TSV, xlsx or Parquet file.")],
    column: Annotated[str, typer.Option(metavar="NAME", help="The column to read.")],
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
    scale: reading.Scale = None,
    decimal: reading.Decimal = None,
    separator: reading.Separator = None,
    encoding: reading.Encoding = None,
    step_hours: Annotated[
        float | None,
        typer.Option(
            metavar="HOURS",
            min=1 / 60,
            max=24,
            help="Average or hold the rows to this step, as time.step_hours does.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show how a file of time series is understood."""
    from expansion.reading import read_series

    source = reading.series_source(
        file,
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
        scale=scale,
        decimal=decimal,
        separator=separator,
        encoding=encoding,
    )
    hourly = read_series([source], {column: "--column"}, Path(), step_hours=step_hours)
    summary = _summary(hourly, column)
    for warning in hourly.warnings:
        print_warning(warning)
    if as_json:
        print(json.dumps(summary, indent=2))
    else:
        _print(summary, hourly, column)


def _summary(hourly: "HourlySeries", column: str) -> dict[str, Any]:
    values, step_hours = hourly.values[column], hourly.step_hours or 1.0
    try:
        total = math.fsum(values)
    except OverflowError:
        raise InputError(f"{hourly.place(column, int(abs(values).argmax()))}: too large to add up.") from None

    def stamp(row: int) -> str | None:
        return None if hourly.timestamps is None else hourly.timestamps[row].isoformat()

    return {
        "column": column,
        "hours": hourly.hours if step_hours == 1 else hourly.hours * step_hours,
        "step_hours": step_hours,
        "start": stamp(0),
        "last_hour": stamp(-1),
        "sum": total,
        "mean": total / hourly.hours,
        "peak": float(values.max()),
        "peak_hour": stamp(int(values.argmax())),
        "minimum": float(values.min()),
        "minimum_hour": stamp(int(values.argmin())),
        "notes": hourly.notes,
        "warnings": hourly.warnings,
    }


def _print(summary: dict[str, Any], hourly: "HourlySeries", column: str) -> None:
    def extreme(key: str, row: int) -> str:
        when = summary[f"{key}_hour"] or f"{'hour' if summary['step_hours'] == 1 else 'step'} {row + 1:,}"
        return f"{summary[key]:,.12g} at {when} ({hourly.place(column, row)})"

    values = hourly.values[column]
    facts = {
        "Column": column,
        "Hours": f"{summary['hours']:,.10g}",
        "Steps": None if summary["step_hours"] == 1 else f"{hourly.hours:,} of {summary['step_hours']:g} h",
        "First hour": summary["start"],
        "Last hour": summary["last_hour"],
        "Sum": f"{summary['sum']:,.12g}",
        "Mean": f"{summary['mean']:,.7g}",
        "Peak": extreme("peak", int(values.argmax())),
        "Minimum": extreme("minimum", int(values.argmin())),
    }
    lines = [f"{label:<12}{fact}" for label, fact in facts.items() if fact is not None]
    console().print(printable("\n".join([*lines, "", *hourly.notes])), soft_wrap=True)
