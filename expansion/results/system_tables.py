"""The tables about hours, markets and the system as a whole."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from expansion.arrays import Floats
from expansion.case.consistency import REINFORCEMENT_SUFFIX
from expansion.model.demand import energy_market
from expansion.model.items import TRANSFER_ITEMS, Item, Measure
from expansion.model.ledger import Ledger, Listing, Market
from expansion.model.owners import Unit
from expansion.results.accounts import Outcome
from expansion.results.columns import from_blocks, from_rows
from expansion.results.prices import market_duals
from expansion.timeline.periods import Period


def prices_table(outcome: Outcome) -> pd.DataFrame:
    ledger, timeline = outcome.ledger, outcome.ledger.timeline
    stamps = ledger.case.timestamps
    timestamps = None if stamps is None else [stamp.isoformat() for stamp in stamps[timeline.rows]]
    reserves = {
        (trade.owner, trade.period): outcome.prices[market.key]
        for market in ledger.markets.values()
        if market.kind == "spinning_reserve"
        for trade in market.trades
    }
    return from_blocks(
        "prices",
        (
            {
                "period": period.year,
                "step": np.arange(timeline.steps),
                "timestamp": timestamps,
                "weight_hours": timeline.weight_hours,
                "zone": zone,
                "price_usd_per_mwh": outcome.prices[energy_market(ledger, zone, period).key],
                "load_mw": book.measures[Measure.LOAD_MW].at(outcome.quantities),
                "unserved_mw": book.measures[Measure.UNSERVED_MW].at(outcome.quantities),
                "spinning_reserve_usd_per_mwh": reserves.get((book.owner, period), np.nan),
            }
            for period in ledger.periods
            for zone, book in zip(
                ledger.case.spec.zones, ledger.measured(period, Measure.LOAD_MW), strict=True
            )
        ),
    )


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
        block = blocks.setdefault(
            (period, line), {"period": period.year, "step": np.arange(len(mw)), "line": line}
        )
        block[f"{unit.part}_mw"] = mw
    return from_blocks("flows", blocks.values())


def storage_table(outcome: Outcome) -> pd.DataFrame:
    hours = np.arange(outcome.ledger.case.hours)
    levels: dict[tuple[int | None, str], Floats] = defaultdict(lambda: np.zeros(len(hours)))
    for period, unit, _ in _unit_measures(outcome, Measure.CHARGE_MW):
        assert unit.stored_mwh is not None
        levels[period.year, unit.name] += unit.stored_mwh.at(outcome.quantities)
    blocks = (
        {"period": year, "hour": hours, "resource": name, "level_mwh": mwh}
        for (year, name), mwh in levels.items()
    )
    return from_blocks("storage", blocks)


def markets_table(outcome: Outcome, listing: Listing) -> pd.DataFrame:
    markets = [market for market in outcome.ledger.markets.values() if market.listed_in == listing]
    markets.sort(key=lambda market: market.key[1] or 0)
    return from_rows("policies", (_market_row(outcome, market) for market in markets))


def _market_row(outcome: Outcome, market: Market) -> dict[str, Any]:
    weights = outcome.ledger.timeline.weight_hours if market.is_hourly else None
    slack = float(np.average(market.relation().slack.at(outcome.quantities), weights=weights))
    return {
        "period": market.key[1],
        "policy": market.name,
        "limit": market.limit,
        "level": market.limit - slack / market.slack_per_limit if market.slack_per_limit else None,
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
    served_mwh = system.total(Measure.LOAD_MW) - system.total(Measure.UNSERVED_MW)
    consumers = outcome.ledger.measured(period, Measure.LOAD_MW)
    paid_usd = -sum(outcome.accounts[book.owner, period].net([Item.ENERGY_PURCHASES]) for book in consumers)
    return {
        "period": period.year,
        "years": period.years,
        "weight_years": period.weight_years,
        "total_cost_usd": -system.net(),
        "resource_cost_usd": system.net(TRANSFER_ITEMS) - system.net(),
        "emissions_t": system.total(Measure.EMISSIONS_T),
        "load_mwh": system.total(Measure.LOAD_MW),
        "unserved_mwh": system.total(Measure.UNSERVED_MW),
        "load_weighted_price_usd_per_mwh": paid_usd / served_mwh if served_mwh > 0 else None,
        "co2_price_usd_per_t": _co2_price(outcome, period),
    }


def _co2_price(outcome: Outcome, period: Period) -> float:
    ledger = outcome.ledger
    price = ledger.spec(period).policy.carbon_price_usd_per_t
    for market in ledger.markets.values():
        if market.price_unit == "USD/t" and market.period in (period, None):
            years = 1 if market.period else period.years
            price += market_duals(ledger, market, outcome.prices).item() * years / period.weight_years
    return price


def quantities_table(ledger: Ledger, quantities: Floats) -> pd.DataFrame:
    blocks = []
    for variable in ledger.variables:
        values, (name, vintage, year, quantity) = quantities[variable.columns], variable.key
        if values.any():
            index = np.flatnonzero(values)
            block = {"period": year, "resource": name, "vintage": vintage, "quantity": quantity}
            blocks.append(block | {"index": index, "value": values[index]})
    return from_blocks("quantities", blocks)
