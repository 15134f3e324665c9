"""The kinds of value that case keys take."""

import re
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from expansion.economics.finance import LONGEST_LIFE_YEARS, depreciation_shares

# HiGHS takes 1e20 for infinity and refuses coefficients of 1e15; real input is far below either.
LARGEST_NUMBER = 1e13
_LONGEST_NAME = 200
_LARGEST_BACKUP_SHARE = 3
_MOST_PERIODS = 200


def check_name(name: str) -> str:
    """Names reach CSV files and terminals, so what those would act on is refused."""
    if not name or name != name.strip() or len(name) > _LONGEST_NAME:
        raise ValueError(f"a name has 1 to {_LONGEST_NAME} characters and no space at either end")
    if not name.isprintable():
        raise ValueError(f"the name {name!r} holds an invisible or control character")
    if name[0] in "=+-@":
        raise ValueError(f"the name {name!r} starts with {name[0]!r}, which spreadsheets take for a formula")
    return name


def _check_text(text: str) -> str:
    if re.search(r"[\ud800-\udfff]", text):
        raise ValueError("holds bytes that are not UTF-8 text")
    return text


def _check_period_count(periods: Any) -> Any:
    if isinstance(periods, list | tuple) and len(periods) > _MOST_PERIODS:
        raise ValueError(f"{len(periods):,} periods are over the limit of {_MOST_PERIODS}")
    return periods


def _check_depreciation(depreciation: str | tuple[float, ...]) -> str | tuple[float, ...]:
    depreciation_shares(depreciation)
    return depreciation


def _check_backup_share(share: float) -> float:
    """A little above 1 makes up for the backup's own outages."""
    if share > _LARGEST_BACKUP_SHARE:
        raise ValueError(f"{share:g} is above {_LARGEST_BACKUP_SHARE}. A fraction is due: write 0.25 for 25%")
    return share


def _number_or_column(lowest: float, highest: float) -> Callable[[float | str], float | str]:
    def check(value: float | str) -> float | str:
        if isinstance(value, str):
            if re.fullmatch(r"[\d.,]+\s*%", value):
                raise ValueError(f"write a percentage such as {value} as a fraction: 0.06 for 6%")
            return check_name(value)
        if highest == 1 and 1 < value <= 100:
            raise ValueError(f"a fraction is due: write {value / 100:g} for {value:g}%")
        if not lowest <= value <= highest:
            raise ValueError(f"{value:g} is not between {lowest:g} and {highest:g}")
        return value

    return check


def key(description: str, default: Any = ..., **options: Any) -> Any:
    """A case key. Its description feeds the reference page and the JSON Schema."""
    return Field(default, description=description, **options)


Name = Annotated[str, AfterValidator(check_name)]
Text = Annotated[str, AfterValidator(_check_text)]
Number = Annotated[float, Field(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
Amount = Annotated[float, Field(ge=0, le=LARGEST_NUMBER)]
Positive = Annotated[float, Field(gt=0, le=LARGEST_NUMBER)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(ge=0, lt=1)]
BackupShare = Annotated[
    float,
    Field(ge=0, json_schema_extra={"maximum": _LARGEST_BACKUP_SHARE}),
    AfterValidator(_check_backup_share),
]
Year = Annotated[int, Field(ge=1900, le=2300)]
Periods = Annotated[tuple[Year, ...], BeforeValidator(_check_period_count)]
Life = Annotated[int, Field(ge=1, le=LONGEST_LIFE_YEARS)]
Term = Annotated[int, Field(ge=0, le=LONGEST_LIFE_YEARS)]
Depreciation = Annotated[str | tuple[float, ...], AfterValidator(_check_depreciation)]

AMOUNT_RANGE = (0.0, LARGEST_NUMBER)
FRACTION_RANGE = (0.0, 1.0)
NUMBER_RANGE = (-LARGEST_NUMBER, LARGEST_NUMBER)
HourlyAmount = Annotated[float | str, AfterValidator(_number_or_column(*AMOUNT_RANGE))]
HourlyFraction = Annotated[float | str, AfterValidator(_number_or_column(*FRACTION_RANGE))]
HourlyNumber = Annotated[float | str, AfterValidator(_number_or_column(*NUMBER_RANGE))]
