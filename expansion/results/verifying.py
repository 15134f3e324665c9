"""The equilibrium check again, from saved results alone."""

import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from expansion.arrays import Floats
from expansion.errors import InputError
from expansion.model.build import build_ledger
from expansion.model.ledger import Ledger, Market
from expansion.results.accounts import Outcome
from expansion.results.columns import TEXT_COLUMNS
from expansion.results.equilibrium import Equilibrium
from expansion.results.prices import Prices
from expansion.results.results import Results, analyse, headline_figures
from expansion.results.system_tables import is_in_market_prices
from expansion.timeline.scaling import series_errors

_RELATIVE_TOLERANCE, _ABSOLUTE_TOLERANCE = 1e-9, 1e-6
_KEY_COLUMNS = ("resource", "line", "key", "period", "vintage", "item", "step", "hour", "index")


def recheck(results: Results) -> Equilibrium:
    """Rebuild every table from the case, the quantities and the prices, and compare it with the saved one."""
    ledger = build_ledger(results.case, results.timeline)
    outcome = Outcome(ledger, saved_quantities(results, ledger), saved_prices(results, ledger))
    tables, equilibrium = analyse(outcome, results.total_cost_usd)
    problems = list(equilibrium.problems)
    for name, saved in results.tables.items():
        absent = [column for table, column in results.absent_columns if table == name]
        if name != "quantities" and len(absent) < len(saved.columns):
            problems += _differences(name, saved.drop(columns=absent), tables[name].drop(columns=absent))
    if unused := len(results.quantities) - len(tables["quantities"]):
        problems.append(f"quantities.csv: {unused:,} of its rows are zero, repeated or no part of the model")
    problems += _summary_differences(results, headline_figures(tables["totals"]))
    problems += _series_differences(results)
    return replace(equilibrium, holds=not problems, problems=tuple(problems))


def _groups(table: pd.DataFrame, *columns: str) -> dict[tuple[Any, ...], pd.DataFrame]:
    """Rows by their values in `columns`; an empty cell or an absent column counts as None."""
    grouped = table.reindex(columns=list({*table.columns, *columns})).groupby(list(columns), dropna=False)
    return {tuple(None if pd.isna(part) else part for part in key): rows for key, rows in grouped}


def saved_quantities(results: Results, ledger: Ledger) -> Floats:
    saved = _groups(results.quantities, "resource", "vintage", "period", "quantity")
    quantities = np.zeros(ledger.column_count)
    for variable in ledger.variables:
        if variable.key in saved:
            rows, values = saved[variable.key], quantities[variable.columns]
            if not (rows["index"].between(0, len(values) - 1) & np.isfinite(rows["value"])).all():
                raise InputError(
                    f"quantities.csv: {variable.owner.name}'s {variable.name} does not fit the case"
                )
            values[rows["index"].to_numpy()] = rows["value"].to_numpy()
    return quantities


def saved_prices(results: Results, ledger: Ledger) -> Prices:
    """A limit that the case has and the results lack gets no price; the comparison then points it out."""
    hourly = _groups(results.prices.sort_values("step", kind="stable"), "zone", "period")
    yearly = _groups(pd.concat([results.policies, results.limits]), "key", "period")
    by_row = _groups(results.market_prices, "key", "period")

    def price_of(market: Market) -> Floats:
        if is_in_market_prices(market) and ("market_prices", "price") not in results.absent_columns:
            prices = np.zeros(market.row_count)
            if (rows := by_row.get(market.key)) is not None:
                if not (rows["index"].between(0, len(prices) - 1) & np.isfinite(rows["price"])).all():
                    raise InputError(f"market_prices.csv: {market.name} does not fit the case")
                prices[rows["index"].to_numpy()] = rows["price"].to_numpy()
            return prices
        if not market.is_hourly:
            if market.key not in yearly:
                return np.zeros(1)
            return _numbers(
                yearly[market.key], "shadow_price", 1, f"policies.csv or limits.csv: {market.name}"
            )
        zone = market.name if market.kind == "energy" else next(iter(results.case.spec.zones))
        column = "price_usd_per_mwh" if market.kind == "energy" else "spinning_reserve_usd_per_mwh"
        return _numbers(
            hourly.get((zone, market.key[1])), column, ledger.timeline.steps, f"prices.csv: {zone}"
        )

    return {key: price_of(market) for key, market in ledger.markets.items()}


def _numbers(rows: pd.DataFrame | None, column: str, count: int, place: str) -> Floats:
    found = 0 if rows is None else int(np.isfinite(rows[column]).sum())
    if rows is None or not found == len(rows) == count:
        raise InputError(f"{place} needs {count:,} rows with a number in {column}, and has {found:,}")
    return rows[column].to_numpy()


def _differences(name: str, saved: pd.DataFrame, fresh: pd.DataFrame) -> Iterator[str]:
    """At most one problem for each plant or market in the table."""
    keys = [column for column in (*(("zone",) if name == "prices" else ()), *_KEY_COLUMNS) if column in fresh]
    saved, fresh = (table.assign(copy=_copy_number(table, keys)) for table in (saved, fresh))
    both = fresh.merge(saved, on=[*keys, "copy"], how="outer", suffixes=("", " saved"), indicator=True)
    columns = fresh.columns.drop([*keys, "copy", "timestamp"], errors="ignore")
    differs = pd.DataFrame({column: _differ(both[column], both[f"{column} saved"]) for column in columns})
    faulty = both[differs.any(axis=1) | (both["_merge"] != "both")]
    first_column = differs.loc[faulty.index].idxmax(axis=1).to_dict()
    for index, row in faulty.drop_duplicates(keys[:1] or None).iterrows():
        fault = {"left_only": "a row is missing", "right_only": "a row is extra"}.get(row["_merge"])
        if fault is None:
            column = first_column[index]
            was, due = _shown(row[f"{column} saved"]), _shown(row[column])
            fault = f"{column} is {was}, but the case, prices and quantities give {due}"
        place = [
            f"{key} {row[key]}" if key in ("step", "hour", "index") else str(row[key])
            for key in keys
            if pd.notna(row[key])
        ]
        yield f"{', '.join([f'{name}.csv', *place])}: {fault}"


def _copy_number(table: pd.DataFrame, keys: list[str]) -> Any:
    """Tells repeated rows apart, so that a copy counts as extra."""
    return table.groupby(keys, dropna=False).cumcount() if keys else np.arange(len(table))


def _differ(due: pd.Series, found: pd.Series) -> Any:
    if due.name in TEXT_COLUMNS:
        return (due.fillna("") != found.fillna("")).to_numpy()
    numbers = found.to_numpy(float), due.to_numpy(float)
    return ~np.isclose(*numbers, rtol=_RELATIVE_TOLERANCE, atol=_ABSOLUTE_TOLERANCE, equal_nan=True)


def _shown(value: Any) -> str:
    if pd.isna(value):
        return "nothing"
    return f"{value:,.12g}" if isinstance(value, float) else str(value)


def _summary_differences(results: Results, figures: dict[str, float]) -> Iterator[str]:
    for name, due in figures.items():
        found = results.summary.get(name)
        if not isinstance(found, int | float) or not math.isclose(found, due, rel_tol=1e-7, abs_tol=1e-3):
            yield f"summary.json: {name} is {_shown(found)}, but the accounts give {_shown(due)}"


def _series_differences(results: Results) -> Iterator[str]:
    """Representative days have their own copy of the series, so the full ones are checked against that."""
    saved = {error["column"]: error for error in results.summary["series_errors"]}
    spec = results.case.spec
    for error in series_errors(results.case, results.timeline):
        figures = {name: value for name, value in asdict(error).items() if name != "column"}
        found = [saved.get(error.column, {}).get(name, math.nan) for name in figures]
        if not np.allclose(found, list(figures.values()), rtol=0, atol=_RELATIVE_TOLERANCE):
            fuels = [name for name, fuel in spec.fuels.items() if fuel.price_usd_per_mmbtu == error.column]
            plants = spec.generators_in_use().items()
            users = [name for name, each in plants if each.availability == error.column or each.fuel in fuels]
            used_by = f", used by {', '.join(users)}," if users else ""
            yield f"hourly.csv and steps.csv: {error.column}{used_by} differs from what the run had"
