"""Lines between zones. What exists and what is added are separate assets that share each direction."""

from collections import defaultdict

from expansion.case.consistency import REINFORCEMENT_SUFFIX
from expansion.case.document import dotted
from expansion.case.schema.network import Line
from expansion.model.build_limits import limit_in_service
from expansion.model.capacity import add_asset, open_unit
from expansion.model.demand import energy_market
from expansion.model.items import Item, Measure
from expansion.model.ledger import Book, Ledger
from expansion.model.linear import Linear
from expansion.model.owners import Asset
from expansion.timeline.periods import Period

FORWARD, REVERSE = "forward", "reverse"
_Holders = dict[tuple[Period, str], dict[Asset, Linear]]


def add_lines(ledger: Ledger) -> None:
    for name, line in ledger.case.spec.lines.items():
        if not line.enabled:
            continue
        holders: _Holders = defaultdict(dict)
        _add_existing(ledger, name, line, holders)
        _add_reinforcement(ledger, name, holders)
        for (period, direction), parts in holders.items():
            if period in ledger.operated_periods:
                _send(
                    *open_unit(ledger, period, parts, direction), ledger.spec(period).lines[name], direction
                )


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
        limit_in_service(ledger, dotted(("lines", name)), assets, period, 0.0, line.max_new_mw)


def _send(book: Book, size_mw: Linear, line: Line, direction: str) -> None:
    """sent[t] ≤ MW, and (1 − loss rate) × sent[t] arrives."""
    zones = (line.from_zone, line.to_zone) if direction == FORWARD else (line.to_zone, line.from_zone)
    source, sink = (energy_market(book.ledger, zone, book.period) for zone in zones)
    sent = book.quantities("sent_mw")
    arrived = (1 - line.loss_rate) * sent
    book.require("limit", sent <= size_mw)
    book.trade(source, Item.ENERGY_PURCHASES, -sent)
    book.trade(sink, Item.ENERGY, arrived)
    book.measure(Measure.SENT_MW, sent)
    book.measure(Measure.GENERATION_MW, arrived)
    book.measure(Measure.LOSSES_MW, line.loss_rate * sent)
