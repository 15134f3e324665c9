"""The observed years of a market, from annual figures and from files of hours."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from expansion.arrays import Floats
from expansion.calculators import inputs
from expansion.calculators.clock import minutes_of_hours
from expansion.calculators.lpm.markets import AnnualMarket, HourlyMarket, Hours, Market
from expansion.calculators.lpm.schema import LpmInput, MarketInput, PeakHours, YearInput
from expansion.economics.finance import HOURS_PER_YEAR
from expansion.economics.price_taker import capacity_premium_usd_per_mwh
from expansion.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from expansion.reading import HourlySeries

UNDATED = 0
"""The year of figures for which the input names none."""
PREMIUM_KEYS = ("capacity_premium_usd_per_mwh", "capacity_payment_usd_per_mw_year")
# A series in another time zone spills a few hours into the next calendar year.
_LEAST_HOURS_OF_A_YEAR = HOURS_PER_YEAR - 24


@dataclass
class History:
    """Reads the observed years, and keeps what the reader had to say."""

    given: LpmInput
    path: Path
    files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def markets(self) -> dict[int, Market]:
        years = {int(year): table for year, table in self.given.years.items()}
        hours: dict[int, Hours] = {}
        if self.given.timeseries is not None:
            users = {year: table for year, table in years.items() if table.timeseries is None}
            hours = self._by_year(self._read(self.given.timeseries, users))
            if UNDATED in hours and users:
                hours = dict.fromkeys(users, hours[UNDATED])
        for year, table in years.items():
            if table.timeseries is not None:
                series = self._read(table.timeseries, {year: table})
                hours[year] = self._own_year(self._by_year(series), year)
        return {
            year: self._market(year, years.get(year, YearInput()), hours.get(year))
            for year in sorted({*years, *hours} or [UNDATED])
        }

    def _read(self, files: inputs.Files, years: dict[int, YearInput]) -> "HourlySeries":
        given = self.given
        plants = {"plant": given.plant} | {
            f"vintages.{year}": plant for year, plant in given.vintages.items()
        }
        shares = [(f"{place}.availability", plant.availability) for place, plant in plants.items()]
        tables = {f"years.{year}": table for year, table in years.items()}
        asked = [
            (f"{place if key in table.model_fields_set else 'market'}.{key}", value)
            for place, table in (tables or {"market": YearInput()}).items()
            for key, value in inputs.stated(given.market, table).items()
            if key != "timeseries"
        ]
        if files is given.timeseries:
            asked += [(f"market.{key}", value) for key, value in given.market]
        if not any(key.endswith("price_usd_per_mwh") and isinstance(name, str) for key, name in asked):
            raise InputError(
                f"{self.path.name}: market.price_usd_per_mwh: with a timeseries, this must name its column."
            )
        series = inputs.read_columns(files, [*asked, *shares], self.path.parent)
        series = inputs.with_shares(series, shares)
        self.files += [self.path.parent / source.file for source in inputs.series_sources(files)]
        self.notes += series.notes
        self.warnings += series.warnings
        return series

    def _by_year(self, series: "HourlySeries") -> dict[int, Hours]:
        """Up to a year of hours is one year, named after its middle. More is split by calendar year."""
        stamps, everything = series.timestamps, np.arange(series.hours)
        rows = {}
        if stamps is not None and series.hours > inputs.LEAP_YEAR_HOURS + 24:
            calendar = np.asarray(stamps.year)
            parts = {int(year): np.flatnonzero(calendar == year) for year in np.unique(calendar)}
            rows = {year: part for year, part in parts.items() if len(part) >= _LEAST_HOURS_OF_A_YEAR}
            self.warnings += [
                f"the {len(part):,} hours of {year} are not a whole year, and are left out."
                for year, part in parts.items()
                if rows and year not in rows
            ]
        if not rows:
            self.warnings += inputs.part_year_warnings(series.hours, "the series")
            rows = {UNDATED if stamps is None else stamps[series.hours // 2].year: everything}
        return {
            year: Hours(
                count=len(part),
                columns={name: values[part] for name, values in series.values.items()},
                peak_share=self._peak_share(None if stamps is None else stamps[part]),
                month_and_hour=(
                    None
                    if stamps is None
                    else (np.asarray(stamps.month)[part], np.asarray(stamps.hour)[part])
                ),
            )
            for year, part in rows.items()
        }

    def _own_year(self, found: dict[int, Hours], year: int) -> Hours:
        if year in found:
            return found[year]
        dated = ", ".join(str(other) for other in found if other != UNDATED)
        problem = f"{self.path.name}: years.{year}.timeseries: its hours are those of {dated}."
        if len(found) > 1:
            raise InputError(problem)
        self.warnings += [problem] if dated else []
        return next(iter(found.values()))

    def _peak_share(self, stamps: "pd.DatetimeIndex | None") -> Floats | None:
        peak: PeakHours | None = self.given.peak_hours
        if peak is None:
            return None
        if stamps is None:
            raise InputError(f"{self.path.name}: peak_hours: the series has no dates and times to go by.")
        selected = peak.week()[np.asarray(stamps.day_of_week)[:, None], minutes_of_hours(stamps)]
        share: Floats = selected.mean(axis=1) * np.isin(stamps.month, peak.months)
        if not share.any():
            raise InputError(f"{self.path.name}: peak_hours: the series has none of these hours.")
        return share

    def _market(self, year: int, table: YearInput, hours: Hours | None) -> Market:
        place = f"{self.path.name}: {f'years.{year}' if str(year) in self.given.years else 'market'}"
        figures = self.given.market.model_copy(update=inputs.stated(table))
        if figures.price_usd_per_mwh is None:
            raise InputError(f"{place}.price_usd_per_mwh: this key is required.")
        if hours is None or not isinstance(figures.price_usd_per_mwh, str):
            return annual_market(figures, place)
        for key in ("covariation", "capacity_factor"):
            if getattr(figures, key) is not None:
                raise InputError(f"{place}.{key}: with hourly prices this is a result. Leave it out.")
        return hourly_market(figures, hours, hours.of(figures.price_usd_per_mwh), place)


def annual_market(figures: MarketInput, place: str) -> AnnualMarket:
    for key, value in figures:
        if isinstance(value, str) and key != "timeseries":
            raise InputError(
                f"{place}.{key}: {value!r} names a column, but there are no hourly prices for this year. "
                "Give a number without quotes, or a timeseries."
            )
        if key in PREMIUM_KEYS and value:
            raise InputError(f"{place}.{key}: needs hourly prices. Annual figures must include it already.")
    if figures.covariation is None:
        raise InputError(
            f"{place}.covariation: this key is required with a mean price. It is 1 for flat output."
        )
    return AnnualMarket(place, figures)


def hourly_market(figures: MarketInput, hours: Hours, energy_price: Floats, place: str) -> HourlyMarket:
    per_mwh, per_year = figures.capacity_premium_usd_per_mwh, figures.capacity_payment_usd_per_mw_year
    if per_mwh and per_year:
        raise InputError(f"{place}: give either {' or '.join(PREMIUM_KEYS)}.")
    premium = hours.of(0.0)
    if per_mwh or per_year:
        if hours.peak_share is None:
            raise InputError(f"{place}: a capacity premium needs a [peak_hours] table.")
        share = float(hours.peak_share.mean())
        premium = hours.peak_share * (per_mwh or capacity_premium_usd_per_mwh(per_year or 0.0, share))
    return HourlyMarket(place, hours, energy_price, premium, hours.of(figures.fuel_cost_usd_per_mwh or 0.0))
