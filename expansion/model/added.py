"""What `customize` added to a model, as a table, and that table's entries in the ledger.

Each added constraint is a market. A plant trades there what its own quantities put into the rows, and the
constraint's own account trades the limit. The table is plain data, so results verify without the user's code.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from expansion.case.consistency import POLICY_PREFIX
from expansion.errors import InputError
from expansion.model.items import Item
from expansion.model.ledger import Book, Ledger, Market
from expansion.model.linear import Linear
from expansion.model.owners import Owner
from expansion.model.quantities import Quantity, quantities_of
from expansion.timeline.periods import Period

ADDED_CONSTRAINTS = Item("added_constraints", "value", "added constraints")
ADDED_FIXED_COST = Item("added_fixed_cost", "fixed_cost", "added costs")
ADDED_RUNNING_COST = Item("added_running_cost", "running_cost", "added costs")

ADDED_COLUMNS = {
    "name": "string",
    "role": "string",
    "period": "Int64",
    "is_hourly": "bool",
    "row": "int64",
    "quantity": "string",
    "owner": "string",
    "owner_period": "Int64",
    "index": "int64",
    "coefficient": "float64",
}
"""A line per term: coefficient × quantity[owner, owner_period, index], in one row of what `name` names.

`role` is `min`, `max` or `equal` for a constraint, and `cost` for the objective. A line without a quantity
holds the row's limit, or a constant cost. With the role `capacity` or `operation`, a line declares a
variable: a single one, or one with `index` entries.
"""

ADDED = "added"
"""The kind of these markets."""
VARIABLE_ROLES = ("capacity", "operation")
_SIGNS = {"min": 1.0, "max": -1.0, "equal": -1.0}
_LEAST_SCALE = 1e-6
_MOST_TERMS = 20_000_000


def code_not_saved(model: Any) -> None:
    """Stands in for `customize` in the case of saved results."""
    raise InputError(
        "this case comes from the results of a customized run, and code is never saved. "
        "Give `customize` or --customize again."
    )


def enter_added(ledger: Ledger, table: pd.DataFrame) -> None:
    """A ledger of only some plants, or of one period, gets the terms that it has."""
    ledger.added = table
    periods = {period.year: period for period in ledger.periods}
    is_variable, is_cost = table["role"].isin(VARIABLE_ROLES), table["role"] == "cost"
    _add_variables(ledger, table[is_variable], periods)
    quantities = quantities_of(ledger)
    for (name, role, year), lines in _groups(table[~is_variable & ~is_cost], "name", "role", "period"):
        period = periods[year] if year or not ledger.case.is_pathway else None
        if period is None or period in ledger.operated_periods:
            _add_market(ledger, quantities, name, role, period, lines)
    _add_costs(ledger, quantities, table[is_cost])


def _groups(table: pd.DataFrame, *columns: str) -> Iterator[tuple[tuple[Any, ...], pd.DataFrame]]:
    for key, lines in table.groupby(list(columns), dropna=False, sort=False):
        yield tuple(None if pd.isna(part) else part for part in key), lines


def _add_variables(ledger: Ledger, lines: pd.DataFrame, periods: Mapping[int | None, Period]) -> None:
    for (name, role, year), parts in _groups(lines, "owner", "role", "period"):
        book = ledger.book(Owner(name), periods[year])
        for quantity, count in zip(parts["quantity"], parts["index"], strict=True):
            if role == "capacity":
                book.capacity(quantity)
            elif book.period in ledger.operated_periods:
                book.quantities(quantity, count)


def _add_market(
    ledger: Ledger,
    quantities: Mapping[str, Quantity],
    name: str,
    role: str,
    period: Period | None,
    lines: pd.DataFrame,
) -> None:
    """Σ terms − limit ≥ 0 for a minimum. Otherwise limit − Σ terms ≥ 0, or = 0."""
    sign, is_hourly = _SIGNS[role], bool(lines["is_hourly"].iloc[0])
    limits = lines[lines["quantity"].isna()].sort_values("row")["coefficient"].to_numpy()
    limit = float(np.average(limits, weights=ledger.timeline.weight_hours if is_hourly else None))
    unit = "USD/unit-hour" if is_hourly else "USD/unit"
    market = Market(ADDED, name, f"customize.{name}", period, unit, limit, "units", -sign)
    market.is_equality, market.is_hourly, market.row_count = role == "equal", is_hourly, len(limits)
    market.listed_in = "policies"
    ledger.open(market)
    own = Owner(POLICY_PREFIX + name)
    if (first := period or ledger.periods[0]) in ledger.operated_periods:
        ledger.book(own, first).trade(market, ADDED_CONSTRAINTS, -sign * limits)
    for _, book, amount in _terms(quantities, lines, len(limits), name):
        if period and ledger.case.spec.time.myopic and book.period != period:
            # An earlier decision was made without this price, and is now as given as the limit.
            book = ledger.book(own, period)
        if period or book.period in ledger.operated_periods:
            book.trade(market, ADDED_CONSTRAINTS, sign * amount)
    scale = max((np.abs(trade.amount.coefficients).max(initial=0.0) for trade in market.trades), default=0.0)
    if 0 < scale < _LEAST_SCALE:
        raise InputError(
            f"customize: the coefficients of {name} are at most {scale:.1g} per MW, which solvers take for "
            "rounding. Write it in smaller units, such as tonnes or MWh."
        )


def _add_costs(ledger: Ledger, quantities: Mapping[str, Quantity], lines: pd.DataFrame) -> None:
    """The objective is a present value, and a payment is a year's."""
    constant_usd = float(lines.loc[lines["quantity"].isna(), "coefficient"].sum())
    for quantity, book, usd in _terms(quantities, lines, 1, "total_cost_usd"):
        constant_usd += usd.constants.item()
        if book.period in ledger.operated_periods:
            item = ADDED_FIXED_COST if quantity.is_capacity else ADDED_RUNNING_COST
            book.pay(item, (usd - usd.constants) * (1 / book.period.weight_years))
    if constant_usd and (first := ledger.periods[0]) in ledger.operated_periods:
        book = ledger.book(Owner(f"{POLICY_PREFIX}total_cost_usd"), first)
        book.pay(
            ADDED_FIXED_COST, constant_usd / first.weight_years * book.capacity("constant", fixed_at=1.0)
        )


def _terms(
    quantities: Mapping[str, Quantity], lines: pd.DataFrame, row_count: int, name: str
) -> Iterator[tuple[Quantity, Book, Linear]]:
    for (quantity, owner, year), terms in _groups(lines, "quantity", "owner", "owner_period"):
        for book, amount in quantities[quantity].amounts((owner, year)) if quantity in quantities else ():
            yield quantities[quantity], book, _gathered(amount, terms, row_count, name)


def _gathered(amount: Linear, terms: pd.DataFrame, row_count: int, name: str) -> Linear:
    """Row r is Σ coefficient × amount[index] over its terms. Shorter rows are padded with zeros."""
    rows, places = terms["row"].to_numpy(), terms.groupby("row").cumcount().to_numpy()
    shape = (row_count, places.max() + 1, amount.columns.shape[1])
    if np.prod(shape) > _MOST_TERMS:
        raise InputError(
            f"customize: {name} has {row_count:,} rows, and in one a sum of {shape[1] * shape[2]:,} terms. "
            "Give that sum a variable and a constraint of its own."
        )
    picked = amount[terms["index"].to_numpy()] * terms["coefficient"].to_numpy()
    columns, coefficients = np.broadcast_to(picked.columns[0], shape).copy(), np.zeros(shape)
    columns[rows, places], coefficients[rows, places] = picked.columns, picked.coefficients
    constants = np.bincount(rows, picked.constants, row_count).astype(float)
    return Linear(columns.reshape(row_count, -1), coefficients.reshape(row_count, -1), constants)
