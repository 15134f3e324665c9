"""Lines between zones. What exists and what is added are separate assets that share each direction."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from expansion.case.consistency import REINFORCEMENT_SUFFIX
from expansion.case.document import dotted
from expansion.case.schema.network import Line
from expansion.model.build_limits import limit_in_service
from expansion.model.capacity import add_asset, open_unit
from expansion.model.dead_ends import closed_directions
from expansion.model.demand import energy_market
from expansion.model.items import Item, Measure
from expansion.model.ledger import Book, Ledger
from expansion.model.linear import Linear
from expansion.model.owners import FORWARD, REVERSE, Asset, Unit
from expansion.timeline.periods import Period

_Holders = dict[tuple[Period, str], dict[Asset, Linear]]


@dataclass(frozen=True)
class Direction:
    """One way along a line in one period."""

    book: Book
    unit: Unit

    @property
    def name(self) -> str:
        return self.unit.name.removesuffix(REINFORCEMENT_SUFFIX)

    @cached_property
    def line(self) -> Line:
        return self.book.ledger.spec(self.book.period).lines[self.name]

    @property
    def is_forward(self) -> bool:
        return self.unit.part == FORWARD

    @cached_property
    def source(self) -> str:
        return self.line.from_zone if self.is_forward else self.line.to_zone

    @cached_property
    def sink(self) -> str:
        return self.line.to_zone if self.is_forward else self.line.from_zone

    @property
    def availability(self) -> float | str:
        backwards = self.line.reverse_availability
        return self.line.availability if self.is_forward or backwards is None else backwards

    @property
    def available_mw(self) -> Linear:
        return self.book.ledger.timeline.hourly(self.availability) * self.unit.total_mw()

    @property
    def sent_mw(self) -> Linear:
        return self.book.measures[Measure.SENT_MW]


def directions(ledger: Ledger, period: Period) -> Iterator[Direction]:
    for book in ledger.books(period):
        if isinstance(book.owner, Unit) and book.owner.kind == "line":
            yield Direction(book, book.owner)


def add_lines(ledger: Ledger) -> None:
    closed = {period: closed_directions(ledger.spec(period)) for period in ledger.operated_periods}
    for name, line in ledger.case.spec.lines.items():
        if not line.enabled:
            continue
        holders: _Holders = defaultdict(dict)
        _add_existing(ledger, name, line, holders)
        _add_reinforcement(ledger, name, holders)
        for (period, part), parts in holders.items():
            if period in ledger.operated_periods:
                book, size_mw = open_unit(ledger, period, parts, part)
                assert isinstance(book.owner, Unit)
                _send(Direction(book, book.owner), size_mw, (name, part) in closed[period])


def _add_existing(ledger: Ledger, name: str, line: Line, holders: _Holders) -> None:
    reverse_mw = line.existing_mw if line.existing_reverse_mw is None else line.existing_reverse_mw
    rating_mw = line.existing_mw or reverse_mw
    for period in ledger.periods if rating_mw else ():
        asset = add_asset(ledger, name, "line", "fixed", None, period, rating_mw)
        if asset:
            asset.service_share = {period: 1.0}
            for direction, mw in ((FORWARD, line.existing_mw), (REVERSE, reverse_mw)):
                holders[period, direction][asset] = mw / rating_mw * asset.capacity_mw


def _add_reinforcement(ledger: Ledger, name: str, holders: _Holders) -> None:
    """A new MW adds to both directions, and pays its yearly cost to the end of the horizon."""
    assets: list[Asset] = []
    for index, period in enumerate(ledger.periods):
        line = ledger.spec(period).lines[name]
        if line.reinforcement_usd_per_mw_year is None:
            return
        asset = add_asset(ledger, name + REINFORCEMENT_SUFFIX, "line", "candidate", None, period)
        if asset:
            assets.append(asset)
            asset.service_share = dict.fromkeys(ledger.periods[index:], 1.0)
            for later in asset.operated_in(ledger.operated_periods):
                ledger.book(asset, later).pay(
                    Item.CAPITAL, line.reinforcement_usd_per_mw_year * asset.capacity_mw
                )
                holders[later, FORWARD][asset] = holders[later, REVERSE][asset] = asset.capacity_mw
        limit_in_service(ledger, dotted(("lines", name)), assets, period, line.min_new_mw, line.max_new_mw)


def _send(direction: Direction, size_mw: Linear, is_closed: bool) -> None:
    """sent[t] ≤ availability[t] × MW, and (1 − loss rate) × sent[t] arrives."""
    book, ledger, loss_rate = direction.book, direction.book.ledger, direction.line.loss_rate
    if is_closed:
        sent = Linear.of(np.zeros(ledger.timeline.steps))
    else:
        sent = book.quantities("sent_mw")
        book.require("limit", sent <= ledger.timeline.hourly(direction.availability) * size_mw)
    arrived = (1 - loss_rate) * sent
    book.trade(energy_market(ledger, direction.source, book.period), Item.ENERGY_PURCHASES, -sent)
    book.trade(energy_market(ledger, direction.sink, book.period), Item.ENERGY, arrived)
    book.measure(Measure.SENT_MW, sent)
    book.measure(Measure.GENERATION_MW, arrived)
    if ledger.spec(book.period).zones[direction.source].is_electric:
        book.measure(Measure.LOSSES_MW, loss_rate * sent)
