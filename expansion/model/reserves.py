"""The planning reserve and the spinning reserve. Consumers buy both."""

import numpy as np

from expansion.model.items import Item, Measure
from expansion.model.ledger import Book, Ledger, Market
from expansion.model.linear import Linear
from expansion.timeline.periods import Period


def offer_reserve(book: Book, max_reserve_share: float, size_mw: Linear) -> Linear:
    """reserve[t] ≤ max_reserve_share × MW. The caller keeps room for it beside the output."""
    if not max_reserve_share or book.ledger.spec(book.period).reserves.spinning_share_of_load is None:
        return Linear.of(0.0)
    reserve = book.quantities("reserve_mw")
    book.require("reserve", reserve <= max_reserve_share * size_mw)
    book.measure(Measure.NET_RESERVE_MW, reserve)
    return reserve


def add_reserves(ledger: Ledger) -> None:
    for period in ledger.operated_periods:
        reserves = ledger.spec(period).reserves
        if reserves.planning_margin is not None:
            _add_planning_reserve(ledger, period, reserves.planning_margin)
        if reserves.spinning_share_of_load is not None:
            _add_spinning_reserve(ledger, period, reserves.spinning_share_of_load)


def _add_planning_reserve(ledger: Ledger, period: Period, margin: float) -> None:
    """Σ capacity credit × MW ≥ (1 + margin) × the system's peak load in the full series.

    Each zone buys in proportion to its load in the peak hour.
    """
    case, system_load = ledger.case, ledger.case.system_load_mw(period.year)
    peak_hour, peak_mw = int(system_load.argmax()), float(system_load.max())
    key = "reserves.planning_margin"
    market = ledger.open(
        Market(
            "planning_reserve",
            "planning_reserve",
            key,
            period,
            "USD/MW-year",
            margin,
            "share of peak",
            -peak_mw,
        )
    )
    consumers = ledger.measured(period, Measure.LOAD_MW)
    for book, zone in zip(consumers, ledger.spec(period).zones.values(), strict=True):
        book.trade(market, Item.CAPACITY, -(1 + margin) * case.hourly(zone.load)[peak_hour] * zone.load_scale)
    for book in ledger.books(period):
        if book.firm_mw is not None and book.firm_mw.coefficients.any():
            book.trade(market, Item.CAPACITY, book.firm_mw)


def _add_spinning_reserve(ledger: Ledger, period: Period, share: float) -> None:
    """Σ reserve[t] ≥ share × load[t] + Σ reserve_requirement × output[t]"""
    loads = ledger.measured(period, Measure.LOAD_MW)
    mean_mw = float(np.average(Linear.sum(loads.values()).constants, weights=ledger.timeline.weight_hours))
    key = "reserves.spinning_share_of_load"
    market = ledger.open(
        Market(
            "spinning_reserve", "spinning_reserve", key, period, "USD/MWh", share, "share of load", -mean_mw
        )
    )
    for book, load in loads.items():
        book.trade(market, Item.SPINNING_RESERVE, -share * load)
    for book, net_reserve_mw in ledger.measured(period, Measure.NET_RESERVE_MW).items():
        book.trade(market, Item.SPINNING_RESERVE, net_reserve_mw)
