"""The ledger as a Pyomo model."""

import re
import sys
from collections import Counter

import numpy as np
from scipy.sparse import csr_array

from expansion.model.ledger import Constraint, Ledger, Market, Variable
from expansion.model.linear import Relation

# If Pyomo finds SciPy loaded, it imports scipy.stats at once, which takes half a second. Otherwise it waits
# until it needs it.
_scipy = sys.modules.pop("scipy")
try:
    from pyomo.common.gc_manager import PauseGC
    from pyomo.core import ConcreteModel, NonNegativeReals, Objective, Var
    from pyomo.core.base.matrix_constraint import MatrixConstraint
    from pyomo.core.expr import LinearExpression
finally:
    sys.modules["scipy"] = _scipy


class Rows(MatrixConstraint):  # type: ignore[misc]
    """Pyomo's constraint in matrix form, which builds no expression per row, with its arrays in reach."""

    def __init__(self, relation: Relation, variables: tuple[object, ...]) -> None:
        slack = relation.slack
        rows, terms = slack.columns.shape
        self.matrix = csr_array(
            (slack.coefficients.ravel(), slack.columns.ravel(), np.arange(rows + 1) * terms),
            shape=(rows, len(variables)),
            copy=True,
        )
        self.matrix.sum_duplicates()
        self.matrix.eliminate_zeros()
        self.lower_bounds = 0.0 - slack.constants
        self.upper_bounds = self.lower_bounds if relation.is_equality else np.full(rows, np.inf)
        lower = self.lower_bounds.tolist()
        upper = lower if relation.is_equality else [None] * rows
        super().__init__(self.matrix.data, self.matrix.indices, self.matrix.indptr, lower, upper, variables)


def pyomo_model(ledger: Ledger) -> ConcreteModel:
    """Minimise Σ period weight × payments, subject to every owner's constraints and every market.

    Variables and rows keep the ledger's order, under readable names such as `wind_2030_output_mw`.
    """
    model, taken = ConcreteModel(), Counter[str]()

    def add(block: Variable | Constraint | Market, component: object) -> None:
        name = _name(block)
        taken[name] += 1
        model.add_component(name if taken[name] == 1 else f"{name}__{taken[name]}", component)

    with PauseGC():
        columns = []
        for variable in ledger.variables:
            count = variable.columns.stop - variable.columns.start
            bounds = None if variable.fixed_at is None else (variable.fixed_at, variable.fixed_at)
            index = () if variable.is_capacity else (range(count),)
            component = Var(*index, domain=NonNegativeReals, bounds=bounds)
            add(variable, component)
            columns += component.values()
        variables = tuple(columns)
        for block, _ in ledger.row_blocks():
            add(block, Rows(block.relation() if isinstance(block, Market) else block.relation, variables))
        costs = ledger.costs()
        paid = np.flatnonzero(costs).tolist()
        total = LinearExpression(linear_coefs=costs[paid].tolist(), linear_vars=[variables[i] for i in paid])
        model.total_cost_usd = Objective(expr=total)
    return model


def _name(block: Variable | Constraint | Market) -> str:
    year = block.period.year if block.period else None
    if isinstance(block, Market):
        parts = ["market", block.case_key, year]
    else:
        vintage = block.owner.vintage and f"v{block.owner.vintage}"
        parts = [
            "" if isinstance(block, Variable) else "row",
            block.owner.name[:80],
            vintage,
            year,
            block.name,
        ]
    name = re.sub(r"[^A-Za-z0-9]+", "_", "_".join(str(part) for part in parts if part)).strip("_")[:200]
    # The LP file format reads a leading digit as a number.
    return f"x_{name}" if name[0].isdigit() else name
