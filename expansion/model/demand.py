"""Consumers, lost load and each zone's energy balance."""

from expansion.arrays import Floats
from expansion.case.consistency import LOAD_PREFIX
from expansion.case.document import dotted
from expansion.case.loads import divided_load_mw
from expansion.case.schema.spec import Spec
from expansion.model.flexible_loads import drop, shift
from expansion.model.items import Item, Measure
from expansion.model.ledger import Book, Ledger, Market
from expansion.model.linear import Linear
from expansion.model.owners import Consumer
from expansion.timeline.periods import Period

SERVED_MW = Measure("served_mw")
"""Like `Measure.LOAD_MW` and `Measure.UNSERVED_MW`, it is kept for electricity alone."""


def energy_market(ledger: Ledger, zone: str, period: Period) -> Market:
    """Σ supply[t] − Σ use[t] = 0. It is an equality, so prices may be negative."""
    case_key = dotted(("zones", zone, "load"))
    return ledger.open(Market("energy", zone, case_key, period, "USD/MWh", is_equality=True, is_hourly=True))


def value_of_lost_load(spec: Spec, zone: str) -> float:
    return spec.zones[zone].value_of_lost_load_usd_per_mwh or spec.value_of_lost_load_usd_per_mwh


def consumers(ledger: Ledger, period: Period) -> dict[Book, Consumer]:
    """Zone by zone: the firm load, then each flexible load."""
    return {book: book.owner for book in ledger.books(period) if isinstance(book.owner, Consumer)}


def consumer_name(zone: str, flexible_load: str | None) -> str:
    return LOAD_PREFIX + zone + (f":{flexible_load}" if flexible_load else "")


def add_demand(ledger: Ledger) -> None:
    for period in ledger.operated_periods:
        spec = ledger.spec(period)
        for zone in spec.zones:
            for part, load_mw in divided_load_mw(spec, zone, ledger.timeline.hourly).items():
                _add_consumer(ledger, period, zone, part, load_mw)


def _add_consumer(ledger: Ledger, period: Period, zone: str, part: str | None, load_mw: Floats) -> None:
    """served[t] = load[t] − unserved[t] − response[t], and the consumer bears the value of lost load.

    unserved[t] + what the response takes out of the hour ≤ load[t]
    """
    spec = ledger.spec(period)
    keys, flexible = spec.zones[zone], spec.flexible_loads[part] if part else None
    consumer = Consumer(
        consumer_name(zone, part), zone=zone, is_electric=keys.is_electric, load_mw=Linear.of(load_mw)
    )
    book, market = ledger.book(consumer, period), energy_market(ledger, zone, period)
    unserved = less = more = Linear.of(0.0 * load_mw)
    price = flexible.drop_above_usd_per_mwh if flexible else None
    if price is not None:
        less = drop(book, price)
    elif flexible:
        less, more = shift(book, flexible, load_mw)
    if spec.allow_lost_load and keys.load and price is None:
        unserved = book.quantities("unserved_mw")
        book.pay_hourly(Item.LOST_LOAD, value_of_lost_load(spec, zone) * unserved)
    if (unserved + less).columns.size:
        book.require("lost_load", unserved + less <= load_mw)
    consumer.unserved_mw, consumer.served_mw = unserved, load_mw - unserved - less + more
    book.trade(market, Item.ENERGY_PURCHASES, -consumer.served_mw)
    if keys.fixed_supply_mw and not flexible:
        book.trade(market, Item.ENERGY, ledger.timeline.hourly(keys.fixed_supply_mw))
    if keys.is_electric:
        book.measure(Measure.LOAD_MW, load_mw)
        book.measure(Measure.UNSERVED_MW, unserved)
        book.measure(SERVED_MW, consumer.served_mw)
