"""How a zone's load divides into a firm part and flexible ones."""

from collections.abc import Callable

import numpy as np

from expansion.arrays import Floats
from expansion.case.schema.spec import Spec

Hourly = Callable[[float | str], Floats]
"""Gives a number or a column at each step: `Case.hourly` or `Timeline.hourly`."""


def stated_loads_mw(spec: Spec, zone: str, hourly: Hourly) -> tuple[Floats, dict[str, Floats]]:
    """The zone's whole load, and each flexible load within it."""
    whole = hourly(spec.zones[zone].load) * spec.zones[zone].load_scale
    return whole, {
        name: hourly(part.share_of_load or 0.0) * whole if part.load_mw is None else hourly(part.load_mw)
        for name, part in spec.flexible_loads.items()
        if part.enabled and spec.zone_of(part) == zone
    }


def divided_load_mw(spec: Spec, zone: str, hourly: Hourly) -> dict[str | None, Floats]:
    """The firm load, under None, and each flexible load. They sum to the zone's load.

    Representative days scale each column by itself, so there the flexible loads may have to be cut to fit.
    """
    whole, parts = stated_loads_mw(spec, zone, hourly)
    flexible = sum(parts.values(), np.zeros(len(whole)))
    fit = np.divide(whole, flexible, out=np.ones(len(whole)), where=flexible > whole)
    return {None: np.maximum(whole - flexible, 0.0), **{name: fit * mw for name, mw in parts.items()}}
