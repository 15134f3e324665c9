"""The tables about hours, markets and the system as a whole."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from expansion.arrays import Floats
from expansion.case.consistency import REINFORCEMENT_SUFFIX
from expansion.model.demand import SERVED_MW, consumers, energy_market
from expansion.model.items import TRANSFER_ITEMS, Measure
from expansion.model.ledger import Ledger, Listing, Market
from expansion.model.owners import Unit
from expansion.results.accounts import Account, Outcome
from expansion.results.bills import bill_per_mwh
from expansion.results.columns import from_blocks, from_rows
from expansion.results.prices import market_duals
from expansion.results.stored_energy import stored_energy_values
from expansion.timeline.periods import Period


def prices_table(outcome: Outcome) -> pd.DataFrame:
    ledger, timeline, quantities = outcome.ledger, outcome.ledger.timeline, outcome.quantities
    stamps = ledger.case.timestamps
    texts = None if stamps is None else [stamp.isoformat() for stamp in stamps[timeline.rows]]
    timestamps = texts and pa.array(texts, pa.large_string())
    reserves = [market for market in ledger.markets.values() if market.kind == "spinning_reserve"]
    blocks = []
    for period in ledger.periods:
        everyone = consumers(ledger, period).values()
        for name, zone in ledger.case.spec.zones.items():
            loads = [each for each in everyone if each.zone == name]
            bought = [
                outcome.prices[market.key]
                for market in reserves
                if any(trade.owner in loads for trade in market.trades)
            ]
            blocks.append(
                {
                    "period": period.year,
                    "step": np.arange(timeline.steps),
                    "timestamp": timestamps,
                    "weight_hours": timeline.weight_hours,
                    "zone": name,
                    "price_usd_per_mwh": outcome.prices[energy_market(ledger, name, period).key],
                    "load_mw": sum(each.load_mw.at(quantities) for each in loads),
                    "unserved_mw": sum(each.unserved_mw.at(quantities) for each in loads),
                    "spinning_reserve_usd_per_mwh": sum(bought) if bought else None,
                    "served_mw": sum(each.served_mw.at(quantities) for each in loads),
                    "carrier": zone.carrier,
                }
            )
    return from_blocks("prices", blocks)


def _unit_measures(outcome: Outcome, measure: Measure) -> Iterator[tuple[Period, Unit, Floats]]:
    for period in outcome.ledger.periods:
        for book, amount in outcome.ledger.measured(period, measure).items():
            if isinstance(book.owner, Unit):
                yield period, book.owner, amount.at(outcome.quantities)


def dispatch_table(outcome: Outcome) -> pd.DataFrame:
    steps = np.arange(outcome.ledger.timeline.steps)
    outputs: dict[tuple[int | None, str], Floats] = defaultdict(lambda: np.zeros(len(steps)))
    for measure, sign in ((Measure.GENERATION_MW, 1.0), (Measure.CHARGE_MW, -1.0)):
        for period, unit, mw in _unit_measures(outcome, measure):
            if unit.kind != "line":
                outputs[period.year, unit.name] += sign * mw
    blocks = (
        {"period": year, "step": steps, "resource": name, "output_mw": mw}
        for (year, name), mw in outputs.items()
    )
    return from_blocks("dispatch", blocks)


def flows_table(outcome: Outcome) -> pd.DataFrame:
    blocks: dict[tuple[Period, str], dict[str, Any]] = {}
    for period, unit, mw in _unit_measures(outcome, Measure.SENT_MW):
        line = unit.name.removesuffix(REINFORCEMENT_SUFFIX)
        idle = {"period": period.year, "step": np.arange(len(mw)), "forward_mw": 0.0, "reverse_mw": 0.0}
        block = blocks.setdefault((period, line), idle | {"line": line})
        block[f"{unit.part}_mw"] = mw
    return from_blocks("flows", blocks.values())


def conversions_table(outcome: Outcome) -> pd.DataFrame:
    steps = np.arange(outcome.ledger.timeline.steps)
    outputs: dict[tuple[int | None, str, str], Floats] = defaultdict(lambda: np.zeros(len(steps)))
    for entry in outcome.ledger.entries:
        is_converter = isinstance(entry.owner, Unit) and entry.owner.kind == "converter"
        if is_converter and entry.market and entry.market.kind == "energy":
            outputs[entry.period.year, entry.owner.name, entry.market.name] += entry.amount.at(
                outcome.quantities
            )
    blocks = (
        {"period": year, "step": steps, "resource": name, "zone": zone, "output_mw": mw}
        for (year, name, zone), mw in outputs.items()
    )
    return from_blocks("conversions", blocks)


def storage_table(outcome: Outcome) -> pd.DataFrame:
    hours = np.arange(outcome.ledger.case.hours)
    levels: dict[tuple[int | None, str], Floats] = defaultdict(lambda: np.zeros(len(hours)))
    for period, unit, _ in _unit_measures(outcome, Measure.CHARGE_MW):
        assert unit.stored_mwh is not None
        levels[period.year, unit.name] += unit.stored_mwh.at(outcome.quantities)
    values = stored_energy_values(outcome)
    blocks = (
        {
            "period": year,
            "hour": hours,
            "resource": name,
            "level_mwh": mwh,
            "value_usd_per_mwh": values.get((year, name)),
        }
        for (year, name), mwh in levels.items()
    )
    return from_blocks("storage", blocks)


def listed_markets(ledger: Ledger, listing: Listing) -> list[Market]:
    """In the order of their table."""
    markets = [market for market in ledger.markets.values() if market.listed_in == listing]
    return sorted(markets, key=lambda market: market.key[1] or 0)


def markets_table(outcome: Outcome, listing: Listing) -> pd.DataFrame:
    return from_rows(
        listing, (_market_row(outcome, each) for each in listed_markets(outcome.ledger, listing))
    )


def _market_row(outcome: Outcome, market: Market) -> dict[str, Any]:
    weights = outcome.ledger.timeline.weight_hours if market.is_hourly else None
    slack = float(np.average(market.relation().slack.at(outcome.quantities), weights=weights))
    return {
        "period": market.key[1],
        "policy": market.name,
        "limit": market.limit,
        "level": market.level(slack, outcome.quantities),
        "shadow_price": float(np.average(outcome.prices[market.key], weights=weights)),
        "unit": market.price_unit,
        "limit_unit": market.limit_unit,
        "key": market.case_key,
    }


def is_in_market_prices(market: Market) -> bool:
    """Energy prices are in `prices`, and a single listed price is in its listing."""
    return market.kind != "energy" and (market.is_hourly or market.row_count > 1 or not market.listed_in)


def market_prices_table(outcome: Outcome) -> pd.DataFrame:
    blocks = []
    for market in filter(is_in_market_prices, outcome.ledger.markets.values()):
        prices = outcome.prices[market.key]
        index = np.flatnonzero(prices)
        names = {"period": market.key[1], "market": market.name, "key": market.case_key}
        blocks.append(names | {"index": index, "price": prices[index], "unit": market.price_unit})
    return from_blocks("market_prices", blocks)


def totals_table(outcome: Outcome) -> pd.DataFrame:
    return from_rows("totals", (_totals_row(outcome, period) for period in outcome.ledger.periods))


def _totals_row(outcome: Outcome, period: Period) -> dict[str, Any]:
    system = outcome.system_account(period)
    loads = [each for each in consumers(outcome.ledger, period).values() if each.is_electric]
    served_mwh = system.total(SERVED_MW)
    bill = bill_per_mwh(Account.sum((1.0, outcome.accounts[each, period]) for each in loads).usd, served_mwh)
    return {
        "period": period.year,
        "years": period.years,
        "weight_years": period.weight_years,
        "total_cost_usd": -system.net(),
        "resource_cost_usd": system.net(TRANSFER_ITEMS) - system.net(),
        "emissions_t": system.total(Measure.EMISSIONS_T),
        "load_mwh": system.total(Measure.LOAD_MW),
        "unserved_mwh": system.total(Measure.UNSERVED_MW),
        "load_weighted_price_usd_per_mwh": bill.get("bill_energy_usd_per_mwh"),
        "co2_price_usd_per_t": _co2_price(outcome, period),
        "served_mwh": served_mwh,
    } | bill


def _co2_price(outcome: Outcome, period: Period) -> float:
    ledger = outcome.ledger
    price = ledger.spec(period).policy.carbon_price_usd_per_t
    for market in ledger.markets.values():
        if market.price_unit == "USD/t" and market.period in (period, None):
            years = 1 if market.period else period.years
            price += market_duals(ledger, market, outcome.prices).item() * years / period.weight_years
    return price
