"""What the calculators' input files share. A key that a case also has means the same here."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import Field

from expansion import reading
from expansion.arrays import Floats
from expansion.case.fields import (
    LARGEST_NUMBER,
    Amount,
    Depreciation,
    Fraction,
    HourlyFraction,
    Life,
    Number,
    Rate,
)
from expansion.economics import finance
from expansion.errors import InputError
from expansion.reading import SeriesSource, StrictModel

if TYPE_CHECKING:
    from expansion.reading import HourlySeries

LEAP_YEAR_HOURS = finance.HOURS_PER_YEAR + 24
_LIKELY_USD_PER_MW = 50_000
_NOT_A_SHARE = (
    " Write shares as fractions, not as percentages or MW. If this is a plant's output, set scale for the "
    "file to 1 / the plant's size."
)

PositiveFraction = Annotated[float, Field(gt=0, le=1)]
Files = str | SeriesSource | Annotated[tuple[str | SeriesSource, ...], Field(min_length=1)]


class Finance(StrictModel):
    """Every key is optional, so that one table can override another."""

    cost_of_capital: Rate | None = None
    federal_tax_rate: Rate | None = None
    state_tax_rate: Rate | None = None
    federal_depreciation: Depreciation | None = None
    state_depreciation: Depreciation | None = None
    inflation: Rate | None = None


class Investment(Finance):
    """The costs of a generator, or of a store if it has a round-trip efficiency."""

    capital_cost_usd_per_kw: Amount | None = None
    construction_years: Annotated[float, Field(ge=0, le=50)] | None = None
    construction_finance_factor: Annotated[float, Field(ge=1, le=5)] | None = None
    life_years: Life | None = None
    fixed_om_usd_per_kw_year: Amount = 0.0
    variable_om_usd_per_mwh: Number = 0.0
    itc: Fraction | None = None
    itc_basis_reduction: Fraction | None = None
    availability: HourlyFraction | None = None
    capacity_factor: Fraction | None = None
    round_trip_efficiency: PositiveFraction | None = None
    duration_hours: Annotated[float, Field(gt=0, le=finance.HOURS_PER_YEAR)] | None = None
    capital_cost_usd_per_kwh: Amount = 0.0
    fixed_om_usd_per_kwh_year: Amount = 0.0

    @property
    def fixed_costs(self) -> dict[str, float]:
        """Capital and fixed O&M per kW, including those of the energy that a kW stores."""
        hours = self.duration_hours or 0.0
        capital = (self.capital_cost_usd_per_kw or 0.0) + hours * self.capital_cost_usd_per_kwh
        fixed_om = self.fixed_om_usd_per_kw_year + hours * self.fixed_om_usd_per_kwh_year
        return {"capital_cost_usd_per_kw": capital, "fixed_om_usd_per_kw_year": fixed_om}

    def require(self, place: str, *keys: str, reason: str = "") -> None:
        if missing := [key for key in keys if getattr(self, key) is None]:
            raise InputError(*(f"{place}.{key}: this key is required{reason}." for key in missing))

    def forbid(self, place: str, *keys: str, reason: str) -> None:
        if given := [key for key in keys if key in self.model_fields_set]:
            raise InputError(*(f"{place}.{key}: {reason}." for key in given))

    def check_costs(self, place: str) -> list[str]:
        """Refuses costs that are missing or would be ignored, and returns warnings of likely slips."""
        if self.capital_cost_usd_per_kwh or self.fixed_om_usd_per_kwh_year:
            self.require(place, "duration_hours", reason=" with a cost per kWh")
        if self.construction_finance_factor is not None:
            self.forbid(
                place, "construction_years", reason="construction_finance_factor is given too; keep one"
            )
        if not self.capital_cost_usd_per_kwh:
            self.require(place, "capital_cost_usd_per_kw")
        return capital_warnings(self.capital_cost_usd_per_kw or 0.0, place)


def capital_warnings(capital_cost_usd_per_kw: float, place: str) -> list[str]:
    if capital_cost_usd_per_kw < _LIKELY_USD_PER_MW:
        return []
    return [f"{place}.capital_cost_usd_per_kw: {capital_cost_usd_per_kw:,.0f} looks like a cost per MW."]


def stated(*tables: StrictModel) -> dict[str, Any]:
    """The keys that the user wrote, a later table overriding an earlier one."""
    return {key: getattr(table, key) for table in tables for key in table.model_fields_set}


def series_sources(files: Files) -> list[SeriesSource]:
    listed = files if isinstance(files, tuple) else (files,)
    return [SeriesSource(file=item) if isinstance(item, str) else item for item in listed]


def read_columns(
    files: Files, asked: Iterable[tuple[str, object]], folder: Path, *, hourly: bool = True
) -> "HourlySeries":
    """Reads the columns that keys name. `asked` pairs each key with its value, a name or not."""
    columns: Mapping[str, str] = {name: key for key, name in asked if isinstance(name, str)}
    series = reading.read_series(series_sources(files), columns, folder, hourly=hourly, step_hours=1)
    for name in columns:
        check_range(series, name, columns[name], -LARGEST_NUMBER, LARGEST_NUMBER)
    return series


def with_shares(series: "HourlySeries", shares: Iterable[tuple[str, object]]) -> "HourlySeries":
    """The series with the columns that these keys name as shares from 0 to 1."""
    from expansion.reading.shares import as_share

    for key, column in shares:
        if isinstance(column, str):
            series = as_share(series, column)
            check_range(series, column, key, 0, 1)
    return series


def check_range(series: "HourlySeries", column: object, key: str, lowest: float, highest: float) -> None:
    """Refuses the first value out of range, if `column` is the name of one."""
    if not isinstance(column, str):
        return
    values = series.values[column]
    outside = np.flatnonzero(~((values >= lowest) & (values <= highest)))
    if len(outside):
        row = int(outside[0])
        hint = _NOT_A_SHARE if values[row] > highest == 1 else ""
        raise InputError(
            f"{series.place(column, row)}: {values[row]:g} is out of range for {key}, "
            f"which must be from {lowest:g} to {highest:g}.{hint}"
        )


def number_or_column(value: float | str, columns: Mapping[str, Floats], length: int) -> Floats:
    return columns[value] if isinstance(value, str) else np.full(length, float(value))


def part_year_warnings(hours: int, subject: str) -> list[str]:
    years = max(1, round(hours / finance.HOURS_PER_YEAR))
    if 0 <= hours - years * finance.HOURS_PER_YEAR <= 24 * (1 + years // 4):
        return []
    return [f"{subject} has {hours:,} hours, which are not whole years. They are taken to stand for a year."]
