"""The options that choose and change a case, shared by the commands that solve."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from expansion.errors import InputError


class MethodChoice(StrEnum):
    AUTO = "auto"
    FAST = "fast"
    DIRECT = "direct"


CaseArgument = Annotated[
    Path, typer.Argument(metavar="CASE", help="A folder with case.toml.", show_default=False)
]
ResultsArgument = Annotated[
    Path, typer.Argument(metavar="RESULTS", help="A folder of saved results.", show_default=False)
]
ScenarioOption = Annotated[
    str | None, typer.Option("--scenario", metavar="NAME", help="A scenario of the case; a+b applies both.")
]
DaysOption = Annotated[
    str | None, typer.Option("--days", metavar="N|all", help="Representative days, or every hour.")
]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a case key. May be repeated.")
]
RefineOption = Annotated[
    bool | None,
    typer.Option("--refine/--no-refine", help="Let the full-year check correct the days (the default)."),
]
MyopicOption = Annotated[bool, typer.Option("--myopic", help="Decide one investment period at a time.")]
MethodOption = Annotated[
    MethodChoice, typer.Option("--method", help="How to solve; the optimum is the same.")
]
TimeLimitOption = Annotated[
    float | None, typer.Option("--time-limit", metavar="SECONDS", help="Give up on a run after this long.")
]
OutOption = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Where to save. Default: a folder under results/.")
]
XlsxOption = Annotated[bool, typer.Option("--xlsx", help="Also write the tables as one workbook.")]


def overrides_from(
    settings: list[str] | None, days: str | None = None, refine: bool | None = None, myopic: bool = False
) -> dict[str, Any]:
    """The options as case keys, so that the saved case repeats the run."""
    from expansion.case.overrides import parse_assignment, parse_value

    overrides = {key: parse_value(text) for key, text in map(parse_assignment, settings or [])}
    if days is not None:
        overrides["time.representative_days"] = count = parse_value(days.lower())
        if count != "all" and (type(count) is not int or count < 1):
            raise InputError(f"--days {days}: give a number of days from 1 up, or all")
    if refine is not None:
        overrides["time.refine"] = refine
    if myopic:
        overrides["time.myopic"] = True
    return overrides


def default_out(case: Path, *labels: str) -> Path:
    folder = case.resolve() if case.is_dir() else case.resolve().parent
    return Path("results", "-".join([folder.name or "case", *labels]))
