"""The input file of the profit-margin calculator."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from expansion import reading
from expansion.calculators.clock import Months, WeeklyHours
from expansion.calculators.inputs import Files, Finance, Investment
from expansion.case.fields import Amount, Fraction, HourlyNumber, Number, Rate, Term
from expansion.errors import InputError, suggest
from expansion.reading import StrictModel, read_toml, validate


def _is_a_year(key: str) -> str:
    if not (len(key) == 4 and key.isascii() and key.isdigit() and key[0] in "12"):
        raise InputError(f"{key!r} is not a year, such as 2019.")
    return key


Year = Annotated[str, AfterValidator(_is_a_year)]


class PlantInput(Investment):
    degradation_per_year: Rate | None = None
    ptc_usd_per_mwh: Amount | None = None
    ptc_years: Term | None = None
    capture_credit_usd_per_t: Amount | None = None
    capture_credit_years: Term | None = None
    captured_t_per_mwh: Amount | None = None


class MarketInput(StrictModel):
    price_usd_per_mwh: HourlyNumber | None = None
    covariation: Number | None = None
    capacity_factor: Fraction | None = None
    fuel_cost_usd_per_mwh: HourlyNumber | None = None
    capacity_premium_usd_per_mwh: Amount | None = None
    capacity_payment_usd_per_mw_year: Amount | None = None


class YearInput(MarketInput):
    timeseries: Files | None = None


class ForecastInput(MarketInput):
    price_usd_per_mwh: Number | None = None
    fuel_cost_usd_per_mwh: Number | None = None


class PeakHours(WeeklyHours):
    months: Months = tuple(range(1, 13))


class ShapeLimits(StrictModel):
    horizon_years: Annotated[int, Field(ge=2, le=100)] | None = None
    first_year_limit: Rate | None = None
    last_year_limit: Rate | None = None


class LpmInput(StrictModel):
    name: str | None = None
    timeseries: Files | None = None
    finance: Finance = Finance()
    plant: PlantInput = PlantInput()
    vintages: dict[Year, PlantInput] = Field(default={})
    market: MarketInput = MarketInput()
    years: dict[Year, YearInput] = Field(default={})
    forecast: dict[Year, ForecastInput] = Field(default={})
    peak_hours: PeakHours | None = None
    price_shape: ShapeLimits = ShapeLimits()


def read_lpm_input(path: Path) -> tuple[LpmInput, list[Path], list[str]]:
    """The input, the files that it came from, and warnings. `years` and `forecast` may name a table."""
    content, files = read_toml(path), [path]
    warnings: list[str] = []
    for key in ("years", "forecast"):
        if isinstance(content.get(key), str):
            files.append(path.parent / content[key])
            content[key] = _read_years(files[-1], warnings)
    return validate(LpmInput, content, path.name), files, warnings


def _read_years(path: Path, warnings: list[str]) -> dict[str, Any]:
    known = ["year", *ForecastInput.model_fields]
    table = reading.read_table(path, known)
    if "year" not in table.columns:
        raise InputError(f"{path.name}: no column 'year'. {suggest('year', table.columns)}")
    for column in table.columns:
        if column and column not in known:
            problem = f"{path.name}: column {column!r} is not one of the keys. {suggest(column, known)}"
            if any(row.is_number(column) for row in table.rows):
                if "Did you mean" in problem:
                    raise InputError(problem)
                warnings.append(problem)
    years: dict[str, Any] = {}
    for row in table.rows:
        cells = {key: row.number(key) for key in known if key in table.columns}
        year = cells.pop("year")
        if year is None or year not in range(1000, 3000):
            raise InputError(f"{row.place}: column 'year' must hold a year, such as 2019.")
        if f"{year:.0f}" in years:
            raise InputError(f"{row.place}: {year:.0f} is given twice.")
        figures = {key: number for key, number in cells.items() if number is not None}
        validate(ForecastInput, figures, row.place)
        years[f"{year:.0f}"] = figures
    if not years:
        raise InputError(f"{path.name}: the table has no rows.")
    return years
