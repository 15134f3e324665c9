"""A ledger's LP as a ConcreteModel, with a component for each name, indexed by owner, period and step."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, partial
from typing import Any

import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.core.expr import LinearExpression
from scipy.sparse import csr_array

from expansion.case.technologies import technologies_of
from expansion.model.ledger import Constraint, Ledger, Market, Variable
from expansion.model.linear import Linear, Relation
from expansion.model.matrices import matrix_of
from expansion.model.owners import TABLE_OF, Asset, Unit
from expansion.model.pyomo_model.components import NOT_NEGATIVE, Index, Maker, fill, index_set, new_component
from expansion.model.quantities import COST, Head, Quantity, name_of, quantities_of, resource_names


def market_name(market: Market) -> str:
    return "energy_balance" if market.kind == "energy" else f"{market.kind}_market"


def pyomo_model(ledger: Ledger, *, with_expressions: bool = True) -> Any:
    """An ordinary model with every entry made. A writer has no use for the named expressions."""
    with PauseGC():
        return Mirror(ledger, on_demand=False, with_expressions=with_expressions).model


class Mirror:
    """Minimise Σ weight_years × cost_usd, subject to every owner's constraints and every market.

    With `on_demand`, an entry is made when it is first used, and a named expression holds one stand-in
    variable, so that a sum over a year is a single term.
    """

    def __init__(self, ledger: Ledger, *, on_demand: bool, with_expressions: bool = True) -> None:
        self.ledger, self.model = ledger, pyo.ConcreteModel("expansion")
        self.quantities = quantities_of(ledger)
        self.quantity_of: dict[int, Quantity] = {}
        """By the `id` of each Var that stands for one."""
        self._on_demand, self._is_pathway = on_demand, ledger.case.is_pathway
        self._starts = [variable.columns.start for variable in ledger.variables]
        self._homes: dict[Variable, tuple[Any, Index]] = {}
        self._entries: dict[int, Any] = {}
        self._add_sets()
        sums = [each for each in self.quantities.values() if each.is_variable and self._add_variables(each)]
        for quantity in self.quantities.values():
            if not quantity.is_variable and (with_expressions or quantity.name == COST):
                self._add_expressions(quantity)
        for quantity in sums:
            self._define_sums(quantity)
        self._add_constraints()
        self._add_objective()

    def index_of(self, head: Head) -> Index:
        return head if self._is_pathway else head[:1]

    def place_of(self, quantity: Quantity, index: Index) -> tuple[Head, int]:
        """The owner and period of an entry, and its position in the series."""
        return (index[0], index[1] if self._is_pathway else None), index[-1] if quantity.is_series else 0

    def _add_sets(self) -> None:
        model, ledger = self.model, self.ledger
        case, timeline = ledger.case, ledger.timeline
        model.zones = pyo.Set(initialize=list(case.spec.zones))
        for kind, table in TABLE_OF.items():
            model.add_component(table, pyo.Set(initialize=resource_names(ledger, kind)))
        model.resources = pyo.Set(initialize=resource_names(ledger), doc="The four kinds together.")
        zones = {asset.name: asset.zone for asset in ledger.assets if asset.zone}
        for name, known in (("technology", technologies_of(case.spec)), ("zone", zones)):
            texts = {resource: known.get(resource, "") for resource in model.resources}
            model.add_component(name, pyo.Param(model.resources, within=pyo.Any, initialize=texts))
        model.steps = pyo.RangeSet(0, timeline.steps - 1, doc="The modelled steps.")
        model.hours = pyo.RangeSet(0, case.hours - 1, doc="The rows of the full series.")
        for name, values, doc in (
            ("weight_hours", timeline.weight_hours, "The hours of a year that a step stands for."),
            ("hour", timeline.rows, "The row of the full series that a step is taken from."),
        ):
            by_step = dict(enumerate(values.tolist()))
            model.add_component(name, pyo.Param(model.steps, initialize=by_step, doc=doc))
        periods = [period for period in ledger.periods if period.year]
        model.periods = pyo.Set(
            initialize=[period.year for period in periods], doc="Empty for a single year."
        )
        model.years = pyo.Param(model.periods, initialize={each.year: each.years for each in periods})
        weights = {period.year: period.weight_years for period in periods}
        model.weight_years = pyo.Param(model.periods, initialize=weights, doc="A period's years, discounted.")
        model.series = dict(timeline.series)
        model.timestamps = None if case.timestamps is None else case.timestamps[timeline.rows]
        model.scenario = case.scenario

    def _add(
        self, name: str | None, kind: Any, lengths: Mapping[Index, int | None], make: Maker, /, **options: Any
    ) -> Any:
        """Without a name, the component stays outside the model."""
        component = new_component(kind, index_set(lengths), self._on_demand, **options)
        component.has_steps = any(length is not None for length in lengths.values())
        if self._on_demand:
            component.make, component.made, component.lengths = make, {}, lengths
            names = ["name", *["period"] * self._is_pathway, *["step"] * component.has_steps]
            component.index_names = ", ".join(names)
        if name is None:
            component.construct()
        else:
            self.model.add_component(self._free(name), component)
        for index in () if self._on_demand else component.index_set():
            fill(component, make, index)
        return component

    def _free(self, name: str) -> str:
        name = re.sub(r"\W+", "_", name)
        return self._free(f"{name}_") if hasattr(self.model, name) else name

    def _lengths(self, quantity: Quantity, heads: Iterable[Head]) -> dict[Index, int | None]:
        return {self.index_of(head): quantity.lengths[head] if quantity.is_series else None for head in heads}

    def _add_variables(self, quantity: Quantity) -> bool:
        """Whether some entries are sums. Where vintages run apart, each has its own in NAME_by_vintage."""
        apart: dict[Index, Variable] = {}
        own: dict[Index, Variable] = {}
        for head, parts in quantity.parts.items():
            for variable in (part.variable for part in parts if part.variable):
                if len(parts) == 1:
                    own[self.index_of(head)] = variable
                else:
                    apart[variable.owner.name, variable.owner.vintage or 0, head[1] or 0] = variable

        def add(name: str, variables: dict[Index, Variable], lengths: Mapping[Index, int | None]) -> Any:
            def bounds(index: Index) -> tuple[float, float | None]:
                variable = variables.get(index[:-1] if quantity.is_series else index)
                fixed_at = variable.fixed_at if variable else None
                return NOT_NEGATIVE if fixed_at is None else (fixed_at, fixed_at)

            component = self._add(name, pyo.Var, lengths, bounds, doc=quantity.description)
            self._homes |= {variable: (component, index) for index, variable in variables.items()}
            return component

        self.quantity_of[id(add(quantity.name, own, self._lengths(quantity, quantity.parts)))] = quantity
        if apart:
            lengths = {index: _length(variable) for index, variable in apart.items()}
            add(f"{quantity.name}_by_vintage", apart, lengths)
        return len(own) < len(quantity.parts)

    def _define_sums(self, quantity: Quantity) -> None:
        """variable = Σ its parts, where it is not a column of the LP itself."""
        heads = [head for head, parts in quantity.parts.items() if len(parts) != 1 or not parts[0].variable]
        variables, total = self.model.component(quantity.name), self._totals(quantity)
        lengths = self._lengths(quantity, heads)
        self._add(f"sum_of_{quantity.name}", pyo.Constraint, lengths, lambda at: variables[at] == total(at))

    def _totals(self, quantity: Quantity) -> Maker:
        @cache
        def rows(head: Head) -> tuple[csr_array, list[float]]:
            amounts = (amount for _, amount in quantity.amounts(head))
            total = Linear.sum([[0.0] * quantity.lengths[head], *amounts])  # type: ignore[list-item]
            return matrix_of(total, self.ledger.column_count), total.constants.tolist()

        def total(index: Index) -> Any:
            head, position = self.place_of(quantity, index)
            matrix, constants = rows(head)
            return self._row(matrix, position, constants[position])

        return total

    def _add_expressions(self, quantity: Quantity) -> None:
        lengths, total = self._lengths(quantity, quantity.parts), self._totals(quantity)
        make = total
        if self._on_demand:
            stand_ins = self._add(None, pyo.Var, lengths, lambda _: NOT_NEGATIVE, name=quantity.name)
            self.quantity_of[id(stand_ins)] = quantity

            def make(index: Index) -> Any:
                parts = quantity.parts[self.place_of(quantity, index)[0]]
                return stand_ins[index] if any(part.amount.columns.size for part in parts) else total(index)

        self._add(quantity.name, pyo.Expression, lengths, make, doc=quantity.description)

    def _add_constraints(self) -> None:
        named: dict[str, dict[Index, Constraint | Market]] = defaultdict(dict)
        row_counts = {block: rows.stop - rows.start for block, rows in self.ledger.row_blocks()}
        for block in row_counts:
            name, index = self._address(block)
            while index in named[name]:
                name += "_more"
            named[name][index] = block
        for name, blocks in named.items():
            has_steps = any(row_counts[block] > 1 for block in blocks.values())
            lengths = {index: row_counts[block] if has_steps else None for index, block in blocks.items()}
            self._add(name, pyo.Constraint, lengths, partial(self._constraint, blocks, has_steps, {}))

    def _address(self, block: Constraint | Market) -> tuple[str, Index]:
        """A limit over all periods is filed under the first."""
        year = (block.period or self.ledger.periods[0]).year
        if isinstance(block, Market):
            return market_name(block), self.index_of((block.name, year))
        owner = block.owner
        kind = owner.kind if isinstance(owner, Asset | Unit) else "zone"
        index = (name_of(owner), owner.vintage or year, year) if self._is_pathway else (name_of(owner),)
        return f"{kind}_{block.name}", index

    def _constraint(
        self,
        blocks: Mapping[Index, Constraint | Market],
        has_steps: bool,
        known: dict[Index, tuple[csr_array, list[float], bool]],
        index: Index,
    ) -> tuple[Any, ...]:
        head, row = (index[:-1], index[-1]) if has_steps else (index, 0)
        if head not in known:
            block = blocks[head]
            relation: Relation = block.relation() if isinstance(block, Market) else block.relation
            matrix = matrix_of(relation.slack, self.ledger.column_count)
            known[head] = matrix, (0.0 - relation.slack.constants).tolist(), relation.is_equality
        matrix, bounds, is_equality = known[head]
        body = self._row(matrix, row, 0.0)
        if not body.nargs():
            body = LinearExpression(linear_coefs=[0.0], linear_vars=[self._variable_at(0)])
        return (body, bounds[row]) if is_equality else (bounds[row], body, None)

    def _row(self, matrix: csr_array, row: int, constant: float) -> Any:
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        variables = [self._variable_at(column) for column in matrix.indices[span].tolist()]
        if constant and not variables:
            return constant
        return LinearExpression(
            constant=constant, linear_coefs=matrix.data[span].tolist(), linear_vars=variables
        )

    def _variable_at(self, column: int) -> Any:
        if column not in self._entries:
            variable = self.ledger.variables[bisect_right(self._starts, column) - 1]
            component, index = self._homes[variable]
            position = () if variable.is_capacity else (column - variable.columns.start,)
            self._entries[column] = component[(*index, *position)]
        return self._entries[column]

    def _add_objective(self) -> None:
        weights = {period.year: period.weight_years for period in self.ledger.periods}
        costs, parts = self.model.component(COST), self.quantities[COST].parts
        total = pyo.quicksum(weights[head[1]] * costs[self.index_of(head)] for head in parts if parts[head])
        self.model.total_cost_usd = pyo.Objective(
            expr=total, doc="A year's cost, or a pathway's present value."
        )


def _length(variable: Variable) -> int | None:
    return None if variable.is_capacity else variable.columns.stop - variable.columns.start
