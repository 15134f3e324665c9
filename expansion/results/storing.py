"""Results as a folder of files, and back."""

import json
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from expansion.case.case import Case
from expansion.case.loading import CASE_FILE, load_case
from expansion.case.saving import SERIES_FILE, write_case
from expansion.errors import InputError
from expansion.model.added import ADDED_COLUMNS, code_not_saved
from expansion.results.columns import PATHWAY_COLUMNS, TABLES, column_type, columns_of, from_rows
from expansion.results.migration import FORMAT_1_TABLES, from_format_1
from expansion.results.optimality import Optimality
from expansion.results.results import Results, table_names
from expansion.results.solution_tables import DUALS_COLUMNS
from expansion.results.table_files import read_parquet, read_table, write_parquet, write_table
from expansion.timeline.steps import Timeline, all_hours, on_days, rows_of

FORMAT_VERSION = 2
__all__ = ["read_table", "write_table"]

PRODUCT = "expansion"
SUMMARY_FILE, STEPS_FILE, CALENDAR_FILE = "summary.json", "steps.csv", "calendar.csv"
DUALS_FILE, ADDED_FILE = "duals.parquet", "added_rows.parquet"
RESULT_FILES = (
    DUALS_FILE,
    ADDED_FILE,
    SUMMARY_FILE,
    CASE_FILE,
    SERIES_FILE,
    STEPS_FILE,
    CALENDAR_FILE,
    *(f"{name}.csv" for name in TABLES),
)

# Any other column may be absent, so that a new one never makes earlier results unreadable.
_NEEDED = {"period", "resource", "zone", "step", "hour", "index", "years", "key", "quantity", "value"}
_NEEDED |= {"price", "price_usd_per_mwh", "shadow_price"}
_SERIES_PREFIX = "series:"
_SUMMARY_TYPES = {
    "scenario": str,
    "total_cost_usd": int | float,
    "equilibrium": dict,
    "warnings": list,
    "series_errors": list,
}


def write_results(results: Results, folder: Path) -> None:
    """Fill an empty folder."""
    write_case(results.case, folder)
    for name, table in results.tables.items():
        kept = [column for column in table if (name, column) not in results.absent_columns]
        if kept:
            write_table(table[kept], folder / f"{name}.csv")
    for file, frame in ((DUALS_FILE, results.duals), (ADDED_FILE, results.added)):
        if frame is not None:
            write_parquet(frame, folder / file)
    timeline = results.timeline
    if timeline.calendar is not None:
        steps = {
            "step": np.arange(timeline.steps),
            "hour": timeline.rows,
            "weight_hours": timeline.weight_hours,
        }
        series = {_SERIES_PREFIX + column: values for column, values in timeline.series.items()}
        write_table(pd.DataFrame(steps | series), folder / STEPS_FILE)
        calendar = {
            "day": np.arange(len(timeline.calendar)),
            "played_by_day": timeline.days[timeline.calendar],
        }
        write_table(pd.DataFrame(calendar), folder / CALENDAR_FILE)
    text = json.dumps(results.summary, indent=2, allow_nan=False)
    (folder / SUMMARY_FILE).write_text(text + "\n", encoding="utf-8")


def holds_results(folder: Path) -> bool:
    """Whether this or an earlier release wrote the folder."""
    try:
        _read_summary(folder)
    except InputError:
        return False
    return True


def load_results(folder: str | PathLike[str]) -> Results:
    """Read the results that a run saved."""
    path = Path(folder)
    summary = _read_summary(path)
    case = replace(load_case(path), scenario=summary["scenario"], warnings=tuple(summary["warnings"]))
    if summary.get("customized"):
        case = replace(case, customize=code_not_saved)
    tables = {"vintages": from_rows("vintages", [])}
    absent: set[tuple[str, str]] = set()
    for name in table_names(case):
        columns = [column for column in columns_of(name) if case.is_pathway or column not in PATHWAY_COLUMNS]
        types, file = {column: column_type(column) for column in columns}, path / f"{name}.csv"
        is_later = name not in FORMAT_1_TABLES and not file.exists()
        table = pd.DataFrame() if is_later else read_table(file, types, optional=set(columns) - _NEEDED)
        absent |= {(name, column) for column in columns if column not in table}
        tables[name] = table.reindex(columns=list(dict.fromkeys([*columns, *table]))).astype(types)
    results = Results(
        case,
        summary,
        **tables,
        timeline=_read_timeline(path, case) if summary.get("representative_days") else all_hours(case),
        duals=read_parquet(path / DUALS_FILE, DUALS_COLUMNS) if summary.get("optimality") else None,
        added=read_parquet(path / ADDED_FILE, ADDED_COLUMNS) if summary.get("customized") else None,
        absent_columns=frozenset(absent),
    )
    return from_format_1(results) if summary["format_version"] == 1 else results


def _read_summary(folder: Path) -> dict[str, Any]:
    file = folder / SUMMARY_FILE
    try:
        summary = json.loads(file.read_bytes(), parse_constant=_refuse_constant)
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}. Give a folder that `expansion run` wrote.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: not valid JSON: {error}") from None
    if not isinstance(summary, dict) or not isinstance(summary.get("format_version"), int):
        raise InputError(f"{file}: no format_version. Give a folder that `expansion run` wrote.")
    if summary["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{file}: format_version {summary['format_version']} is newer than this release reads "
            f"({FORMAT_VERSION}). Upgrade expansion."
        )
    faulty = [key for key, kind in _SUMMARY_TYPES.items() if not isinstance(summary.get(key), kind)]
    measures = summary.get("optimality")
    if measures and not (isinstance(measures, dict) and set(measures) == set(Optimality.__match_args__)):
        faulty.append("optimality")
    if summary.get("product") != PRODUCT or faulty:
        raise InputError(f"{file}: {', '.join(faulty or ['product'])} is not as `expansion run` writes it")
    return summary


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not a number")


def _read_timeline(folder: Path, case: Case) -> Timeline:
    series_types = {_SERIES_PREFIX + column: "float64" for column in case.series}
    steps = read_table(folder / STEPS_FILE, {"hour": "int64", "weight_hours": "float64"} | series_types)
    played_by = read_table(folder / CALENDAR_FILE, {"played_by_day": "int64"})["played_by_day"].to_numpy()
    days, calendar = np.unique(played_by, return_inverse=True)
    rows = steps["hour"].to_numpy()
    is_whole = (
        len(calendar) * case.steps_per_day == case.hours and np.isin(days, np.arange(len(calendar))).all()
    )
    if (
        not is_whole
        or not np.array_equal(rows, rows_of(days, case.steps_per_day))
        or steps.isna().any(axis=None)
    ):
        raise InputError(f"{folder / STEPS_FILE} does not fit {CALENDAR_FILE} and {SERIES_FILE}")
    series = {column: steps[_SERIES_PREFIX + column].to_numpy() for column in case.series}
    return on_days(case, days, calendar, steps["weight_hours"].to_numpy(), series)
