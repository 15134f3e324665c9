"""Stores and reservoirs: their sizes, and how they charge, discharge and spill."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from expansion.case import chronology
from expansion.case.document import dotted
from expansion.case.schema.resources import Storage
from expansion.model.capacity import Holding, add_resources, open_unit
from expansion.model.demand import energy_market
from expansion.model.finance import Ageing, pay_credits, pay_fixed_costs
from expansion.model.items import Item, Measure
from expansion.model.ledger import Book, Ledger, Market
from expansion.model.levels import Reservoir
from expansion.model.linear import Linear
from expansion.model.owners import Asset, Owner, Unit
from expansion.model.reserves import credit_capacity, is_planned_hourly, offer_reserve

SPILL_MW = Measure("spill_mw", "spill_mwh", "Inflow that passes the turbines by, per year.")
FIRM_PREFIX = "firm_"
"""Of the variables and rows by which a store counts in an hourly planning reserve."""

_OPERATING_KEYS = (
    "round_trip_efficiency",
    "duration_hours",
    "availability",
    "charge_mw_per_mw",
    "standing_loss_per_hour",
    "min_level",
    "max_level",
    "variable_om_usd_per_mwh",
    "charge_cost_usd_per_mwh",
    "holding_cost_usd_per_mwh_hour",
)
_SITE_KEYS = ("inflow_mw", "min_release_mw", "initial_level_mwh", "set_levels_mwh")
_NOTHING = Linear.of(0.0)


@dataclass(frozen=True)
class _Store:
    """How a store runs. Vintages share their hourly variables if this is equal.

    One with a size of its own never does, or its power could draw on another's energy.
    """

    keys: Storage = field(compare=False)
    operation: tuple[float | str | None, ...]
    max_reserve_share: float
    ageing: Ageing
    expected_ageing: Ageing
    own_energy_mwh: Linear | None
    own_charge_mw: Linear | None
    site_share: Linear | None


@dataclass(frozen=True)
class _Schedule:
    charge_mw: Linear
    discharge_mw: Linear
    spill_mw: Linear
    level_mwh: Linear
    """For each row of the full series."""


def add_storage(ledger: Ledger) -> None:
    for period, holdings in add_resources(ledger, "storage", lambda spec: spec.storage):
        pools: dict[_Store, dict[Asset, Linear]] = defaultdict(dict)
        for holding in holdings:
            credit_capacity(holding, holding.mw)
            pools[_equip(holding)][holding.asset] = holding.ageing.derate * holding.mw
        for store, holders in pools.items():
            market = energy_market(ledger, ledger.case.spec.zone_of(holdings[0].keys), period)
            _dispatch(*open_unit(ledger, period, holders), store, market)


def _equip(holding: Holding[Storage]) -> _Store:
    """A vintage keeps its own keys for life, but the site's are those of the period."""
    now = holding.book.ledger.spec(holding.book.period).storage[holding.asset.name]
    site = {key: getattr(now, key) for key in _SITE_KEYS}
    keys, derate = holding.keys.model_copy(update=site), holding.ageing.derate
    energy_mwh, charge_mw = _size_energy(holding), _size_charging(holding)
    return _Store(
        keys,
        tuple(getattr(keys, key) for key in _OPERATING_KEYS),
        keys.max_reserve_share / derate,
        replace(holding.ageing, derate=1.0),
        replace(holding.expected_ageing, derate=1.0),
        None if keys.duration_hours else derate * energy_mwh,
        None if charge_mw is None else derate * charge_mw,
        _share_site(holding) if any(site.values()) else None,
    )


def _size_energy(holding: Holding[Storage]) -> Linear:
    """MWh = duration × MW, or a decision of its own with min duration × MW ≤ MWh ≤ max duration × MW."""
    asset, book, keys = holding.asset, holding.book, holding.keys
    if asset.energy_mwh is None and keys.duration_hours:
        asset.energy_mwh = keys.duration_hours * asset.capacity_mw
    if asset.energy_mwh is None:
        first_book = book.ledger.book(asset, asset.decided_in)
        asset.energy_mwh = first_book.capacity("energy_mwh")
        if keys.min_duration_hours:
            first_book.require(
                "min_duration", asset.energy_mwh >= keys.min_duration_hours * asset.capacity_mw
            )
        if keys.max_duration_hours:
            first_book.require(
                "max_duration", asset.energy_mwh <= keys.max_duration_hours * asset.capacity_mw
            )
    mwh = asset.service_share[book.period] * asset.energy_mwh
    costs = keys.capital_cost_usd_per_kwh, keys.fixed_om_usd_per_kwh_year, keys.capital_cost_usd_per_kwh_year
    pay_fixed_costs(book, holding.spec, keys, mwh, *costs)
    return mwh


def _size_charging(holding: Holding[Storage]) -> Linear | None:
    """The charging MW in service, where they have a cost and so a size of their own."""
    asset, book, keys = holding.asset, holding.book, holding.keys
    if keys.charge_capital_cost_usd_per_kw is None:
        return None
    if asset.charge_mw is None:
        asset.charge_mw = book.ledger.book(asset, asset.decided_in).capacity("charge_capacity_mw")
    mw = asset.service_share[book.period] * asset.charge_mw
    costs = keys.charge_capital_cost_usd_per_kw, keys.charge_fixed_om_usd_per_kw_year
    pay_fixed_costs(book, holding.spec, keys, mw, *costs)
    return mw


def _share_site(holding: Holding[Storage]) -> Linear:
    """The asset's part of what the case gives outright: inflow, least release, and first and set levels.

    These do not grow with the MW, so they earn a rent. Where the MW are a decision, the vintages buy
    their parts in a market, Σ shares = 1, whose dual tells that rent from the margin on the MW.
    """
    asset, book = holding.asset, holding.book
    whole = 1.0 if asset.role == "candidate" else asset.service_share[book.period]
    if asset.role == "fixed":
        return Linear.of(whole)
    name = f"{dotted(('storage', asset.name))} inflow and given levels"
    market = book.ledger.open(
        Market(
            "ceiling",
            name,
            name,
            book.period,
            "USD/year",
            whole,
            "share",
            is_equality=True,
            listed_in="limits",
        )
    )
    if not market.trades:
        book.ledger.book(Owner(name), book.period).trade(market, Item.BUILD_LIMIT, whole)
    share = book.capacity("site_share")
    book.trade(market, Item.BUILD_LIMIT, -share)
    return share


def _dispatch(book: Book, power_mw: Linear, store: _Store, market: Market) -> None:
    hourly, keys = book.ledger.timeline.hourly, store.keys
    schedule = _schedule(book, power_mw, store, "")
    charge, discharge = schedule.charge_mw, schedule.discharge_mw
    assert isinstance(book.owner, Unit)
    book.owner.stored_mwh = schedule.level_mwh
    if is_planned_hourly(book):
        # What it could give were the reserve called on is a schedule apart from what it does give.
        firm = _schedule(book, power_mw, store, FIRM_PREFIX)
        book.firm_mw = firm.discharge_mw - firm.charge_mw

    book.trade(market, Item.ENERGY, discharge)
    if charge.columns.size:
        book.trade(market, Item.ENERGY_PURCHASES, -charge)
    book.pay_hourly(Item.VARIABLE_OM, hourly(keys.variable_om_usd_per_mwh) * discharge)
    book.pay_hourly(Item.VARIABLE_OM, hourly(keys.charge_cost_usd_per_mwh) * charge)
    book.pay_hourly(Item.VARIABLE_OM, hourly(keys.spill_cost_usd_per_mwh) * schedule.spill_mw)
    if keys.holding_cost_usd_per_mwh_hour:
        case = book.ledger.case
        usd_per_mwh = case.hourly(keys.holding_cost_usd_per_mwh_hour) * chronology.weight_hours(case)
        book.pay(Item.VARIABLE_OM, schedule.level_mwh.dot(usd_per_mwh))
    pay_credits(book, store.ageing, store.expected_ageing, discharge, 0.0)

    book.measure(Measure.GENERATION_MW, discharge)
    book.measure(Measure.CHARGE_MW, charge)
    # What a store gives back of its charge is no new energy. In a closed cycle, that is all that it gives.
    is_closed = not keys.inflow_mw and keys.initial_level_mwh is None
    returned = discharge if is_closed else keys.round_trip_efficiency * charge
    book.measure(Measure.LOSSES_MW, charge - returned)
    if keys.inflow_mw:
        book.tag(keys.tags, discharge - returned)
    if schedule.spill_mw.columns.size:
        book.measure(SPILL_MW, schedule.spill_mw)


def _schedule(book: Book, power_mw: Linear, store: _Store, prefix: str) -> _Schedule:
    """discharge[t] + reserve[t] ≤ availability × MW, after degradation
    the level gains efficiency × charge[t] − discharge[t] + inflow[t] − spill[t] each hour
    level[t] ≥ min_level × MWh + spinning_hours × reserve[t]
    """
    timeline, keys = book.ledger.timeline, store.keys
    charge = (
        book.quantities(f"{prefix}charge_mw")
        if keys.charge_mw_per_mw
        else Linear.of(np.zeros(timeline.steps))
    )
    discharge = book.quantities(f"{prefix}discharge_mw")
    if keys.charge_mw_per_mw:
        book.require(f"{prefix}charge", charge <= _room_to_charge(book, power_mw, discharge, store))
    reserve = _NOTHING if prefix else offer_reserve(book, store.max_reserve_share, power_mw)
    book.require(f"{prefix}discharge", discharge + reserve <= timeline.hourly(keys.availability) * power_mw)

    energy_mwh = store.own_energy_mwh or (keys.duration_hours or 0.0) * power_mw
    reservoir = Reservoir(book, keys, energy_mwh, store.site_share or _NOTHING, prefix)
    inflow, spill = _inflow_and_spill(reservoir, discharge)
    level = reservoir.level(
        keys.round_trip_efficiency * charge - discharge + inflow - spill,
        book.ledger.spec(book.period).reserves.spinning_hours * reserve,
    )
    return _Schedule(charge, discharge, spill, level)


def _room_to_charge(book: Book, power_mw: Linear, discharge: Linear, store: _Store) -> Linear:
    """charge[t] ≤ charge_mw_per_mw × MW, or the charging MW that were built.

    A credit on discharge would pay a store to charge and discharge at full power at once. So a store with
    a credit shares each step between the two, as a real one must.
    """
    if store.own_charge_mw:
        return store.own_charge_mw
    idle_mw = power_mw - discharge if store.expected_ageing.ptc_usd_per_mwh else power_mw
    return book.ledger.timeline.hourly(store.keys.charge_mw_per_mw) * idle_mw


def _inflow_and_spill(reservoir: Reservoir, discharge: Linear) -> tuple[Linear, Linear]:
    """spill[t] ≤ inflow[t] + min_release[t], and discharge[t] + spill[t] ≥ min_release[t].

    Were spill unlimited, a store could buy power at a negative price only to pour it away.
    """
    book, keys, prefix = reservoir.book, reservoir.keys, reservoir.prefix
    if not keys.inflow_mw and not keys.min_release_mw:
        return _NOTHING, _NOTHING
    inflow_mw, release_mw = map(book.ledger.timeline.hourly, (keys.inflow_mw, keys.min_release_mw))
    spill = book.quantities(f"{prefix}spill_mw")
    book.require(f"{prefix}spill", spill <= (inflow_mw + release_mw) * reservoir.site_share)
    if keys.min_release_mw:
        is_released = discharge + spill >= release_mw * reservoir.site_share
        book.require(f"{prefix}min_release", is_released, reservoir.case_key("min_release_mw"))
    return inflow_mw * reservoir.site_share, spill
