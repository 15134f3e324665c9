"""Whether an owner could gain at the prices by running differently, one hour at a time."""

from collections import defaultdict

import numpy as np

from expansion.arrays import Floats
from expansion.model.owners import Owner
from expansion.results.accounts import Outcome
from expansion.results.prices import market_duals
from expansion.timeline.periods import Period


def forgone_usd(outcome: Outcome) -> dict[tuple[Owner, Period], float]:
    """What each owner would gain by moving its quantities singly, each as far as its own limits allow.

    An optimal dispatch leaves nothing. Gains that need several hours to move together are not seen.
    """
    gain_per_unit = _gain_per_unit(outcome)
    room = _room(outcome, np.sign(gain_per_unit))
    gains = np.abs(gain_per_unit) * np.where(gain_per_unit == 0, 0.0, room)
    forgone: dict[tuple[Owner, Period], float] = defaultdict(float)
    for variable in outcome.ledger.variables:
        if not variable.is_capacity:
            forgone[variable.owner, variable.period] += float(gains[variable.columns].sum())
    return forgone


def _gain_per_unit(outcome: Outcome) -> Floats:
    ledger = outcome.ledger
    gain = -ledger.expected_costs()
    for market in ledger.markets.values():
        duals = market_duals(ledger, market, outcome.prices)
        for trade in market.trades:
            income = trade.amount * duals
            np.add.at(gain, income.columns, income.coefficients)
    return gain


def _room(outcome: Outcome, directions: Floats) -> Floats:
    """How far each quantity can move alone in its direction."""
    room = np.where(directions < 0, outcome.quantities, np.inf)
    for constraint in outcome.ledger.constraints:
        relation, rows = constraint.relation, constraint.relation.slack
        if relation.is_equality:
            room[rows.columns] = 0.0
            continue
        use = -rows.coefficients * directions[rows.columns]
        row, term = np.nonzero(use > 0)
        np.minimum.at(room, rows.columns[row, term], rows.at(outcome.quantities)[row] / use[row, term])
    return np.maximum(room, 0.0)
