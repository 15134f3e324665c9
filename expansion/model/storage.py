"""Storage. The level is in deliverable MWh, and on representative days it follows the calendar."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from expansion.arrays import Integers
from expansion.case.case import HOURS_PER_DAY
from expansion.case.schema.resources import Storage
from expansion.model.capacity import Holding, add_resource, open_unit
from expansion.model.demand import energy_market
from expansion.model.finance import Ageing, pay_credits, pay_fixed_costs
from expansion.model.items import Item, Measure
from expansion.model.ledger import Book, Ledger, Market
from expansion.model.linear import Linear
from expansion.model.owners import Asset, Unit
from expansion.model.reserves import offer_reserve


@dataclass(frozen=True)
class _Store:
    """How a store runs. Vintages share their hourly variables if this is equal."""

    efficiency: float
    variable_om_usd_per_mwh: float
    max_reserve_share: float
    ageing: Ageing
    expected_ageing: Ageing
    duration_hours: float | None
    own_energy_mwh: Linear | None
    """Without a fixed duration. Such vintages never pool, or one's power could draw on another's energy."""


def add_storage(ledger: Ledger) -> None:
    for name, keys in ledger.case.spec.storage.items():
        if not keys.enabled:
            continue
        keys_in = {period: ledger.spec(period).storage[name] for period in ledger.periods}
        for period, holdings in add_resource(ledger, "storage", name, keys_in).items():
            pools: dict[_Store, dict[Asset, Linear]] = defaultdict(dict)
            for holding in holdings:
                holding.book.firm_mw = holding.keys.capacity_credit * holding.mw
                pools[_size_energy(holding)][holding.asset] = holding.ageing.derate * holding.mw
            for store, holders in pools.items():
                market = energy_market(ledger, ledger.case.spec.zone_of(keys), period)
                _dispatch(*open_unit(ledger, period, holders), store, market)


def _size_energy(holding: Holding[Storage]) -> _Store:
    """MWh = duration × MW, or a decision of its own."""
    asset, book, keys = holding.asset, holding.book, holding.keys
    if asset.energy_mwh is None:
        duration, first_book = keys.duration_hours, book.ledger.book(asset, asset.decided_in)
        asset.energy_mwh = duration * asset.capacity_mw if duration else first_book.capacity("energy_mwh")
    energy = asset.service_share[book.period] * asset.energy_mwh
    pay_fixed_costs(
        book, holding.spec, keys, energy, keys.capital_cost_usd_per_kwh, keys.fixed_om_usd_per_kwh_year
    )
    return _Store(
        keys.round_trip_efficiency,
        keys.variable_om_usd_per_mwh,
        keys.max_reserve_share / holding.ageing.derate,
        replace(holding.ageing, derate=1.0),
        replace(holding.expected_ageing, derate=1.0),
        keys.duration_hours,
        None if keys.duration_hours else holding.ageing.derate * energy,
    )


def _dispatch(book: Book, power_mw: Linear, store: _Store, market: Market) -> None:
    """charge[t] ≤ MW and discharge[t] + reserve[t] ≤ MW, both after degradation."""
    charge, discharge = book.quantities("charge_mw"), book.quantities("discharge_mw")
    book.require("charge", charge <= power_mw)
    book.require("discharge", discharge + offer_reserve(book, store.max_reserve_share, power_mw) <= power_mw)

    energy_mwh = store.own_energy_mwh or (store.duration_hours or 0.0) * power_mw
    gain_mwh, calendar = store.efficiency * charge - discharge, book.ledger.timeline.calendar
    assert isinstance(book.owner, Unit)
    book.owner.stored_mwh = (
        _cycle(book, gain_mwh, energy_mwh)
        if calendar is None
        else _carry(book, gain_mwh, energy_mwh, calendar)
    )

    book.trade(market, Item.ENERGY, discharge)
    book.trade(market, Item.ENERGY_PURCHASES, -charge)
    book.pay_hourly(Item.VARIABLE_OM, store.variable_om_usd_per_mwh * discharge)
    pay_credits(book, store.ageing, store.expected_ageing, discharge, 0.0)
    book.measure(Measure.GENERATION_MW, discharge)
    book.measure(Measure.CHARGE_MW, charge)
    book.measure(Measure.LOSSES_MW, charge - discharge)


def _cycle(book: Book, gain_mwh: Linear, energy_mwh: Linear) -> Linear:
    """level[t] = level[t−1] + efficiency × charge[t] − discharge[t], and level[t] ≤ MWh.

    The level closes over each run of equally weighted rows: between unequal ones it would create energy.
    """
    level = book.quantities("level_mwh")
    book.require("level", level.equals(level[book.ledger.timeline.previous_in_cycle()] + gain_mwh))
    book.require("energy", level <= energy_mwh)
    return level


def _carry(book: Book, gain_mwh: Linear, energy_mwh: Linear, calendar: Integers) -> Linear:
    """On calendar day d, played by representative day k, the level in hour h is base[d] + swing[k, h].

    swing[k, h] = swing[k, h−1] + efficiency × charge − discharge, from swing[k, 0] at the day's start
    swing[k, h] ≤ top[k], and base[d] + top[k] ≤ MWh
    base[d] + swing[k, 24] = base[d+1] + swing[k', 0], and the last day leads into the first
    """
    timeline, points = book.ledger.timeline, HOURS_PER_DAY + 1
    day_count = len(timeline.days)
    swing = book.quantities("swing_mwh", day_count * points)
    top = book.quantities("top_mwh", day_count)
    base = book.quantities("base_mwh", len(calendar))

    hour_ends = np.flatnonzero(np.arange(len(swing)) % points)
    book.require("swing", swing[hour_ends].equals(swing[hour_ends - 1] + gain_mwh))
    book.require("top", swing <= top[np.arange(len(swing)) // points])
    book.require("energy", base + top[calendar] <= energy_mwh)
    at_start, at_end = (base + swing[calendar * points + hour] for hour in (0, HOURS_PER_DAY))
    book.require("midnight", at_end.equals(at_start[np.roll(np.arange(len(calendar)), -1)]))
    return (
        base[np.repeat(np.arange(len(calendar)), HOURS_PER_DAY)] + swing[hour_ends[timeline.calendar_steps()]]
    )
