"""The one place where duals become prices, and prices duals."""

import numpy as np

from expansion.arrays import Floats
from expansion.model.ledger import Ledger, Market, MarketKey

Prices = dict[MarketKey, Floats]


def dual_per_price(ledger: Ledger, market: Market) -> Floats:
    """A dual is the price × the hours that its step stands for × the discounted years of its period.

    So prices are undiscounted, but for a market over all periods, whose price is that of the first year.
    """
    hours = ledger.timeline.weight_hours if market.is_hourly else np.ones(market.row_count)
    return hours * (market.period.weight_years if market.period else 1.0)


def prices_from_duals(ledger: Ledger, duals: Floats) -> Prices:
    return {
        block.key: duals[rows] / dual_per_price(ledger, block) + 0.0
        for block, rows in ledger.row_blocks()
        if isinstance(block, Market)
    }


def market_duals(ledger: Ledger, market: Market, prices: Prices) -> Floats:
    return prices[market.key] * dual_per_price(ledger, market)


def duals_from_prices(ledger: Ledger, prices: Prices) -> Floats:
    """A dual for every row; those of owners' own constraints are 0."""
    return np.concatenate(
        [
            market_duals(ledger, block, prices)
            if isinstance(block, Market)
            else np.zeros(rows.stop - rows.start)
            for block, rows in ledger.row_blocks()
        ]
    )
