"""The value of water in a reservoir: what one more MWh in store would earn at the run's prices.

It is the dual of the level's balance in the reservoir's own best response to the prices, so it follows from
saved results alone. Where that dual is not unique, a little more inflow picks the value of one MWh more.
"""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import vstack

from expansion.arrays import Floats
from expansion.model.ledger import Book, Constraint, Variable
from expansion.model.levels import BALANCE_ROWS
from expansion.model.matrices import matrix_of
from expansion.model.owners import Unit
from expansion.model.storage import FIRM_PREFIX
from expansion.results.accounts import Outcome
from expansion.results.responses import gain_per_unit
from expansion.results.trials import LEAST_MW
from expansion.solving.highs import NoOptimum, Solver
from expansion.solving.program import Program

_MORE_INFLOW_PER_MW = 1e-6
_TOLERANCE = 1e-9


def stored_energy_values(outcome: Outcome) -> dict[tuple[int | None, str], Floats]:
    """Per MWh, for each row of the full series, of each store that has an inflow or starts with energy.

    Vintages that run apart count by their MW.
    """
    ledger, gains = outcome.ledger, cache(partial(gain_per_unit, outcome))
    parts: dict[tuple[int | None, str], list[tuple[Floats, float]]] = defaultdict(list)
    for period in ledger.periods:
        for book in ledger.books(period):
            unit = book.owner
            if not isinstance(unit, Unit) or unit.kind != "storage":
                continue
            keys, mw = ledger.spec(period).storage[unit.name], unit.total_mw().at(outcome.quantities).item()
            if (keys.inflow_mw or keys.initial_level_mwh) and mw >= LEAST_MW:
                parts[period.year, unit.name].append((_values(outcome, book, mw, gains()), mw))
    rows = ledger.timeline.calendar_steps()
    return {
        key: np.average([values for values, _ in units], axis=0, weights=[mw for _, mw in units])[rows] + 0.0
        for key, units in parts.items()
    }


def _values(outcome: Outcome, book: Book, mw: float, gains: Floats) -> Floats:
    """For each step. They are empty if the saved capacities cannot be operated at all."""
    timeline = outcome.ledger.timeline
    program, row_names = _best_response(outcome, book, mw, gains / book.period.weight_years)
    is_balance = np.isin(row_names, BALANCE_ROWS)
    more_inflow = np.where(row_names == "spill", -1.0, 0.0)
    more_inflow[is_balance] = timeline.length_hours
    # Set levels may leave no room for more.
    for shift in (_MORE_INFLOW_PER_MW * more_inflow, 0.0):
        shifted = replace(program, row_lower=program.row_lower + shift, row_upper=program.row_upper + shift)
        with suppress(NoOptimum):
            duals = Solver(shifted, primal_feasibility_tolerance=_TOLERANCE).run().duals
            return -duals[is_balance] * timeline.length_hours / timeline.weight_hours
    return np.full(timeline.steps, np.nan)


def _best_response(
    outcome: Outcome, book: Book, mw: float, gains: Floats
) -> tuple[Program, NDArray[np.str_]]:
    """The store's own LP and the name of each row. It is per MW, so that tolerances suit any size."""
    ledger = outcome.ledger

    def is_own(entry: Constraint | Variable) -> bool:
        return entry.owner is book.owner and not entry.name.startswith(FIRM_PREFIX)

    is_free = np.zeros(ledger.column_count, bool)
    for variable in filter(is_own, ledger.variables):
        is_free[variable.columns] = not variable.is_capacity
    constraints, held = list(filter(is_own, ledger.constraints)), np.where(is_free, 0.0, outcome.quantities)
    slacks = [each.relation.slack for each in constraints]
    counts, columns = list(map(len, slacks)), int(is_free.sum())
    lower = -np.concatenate([slack.at(held) for slack in slacks]) / mw
    upper = np.where(np.repeat([each.relation.is_equality for each in constraints], counts), lower, np.inf)
    matrix = vstack([matrix_of(slack, ledger.column_count) for slack in slacks], format="csr")[:, is_free]
    program = Program(-gains[is_free], matrix, lower, upper, np.zeros(columns), np.full(columns, np.inf))
    return program, np.repeat([each.name for each in constraints], counts)
