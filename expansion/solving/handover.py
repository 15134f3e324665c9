"""The ledger's LP as one matrix. Every method of solving works on this, so there is one formulation."""

import numpy as np
from scipy.sparse import vstack

from expansion.model.ledger import Ledger, Market
from expansion.model.matrices import matrix_of
from expansion.solving.program import Program


def standard_form(ledger: Ledger) -> Program:
    """Columns and rows come in the ledger's order."""
    matrices, row_lower, row_upper = [], [], []
    for block, _ in ledger.row_blocks():
        relation = block.relation() if isinstance(block, Market) else block.relation
        matrices.append(matrix_of(relation.slack, ledger.column_count))
        row_lower.append(0.0 - relation.slack.constants)
        row_upper.append(row_lower[-1] if relation.is_equality else np.full(len(relation.slack), np.inf))
    lower, upper = np.zeros(ledger.column_count), np.full(ledger.column_count, np.inf)
    for variable in ledger.variables:
        if variable.fixed_at is not None:
            lower[variable.columns] = upper[variable.columns] = variable.fixed_at
    matrix = vstack(matrices, format="csr")
    return Program(ledger.costs(), matrix, np.concatenate(row_lower), np.concatenate(row_upper), lower, upper)
