"""The equilibrium check again, from saved results alone."""

import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from expansion.model.build import rebuild_ledger
from expansion.results.accounts import Outcome
from expansion.results.columns import TEXT_COLUMNS
from expansion.results.equilibrium import Equilibrium, Problem
from expansion.results.migration import excuse_corrections, with_corrected_cells
from expansion.results.optimality import Optimality
from expansion.results.results import Results, analyse, headline_figures
from expansion.results.solution_tables import saved_duals, saved_prices, saved_quantities
from expansion.timeline.scaling import series_errors
from expansion.wording import listed

_RELATIVE_TOLERANCE, _ABSOLUTE_TOLERANCE = 1e-9, 1e-6
_KEY_COLUMNS = ("resource", "line", "zone", "key", "period", "vintage", "item", "step", "hour", "index")
# A technology may be a guess, which a later release may make otherwise. The ends of a range need a solve.
_NOT_COMPARED = ("timestamp", "technology", "shadow_price_low", "shadow_price_high")


def recheck(results: Results) -> Equilibrium:
    """Rebuild every table from the case, the quantities and the prices, and compare it with the saved one."""
    ledger = rebuild_ledger(results.case, results.timeline, results.added)
    quantities = saved_quantities(results, ledger)
    outcome = Outcome(ledger, quantities, saved_prices(results, ledger), saved_duals(results, ledger))
    tables, findings = analyse(outcome, results.total_cost_usd)
    is_format_1 = results.summary["format_version"] == 1
    problems, notes = list(findings.problems), list[str]()
    for name, fresh in tables.items():
        left_out = [*_NOT_COMPARED, *(column for table, column in results.absent_columns if table == name)]
        if name in results.tables and (columns := [column for column in fresh if column not in left_out]):
            saved = getattr(results, name)[columns]
            saved = with_corrected_cells(name, saved, fresh, results.case) if is_format_1 else saved
            problems += _differences(name, saved, fresh[columns])
    texts = [
        *_summary_differences(results, headline_figures(tables["totals"])),
        *_optimality_differences(results, findings.optimality),
        *_prices_outside_ranges(results.policies),
    ]
    if unused := len(results.quantities) - np.count_nonzero(quantities):
        texts.append(f"quantities.csv: {unused:,} of its rows are zero, repeated or no part of the model")
    problems += (Problem(None, text) for text in texts)
    if is_format_1:
        problems, notes = excuse_corrections(results.case, problems)
    elif results.absent_columns:
        absent = listed(f"{column} in {table}.csv" for table, column in sorted(results.absent_columns))
        notes = [f"Not checked, because the files lack them: {absent}."]
    texts = [*_series_differences(results), *(_sums_that_differ(results) if is_format_1 and notes else ())]
    problems += (Problem(None, text) for text in texts)
    return replace(findings, problems=problems).verdict(notes)


def _differences(name: str, saved: pd.DataFrame, fresh: pd.DataFrame) -> Iterator[Problem]:
    """At most one problem for each plant or market in the table."""
    if len(saved) == len(fresh) and not any(_differ(fresh[column], saved[column]).any() for column in fresh):
        return
    keys = [key for key in _KEY_COLUMNS if key in fresh and (key != "zone" or "status" not in fresh)]
    saved, fresh = (table.assign(copy=_copy_number(table, keys)) for table in (saved, fresh))
    both = fresh.merge(saved, on=[*keys, "copy"], how="outer", suffixes=("", " saved"), indicator=True)
    columns = fresh.columns.drop([*keys, "copy"])
    differs = pd.DataFrame({column: _differ(both[column], both[f"{column} saved"]) for column in columns})
    faulty = both[differs.any(axis=1) | (both["_merge"] != "both")].drop_duplicates(keys[:1] or None)
    first_column = differs.loc[faulty.index].idxmax(axis=1).to_dict()
    for index, row in faulty.iterrows():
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
        yield Problem(row.get("resource", row.get("line")), f"{', '.join([f'{name}.csv', *place])}: {fault}")


def _copy_number(table: pd.DataFrame, keys: list[str]) -> Any:
    """Tells repeated rows apart, so that a copy counts as extra."""
    return table.groupby(keys, dropna=False).cumcount() if keys else np.arange(len(table))


def _differ(due: pd.Series, found: pd.Series) -> Any:
    if due.name in TEXT_COLUMNS:
        return np.asarray(due.fillna("").array != found.fillna("").array)
    numbers = found.to_numpy(float), due.to_numpy(float)
    return ~np.isclose(*numbers, rtol=_RELATIVE_TOLERANCE, atol=_ABSOLUTE_TOLERANCE, equal_nan=True)


def _shown(value: Any) -> str:
    if pd.isna(value):
        return "nothing"
    return f"{value:,.12g}" if isinstance(value, float) else str(value)


def _is_near(found: Any, due: float | None, relative: float, absolute: float) -> bool:
    if due is None or not isinstance(found, int | float):
        return found is due
    return math.isclose(found, due, rel_tol=relative, abs_tol=absolute)


def _summary_differences(results: Results, figures: dict[str, float | None]) -> Iterator[str]:
    for name, due in figures.items():
        if not _is_near(found := results.summary.get(name), due, 1e-7, 1e-3):
            yield f"summary.json: {name} is {_shown(found)}, but the accounts give {_shown(due)}"


def _sums_that_differ(results: Results) -> Iterator[str]:
    """What can be checked of totals that an earlier model made: that the saved files add up."""
    yield from _summary_differences(results, headline_figures(results.totals))
    due, found = -results.accounts["usd_per_year"].sum(), results.totals["total_cost_usd"].sum()
    if not _is_near(found, due, 1e-7, 1e-7 * results.accounts["usd_per_year"].abs().sum()):
        yield f"totals.csv: total_cost_usd sums to {_shown(found)}, but accounts.csv gives {_shown(due)}"


def _optimality_differences(results: Results, optimality: Optimality | None) -> Iterator[str]:
    for name, due in asdict(optimality).items() if optimality else ():
        if not _is_near(found := results.summary["optimality"][name], due, 1e-3, 1e-10):
            yield f"summary.json: {name} is {_shown(found)}, but the quantities and duals give {due:.3g}"


def _prices_outside_ranges(policies: pd.DataFrame) -> Iterator[str]:
    price = policies["shadow_price"]
    room = _ABSOLUTE_TOLERANCE * (1 + price.abs())
    is_outside = (policies["shadow_price_low"] > price + room) | (
        policies["shadow_price_high"] < price - room
    )
    for name in policies["policy"][is_outside].unique():
        yield f"policies.csv, {name}: shadow_price is outside shadow_price_low and shadow_price_high"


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
