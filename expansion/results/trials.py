"""What one MW of an unbuilt asset would earn, dispatched against the prices.

Its reduced cost in the LP would not do: that is not unique, and understates the loss.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from expansion.arrays import Floats
from expansion.model.build import build_ledger
from expansion.model.items import Measure
from expansion.model.ledger import Ledger, Market
from expansion.model.owners import AssetKey, Unit
from expansion.results.accounts import Account, Outcome
from expansion.results.prices import duals_from_prices
from expansion.solve.highs import NoOptimum, Solver
from expansion.solve.job import Job
from expansion.solve.optimise import program_of
from expansion.timeline.periods import Period

_TIE_BREAK_USD_PER_MWH = 1e-6


def trial_accounts(outcome: Outcome, assets: Collection[AssetKey]) -> dict[AssetKey, dict[Period, Account]]:
    """Accounts per MW. An asset whose own operating limits cannot be met has none."""
    if not assets:
        return {}
    ledger = build_ledger(outcome.ledger.case, outcome.ledger.timeline, only=assets)
    try:
        accounts = Outcome(ledger, _best_response(ledger, outcome), outcome.prices).accounts
    except NoOptimum as stop:
        if not stop.failure.startswith("infeasible"):
            raise
        singles = [trial_accounts(outcome, [asset]) for asset in assets] if len(assets) > 1 else []
        return {key: found for single in singles for key, found in single.items()}
    return {
        asset.key: {
            period: accounts[asset, period] for period in ledger.periods if (asset, period) in accounts
        }
        for asset in ledger.assets
    }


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
    costs = sum((ledger.costs(decided_in=period) for period in ledger.periods), _tie_breaks(ledger))
    program = replace(program_of(ledger, Job()), costs=costs).priced(
        duals_from_prices(ledger, outcome.prices)
    )
    solver = Solver(program.restricted(is_own_row, is_free, quantities), dual_feasibility_tolerance=1e-9)
    quantities[is_free] = solver.run().quantities
    return quantities


def _tie_breaks(ledger: Ledger) -> Floats:
    """A generator runs when the price just covers its cost; stores and lines then stay idle."""
    costs = np.zeros(ledger.column_count)
    for period in ledger.periods:
        for book, output in ledger.measured(period, Measure.GENERATION_MW).items():
            assert isinstance(book.owner, Unit)
            sign = -1.0 if book.owner.kind == "generator" else 1.0
            yearly = ledger.annual(output) * (sign * _TIE_BREAK_USD_PER_MWH * period.weight_years)
            np.add.at(costs, yearly.columns, yearly.coefficients)
    return costs
