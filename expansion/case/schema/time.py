"""The keys of `[time]`."""

from typing import Annotated, Literal

from pydantic import Field

from expansion.case.fields import (
    HourlyPositive,
    Periods,
    PositiveColumn,
    Year,
    key,
)
from expansion.reading.validation import StrictModel


class Time(StrictModel):
    """Which hours and years are modelled."""

    representative_days: Annotated[int, Field(ge=1, le=1_000_000)] | Literal["all"] = key(
        'How many days stand for the series, or `"all"` for every hour.', "all", by_year=False
    )
    refine: bool = key("Let the full-year check correct the days, up to twice their number.", True)
    step_hours: HourlyPositive | None = key(
        "How long a row lasts. Default: the time between the rows' stamps, or 1.", None, by_year=False
    )
    weight: PositiveColumn | None = key("A column with the hours per year that each row stands for.", None)
    consecutive: bool = key("Each row follows the one before, whatever their weights and stamps.", False)
    periods: Periods = key("The first year of each investment period, in rising order.", ())
    end_year: Year | None = key("The last year of the last period.", None, by_year=False)
    myopic: bool = key("Decide one period at a time, without foresight.", False)
