"""The Pyomo model's matrix. Every method of solving works on this, so there is one formulation."""

from typing import Any

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Constraint, Var
from scipy.sparse import vstack

from expansion.solve.program import Program


def standard_form(model: Any) -> Program:
    """Columns and rows come in the order of their declaration, which is the ledger's."""
    with PauseGC():
        column_of: dict[int, int] = {}
        bounds, counts = [], []
        for block in model.component_objects(Var):
            variables = list(block.values())
            column_of.update(
                zip(map(id, variables), range(len(column_of), len(column_of) + len(variables)), strict=True)
            )
            # The members of a block are declared with the same bounds.
            lower, upper = variables[0].bounds
            bounds.append((lower, np.inf if upper is None else upper))
            counts.append(len(variables))
        objective = model.total_cost_usd.expr
        costs = np.zeros(len(column_of))
        costs[[column_of[id(variable)] for variable in objective.linear_vars]] = objective.linear_coefs
    rows = list(model.component_objects(Constraint))
    lower, upper = np.repeat(np.array(bounds, dtype=float).T, counts, axis=1)
    return Program(
        costs=costs,
        matrix=vstack([block.matrix for block in rows], format="csr"),
        row_lower=np.concatenate([block.lower_bounds for block in rows]),
        row_upper=np.concatenate([block.upper_bounds for block in rows]),
        lower=lower,
        upper=upper,
    )
