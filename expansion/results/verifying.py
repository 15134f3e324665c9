"""The equilibrium check again, from saved results alone."""

import math
from collections.abc import Iterator
from dataclasses import replace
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
from expansion.timeline.scaling import series_errors

_RELATIVE_TOLERANCE, _ABSOLUTE_TOLERANCE = 1e-9, 1e-6
_KEY_COLUMNS = ("resource", "line", "key", "period", "vintage", "item", "step", "hour")
# A trial MW may have several best dispatches. They share the margin, but not how it is made up.
_TRIAL_COLUMNS = ("capacity_factor", "covariation", "value_cost_ratio", "usd_per_kw_year")


def recheck(results: Results) -> Equilibrium:
    """Rebuild every table from the case, the quantities and the prices, and compare it with what was saved."""
    ledger = build_ledger(results.case, results.timeline)
    outcome = Outcome(ledger, saved_quantities(results, ledger), saved_prices(results, ledger))
    tables, equilibrium = analyse(outcome, results.total_cost_usd)
    resources = tables["resources"]
    idle = resources[(resources["capacity_mw"] == 0) & (resources["kind"] != "generator")]["resource"]
    problems = list(equilibrium.problems)
    for name, saved in results.tables.items():
        if name != "quantities":
            problems += _differences(name, saved, tables[name], set(idle))
    problems += _summary_differences(results, headline_figures(tables["totals"]))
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

    def price_of(market: Market) -> Floats:
        if not market.is_hourly:
            file, count, rows, column = (
                "policies.csv or limits.csv",
                1,
                yearly.get(market.key),
                "shadow_price",
            )
            if rows is None:
                return np.zeros(1)
        else:
            zone = market.name if market.kind == "energy" else next(iter(results.case.spec.zones))
            file, count, rows = "prices.csv", ledger.timeline.steps, hourly.get((zone, market.key[1]))
            column = "price_usd_per_mwh" if market.kind == "energy" else "spinning_reserve_usd_per_mwh"
        if rows is None or len(rows) != count or not np.isfinite(rows[column]).all():
            raise InputError(f"{file}: {market.name} needs {count:,} values of {column}, and has not")
        return rows[column].to_numpy()

    return {key: price_of(market) for key, market in ledger.markets.items()}


def _differences(name: str, saved: pd.DataFrame, fresh: pd.DataFrame, on_trial: set[str]) -> Iterator[str]:
    """At most one problem for each plant or market in the table."""
    keys = [column for column in (*(("zone",) if name == "prices" else ()), *_KEY_COLUMNS) if column in fresh]
    saved, fresh = (table.assign(copy=_copy_number(table, keys)) for table in (saved, fresh))
    both = fresh.merge(saved, on=[*keys, "copy"], how="outer", suffixes=("", " saved"), indicator=True)
    faults = (
        both["_merge"].astype("str").map({"left_only": "a row is missing", "right_only": "a row is extra"})
    )
    faults = faults.astype("object")
    is_on_trial = both["resource"].isin(on_trial) if "resource" in keys else False
    for column in fresh.columns.drop([*keys, "copy", "timestamp"], errors="ignore"):
        due, found = both[column], both[f"{column} saved"]
        if column in TEXT_COLUMNS:
            differs = due.fillna("") != found.fillna("")
        else:
            differs = pd.Series(~_are_close(due.to_numpy(float), found.to_numpy(float)), both.index)
        if column in _TRIAL_COLUMNS or column.endswith("usd_per_mwh"):
            differs &= ~pd.Series(is_on_trial, both.index)
        new = differs & faults.isna()
        faults[new] = [
            f"{column} is {_shown(was)}, but the case, prices and quantities give {_shown(now)}"
            for was, now in zip(found[new], due[new], strict=True)
        ]
    faulty = both[keys].assign(fault=faults).dropna(subset="fault")
    for row in faulty.drop_duplicates(keys[:1] or None).to_dict("records"):
        place = [
            f"{key} {row[key]}" if key in ("step", "hour") else str(row[key])
            for key in keys
            if pd.notna(row[key])
        ]
        yield f"{', '.join([f'{name}.csv', *place])}: {row['fault']}"


def _copy_number(table: pd.DataFrame, keys: list[str]) -> Any:
    """Tells repeated rows apart, so that a copy counts as extra."""
    return table.groupby(keys, dropna=False).cumcount() if keys else np.arange(len(table))


def _are_close(due: Any, found: Any) -> Any:
    return np.isclose(found, due, rtol=_RELATIVE_TOLERANCE, atol=_ABSOLUTE_TOLERANCE, equal_nan=True)


def _shown(value: Any) -> str:
    if pd.isna(value):
        return "nothing"
    return f"{value:,.12g}" if isinstance(value, float) else str(value)


def _summary_differences(results: Results, figures: dict[str, float]) -> Iterator[str]:
    for name, due in figures.items():
        found = results.summary.get(name)
        if not isinstance(found, int | float) or not math.isclose(found, due, rel_tol=1e-7, abs_tol=1e-3):
            yield f"summary.json: {name} is {_shown(found)}, but the accounts give {_shown(due)}"
    saved_errors = {error["column"]: error for error in results.summary["series_errors"]}
    for error in series_errors(results.case, results.timeline):
        saved_error = saved_errors.get(error.column, {}).get("annual_mean_error", math.nan)
        if not math.isclose(saved_error, error.annual_mean_error, abs_tol=_RELATIVE_TOLERANCE):
            yield f"hourly.csv: {error.column} no longer has the mean that the representative days were given"
