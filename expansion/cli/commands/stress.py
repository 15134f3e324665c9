"""`expansion stress`."""

from pathlib import Path
from typing import Annotated

import typer

from expansion.cli import case_options as options
from expansion.cli import reading_options as reading
from expansion.cli.commands import PLANNING_PANEL
from expansion.cli.study_options import CustomizeOption
from expansion.cli.terminal import console, print_warning, printable
from expansion.errors import InputError


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=PLANNING_PANEL)(stress)


def stress(
    results: options.ResultsArgument,
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Hourly series with the case's columns.", show_default=False),
    ],
    same_load: Annotated[
        bool, typer.Option("--same-load", help="Scale each load to the plan's annual total.")
    ] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Also save the tables there.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")] = False,
    customize: CustomizeOption = None,
    rename: Annotated[
        list[str] | None,
        typer.Option(metavar="OLD=NEW", help="Give a file's column the case's name for it. Repeatable."),
    ] = None,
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
    """Run a saved plan on other years of load and weather."""
    given = locals()
    from expansion.cli import stress_output
    from expansion.cli.progress import showing_progress
    from expansion.folders import check_destination
    from expansion.studies.stress import stress as run_stress

    source = reading.series_source(
        files[0], rename=_new_names(rename or []), **{name: given[name] for name in _READING_OPTIONS}
    )
    if out:
        check_destination(out, stress_output.holds_stress)
    with showing_progress() as report:
        found = run_stress(
            results, files, reading=dict(source), same_load=same_load, customize=customize, progress=report
        )
    if out:
        stress_output.save_stress(found, out)
    for warning in found.warnings:
        print_warning(warning)
    if as_json:
        print(stress_output.json_text(found), end="")
    else:
        stress_output.print_stress(found)
    if out:
        console(stderr=as_json).print(printable(f"Saved in {out}"), soft_wrap=True)


_READING_OPTIONS = (
    *("timezone", "where", "sheet", "time_columns", "date_order", "hour_ending", "start", "end"),
    *("fill_gaps_hours", "repeats", "decimal", "separator", "encoding"),
)


def _new_names(renamings: list[str]) -> dict[str, str]:
    pairs = [renaming.rpartition("=")[::2] for renaming in renamings]
    if not all(old and new for old, new in pairs):
        raise InputError("--rename: write NAME_IN_FILE=NAME_IN_CASE")
    return {old.strip(): new.strip() for old, new in pairs}
