"""The LP with its capacities held fixed."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from expansion.arrays import Booleans, Floats
from expansion.solving.highs import Optimum
from expansion.solving.job import Job
from expansion.solving.methods import solve_program
from expansion.solving.program import Program
from expansion.solving.reduction import reduce

# Where plants tie at a limit's price, this much more on one side and less on the other steers to the limit.
_TIE_BREAK = 1e-4


def dispatch(
    program: Program, is_capacity: Booleans, quantities: Floats, limit_duals: dict[int, float], job: Job
) -> Optimum:
    """The best operation of the capacities in `quantities`. Raises `NoOptimum` if there is none.

    The rows in `limit_duals` are priced, not enforced. A row of capacities alone is dropped, with the dual 0.
    """
    limits, duals = list(limit_duals), np.zeros(len(program.row_lower))
    duals[limits] = list(limit_duals.values())
    priced = np.flatnonzero(duals)
    # Each priced limit becomes an equality, with a column for missing it and one for beating it.
    unit = sparse.eye_array(len(duals), format="csc")[:, priced]
    row_lower, row_upper = program.row_lower.copy(), program.row_upper.copy()
    row_lower[limits], row_upper[limits] = -np.inf, np.inf
    row_lower[priced] = row_upper[priced] = program.row_lower[priced]
    margins, added = _TIE_BREAK * np.abs(duals[priced]), (0, 2 * len(priced))
    elastic = Program(
        np.concatenate([program.costs, margins + duals[priced], margins - duals[priced]]),
        sparse.hstack([program.matrix, unit, -unit], format="csr"),
        row_lower,
        row_upper,
        np.pad(program.lower, added),
        np.pad(program.upper, added, constant_values=np.inf),
    )
    reduced, reduction = reduce(elastic, np.pad(is_capacity, added), quantities[is_capacity])
    own_job = replace(job, method="auto", solver=None, bases={})
    solved = solve_program(reduced, np.zeros(len(reduced.costs), bool), own_job)
    optimum = reduction.whole_optimum(solved.optimum)
    operated = optimum.quantities[: len(is_capacity)]
    return Optimum(float((program.costs * operated).sum()), operated, optimum.duals)
