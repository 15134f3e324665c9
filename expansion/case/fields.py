"""The kinds of value that case keys take."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar, get_args, get_origin

from pydantic import AfterValidator, BeforeValidator, Field, GetCoreSchemaHandler
from pydantic.fields import FieldInfo
from pydantic_core import CoreSchema, core_schema

from expansion.economics.finance import LONGEST_LIFE_YEARS, depreciation_shares

# HiGHS takes 1e20 for infinity and refuses coefficients of 1e15; real input is far below either.
LARGEST_NUMBER = 1e13
_LONGEST_NAME = 200
_LARGEST_BACKUP_SHARE = 3
_MOST_PERIODS = 200

_Mark = TypeVar("_Mark")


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


def _check_colour(colour: str) -> str:
    if re.fullmatch(r"#[0-9a-fA-F]{3}", colour):
        return "#" + "".join(2 * digit for digit in colour[1:].lower())
    if re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
        return colour.lower()
    raise ValueError(f'write a colour as its red, green and blue, as in "#1f77b4", not {colour!r:.40}')


@dataclass(frozen=True)
class Column:
    """Marks a type whose text names a column of the series. Its values, or a number, must lie in a range."""

    lowest: float
    highest: float = LARGEST_NUMBER
    excludes_lowest: bool = False

    def refuses(self, values: Any) -> Any:
        too_low = values <= self.lowest if self.excludes_lowest else values < self.lowest
        return too_low | (values > self.highest)

    @property
    def in_words(self) -> str:
        return (
            f"{'above' if self.excludes_lowest else 'at least'} {self.lowest:g} and at most {self.highest:g}"
        )

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_after_validator_function(self._check, handler(source))

    def _check(self, value: float | str) -> float | str:
        if isinstance(value, str):
            if re.fullmatch(r"[\d.,]+\s*%", value):
                raise ValueError(f"write a percentage such as {value} as a fraction: 0.06 for 6%")
            return check_name(value)
        if self.highest == 1 and 1 < value <= 100:
            raise ValueError(f"a fraction is due: write {value / 100:g} for {value:g}%")
        if self.excludes_lowest and value == self.lowest:
            raise ValueError(f"must be above {self.lowest:g}")
        if self.refuses(value):
            raise ValueError(f"{value:g} is not between {self.lowest:g} and {self.highest:g}")
        return value


@dataclass(frozen=True)
class Declared:
    """What `key` was told."""

    by_year: bool = True
    instead_of: str | None = None


def key(
    description: str,
    default: Any = ...,
    *,
    by_year: bool = True,
    instead_of: str | None = None,
    **options: Any,
) -> Any:
    """A case key. Its description feeds the reference page and the JSON Schema.

    A number may be given as a table by year, unless `by_year` is false. `instead_of` names a key of the same
    table that says the same in other terms: giving both is an error, and a plant's own overrides
    either of its technology's.
    """
    field = Field(default, description=description, **options)
    field.metadata.append(Declared(by_year, instead_of))
    return field


def declared(field: FieldInfo) -> Declared:
    return _mark(field, Declared) or Declared()


def column_of(field: FieldInfo) -> Column | None:
    """The range of the column that this key may name, if it may name one."""
    return _mark(field, Column)


def kinds_of(field: FieldInfo) -> set[type]:
    """Which of the plain kinds of value the key takes."""
    return {kind for kind in (bool, int, float, str) if kind in _parts(field.annotation)}


def varies_by_year(field: FieldInfo) -> bool:
    return declared(field).by_year and bool(kinds_of(field) & {int, float})


def _mark(field: FieldInfo, kind: type[_Mark]) -> _Mark | None:
    return next(
        (part for part in (*field.metadata, *_parts(field.annotation)) if isinstance(part, kind)), None
    )


def _parts(annotation: Any) -> Iterator[Any]:
    """The members of a union and their marks, but not the items of a collection."""
    yield annotation
    if get_origin(annotation) not in (tuple, dict):
        for argument in get_args(annotation):
            yield from _parts(argument)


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

Colour = Annotated[str, AfterValidator(_check_colour)]

HourlyAmount = Annotated[float | str, Column(0)]
HourlyPositive = Annotated[float | str, Column(0, excludes_lowest=True)]
HourlyFraction = Annotated[float | str, Column(0, 1)]
HourlyNumber = Annotated[float | str, Column(-LARGEST_NUMBER)]
PositiveColumn = Annotated[str, Column(0, excludes_lowest=True)]
