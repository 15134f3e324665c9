"""Choosing among optimal prices, of which a pathway has many when a later period needs nothing new.

The duals may then load a plant's whole capital cost onto its first period. For one solve, a sliver of each
vintage wears out in each later period and has to be replaced. That moves HiGHS to an optimal basis at which
later vintages come nearest to breaking even.
"""

import numpy as np

from expansion.arrays import Floats
from expansion.model.ledger import Ledger
from expansion.model.owners import Asset
from expansion.solving.basis import DUAL
from expansion.solving.highs import NoOptimum, Optimum
from expansion.solving.methods import Solved
from expansion.solving.program import Program
from expansion.timeline.periods import Period

_WORN_MW_PER_PERIOD = 1e-3


def worn_out(ledger: Ledger, quantities: Floats, period: Period) -> Floats:
    """The sliver of each column that is gone by this period. A store loses power and energy in step."""
    slivers = np.zeros(ledger.column_count)
    for variable in ledger.variables:
        asset = variable.owner
        if variable.is_capacity and isinstance(asset, Asset) and asset.role == "candidate":
            age = ledger.periods.index(period) - ledger.periods.index(asset.decided_in)
            worn_mw, built_mw = age * _WORN_MW_PER_PERIOD, quantities[asset.capacity_mw.columns.item()]
            if 0 < worn_mw < built_mw:
                slivers[variable.columns] = quantities[variable.columns] * worn_mw / built_mw
    return slivers


def break_price_ties(solved: Solved, program: Program, lost_activity: Floats) -> Optimum:
    """An optimum of `program` itself. `lost_activity` is what the slivers gave to each of its rows."""
    solver, rows = solved.solver, np.flatnonzero(lost_activity).astype(np.int32)
    if not len(rows):
        return solved.optimum

    def solve_with(shifts: Floats | float) -> Optimum:
        lower, upper = program.row_lower[rows] + shifts, program.row_upper[rows] + shifts
        solver.highs.changeRowsBounds(len(rows), rows, lower, upper)
        return solver.run()

    solver.set_options(**DUAL)
    try:
        solve_with(lost_activity[rows])
        return solve_with(0.0)
    except NoOptimum:
        # Limits may forbid replacing a sliver. The prices in hand are optimal all the same.
        return solved.optimum
