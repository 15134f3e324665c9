"""The markets of future years, from the user's outlook and the trend in the shape of prices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from expansion.arrays import Floats
from expansion.calculators.answer import Undefined
from expansion.calculators.inputs import stated
from expansion.calculators.lpm.history import PREMIUM_KEYS, annual_market, hourly_market
from expansion.calculators.lpm.markets import HourlyMarket, Hours, Market
from expansion.calculators.lpm.schema import ForecastInput, LpmInput, MarketInput
from expansion.economics.price_shape import (
    HOURS_PER_DAY,
    MONTHS,
    ShapeForecast,
    forecast_shape,
    month_hour_means,
    price_shape,
)
from expansion.errors import InputError


class NoShape(Exception):
    """The history gives no price shape, so the forecast is undefined."""

    def __init__(self, reason: str) -> None:
        self.undefined = Undefined(reason)


@dataclass(frozen=True)
class Forecast:
    given: LpmInput
    observed: dict[int, Market]
    file_name: str

    def __post_init__(self) -> None:
        for year in self.given.forecast:
            if int(year) <= max(self.observed):
                raise InputError(
                    f"{self.file_name}: forecast.{year}: a forecast starts after the last observed year, "
                    f"{max(self.observed)}."
                )

    @property
    def uses_shape(self) -> bool:
        """Whether Γ comes from the price shape, as it does unless the outlook states it."""
        return bool(self._hourly) and self._figures(max(self.observed) + 1).covariation is None

    @property
    def shape_years(self) -> tuple[int, int]:
        return self._trend.first_year, self._trend.last_year

    def market(self, year: int) -> Market:
        figures, place = self._figures(year), f"{self.file_name}: forecast"
        if not self.uses_shape:
            return annual_market(figures, place)
        if figures.capacity_factor is not None:
            raise InputError(f"{place}: capacity_factor needs covariation beside it. Give both or neither.")
        price = self.shape(year) * float(figures.price_usd_per_mwh or 0)
        return hourly_market(figures, self._cells, price, place)

    def shape(self, year: int) -> Floats:
        """μ for each hour of a day in January, then of one in February, and so on."""
        shape = self._trend.shape(year)
        if shape is None:
            raise NoShape(f"the price shape forecast for {year} has no positive mean")
        return shape.ravel()

    def _figures(self, year: int) -> MarketInput:
        """Each key on a straight line between the years that state it, and level before and after them."""
        figures = {
            key: value for key, value in stated(self.given.market).items() if not isinstance(value, str)
        }
        for key in ForecastInput.model_fields:
            tables = sorted(self.given.forecast.items())
            points = [
                (int(when), getattr(each, key)) for when, each in tables if key in each.model_fields_set
            ]
            if points:
                figures[key] = float(np.interp(year, [x for x, _ in points], [y for _, y in points]))
        for key in self._keys_due - figures.keys():
            raise InputError(
                f"{self.file_name}: forecast: no year gives {key}. State it for at least one, "
                "or for all years under [market]."
            )
        return MarketInput.model_construct(**figures)

    @cached_property
    def _keys_due(self) -> set[str]:
        """A cost or premium that the past has must not drop to zero unnoticed."""
        tables = [self.given.market, *self.given.years.values()]
        optional = ("fuel_cost_usd_per_mwh", *PREMIUM_KEYS)
        return {"price_usd_per_mwh", *(key for key in optional if any(getattr(each, key) for each in tables))}

    @cached_property
    def _hourly(self) -> dict[int, HourlyMarket]:
        return {year: market for year, market in self.observed.items() if isinstance(market, HourlyMarket)}

    @cached_property
    def _trend(self) -> ShapeForecast:
        shapes = {}
        for year, market in self._hourly.items():
            if market.hours.month_and_hour is None:
                raise NoShape("the price shape needs a series with dates and times")
            shape = price_shape(market.energy_price, *market.hours.month_and_hour)
            if shape is None:
                raise NoShape(
                    f"{year} has no price shape, which needs all 12 months and a positive mean price"
                )
            shapes[year] = shape
        return forecast_shape(shapes, **stated(self.given.price_shape))

    @cached_property
    def _cells(self) -> Hours:
        """Availability and peak hours by month and hour, over all the observed years together."""
        past = [market.hours for market in self._hourly.values()]
        month, hour = np.concatenate([hours.month_and_hour or () for hours in past], axis=1)

        def pooled(series: list[Floats]) -> Floats:
            return np.ravel(np.asarray(month_hour_means(np.concatenate(series), month, hour)))

        names = set.intersection(*(set(hours.columns) for hours in past))
        peaks = [hours.peak_share for hours in past if hours.peak_share is not None]
        return Hours(
            count=MONTHS * HOURS_PER_DAY,
            columns={name: pooled([hours.columns[name] for hours in past]) for name in names},
            peak_share=pooled(peaks) if peaks else None,
            cycle_hours=HOURS_PER_DAY,
        )
