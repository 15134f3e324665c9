"""A series file and the options that say how to read it."""

import datetime as dt
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from expansion.reading.validation import StrictModel
from expansion.reading.zones import find_zone

Factor = Annotated[float, Field(ge=-1e13, le=1e13)]


class SeriesSource(StrictModel):
    """A file of time series. An option is needed only where the file itself leaves doubt."""

    file: str = Field(min_length=1, description="A CSV, TSV, xlsx or Parquet file, relative to the case.")
    timezone: str | None = Field(
        default=None,
        description="The zone of stamps that state none, and the zone in which results are shown: a name "
        "such as `America/Chicago`, or a fixed offset such as `UTC-06:00` for standard time all year.",
    )
    where: dict[str, str] = Field(
        default={},
        description="For a file in long format: keep the rows in which each column has this value.",
    )
    rename: dict[str, str] = Field(
        default={}, description='New names for columns, as `{ name_in_file = "name_in_case" }`.'
    )
    sheet: str | None = Field(
        default=None, description="The sheet of a workbook. By default, the one that has the columns."
    )
    time_columns: tuple[str, ...] | None = Field(
        default=None,
        description="The column or columns that give the time. An empty list ignores the stamps, so that the "
        "rows are joined to other files by position.",
    )
    date_order: Literal["day_first", "month_first", "year_first"] | None = Field(
        default=None, description="How to read a date such as 01/02/03."
    )
    hour_ending: bool | None = Field(
        default=None, description="True if a stamp marks the end of its interval, false if the beginning."
    )
    start: str | None = Field(
        default=None, description="Leave out the hours before this date or time, such as `2019-01-01`."
    )
    end: str | None = Field(
        default=None, description="Leave out the hours from this date or time on, such as `2020-01-01`."
    )
    typical_year: bool = Field(
        default=False,
        description="Join the file to the others by month, day and time, whatever its year. "
        "A file whose months come from different years is joined so anyway.",
    )
    fill_gaps_hours: int = Field(
        default=0,
        ge=0,
        description="Fill gaps and empty cells of up to this many hours along a straight line.",
    )
    repeats: Literal["refuse", "mean", "first", "last"] = Field(
        default="refuse", description="What to do with rows that have the same time."
    )
    scale: Factor | dict[str, Factor] = Field(
        default=1.0,
        description="Multiplies every column that is read, or the named ones, as `{ column = 0.001 }`. "
        "For a plant's output that is to be an availability, it is 1 / the plant's size.",
    )
    decimal: Literal[".", ","] | None = Field(default=None, description="The decimal mark.")
    separator: str | None = Field(
        default=None,
        min_length=1,
        max_length=1,
        description="The character between the cells of a text file.",
    )
    encoding: str | None = Field(default=None, description="The encoding of a text file, such as `cp1250`.")

    @field_validator("timezone")
    @classmethod
    def _is_a_zone(cls, name: str | None) -> str | None:
        if name is not None:
            find_zone(name)
        return name

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f"unknown encoding {name!r}. Examples are 'utf-8' and 'cp1252'.") from None
        return name

    @field_validator("separator")
    @classmethod
    def _can_part_cells(cls, mark: str | None) -> str | None:
        if mark is not None and (mark in '"\r\n' or mark.isalnum()):
            raise ValueError(f"{mark!r} cannot be a separator. Examples are ',' and ';'.")
        return mark

    @field_validator("where", mode="before")
    @classmethod
    def _numbers_as_text(cls, where: Any) -> Any:
        if not isinstance(where, dict):
            return where
        return {key: str(value) if isinstance(value, int | float) else value for key, value in where.items()}

    @field_validator("time_columns", mode="before")
    @classmethod
    def _one_name_as_list(cls, names: Any) -> Any:
        return [names] if isinstance(names, str) else names

    @field_validator("start", "end", mode="before")
    @classmethod
    def _is_a_date(cls, moment: Any) -> Any:
        if isinstance(moment, dt.date):
            return moment.isoformat()
        if isinstance(moment, str):
            try:
                dt.datetime.fromisoformat(moment)
            except ValueError:
                raise ValueError(f"{moment!r} is not a date like 2019-01-01 or 2019-01-01T06:00.") from None
        return moment
