"""From each run's outcome to the study's tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from expansion.studies import comparison, curves
from expansion.studies.columns import COLUMNS, SOLVED, typed
from expansion.studies.failures import Failure
from expansion.studies.figures import Figures
from expansion.studies.grid import Grid
from expansion.studies.runs import Run

Outcomes = Mapping[str, Figures | Failure]
_Rows = dict[str, list[dict[Any, Any]]]
_CURVE_TABLES = {
    "abatement": curves.abatement_rows,
    "entry_points": curves.entry_rows,
    "market_value": curves.market_value_rows,
}


def reference_of(runs: Sequence[Run], outcomes: Outcomes) -> Run | None:
    """The run from which changes are measured: `base`, or a sweep's first solved point."""
    candidates = runs if runs[0].point else runs[:1]
    return next((run for run in candidates if isinstance(outcomes[run.name], Figures)), None)


def study_tables(
    runs: Sequence[Run], outcomes: Outcomes, folders: Mapping[str, str], grid: Grid | None
) -> dict[str, pd.DataFrame]:
    is_pathway = any(run.case.is_pathway for run in runs)
    rows = _rows_against_reference(runs, outcomes, folders)
    value_types: dict[str, dict[str, str]] = defaultdict(dict)
    if not is_pathway:
        del rows["periods"]
    if grid:
        for row, run in zip(rows["comparison"], runs, strict=True):
            row |= {key: grid.cell(key, value) for key, value in run.point.items()}
        value_types["comparison"] = {key: grid.column_type(key) for key in grid.values}
        rows |= _curve_rows(runs, outcomes, grid)
        for name in _CURVE_TABLES:
            columns = COLUMNS[name].keys() & {"value", "previous_value"}
            value_types[name] = dict.fromkeys(columns, grid.column_type(grid.curve_key))
    return {
        name: typed(name, pd.DataFrame(listed), value_types[name], is_pathway=is_pathway)
        for name, listed in rows.items()
    }


def _rows_against_reference(runs: Sequence[Run], outcomes: Outcomes, folders: Mapping[str, str]) -> _Rows:
    reference = reference_of(runs, outcomes)
    found = outcomes[reference.name] if reference else None
    other = found if isinstance(found, Figures) else None
    rows: _Rows = {"comparison": [], "technologies": [], "periods": []}
    for run in runs:
        own, name = outcomes[run.name], {"scenario": run.name}
        row = name | {"description": _description(run, runs[0])}
        rows["comparison"].append(row)
        if isinstance(own, Failure):
            row |= {"status": own.status, "reason": own.reason}
            continue
        row |= own.row | {"status": SOLVED, "folder": folders.get(run.name, "")}
        if reference and other and comparison.horizon(run.case) == comparison.horizon(reference.case):
            row |= comparison.changes(own, other) | {"against": reference.name}
        rows["technologies"] += (each | name for each in comparison.technology_rows(own, other))
        rows["periods"] += (each | name for each in comparison.period_rows(own, other))
    return rows


def _description(run: Run, first: Run) -> str:
    """A scenario without its own would show the case's, and `a+b` that of `b` alone."""
    text = run.case.spec.description
    is_own = run is first or (text != first.case.spec.description and "+" not in run.name)
    return text if is_own and not run.point else ""


def _curve_rows(runs: Sequence[Run], outcomes: Outcomes, grid: Grid) -> _Rows:
    key = grid.curve_key
    points: dict[str, list[curves.Point]] = defaultdict(list)
    for run in runs:
        outcome, value = outcomes[run.name], run.point[key]
        if isinstance(outcome, Figures):
            points[run.held].append(curves.Point(run.name, value, grid.cell(key, value), outcome))
    horizons = {(run.held, comparison.horizon(run.case)) for run in runs}
    has_one_horizon = len(horizons) == len({run.held for run in runs})
    return {
        name: [row | {"key": key, "held": held} for held, curve in points.items() for row in rows_of(curve)]
        if name != "abatement" or has_one_horizon
        else []
        for name, rows_of in _CURVE_TABLES.items()
    }
