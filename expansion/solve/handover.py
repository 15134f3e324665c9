"""The Pyomo model's matrix. Every method of solving works on this, so there is one formulation."""

from typing import Any

import numpy as np
from pyomo.core import Constraint, Var
from scipy.sparse import vstack

from expansion.solve.program import Program


def standard_form(model: Any) -> Program:
    """Columns and rows come in the order of their declaration, which is the ledger's."""
    blocks = list(model.component_objects(Var))
    # The members of a block are declared with the same bounds.
    bounds = [block[next(iter(block.index_set()))].bounds for block in blocks]
    ends = np.array([(lower, np.inf if upper is None else upper) for lower, upper in bounds], dtype=float)
    rows = list(model.component_objects(Constraint))
    lower, upper = np.repeat(ends.T, [len(block.index_set()) for block in blocks], axis=1)
    return Program(
        costs=model.total_cost_usd.coefficients,
        matrix=vstack([block.matrix for block in rows], format="csr"),
        row_lower=np.concatenate([block.lower_bounds for block in rows]),
        row_upper=np.concatenate([block.upper_bounds for block in rows]),
        lower=lower,
        upper=upper,
    )
