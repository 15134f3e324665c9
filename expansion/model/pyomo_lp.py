"""The ledger as a Pyomo model.

Its components hold their coefficients as arrays. A Python object per hour would take longer to make than
many of our LPs take to solve, so those are made only for Pyomo's own writers and solvers.
"""

import re
import sys
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from expansion.arrays import Floats
from expansion.model.ledger import Constraint, Ledger, Market, Variable
from expansion.model.linear import Relation

# If Pyomo finds SciPy loaded, it imports scipy.stats at once, which takes half a second. Otherwise it waits
# until it needs it.
_scipy = sys.modules.pop("scipy")
try:
    from pyomo.common.gc_manager import PauseGC
    from pyomo.core import ConcreteModel, NonNegativeReals, RangeSet, Var
    from pyomo.core import Constraint as PyomoConstraint
    from pyomo.core.base.constraint import IndexedConstraint
    from pyomo.core.base.objective import ScalarObjective
    from pyomo.core.expr import LinearExpression
finally:
    sys.modules["scipy"] = _scipy


class Rows(IndexedConstraint):  # type: ignore[misc]
    """A constraint held as a sparse matrix. Pyomo's own MatrixConstraint does not work with its writers."""

    def __init__(self, relation: Relation, column_count: int) -> None:
        slack = relation.slack
        rows, terms = slack.columns.shape
        super().__init__(RangeSet(0, rows - 1))
        columns, starts = slack.columns.astype(np.int32).ravel(), np.arange(rows + 1, dtype=np.int32) * terms
        self.matrix = csr_array((slack.coefficients.flatten(), columns, starts), shape=(rows, column_count))
        self.matrix.sum_duplicates()
        self.matrix.eliminate_zeros()
        self.lower_bounds = 0.0 - slack.constants
        self.upper_bounds = self.lower_bounds if relation.is_equality else np.full(rows, np.inf)
        self._is_equality = relation.is_equality

    def spell_out(self, variables: Sequence[object]) -> None:
        columns, coefficients = self.matrix.indices.tolist(), self.matrix.data.tolist()
        spans = pairwise(self.matrix.indptr.tolist())
        for row, ((start, stop), bound) in enumerate(zip(spans, self.lower_bounds.tolist(), strict=True)):
            body = _linear(coefficients[start:stop], columns[start:stop], variables)
            self[row] = (body, bound) if self._is_equality else (bound, body, None)


class Cost(ScalarObjective):  # type: ignore[misc]
    """An objective held as a coefficient per column."""

    def __init__(self, coefficients: Floats) -> None:
        super().__init__()
        self.coefficients = coefficients

    def spell_out(self, variables: Sequence[object]) -> None:
        paid = np.flatnonzero(self.coefficients)
        self.set_value(_linear(self.coefficients[paid].tolist(), paid.tolist(), variables))


def pyomo_model(ledger: Ledger) -> ConcreteModel:
    """Minimise Σ period weight × payments, subject to every owner's constraints and every market.

    Variables and rows keep the ledger's order, under readable names such as `wind_2030_output_mw`.
    """
    model, taken = ConcreteModel(), Counter[str]()

    def add(block: Variable | Constraint | Market, component: object) -> None:
        name = _name(block)
        taken[name] += 1
        model.add_component(name if taken[name] == 1 else f"{name}__{taken[name]}", component)

    for variable in ledger.variables:
        count = variable.columns.stop - variable.columns.start
        bounds = None if variable.fixed_at is None else (variable.fixed_at, variable.fixed_at)
        index = () if variable.is_capacity else (RangeSet(0, count - 1),)
        add(variable, Var(*index, domain=NonNegativeReals, bounds=bounds, dense=variable.is_capacity))
    for block, _ in ledger.row_blocks():
        add(
            block,
            Rows(block.relation() if isinstance(block, Market) else block.relation, ledger.column_count),
        )
    model.total_cost_usd = Cost(ledger.costs())
    return model


def spelled_out(model: ConcreteModel) -> ConcreteModel:
    """The same model with expressions for its rows and its cost, as Pyomo's writers and solvers need."""
    with PauseGC():
        variables = [block[index] for block in model.component_objects(Var) for index in block.index_set()]
        for component in (*model.component_objects(PyomoConstraint), model.total_cost_usd):
            component.spell_out(variables)
    return model


def _linear(coefficients: list[float], columns: list[int], variables: Sequence[object]) -> LinearExpression:
    return LinearExpression(linear_coefs=coefficients, linear_vars=[variables[column] for column in columns])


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
