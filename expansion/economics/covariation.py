"""Co-variation by day or season, and the LCOE that it adjusts (Reichelstein and Sahoo 2013)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from expansion.arrays import Floats
from expansion.economics.metrics import captured_price, covariation, weighted_mean


@dataclass(frozen=True)
class Span:
    """Some hours, measured against their own mean price and mean output."""

    hours: int
    mean_price_usd_per_mwh: float
    mean_output: float
    captured_price_usd_per_mwh: float | None
    covariation: float | None


def span(price: Floats, output: Floats) -> Span:
    """The exact Γ of all the hours given, with the means that it rests on."""
    return Span(
        hours=len(price),
        mean_price_usd_per_mwh=weighted_mean(price) or 0.0,
        mean_output=weighted_mean(output) or 0.0,
        captured_price_usd_per_mwh=captured_price(price, output),
        covariation=covariation(price, output),
    )


def spans_by(labels: Iterable[str], price: Floats, output: Floats) -> dict[str, Span]:
    """One span for the hours of each label, such as a date or a season, in order of appearance."""
    hours = defaultdict(list)
    for hour, label in enumerate(labels):
        hours[label].append(hour)
    return {label: span(price[its_hours], output[its_hours]) for label, its_hours in hours.items()}


def mean_of_daily_values(days: Iterable[Span]) -> float | None:
    """The paper's Γ: the plain mean of each day's own. None if any day has none.

    It misses that sunny or windy days may also be dear or cheap days, so break-even needs the exact Γ.
    """
    values = [day.covariation for day in days]
    defined = [value for value in values if value is not None]
    return fmean(defined) if defined and len(defined) == len(values) else None


def adjusted_lcoe(lcoe: float, covariation: float | None) -> float | None:
    """LCOE / Γ: the mean price at which the plant breaks even. None unless Γ is positive."""
    return lcoe / covariation if covariation is not None and covariation > 0 else None
