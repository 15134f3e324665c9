"""Whether an owner could gain at the prices by running differently, one hour at a time."""

from collections import defaultdict

import numpy as np

from expansion.arrays import Floats
from expansion.model.items import NOTIONAL_ITEMS
from expansion.model.owners import Owner
from expansion.results.accounts import Outcome
from expansion.timeline.periods import Period


def gain_per_unit(outcome: Outcome) -> Floats:
    """What a unit of each variable earns at the prices, less what it costs, as its investor counts them."""
    gain, is_myopic = np.zeros(outcome.ledger.column_count), outcome.ledger.case.spec.time.myopic
    for entry in outcome.ledger.entries:
        if entry.market or is_myopic or entry.item not in NOTIONAL_ITEMS:
            decided_in = (entry.market and entry.market.period) or entry.period
            outcome.as_seen_in(decided_in, entry.amount).add_to(gain, outcome.worth_of(entry))
    return gain


def forgone_usd(outcome: Outcome, gains: Floats) -> dict[tuple[Owner, Period], float]:
    """What each owner would gain by moving its quantities singly, each as far as its own limits allow.

    An optimal dispatch leaves nothing. A quantity without a limit moves by its largest value, or by 1.
    """
    rooms = _room(outcome, gains)
    forgone: dict[tuple[Owner, Period], float] = defaultdict(float)
    for variable in outcome.ledger.variables:
        if not variable.is_capacity:
            room, largest = rooms[variable.columns], outcome.quantities[variable.columns].max(initial=1.0)
            moves = np.where(room == np.inf, largest, np.maximum(room, 0.0))
            forgone[variable.owner, variable.period] += float((np.abs(gains[variable.columns]) * moves).sum())
    return forgone


def _room(outcome: Outcome, gains: Floats) -> Floats:
    """How far each quantity can move alone in the direction in which it gains."""
    room = np.where(gains < 0, outcome.quantities, np.inf)
    for constraint in outcome.ledger.constraints:
        relation, rows = constraint.relation, constraint.relation.slack
        if relation.is_equality:
            room[rows.columns] = 0.0
            continue
        use = -rows.coefficients * np.sign(gains[rows.columns])
        row, term = np.nonzero(use > 0)
        np.minimum.at(room, rows.columns[row, term], rows.at(outcome.quantities)[row] / use[row, term])
    return room
