"""The rule applied to a plan's dispatch on the full year, from which better days are chosen.

A check's totals are the same at every optimum, but the cost and the prices of single days are not. A small
dispatch ends at any vertex, and needs the rule. A large one ends where the interior-point method's path
does, which depends on no order or name.
"""

from dataclasses import replace

import numpy as np

from expansion.solving.checking import Check
from expansion.solving.full_year import Operation
from expansion.solving.handover import standard_form
from expansion.solving.highs import Optimum
from expansion.solving.job import Job
from expansion.solving.methods import MOST_COLUMNS_FOR_BASIS
from expansion.solving.optimise import capacity_mask
from expansion.solving.ties import choose
from expansion.solving.ties.rule import column_terms, row_terms


def without_ties(check: Check, job: Job) -> Check:
    with job.stage("ties", "choosing among equally good dispatches"):
        return replace(check, operations=[_chosen(operation, job) for operation in check.operations])


def _chosen(operation: Operation, job: Job) -> Operation:
    """A limit with a price is held at the level that it reached, and one without is left out."""
    ledger, quantities, duals = operation.ledger, operation.quantities, operation.duals
    is_held = capacity_mask(ledger)
    if (~is_held).sum() > MOST_COLUMNS_FOR_BASIS:
        return operation
    program = replace(standard_form(ledger), costs=operation.costs)
    program.lower[is_held] = program.upper[is_held] = quantities[is_held]
    for block, rows in ledger.row_blocks():
        if block in operation.slack and not duals[rows].any():
            program.row_lower[rows], program.row_upper[rows] = -np.inf, np.inf
    optimum, no_prices = Optimum(operation.cost_usd, quantities, duals), np.zeros(len(duals))
    choice = choose(program, optimum, column_terms(ledger), row_terms(ledger), no_prices, job)
    return replace(operation, quantities=choice.quantities, duals=choice.duals)
