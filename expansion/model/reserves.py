"""What plants offer to the planning reserve and the spinning reserve."""

from typing import TypeVar

import numpy as np

from expansion.case.schema.resources import Generator, Resource, Storage
from expansion.model.capacity import Holding
from expansion.model.items import Measure
from expansion.model.ledger import Book, Ledger, Market
from expansion.model.linear import Linear, Numbers
from expansion.model.owners import zone_of
from expansion.model.reserve_areas import areas_of
from expansion.timeline.periods import Period

RESERVE_MW = Measure("reserve_mw")
"""Spinning reserve on offer, before what the plant's own output calls for."""
_Keys = TypeVar("_Keys", bound=Resource)


def _is_electric(book: Book) -> bool:
    return book.ledger.spec(book.period).zones[zone_of(book.owner) or ""].is_electric


def offer_reserve(book: Book, max_reserve_share: float, size_mw: Linear) -> Linear:
    """reserve[t] ≤ max_reserve_share × MW. The caller keeps room for it beside the output."""
    if not (max_reserve_share and book.ledger.spec(book.period).reserves.has_spinning and _is_electric(book)):
        return Linear.of(0.0)
    reserve = book.quantities("reserve_mw")
    book.require("reserve", reserve <= max_reserve_share * size_mw)
    book.measure(RESERVE_MW, reserve)
    book.measure(Measure.NET_RESERVE_MW, reserve)
    return reserve


def is_planned_hourly(book: Book) -> bool:
    """Whether this plant's firm MW count hour by hour."""
    reserves = book.ledger.spec(book.period).reserves
    return reserves.hourly_planning and reserves.has_planning and _is_electric(book)


def credit_capacity(holding: Holding[_Keys], mw: Linear) -> None:
    """firm MW = capacity_credit × MW.

    Hour by hour, a generator whose availability is a column counts availability[t] × x̄ × MW instead, and a
    store counts by a dispatch of its own. A backed-up generator counts both its parts, up to its MW.
    """
    book, keys = holding.book, holding.keys
    credit: Numbers = keys.capacity_credit
    if is_planned_hourly(book) and isinstance(keys, Storage):
        return
    if is_planned_hourly(book) and isinstance(keys, Generator) and isinstance(keys.availability, str):
        credit = _hourly_credit(book, keys, holding.ageing.derate)
        if keys.backup:
            backup = _hourly_credit(book, holding.spec.generators[keys.backup], 1.0)
            credit = np.minimum(credit + keys.backup_share * backup, 1.0)
    book.firm_mw = credit * mw


def _hourly_credit(book: Book, keys: Generator, derate: float) -> Numbers:
    if isinstance(keys.availability, str):
        return derate * book.ledger.timeline.hourly(keys.availability)
    return keys.capacity_credit


def planning_markets(ledger: Ledger, period: Period, zone: str) -> list[Market]:
    """Those in which a firm MW in this zone counts."""
    areas = areas_of(ledger.spec(period), "planning_reserve")
    return [ledger.markets[area.case_key, period.year] for area in areas if zone in area.zones]
