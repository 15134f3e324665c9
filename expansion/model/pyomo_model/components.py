"""Indexed Pyomo components whose entries are made by a function: all at once, or each when it is first used.

A Python object for each of two million columns would take longer to make than their LP takes to solve.
"""

from collections.abc import Callable, Mapping
from functools import reduce
from operator import or_
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.constraint import IndexedConstraint
from pyomo.core.base.expression import IndexedExpression
from pyomo.core.base.var import IndexedVar

from expansion.errors import InputError, suggest

Index = tuple[Any, ...]
Maker = Callable[[Index], Any]
"""Gives a variable's bounds, or the expression of a constraint or of an Expression."""
NOT_NEGATIVE = (0.0, None)


def as_tuple(index: Any) -> Index:
    return index if isinstance(index, tuple) else () if index is None else (index,)


def index_set(lengths: Mapping[Index, int | None]) -> Any:
    """Each of these indices, followed by 0 … length − 1 if it has a length. Products are not spelled out."""
    by_length: dict[int | None, list[Index]] = {}
    for index, length in lengths.items():
        by_length.setdefault(length, []).append(index)
    sets = []
    for length, indices in (by_length or {None: []}).items():
        heads = pyo.Set(initialize=indices)
        sets.append(heads if length is None else heads * pyo.RangeSet(0, length - 1))
    return reduce(or_, sets)


def fill(component: Any, make: Maker, index: Any) -> Any:
    """Make one entry of an ordinary component."""
    if component.ctype is pyo.Var:
        entry = IndexedVar._getitem_when_not_present(component, index)
        if (bounds := make(as_tuple(index))) != NOT_NEGATIVE:
            entry.bounds = bounds
        return entry
    return component._setitem_when_not_present(index, make(as_tuple(index)))


class OnDemand:
    """It behaves as if all its entries were there, and remembers each as it was made."""

    make: Maker
    made: dict[Any, Any]
    """The expression with which each constraint or Expression was made."""
    lengths: Mapping[Index, int | None]
    index_names: str
    _data: dict[Any, Any]
    local_name: str
    index_set: Callable[[], Any]

    def __len__(self) -> int:
        return len(self.index_set())

    def __contains__(self, index: Any) -> bool:
        return index in self.index_set()

    def _getitem_when_not_present(self, index: Any) -> Any:
        entry = fill(self, self.make, index)
        if not entry.is_variable_type():
            self.made[index] = entry.expr
        return entry

    def _validate_index(self, index: Any) -> Any:
        # The usual entry is known here in a tenth of the time that Pyomo takes to search a product of sets.
        if (
            type(index) is tuple
            and type(index[-1]) is int
            and 0 <= index[-1] < (self.lengths.get(index[:-1]) or 0)
        ):
            return index
        try:
            return super()._validate_index(index)  # type: ignore[misc]
        except KeyError:
            owner, owners = next(iter(as_tuple(index)), None), [head[0] for head in self.lengths]
            advice = "" if owner in owners else f" {suggest(str(owner), owners)}"
            raise KeyError(
                f"{self.local_name} has no entry {index!r}. Its index is [{self.index_names}].{advice}"
            ) from None

    def __delitem__(self, index: Any) -> None:
        self.clear()

    def clear(self) -> None:
        raise altered(self.local_name, "removed")

    def touched(self) -> dict[Any, Any]:
        """The entries that exist so far."""
        return self._data


class _Variables(OnDemand, IndexedVar):  # type: ignore[misc]
    pass


class _Constraints(OnDemand, IndexedConstraint):  # type: ignore[misc]
    pass


class _Expressions(OnDemand, IndexedExpression):  # type: ignore[misc]
    def _construct_from_rule_using_setitem(self) -> None:
        pass


_ON_DEMAND = {pyo.Var: _Variables, pyo.Constraint: _Constraints, pyo.Expression: _Expressions}


def new_component(kind: Any, indices: Any, on_demand: bool, **options: Any) -> Any:
    """A Var, a Constraint or an Expression without entries."""
    if kind is pyo.Var:
        options = {"dense": False, "domain": pyo.NonNegativeReals} | options
    return (_ON_DEMAND[kind] if on_demand else kind)(indices, **options)


def altered(name: str, how: str) -> InputError:
    return InputError(
        f"customize: {name} was {how}. It is part of the model, and the prices rest on it. You may add "
        "constraints, variables and costs under new names, and fix or bound variables."
    )
