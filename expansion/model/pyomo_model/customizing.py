"""Running a user's `customize` on the model, and refusing every change that could not be priced."""

import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import pyomo
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.core.base.component import Component
from pyomo.core.expr.relational_expr import RelationalExpression

from expansion.errors import ExpansionError, InputError
from expansion.model.ledger import Ledger
from expansion.model.pyomo_model.components import OnDemand, altered
from expansion.model.pyomo_model.mirror import Mirror
from expansion.model.pyomo_model.rows import RowReader
from expansion.model.pyomo_model.tabulating import added_table

_HARMLESS = (
    pyo.Block,
    pyo.Expression,
    pyo.Param,
    pyo.Set,
    pyo.RangeSet,
    pyo.SetOf,
    pyo.Suffix,
    pyo.BuildAction,
    pyo.BuildCheck,
)
_LIBRARIES = (Path(pyomo.__file__).parent, Path(__file__).parents[2])


def additions_by(customize: Callable[[Any], object], ledger: Ledger) -> pd.DataFrame:
    """The table of all that the function adds to this ledger's model."""
    with PauseGC():
        mirror = Mirror(ledger, on_demand=True)
        model, reader = mirror.model, RowReader(mirror)
        own = dict(model.component_map())
        members = {name: list(each) for name, each in own.items() if each.ctype is pyo.Set}
        call(customize, model)
        for name, component in own.items():
            if model.component(name) is not component:
                raise altered(name, "removed" if model.component(name) is None else "replaced")
            if name in members and list(component) != members[name]:
                raise altered(name, "changed")
            _check_unaltered(component)
        if not model.active:
            raise altered("the model", "deactivated")
        for component in own.values():
            if component.ctype is pyo.Var:
                reader.read_bounds(component)
        for component in _added_components(model, {id(each) for each in own.values()}):
            _read(component, reader)
        reader.read_costs()
        return added_table(reader, ledger)


def call(customize: Callable[[Any], object], model: Any) -> None:
    """Its failure becomes an `InputError` that names the user's line."""
    try:
        returned = customize(model)
    except ExpansionError:
        raise
    except Exception as error:
        raise failure_in_users_code(error) from error
    is_loose = isinstance(returned, Component) and returned.model() is not model
    if is_loose or isinstance(returned, RelationalExpression):
        raise InputError(
            "customize: what it returns is not used. Add to the model that it is given, as in "
            "m.NAME = pyo.Constraint(expr=...)."
        )
    for name, value in vars(model).items():
        if isinstance(value, RelationalExpression):
            raise InputError(
                f"customize: {name} is not a constraint. Write m.{name} = pyo.Constraint(expr=...)."
            )


def failure_in_users_code(error: Exception) -> InputError:
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not any(map(Path(frame.filename).is_relative_to, _LIBRARIES))]
    place = f" at {theirs[-1].filename}, line {theirs[-1].lineno}" if theirs else ""
    cause = error.args[0] if isinstance(error, KeyError) and error.args else error
    return InputError(f"customize failed{place}: {type(error).__name__}: {cause}")


def _check_unaltered(component: Any) -> None:
    if not component.active:
        raise altered(component.name, "deactivated")
    if isinstance(component, OnDemand) and component.ctype is not pyo.Var:  # type: ignore[attr-defined]
        for index, entry in component.touched().items():
            if not entry.active:
                raise altered(entry.name, "deactivated")
            if index not in component.made or entry.expr is not component.made[index]:
                raise altered(entry.name, "changed")


def _added_components(block: Any, own: set[int]) -> Iterator[Any]:
    for component in block.component_map().values():
        if id(component) not in own and component.active and not component.is_reference():
            yield component
            if component.ctype is pyo.Block:
                for inner in (each for each in component.values() if each.active):
                    yield from _added_components(inner, own)


def _read(component: Any, reader: RowReader) -> None:
    if component.ctype is pyo.Constraint:
        reader.read_constraint(component)
    elif component.ctype is pyo.Var:
        reader.check_continuous(component.values())
    elif component.ctype is pyo.Objective:
        raise InputError(
            f"customize: {component.name} is a second objective. Prices are those of least cost, so add any "
            "cost to total_cost_usd, as in m.total_cost_usd.expr += ..."
        )
    elif component.ctype not in _HARMLESS:
        raise InputError(
            f"customize: {component.name} is a {component.ctype.__name__}, which a linear program cannot hold"
        )
