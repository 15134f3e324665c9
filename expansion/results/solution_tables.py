"""The LP's quantities and duals as tables, and back from saved results to the ledger's numbering."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from expansion.arrays import Floats, Integers
from expansion.errors import InputError
from expansion.model.ledger import Constraint, Ledger, Market, VariableKey
from expansion.results.accounts import Outcome
from expansion.results.columns import from_blocks
from expansion.results.prices import Prices
from expansion.results.results import Results
from expansion.results.system_tables import is_in_market_prices

DUALS_COLUMNS = ("resource", "vintage", "period", "constraint", "index", "value")
_Groups = dict[tuple[Any, ...], Integers]


def quantities_table(outcome: Outcome) -> pd.DataFrame:
    blocks = []
    for variable in outcome.ledger.variables:
        values, (name, vintage, year, quantity) = outcome.quantities[variable.columns], variable.key
        if len(index := np.flatnonzero(values)):
            block = {"period": year, "resource": name, "vintage": vintage, "quantity": quantity}
            blocks.append(block | {"index": index, "value": values[index]})
    return from_blocks("quantities", blocks)


def _own_rows(ledger: Ledger) -> Iterator[tuple[VariableKey, slice]]:
    """Where an owner has two constraints of one name, the second is NAME#2."""
    seen = Counter[VariableKey]()
    for block, rows in ledger.row_blocks():
        if isinstance(block, Constraint):
            seen[block.key] += 1
            name = block.name if seen[block.key] == 1 else f"{block.name}#{seen[block.key]}"
            yield (*block.key[:3], name), rows


def duals_table(outcome: Outcome) -> pd.DataFrame:
    """The duals of the owners' own rows as the LP has them, in discounted money, without those that are 0."""
    duals, blocks = outcome.own_duals, list(_own_rows(outcome.ledger))
    assert duals is not None
    starts = np.array([rows.start for _, rows in blocks], np.int64)
    kept = np.flatnonzero(duals[: blocks[-1][1].stop if blocks else 0])
    block = np.searchsorted(starts, kept, side="right") - 1
    names = {
        column: pd.Categorical([key[place] for key, _ in blocks]).take(block)
        for place, column in enumerate(DUALS_COLUMNS[:4])
    }
    numbers = {"index": (kept - starts[block]).astype(np.int32), "value": duals[kept]}
    return pd.DataFrame(names | numbers, copy=False)


def _groups(table: pd.DataFrame, *columns: str) -> _Groups:
    """The places of rows, by their values in `columns`. An empty cell or an absent column counts as None."""
    if table.empty:
        return {}
    codes = np.zeros(len(table), np.int64)
    for column in table.columns.intersection(list(columns)):
        own, values = pd.factorize(table[column])
        codes = codes * (len(values) + 1) + own + 1
    order = np.argsort(codes, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
    firsts = table.iloc[[rows[0] for rows in groups]].reindex(columns=list(columns))
    keys = (tuple(None if pd.isna(part) else part for part in key) for key in firsts.itertuples(index=False))
    return dict(zip(keys, groups, strict=True))


class _Sparse:
    """A table with the column `index`, which leaves out the values that are 0."""

    def __init__(self, table: pd.DataFrame, value: str, *keys: str) -> None:
        self._groups = _groups(table, *keys)
        self._index, self._values = table["index"].to_numpy(), table[value].to_numpy()

    def fill(self, key: tuple[Any, ...], values: Floats, place: str) -> Floats:
        if (rows := self._groups.get(key)) is not None:
            index, found = self._index[rows], self._values[rows]
            if index.min() < 0 or index.max() >= len(values) or not np.isfinite(found).all():
                raise InputError(f"{place} does not fit the case")
            values[index] = found
        return values


def saved_quantities(results: Results, ledger: Ledger) -> Floats:
    saved = _Sparse(results.quantities, "value", "resource", "vintage", "period", "quantity")
    quantities = np.zeros(ledger.column_count)
    for each in ledger.variables:
        saved.fill(each.key, quantities[each.columns], f"quantities.csv: {each.owner.name}'s {each.name}")
    return quantities


def saved_duals(results: Results, ledger: Ledger) -> Floats | None:
    if results.duals is None:
        return None
    saved, duals = (
        _Sparse(results.duals, "value", *DUALS_COLUMNS[:4]),
        np.zeros(ledger.row_blocks()[-1][1].stop),
    )
    for key, rows in _own_rows(ledger):
        saved.fill(key, duals[rows], f"duals.parquet: {key[0]}'s {key[3]}")
    return duals


def saved_prices(results: Results, ledger: Ledger) -> Prices:
    """A limit that the case has and the results lack gets no price; the comparison then points it out."""
    hours = results.prices.sort_values("step", kind="stable")
    listed = pd.concat([results.policies, results.limits])
    by_zone, by_key = _groups(hours, "zone", "period"), _groups(listed, "key", "period")
    by_row = _Sparse(results.market_prices, "price", "key", "period")

    def price_of(market: Market) -> Floats:
        if is_in_market_prices(market):
            return by_row.fill(market.key, np.zeros(market.row_count), f"market_prices.csv: {market.name}")
        if market.kind == "energy":
            rows = by_zone.get((market.name, market.key[1]), np.zeros(0, np.int64))
            return _numbers(
                hours["price_usd_per_mwh"].take(rows), market.row_count, f"prices.csv: {market.name}"
            )
        if market.key not in by_key:
            return np.zeros(1)
        return _numbers(
            listed["shadow_price"].take(by_key[market.key]), 1, f"{market.listed_in}.csv: {market.name}"
        )

    return {key: price_of(market) for key, market in ledger.markets.items()}


def _numbers(cells: "pd.Series[float]", count: int, place: str) -> Floats:
    found = int(np.isfinite(cells).sum())
    if not found == len(cells) == count:
        raise InputError(f"{place} needs {count:,} rows with a number in {cells.name}, and has {found:,}")
    return np.asarray(cells, float)
