"""Load, lost load and each zone's energy balance."""

from expansion.case.consistency import LOAD_PREFIX
from expansion.case.document import dotted
from expansion.model.items import Item, Measure
from expansion.model.ledger import Ledger, Market
from expansion.model.owners import Owner
from expansion.timeline.periods import Period


def energy_market(ledger: Ledger, zone: str, period: Period) -> Market:
    """Σ supply[t] − Σ use[t] = 0. It is an equality, so prices may be negative."""
    return ledger.open(Market("energy", zone, dotted(("zones", zone, "load")), period, "USD/MWh"))


def add_demand(ledger: Ledger) -> None:
    """Consumers take load[t] − unserved[t], with unserved[t] ≤ load[t], and bear the value of lost load."""
    for period in ledger.operated_periods:
        spec = ledger.spec(period)
        for name, zone in spec.zones.items():
            book = ledger.book(Owner(LOAD_PREFIX + name), period)
            load = ledger.timeline.hourly(zone.load) * zone.load_scale
            unserved = book.quantities("unserved_mw")
            book.require("lost_load", unserved <= load)
            book.trade(energy_market(ledger, name, period), Item.ENERGY_PURCHASES, unserved - load)
            book.pay_hourly(Item.LOST_LOAD, spec.value_of_lost_load_usd_per_mwh * unserved)
            book.measure(Measure.LOAD_MW, load)
            book.measure(Measure.UNSERVED_MW, unserved)
