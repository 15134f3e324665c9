"""A user's constraints, bounds and costs as linear rows over the model's named quantities."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from expansion.errors import InputError
from expansion.model.owners import Unit
from expansion.model.pyomo_model.components import NOT_NEGATIVE, Index, altered, as_tuple
from expansion.model.pyomo_model.mirror import Mirror
from expansion.model.quantities import Quantity


class Term(NamedTuple):
    """coefficient × quantity[owner, year, position]"""

    quantity: str
    owner: str
    year: int | None
    position: int
    coefficient: float
    is_capacity: bool


@dataclass(frozen=True)
class Row:
    name: str
    index: Index
    """Within that name, with the indices of any blocks around it."""
    role: str
    limit: float
    terms: list[Term]
    added: list[tuple[Any, float]]
    """The user's own variables, each with its coefficient."""
    is_bound: bool = False


class RowReader:
    def __init__(self, mirror: Mirror) -> None:
        self.rows: list[Row] = []
        self._mirror, self._model = mirror, mirror.model
        self._own = {id(component) for component in self._model.component_map().values()}
        self._own_costs = self._linear("total_cost_usd", self._model.total_cost_usd.expr)[0]

    def read_bounds(self, component: Any) -> None:
        """Of one of the model's own Vars. It is then unfixed, so that it keeps its place in other rows."""
        for index, variable in component.touched().items():
            if _is_plain(variable) and component.make(as_tuple(index)) == NOT_NEGATIVE:
                continue
            self.check_continuous([variable])
            for role, limit in _tighter(variable, *component.make(as_tuple(index))):
                terms = [self._term(variable, 1.0, f"the bound on {variable.name}")]
                self.rows.append(Row(component.name, as_tuple(index), role, limit, terms, [], is_bound=True))
            variable.unfix()

    def read_constraint(self, component: Any) -> None:
        for entry in (each for each in component.values() if each.active):
            try:
                lower, body, upper = entry.to_bounded_expression(evaluate_bounds=True)
            except ValueError as error:
                raise InputError(f"customize: {entry.name}: {error}") from None
            terms, added, constant = self._linear(entry, body)
            name, index = address_of(entry)
            for role, limit in sides(lower, upper):
                self.rows.append(Row(name, index, role, _finite(limit - constant, entry), terms, added))

    def read_costs(self) -> None:
        objective = self._model.total_cost_usd
        terms, added, constant = self._linear(objective, objective.expr)
        extra = {term[:4]: term for term in terms}
        for own in self._own_costs:
            more = extra.pop(own[:4], own._replace(coefficient=0.0)).coefficient - own.coefficient
            if more <= -own.coefficient or objective.sense != pyo.minimize:
                raise altered("the objective total_cost_usd", "replaced")
            if not math.isclose(more, 0.0, abs_tol=1e-12 * own.coefficient):
                extra[own[:4]] = own._replace(coefficient=more)
        self.rows.append(Row(objective.name, (), "cost", constant, list(extra.values()), added))

    def check_continuous(self, variables: Iterable[Any]) -> None:
        for variable in variables:
            if not variable.is_continuous():
                raise InputError(
                    f"customize: {variable.name} is an integer variable. Prices are duals, and only "
                    "a linear program has those: make it continuous."
                )

    def _linear(self, place: Any, expression: Any) -> tuple[list[Term], list[tuple[Any, float]], float]:
        try:
            linear = generate_standard_repn(expression, quadratic=False)
        except (ValueError, TypeError, ArithmeticError) as error:
            raise InputError(f"customize: {place} cannot be evaluated: {error}") from None
        if not linear.is_linear():
            term = str(linear.nonlinear_expr)[:200]
            raise InputError(
                f"customize: {place} is not linear: it has the term {term}. "
                "Prices come from the duals of a linear program."
            )
        terms, added = [], []
        for variable, coefficient in zip(linear.linear_vars, linear.linear_coefs, strict=True):
            home = id(variable.parent_component())
            if home in self._own or home in self._mirror.quantity_of:
                terms.append(self._term(variable, _finite(coefficient, place), place))
            elif variable.model() is self._model:
                self.check_continuous([variable])
                added.append((variable, _finite(coefficient, place)))
            else:
                raise InputError(
                    f"customize: {place} uses {variable.name}, which is no part of the model it was given"
                )
        return terms, added, _finite(linear.constant, place)

    def _term(self, variable: Any, coefficient: float, place: Any) -> Term:
        quantity = self._mirror.quantity_of.get(id(variable.parent_component()))
        if quantity is None or _is_size_of_pool(quantity):
            raise InputError(
                f"customize: {place} uses {variable.name}, which depends on how vintages are "
                "dispatched together. Use the plant's totals, such as capacity_mw, built_mw and output_mw."
            )
        head, position = self._mirror.place_of(quantity, as_tuple(variable.index()))
        return Term(quantity.name, *head, position, coefficient, quantity.is_capacity)


def _is_plain(variable: Any) -> bool:
    """Most variables are only used in rows. Asking Pyomo for their bounds would take longer than that."""
    has_bounds = variable._lb is not None or variable._ub is not None
    return (
        not (has_bounds or variable.fixed)
        and variable.value is None
        and variable.domain is pyo.NonNegativeReals
    )


def _is_size_of_pool(quantity: Quantity) -> bool:
    if not quantity.is_capacity:
        return False
    return isinstance(next(part for parts in quantity.parts.values() for part in parts).book.owner, Unit)


def address_of(entry: Any) -> tuple[str, Index]:
    """`b[3].c[x]` is the entry (3, x) of `b.c`."""
    name, index, block = entry.parent_component().local_name, as_tuple(entry.index()), entry.parent_block()
    if block.parent_block() is None:
        return name, index
    outer_name, outer_index = address_of(block)
    return f"{outer_name}.{name}", outer_index + index


def sides(lower: float | None, upper: float | None) -> list[tuple[str, float]]:
    if lower is not None and lower == upper:
        return [("equal", lower)]
    return [(role, limit) for role, limit in (("min", lower), ("max", upper)) if limit is not None]


def _tighter(variable: Any, least: float, most: float | None) -> list[tuple[str, float]]:
    """The limits that the user has put on a variable, beyond its own."""
    if variable.fixed and variable.value is None:
        raise InputError(f"customize: {variable.name} is fixed without a value")
    if variable.value is not None and not variable.fixed:
        raise InputError(f"customize: giving {variable.name} a value does not hold it there. Use its fix().")
    lower, upper = variable.bounds
    if variable.fixed:
        lower, upper = variable.value, variable.value if upper is None else min(upper, variable.value)
        if variable.lb is not None and variable.lb > least:
            lower = max(lower, variable.lb)
    if (lower, upper) == (least, most):
        return []
    if most is not None:
        raise InputError(
            f"customize: {variable.name} is {most:g} in the case, and cannot be moved. Change its key, "
            "or let the plant retire with can_retire."
        )
    if lower is None or lower < least:
        raise InputError(f"customize: {variable.name} cannot go below {least:g}")
    return [
        (role, _finite(limit, variable))
        for role, limit in sides(lower, upper)
        if (role, limit) != ("min", least)
    ]


def _finite(number: Any, place: Any) -> float:
    if not math.isfinite(number):
        raise InputError(f"customize: {place} has {number} where a number is due")
    return float(number)
