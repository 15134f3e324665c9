"""The markets for reserves, in which consumers buy, plants sell, and lines carry between regions."""

from collections.abc import Iterator, Mapping

import numpy as np

from expansion.arrays import Floats
from expansion.case.loads import Hourly, divided_load_mw
from expansion.case.schema.spec import Spec
from expansion.model.demand import consumer_name, consumers
from expansion.model.items import Item, Measure
from expansion.model.ledger import Book, Ledger, Market
from expansion.model.linear import Linear
from expansion.model.lines import Direction, directions
from expansion.model.owners import zone_of
from expansion.model.reserve_areas import Area, areas_of
from expansion.model.reserves import RESERVE_MW
from expansion.timeline.periods import Period

SPARE_RESERVE = "spare_reserve"
"""The kind of market of a zone outside the regions: it cannot export more reserve than it has."""


def add_reserves(ledger: Ledger) -> None:
    for period in ledger.operated_periods:
        spec = ledger.spec(period)
        planning = {area: _add_planning(ledger, period, area) for area in areas_of(spec, "planning_reserve")}
        spinning = {area: _add_spinning(ledger, period, area) for area in areas_of(spec, "spinning_reserve")}
        for way, source, sink in _crossings(ledger, period, planning):
            _carry_firm_capacity(way, source, sink)
        for way, source, sink in _crossings(ledger, period, spinning):
            _carry_spinning_reserve(way, source, sink)


def _add_planning(ledger: Ledger, period: Period, area: Area) -> Market:
    """Σ firm MW + imports − exports ≥ (1 + margin) × the area's peak load in the full series

    Each consumer buys in proportion to its load in the peak hour. With `hourly_planning` there is such a row
    for every step, with the load of that step.
    """
    spec = ledger.spec(period)
    is_hourly = spec.reserves.hourly_planning
    loads = _planned_loads_mw(spec, area, ledger.timeline.hourly if is_hourly else ledger.case.hourly)
    if not is_hourly:
        peak = np.sum(list(loads.values()), axis=0).argmax()
        loads = {name: mw[[peak]] for name, mw in loads.items()}
    market = _open(ledger, period, area, "planning_reserve", np.sum(list(loads.values()), axis=0), is_hourly)
    for book in consumers(ledger, period):
        if area.share is not None and book.owner.name in loads:
            book.trade(market, Item.CAPACITY, -(1 + area.share) * loads[book.owner.name])
    for book in ledger.books(period):
        if book.firm_mw is not None and book.firm_mw.coefficients.any() and zone_of(book.owner) in area.zones:
            book.trade(market, Item.CAPACITY, book.firm_mw)
    return market


def _planned_loads_mw(spec: Spec, area: Area, hourly: Hourly) -> dict[str, Floats]:
    """The load of each consumer in the area, less what a flexible load is credited with."""
    return {
        consumer_name(zone, part): mw * (1 - spec.flexible_loads[part].capacity_credit if part else 1.0)
        for zone in spec.zones
        if zone in area.zones
        for part, mw in divided_load_mw(spec, zone, hourly).items()
    }


def _add_spinning(ledger: Ledger, period: Period, area: Area) -> Market:
    """Σ reserve[t] + imports[t] − exports[t] ≥ share × load[t] + Σ reserve_requirement × output[t]"""
    loads = _within(area, ledger.measured(period, Measure.LOAD_MW))
    market = _open(ledger, period, area, "spinning_reserve", Linear.sum(loads.values()).constants, True)
    if area.share is not None:
        for book, load in loads.items():
            book.trade(market, Item.SPINNING_RESERVE, -area.share * load)
    offers = ledger.measured(period, RESERVE_MW if area.share is None else Measure.NET_RESERVE_MW)
    for book, reserve_mw in _within(area, offers).items():
        book.trade(market, Item.SPINNING_RESERVE, reserve_mw)
    return market


def _within(area: Area, amounts: Mapping[Book, Linear]) -> dict[Book, Linear]:
    return {book: amount for book, amount in amounts.items() if zone_of(book.owner) in area.zones}


def _open(ledger: Ledger, period: Period, area: Area, kind: str, load_mw: Floats, is_hourly: bool) -> Market:
    price_unit, limit_unit = ("USD/MWh", "share of load") if is_hourly else ("USD/MW-year", "share of peak")
    if area.share is None:
        return ledger.open(
            Market(SPARE_RESERVE, area.name, area.case_key, period, price_unit, is_hourly=is_hourly)
        )
    mean_mw = float(np.average(load_mw, weights=ledger.timeline.weight_hours if is_hourly else None))
    return ledger.open(
        Market(
            kind,
            area.name,
            area.case_key,
            period,
            price_unit,
            area.share,
            limit_unit,
            -mean_mw,
            is_hourly=is_hourly,
            listed_in="policies",
        )
    )


def _crossings(
    ledger: Ledger, period: Period, markets: Mapping[Area, Market]
) -> Iterator[tuple[Direction, Market, Market]]:
    """Each direction of a line from one regional area to another, with their markets."""
    market_of = {zone: market for area, market in markets.items() if area.is_regional for zone in area.zones}
    for way in directions(ledger, period) if market_of else ():
        source, sink = market_of.get(way.source), market_of.get(way.sink)
        if source and sink and source is not sink:
            yield way, source, sink


def _carry_firm_capacity(way: Direction, source: Market, sink: Market) -> None:
    """firm[t] ≤ availability[t] × MW. Against a peak there is one figure, at the least availability."""
    ledger, period = way.book.ledger, way.book.period
    if source.is_hourly:
        firm = way.book.quantities("firm_mw")
        way.book.require("firm", firm <= way.available_mw)
        _transfer(way.book, way, Item.CAPACITY, firm, source, sink)
        return
    for asset, mw in way.unit.holders.items():
        book = ledger.book(asset, period)
        firm = book.capacity(f"{way.unit.part}_firm_mw")
        book.require(f"{way.unit.part}_firm", firm <= ledger.case.hourly(way.availability).min() * mw)
        _transfer(book, way, Item.CAPACITY, firm, source, sink)


def _carry_spinning_reserve(way: Direction, source: Market, sink: Market) -> None:
    """sent[t] + reserve[t] ≤ availability[t] × MW"""
    reserve = way.book.quantities("reserve_mw")
    way.book.require("reserve", way.sent_mw + reserve <= way.available_mw)
    _transfer(way.book, way, Item.SPINNING_RESERVE, reserve, source, sink)


def _transfer(book: Book, way: Direction, item: Item, mw: Linear, source: Market, sink: Market) -> None:
    book.trade(source, item, -mw)
    book.trade(sink, item, (1 - way.line.loss_rate) * mw)
