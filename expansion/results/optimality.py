"""How near the quantities and the duals are to an optimum of the LP as the ledger states it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from expansion.arrays import Floats
from expansion.model.owners import Owner, Unit
from expansion.results.accounts import Outcome
from expansion.results.prices import market_duals
from expansion.timeline.periods import Period


@dataclass(frozen=True)
class Optimality:
    """For min c·x with A x ≥ b or = b and x ≥ 0, the duals y and the reduced costs z = c − Aᵀy."""

    relative_gap: float
    """|c·x − b·y| / (1 + |c·x|)"""
    primal_residual: float
    """The most by which x breaks a row or a bound, over 1 + the largest |b|."""
    dual_residual: float
    """The most by which z, or y on an inequality, is negative, over 1 + the largest |c|."""


def reduced_costs(outcome: Outcome, gain_per_unit: Floats) -> Floats:
    """What a unit of each variable costs, after its income and the duals of its owner's own rows."""
    costs = -gain_per_unit
    for constraint, duals in outcome.constraint_duals():
        outcome.as_seen_in(constraint.period, constraint.relation.slack).add_to(costs, -duals)
    return costs


def optimality_of(outcome: Outcome, reduced: Floats, objective_usd: float) -> Optimality:
    """The gap is c·x − b·y = y·(A x − b) + z·x. A myopic run's is the sum of those of its periods' LPs."""
    ledger, quantities = outcome.ledger, outcome.quantities
    gap_usd = breach = wrong_sign = largest_bound = 0.0
    rows = [
        *(
            (each.relation.is_equality, [each.relation.slack], duals)
            for each, duals in outcome.constraint_duals()
        ),
        *(
            (
                each.is_equality,
                [trade.amount for trade in each.trades],
                market_duals(ledger, each, outcome.prices),
            )
            for each in ledger.markets.values()
        ),
    ]
    for is_equality, amounts, duals in rows:
        slack = sum((amount.at(quantities) for amount in amounts), np.zeros(1))
        gap_usd += float((slack * duals).sum())
        breach = max(breach, (np.abs(slack) if is_equality else -slack).max())
        wrong_sign = max(wrong_sign, 0.0 if is_equality else -duals.min())
        largest_bound = max(largest_bound, np.abs(sum(amount.constants for amount in amounts)).max())
    for variable in ledger.variables:
        values, costs = quantities[variable.columns], reduced[variable.columns]
        if variable.fixed_at is None:
            gap_usd += float((values * costs).sum())
            breach, wrong_sign = max(breach, -values.min()), max(wrong_sign, -costs.min())
        else:
            breach = max(breach, np.abs(values - variable.fixed_at).max())
            largest_bound = max(largest_bound, variable.fixed_at)
    costs = ledger.costs()
    return Optimality(
        abs(gap_usd) / (1 + abs(objective_usd)),
        float(breach / (1 + largest_bound)),
        float(wrong_sign / (1 + max(costs.max(initial=0.0), -costs.min(initial=0.0)))),
    )


def owners_gaps_usd(outcome: Outcome, reduced: Floats) -> dict[tuple[Owner, Period], float]:
    """Each unit's own duality gap, which is 0 only if no other dispatch, over any hours, would earn it more.

    A reduced cost below 0 counts at the unit's size.
    """
    gaps: dict[tuple[Owner, Period], float] = defaultdict(float)
    for constraint, duals in outcome.constraint_duals():
        if isinstance(constraint.owner, Unit):
            slack = constraint.relation.slack.at(outcome.quantities)
            gaps[constraint.owner, constraint.period] += float(np.abs(slack * duals).sum())
    for variable in outcome.ledger.variables:
        if isinstance(unit := variable.owner, Unit) and not variable.is_capacity:
            values, costs = outcome.quantities[variable.columns], reduced[variable.columns]
            mw = unit.total_mw().at(outcome.quantities).item()
            gaps[unit, variable.period] += float(np.maximum(values * costs, -mw * costs).sum())
    return gaps
