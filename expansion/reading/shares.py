"""Columns that give a share from 0 to 1, such as an availability."""

from dataclasses import replace

import numpy as np

from expansion.reading.series import HourlySeries

# Single precision, in which weather data often come, rounds at about this.
ROUNDING = 1e-6
# An idle inverter or turbine draws up to this share of the plant's rating.
_MOST_OWN_USE = 0.01


def as_share(series: HourlySeries, column: str) -> HourlySeries:
    """The series with this column as a share, and a note of what that assumed. Other faults are left in."""
    values, notes = series.values[column], []
    if values.max() > 1 + ROUNDING and (rating := series.rated_output(column)):
        values = values / rating
        notes.append(f"{column!r} is divided by {rating:,.12g}, the size of the system that its file states.")
    if (idle := (values < -ROUNDING) & (values >= -_MOST_OWN_USE)).any():
        notes.append(
            f"{column!r} is a little below 0 in {idle.sum():,} of {values.size:,} rows (down to "
            f"{values[idle].min():.3g}), as when an idle plant draws power. These are read as 0."
        )
    is_near = (values >= -_MOST_OWN_USE) & (values <= 1 + ROUNDING)
    values = np.where(is_near, values.clip(0, 1), values)
    return replace(series, values=series.values | {column: values}, notes=(*series.notes, *notes))
