"""The options that say how to read a series file, for every command that reads one."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from expansion.errors import InputError

if TYPE_CHECKING:
    from expansion.reading import SeriesSource


def _option(*names: str, about: str, value: str | None = None) -> Any:
    return typer.Option(
        *names, help=about, metavar=value, show_default=False, rich_help_panel="Reading the file"
    )


Timezone = Annotated[
    str | None,
    _option(
        "--timezone", value="ZONE", about="Such as America/Chicago, or UTC-06:00 for standard time all year."
    ),
]
Where = Annotated[
    list[str] | None,
    _option(
        "--where", value="COLUMN=VALUE", about="Keep only these rows of a file in long format. Repeatable."
    ),
]
Sheet = Annotated[str | None, _option("--sheet", value="NAME", about="The sheet of a workbook.")]
TimeColumns = Annotated[
    list[str] | None,
    _option("--time-column", value="NAME", about="A column that gives the time, or 'none'. Repeatable."),
]
DateOrder = Annotated[
    str | None, _option("--date-order", value="ORDER", about="day_first, month_first or year_first.")
]
HourEnding = Annotated[
    bool | None, _option("--hour-ending/--hour-beginning", about="Which end of its interval a stamp marks.")
]
Start = Annotated[str | None, _option("--start", value="DATE", about="Leave out the hours before this.")]
End = Annotated[str | None, _option("--end", value="DATE", about="Leave out the hours from this on.")]
FillGapsHours = Annotated[
    int | None,
    _option(
        "--fill-gaps-hours", value="HOURS", about="Fill gaps of up to this length along a straight line."
    ),
]
Repeats = Annotated[
    str | None, _option("--repeats", value="RULE", about="For rows with the same time: mean, first or last.")
]
Scale = Annotated[float | None, _option("--scale", value="FACTOR", about="Multiply the values by this.")]
Decimal = Annotated[str | None, _option("--decimal", value="MARK", about="The decimal mark: '.' or ','.")]
Separator = Annotated[
    str | None, _option("--separator", value="MARK", about="What parts the cells, or 'tab'.")
]
Encoding = Annotated[str | None, _option("--encoding", value="NAME", about="Such as utf-8 or cp1250.")]


def series_source(
    file: Path | str, *, where: list[str] | None = None, time_columns: list[str] | None = None, **options: Any
) -> "SeriesSource":
    """The source for a file and the options above, each passed by the name of its key in a case."""
    from expansion.reading import SeriesSource, problems

    data = {key: value for key, value in options.items() if value is not None}
    data |= {"file": str(file), "where": _conditions(where or [])}
    if time_columns:
        data["time_columns"] = [name for name in time_columns if name != "none"]
    if data.get("separator") in ("tab", r"\t"):
        data["separator"] = "\t"
    if found := problems(SeriesSource, data):
        raise InputError(*(f"--{str(path[0]).replace('_', '-')}: {message}" for path, message in found))
    return SeriesSource.model_validate(data)


def _conditions(conditions: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for condition in conditions:
        column, equals, value = (part.strip() for part in condition.partition("="))
        if not (column and equals):
            raise InputError(f"--where: write COLUMN=VALUE, not {condition!r}.")
        if values.setdefault(column, value) != value:
            raise InputError(f"--where: the column {column!r} is given two values. Choose one.")
    return values
