"""`expansion new`"""

import os
import re
import shlex
import textwrap
from pathlib import Path
from typing import Annotated, Any

import typer

from expansion.case.shipped import copy_case, shipped_cases
from expansion.cli.commands import INPUT_PANEL
from expansion.cli.terminal import console, print_warning, printable
from expansion.errors import InputError

_USUAL_CASE = "southwest"
_WIDTH = 100


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=INPUT_PANEL)(new)


def _region(*names: str, about: str, value: str) -> Any:
    return typer.Option(
        *names, help=about, metavar=value, show_default=False, rich_help_panel="A real region"
    )


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put the case.")],
    shipped: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="NAME",
            help=f"The case to copy: one of {', '.join(shipped_cases())}. By default, {_USUAL_CASE}.",
            show_default=False,
        ),
    ] = None,
    fleet: Annotated[
        Path | None, _region(value="FILE", about="EIA's Form 860M, or powerplantmatching's list.")
    ] = None,
    where: Annotated[
        list[str] | None,
        _region(value="COLUMN=VALUE", about="Keep these plants. Also takes !=, >= and <=. Repeatable."),
    ] = None,
    sheet: Annotated[
        str | None, _region(value="NAME", about="The fleet's sheet, if not the usual one.")
    ] = None,
    series: Annotated[
        list[Path] | None,
        _region(value="FILE", about="Hourly load, or output of wind and solar. Repeatable."),
    ] = None,
    load: Annotated[
        str | None, _region(value="COLUMN", about="The load in MW, if its name does not tell.")
    ] = None,
    wind: Annotated[
        str | None, _region(value="COLUMN", about="Wind, as MW or as a share of capacity.")
    ] = None,
    offshore_wind: Annotated[str | None, _region(value="COLUMN", about="Offshore wind, likewise.")] = None,
    solar: Annotated[str | None, _region(value="COLUMN", about="Solar, likewise.")] = None,
    timezone: Annotated[
        str | None, _region(value="ZONE", about="The clock of the series. By default, the region's.")
    ] = None,
) -> None:
    """Start a case: a copy of a shipped one, or a real region's from its published plants and series."""
    named = {"load": load, "wind": wind, "offshore_wind": offshore_wind, "solar": solar}
    columns = {role: column for role, column in named.items() if column}
    if fleet is None:
        if where or sheet or series or columns or timezone:
            raise InputError("a real region's case needs its plants: give --fleet FILE.")
        name = shipped or _USUAL_CASE
        _say(f"Copied {name} to {folder}: {', '.join(copy_case(name, folder))}")
    elif shipped:
        raise InputError("--from copies a shipped case, and --fleet starts from a list of plants. Give one.")
    else:
        options = {
            "where": _conditions(where or []),
            "sheet": sheet,
            "columns": columns,
            "time_zone": timezone,
        }
        _start_region(folder, fleet, series or [], options)
    case, results = _as_argument(folder), _as_argument(folder / "results")
    _say(f"Edit {folder / 'case.toml'}, then:")
    _say(f"  expansion check {case}\n  expansion run {case} --out {results}")


def _say(text: str) -> None:
    console().print(printable(text), soft_wrap=True)


def _start_region(folder: Path, fleet: Path, series: list[Path], options: dict[str, Any]) -> None:
    from expansion.case.first_case import write_first_case
    from expansion.case.loading import load_case
    from expansion.cli.case_summary import print_technologies, print_zones

    written = write_first_case(folder, fleet, list(dict.fromkeys(series)), **options)
    _say(f"Wrote {folder}: {', '.join(written.files)}\n{written.source}\n")
    case = load_case(folder)
    print_zones(console(), case)
    print_technologies(console(), case)
    for title, remarks in (("Assumed", written.assumed), ("Still missing", written.missing)):
        lines = (textwrap.fill(each, _WIDTH, initial_indent="- ", subsequent_indent="  ") for each in remarks)
        _say("\n".join([f"{title}:", *lines, ""]))
    for warning in (*written.warnings, *case.warnings):
        print_warning(warning)


def _conditions(given: list[str]) -> dict[str, dict[str, Any]]:
    """As `fleet.where` takes them. Several values for one column keep the rows that have any."""
    where: dict[str, dict[str, Any]] = {}
    for text in given:
        parts = re.fullmatch(r"\s*(.+?)\s*(!=|>=|<=|=)\s*(.+?)\s*", text)
        if not parts:
            raise InputError(f"--where: write COLUMN=VALUE, or use !=, >= or <=, not {text!r}.")
        column, sign, value = parts.groups()
        condition = where.setdefault(column.casefold(), {})
        if sign in ("=", "!="):
            condition.setdefault("in" if sign == "=" else "not", []).append(value)
            continue
        try:
            condition["min" if sign == ">=" else "max"] = float(value)
        except ValueError:
            raise InputError(f"--where {text}: {sign} takes a number.") from None
    return where


def _as_argument(path: Path) -> str:
    """The path as it must be typed in a shell."""
    text = f"./{path}" if str(path).startswith("-") else str(path)
    return f'"{text}"' if os.name == "nt" else shlex.quote(text)
