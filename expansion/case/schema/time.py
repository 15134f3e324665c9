"""The keys of `[time]`."""

from typing import Annotated, Literal

from pydantic import Field

from expansion.case.fields import (
    Name,
    Periods,
    Year,
    key,
)
from expansion.reading.validation import StrictModel


class Time(StrictModel):
    """Which hours and years are modelled."""

    representative_days: Annotated[int, Field(ge=1, le=1_000_000)] | Literal["all"] = key(
        'How many days stand for the series, or `"all"` for every hour.', "all"
    )
    refine: bool = key("Let the full-year check correct the days, up to twice their number.", True)
    weight: Name | None = key("A column with the hours per year that each row stands for.", None)
    periods: Periods = key("The first year of each investment period, in rising order.", ())
    end_year: Year | None = key("The last year of the last period.", None)
    myopic: bool = key("Decide one period at a time, without foresight.", False)
