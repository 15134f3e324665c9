"""Making representative days add up to the year, and measuring how far they still differ from it."""

from dataclasses import dataclass

import numpy as np

from expansion.arrays import Booleans, Floats, Integers
from expansion.case.case import Case
from expansion.timeline.steps import Timeline


@dataclass(frozen=True)
class SeriesError:
    column: str
    annual_mean_error: float
    """Modelled less true mean, as a share of the mean size of the values."""
    duration_curve_error: float
    """Root mean square gap between the two sorted series, as a share of the true one's largest size."""


def keep_annual_means(
    case: Case, rows: Integers, weight_hours: Floats, is_peak_day: Booleans
) -> dict[str, Floats]:
    """Each series at `rows`, scaled to its annual mean within its true range.

    The peak day stays as it was, unless the mean cannot be reached without it.
    """
    shares = weight_hours / weight_hours.sum()
    scaled = {}
    for column, full in case.series.items():
        values = _scale_to_mean(full[rows], shares, ~is_peak_day, full)
        scaled[column] = _scale_to_mean(values, shares, np.ones_like(is_peak_day), full)
    return scaled


def _scale_to_mean(values: Floats, shares: Floats, may_change: Booleans, full: Floats) -> Floats:
    floor, ceiling = min(float(full.min()), 0.0), float(full.max())
    values = values.copy()
    # Each pass ends at the mean, or with more hours at the ceiling.
    for _ in range(len(values)):
        gap = float(full.mean() - shares @ values)
        free = may_change & ((values < ceiling) | (gap < 0))
        scalable = float(shares[free] @ (values[free] - floor))
        if abs(gap) <= 1e-13 * (ceiling - floor) or scalable <= 0:
            break
        values[free] = np.clip(floor + (values[free] - floor) * (1 + gap / scalable), floor, ceiling)
    return values


def series_errors(case: Case, timeline: Timeline) -> list[SeriesError]:
    """Empty when every hour is modelled."""
    if timeline.calendar is None:
        return []
    errors = []
    for column, full in case.series.items():
        played = timeline.series[column][timeline.calendar_steps()]
        mean_gap = float(played.mean() - full.mean()) / (float(np.abs(full).mean()) or 1.0)
        curve_gap = float(np.sqrt(np.mean((np.sort(played) - np.sort(full)) ** 2)))
        errors.append(SeriesError(column, mean_gap, curve_gap / (float(np.abs(full).max()) or 1.0)))
    return errors
