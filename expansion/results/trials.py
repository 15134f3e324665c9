"""What one MW of each asset earns. Where there is none, a trial MW is dispatched against the prices.

Its reduced cost in the LP would not do: that is not unique, and understates the loss.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from expansion.arrays import Floats
from expansion.model.build import build_ledger
from expansion.model.items import FIXED_ITEMS, Item, Measure
from expansion.model.ledger import Ledger, Market
from expansion.model.owners import Asset, AssetKey, Unit
from expansion.results.accounts import Account, Outcome
from expansion.results.prices import Prices, duals_from_prices, market_duals
from expansion.solving.highs import NoOptimum, Solver
from expansion.solving.job import Job
from expansion.solving.optimise import program_of
from expansion.timeline.periods import Period

LEAST_MW = 1e-6
"""Less capacity than this is the solver's rounding."""
_TIE_BREAK_USD_PER_MWH = 1e-6
_TIE_BREAK_SHARE = 1e-8

_PerMw = dict[AssetKey, dict[Period, Account]]


def accounts_per_mw(outcome: Outcome, capacities_mw: Mapping[Asset, float]) -> _PerMw:
    """An asset without MW whose own operating limits cannot be met has no accounts."""
    per_mw = {
        asset.key: {
            period: Account.sum([(1 / mw, account)]) for period, account in outcome.accounts_of(asset).items()
        }
        for asset, mw in capacities_mw.items()
        if mw
    }
    absent = {asset.key for asset, mw in capacities_mw.items() if not mw}
    buyers = {entry.owner for entry in outcome.ledger.entries if entry.item == Item.HOST_PLANT}
    retrofits = {asset.key for asset in capacities_mw if asset in buyers} & absent
    per_mw |= _trial_accounts(outcome, absent - retrofits)
    return per_mw | _trial_accounts(_at_hosts_cost(outcome, per_mw), retrofits)


def _at_hosts_cost(outcome: Outcome, per_mw: _PerMw) -> Outcome:
    """With each host's rent at what its cheapest MW would give up, or would cost to have.

    While nothing is let, the dual may be anywhere below that, and would flatter a retrofit.
    """
    prices = dict(outcome.prices)
    for market in outcome.ledger.markets.values():
        costs = []
        for trade in market.trades if market.kind == "host" else ():
            host = trade.owner
            if trade.item == Item.RETROFIT_RENT and isinstance(host, Asset) and host.key in per_mw:
                account = per_mw[host.key][trade.period]
                is_there = host.capacity_mw.at(outcome.quantities).item() >= LEAST_MW
                margin = account.net() if is_there else max(account.net(), 0.0)
                costs.append((margin - account.net(FIXED_ITEMS)) / host.service_share[trade.period])
        if costs:
            prices[market.key] = np.maximum(prices[market.key], min(costs))
    return replace(outcome, prices=prices)


def _trial_accounts(outcome: Outcome, assets: Collection[AssetKey]) -> _PerMw:
    if not assets:
        return {}
    ledger = build_ledger(outcome.ledger.case, outcome.ledger.timeline, only=assets)
    try:
        trial = Outcome(ledger, _best_response(ledger, outcome), outcome.prices)
    except NoOptimum as stop:
        if not stop.failure.startswith("infeasible"):
            raise
        singles = [_trial_accounts(outcome, [asset]) for asset in assets] if len(assets) > 1 else []
        return {key: found for single in singles for key, found in single.items()}
    return {asset.key: trial.accounts_of(asset) for asset in ledger.assets}


def _best_response(ledger: Ledger, outcome: Outcome) -> Floats:
    """With markets priced rather than enforced, the LP falls apart into each owner's most profitable plan."""
    quantities = np.zeros(ledger.column_count)
    quantities[[asset.capacity_mw.columns.item() for asset in ledger.assets]] = 1.0
    is_free = quantities == 0
    is_own_row = np.concatenate(
        [
            np.full(rows.stop - rows.start, not isinstance(block, Market))
            for block, rows in ledger.row_blocks()
        ]
    )
    costs = ledger.expected_costs() + _tie_breaks(ledger, outcome.prices)
    program = replace(program_of(ledger, Job()), costs=costs).priced(
        duals_from_prices(ledger, outcome.prices)
    )
    solver = Solver(program.restricted(is_own_row, is_free, quantities), dual_feasibility_tolerance=1e-9)
    quantities[is_free] = solver.run().quantities
    return quantities


def _tie_breaks(ledger: Ledger, prices: Prices) -> Floats:
    """A generator runs when the price just covers its cost; stores and lines then stay idle.

    Reserve and rent come second to other income. So the accounts do not depend on the path of the solver.
    """
    costs = np.zeros(ledger.column_count)
    for period in ledger.periods:
        for book, output in ledger.measured(period, Measure.GENERATION_MW).items():
            assert isinstance(book.owner, Unit)
            sign = -1.0 if book.owner.kind == "generator" else 1.0
            yearly = ledger.annual(output) * (sign * _TIE_BREAK_USD_PER_MWH * period.weight_years)
            np.add.at(costs, yearly.columns, yearly.coefficients)
    for market in ledger.markets.values():
        for trade in market.trades if market.kind in ("spinning_reserve", "host") else ():
            income = trade.amount * (_TIE_BREAK_SHARE * market_duals(ledger, market, prices))
            np.add.at(costs, income.columns, income.coefficients)
    return costs
