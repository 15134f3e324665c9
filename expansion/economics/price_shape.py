"""The month-by-hour shape of prices, and its forecast (Glenk and Reichelstein 2021)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from expansion.arrays import Booleans, Floats, Integers
from expansion.economics.beliefs import RECENT_YEARS
from expansion.economics.metrics import weighted_mean

MONTHS, HOURS_PER_DAY = 12, 24


def month_hour_means(values: Floats, month: Integers, hour: Integers) -> Floats | None:
    """The 12 × 24 means by month (1..12) and hour (0..23). None if a cell has no value."""
    cell = (month - 1) * HOURS_PER_DAY + hour
    counts = np.bincount(cell, minlength=MONTHS * HOURS_PER_DAY)
    if not counts.all():
        return None
    means: Floats = np.bincount(cell, weights=values) / counts
    return means.reshape(MONTHS, HOURS_PER_DAY)


def price_shape(price: Floats, month: Integers, hour: Integers) -> Floats | None:
    """μ = each cell's mean price / the year's mean price. None unless that is positive and no cell empty."""
    mean, cells = weighted_mean(price), month_hour_means(price, month, hour)
    return None if cells is None or mean is None or mean <= 0 else cells / mean


@dataclass(frozen=True)
class ShapeForecast:
    """Each cell at both ends of the forecast, and whether it moves geometrically between them."""

    first_year: int
    last_year: int
    first: Floats
    last: Floats
    geometric: Booleans

    def shape(self, year: int) -> Floats | None:
        """μ in a year, scaled to a mean of 1 and held after the last. None without a positive mean."""
        progress = float(np.interp(year, [self.first_year, self.last_year], [0.0, 1.0]))
        growth = np.divide(self.last, self.first, out=np.ones_like(self.first), where=self.geometric)
        linear = self.first + progress * (self.last - self.first)
        cells = np.where(self.geometric, self.first * growth**progress, linear)
        mean = weighted_mean(cells) or 0.0
        return cells / mean if mean > 0 else None


def forecast_shape(
    history: Mapping[int, Floats],
    *,
    horizon_years: int = 30,
    first_year_limit: float = 0.1,
    last_year_limit: float = 0.8,
) -> ShapeForecast:
    """Fit each cell of past shapes to μ = μ_0 × β^year, by least squares on log μ, and extend it.

    The forecast starts the year after the history. At each of its ends a cell stays within that end's limit,
    a share of its mean over the three latest years. A cell that was ever at or below 0 has no logarithm,
    and follows a straight line instead.
    """
    years = sorted(history)
    past = np.stack([history[year] for year in years])
    positive = np.asarray((past > 0).all(axis=0))
    fitted = np.log(past, out=past.copy(), where=positive)
    offsets = np.array(years) - np.mean(years)
    slope = np.tensordot(offsets, fitted, axes=1) / (offsets @ offsets) if len(years) > 1 else 0.0
    recent = past[-RECENT_YEARS:].mean(axis=0)

    def limited(year: int, limit: float) -> Floats:
        trend = fitted.mean(axis=0) + slope * (year - np.mean(years))
        with np.errstate(over="ignore"):
            trend = np.where(positive, np.exp(trend), trend)
        within: Floats = np.clip(trend, recent - limit * abs(recent), recent + limit * abs(recent))
        return within

    first_year, last_year = years[-1] + 1, years[-1] + horizon_years
    first, last = limited(first_year, first_year_limit), limited(last_year, last_year_limit)
    return ShapeForecast(first_year, last_year, first, last, geometric=positive & (first > 0))
