"""The ledger as a Pyomo model."""

import re
import sys
from collections import Counter
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from expansion.model.ledger import Constraint, Ledger, Market, Variable
from expansion.model.linear import Relation

# If Pyomo finds SciPy loaded, it imports scipy.stats at once, which takes half a second. Otherwise it waits
# until it needs it.
_scipy = sys.modules.pop("scipy")
try:
    from pyomo.common.gc_manager import PauseGC
    from pyomo.core import ConcreteModel, NonNegativeReals, Objective, RangeSet, Var
    from pyomo.core import Constraint as PyomoConstraint
    from pyomo.core.base.constraint import IndexedConstraint
    from pyomo.core.expr import LinearExpression
finally:
    sys.modules["scipy"] = _scipy


class Rows(IndexedConstraint):  # type: ignore[misc]
    """A Pyomo constraint held as a sparse matrix. An expression per row is slow, so that is made on demand.

    Pyomo's own MatrixConstraint does not work with its writers and solver interfaces.
    """

    def __init__(self, relation: Relation, variables: tuple[object, ...]) -> None:
        slack = relation.slack
        rows, terms = slack.columns.shape
        super().__init__(RangeSet(0, rows - 1))
        columns, starts = slack.columns.astype(np.int32).ravel(), np.arange(rows + 1, dtype=np.int32) * terms
        self.matrix = csr_array((slack.coefficients.flatten(), columns, starts), shape=(rows, len(variables)))
        self.matrix.sum_duplicates()
        self.matrix.eliminate_zeros()
        self.lower_bounds = 0.0 - slack.constants
        self.upper_bounds = self.lower_bounds if relation.is_equality else np.full(rows, np.inf)
        self._variables, self._is_equality = variables, relation.is_equality

    def spell_out(self) -> None:
        columns, coefficients = self.matrix.indices.tolist(), self.matrix.data.tolist()
        spans = pairwise(self.matrix.indptr.tolist())
        for row, ((start, stop), bound) in enumerate(zip(spans, self.lower_bounds.tolist(), strict=True)):
            variables = [self._variables[column] for column in columns[start:stop]]
            body = LinearExpression(linear_coefs=coefficients[start:stop], linear_vars=variables)
            self[row] = (body, bound) if self._is_equality else (bound, body, None)


def spelled_out(model: ConcreteModel) -> ConcreteModel:
    """The same model, ready for any of Pyomo's writers or solvers."""
    with PauseGC():
        for rows in model.component_objects(PyomoConstraint):
            rows.spell_out()
    return model


def pyomo_model(ledger: Ledger) -> ConcreteModel:
    """Minimise Σ period weight × payments, subject to every owner's constraints and every market.

    Variables and rows keep the ledger's order, under readable names such as `wind_2030_output_mw`.
    """
    model, taken = ConcreteModel(), Counter[str]()
    # A RangeSet, unlike a range, is not stored member by member.
    indices = cache(lambda count: RangeSet(0, count - 1))

    def add(block: Variable | Constraint | Market, component: object) -> None:
        name = _name(block)
        taken[name] += 1
        model.add_component(name if taken[name] == 1 else f"{name}__{taken[name]}", component)

    with PauseGC():
        columns = []
        for variable in ledger.variables:
            count = variable.columns.stop - variable.columns.start
            bounds = None if variable.fixed_at is None else (variable.fixed_at, variable.fixed_at)
            index = () if variable.is_capacity else (indices(count),)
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
