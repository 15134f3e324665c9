"""Results as a folder of files, and back."""

import json
from collections.abc import Collection
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from expansion.case.case import HOURS_PER_DAY, Case
from expansion.case.loading import CASE_FILE, load_case
from expansion.case.saving import SERIES_FILE, write_case
from expansion.errors import InputError
from expansion.results.columns import COLUMNS, PATHWAY_COLUMNS, column_type, columns_of, from_rows
from expansion.results.results import Results, table_names
from expansion.timeline.steps import Timeline, all_hours, hours_of

FORMAT_VERSION = 1
PRODUCT = "expansion"
SUMMARY_FILE, STEPS_FILE, CALENDAR_FILE = "summary.json", "steps.csv", "calendar.csv"
RESULT_FILES = (
    SUMMARY_FILE,
    CASE_FILE,
    SERIES_FILE,
    STEPS_FILE,
    CALENDAR_FILE,
    *(f"{name}.csv" for name in COLUMNS),
)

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
        write_table(table, folder / f"{name}.csv")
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


def write_table(table: pd.DataFrame, file: Path) -> None:
    table.to_csv(file, index=False, lineterminator="\n")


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
    tables = {"vintages": from_rows("vintages", [])}
    absent: set[tuple[str, str]] = set()
    for name in table_names(case):
        columns = [column for column in columns_of(name) if case.is_pathway or column not in PATHWAY_COLUMNS]
        types, file = {column: column_type(column) for column in columns}, path / f"{name}.csv"
        is_older = name == "market_prices" and not file.exists()
        table = pd.DataFrame() if is_older else read_table(file, types, optional=set(columns) - _NEEDED)
        absent |= {(name, column) for column in columns if column not in table}
        tables[name] = table.reindex(columns=list(dict.fromkeys([*columns, *table]))).astype(types)
    timeline = _read_timeline(path, case) if summary.get("representative_days") else all_hours(case)
    return Results(case, summary, **tables, timeline=timeline, absent_columns=frozenset(absent))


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
    if summary.get("product") != PRODUCT or faulty:
        raise InputError(f"{file}: {', '.join(faulty or ['product'])} is not as `expansion run` writes it")
    return summary


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not a number")


def read_table(file: Path, types: dict[str, str], optional: Collection[str] = ()) -> pd.DataFrame:
    try:
        # Only an empty cell is missing: a plant may be called NA.
        table = pd.read_csv(file, dtype=types, keep_default_na=False, na_values=[""])
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"{file}: not as `expansion run` wrote it: {error}") from None
    missing = [column for column in types if column not in table and column not in optional]
    if missing:
        raise InputError(
            f"{file}: no column {missing[0]!r}. Results are comma-separated, as the run wrote them."
        )
    return table


def _read_timeline(folder: Path, case: Case) -> Timeline:
    series_types = {_SERIES_PREFIX + column: "float64" for column in case.series}
    steps = read_table(folder / STEPS_FILE, {"hour": "int64", "weight_hours": "float64"} | series_types)
    played_by = read_table(folder / CALENDAR_FILE, {"played_by_day": "int64"})["played_by_day"].to_numpy()
    days, calendar = np.unique(played_by, return_inverse=True)
    rows = steps["hour"].to_numpy()
    is_whole = len(calendar) * HOURS_PER_DAY == case.hours and np.isin(days, np.arange(len(calendar))).all()
    if not is_whole or not np.array_equal(rows, hours_of(days)) or steps.isna().any(axis=None):
        raise InputError(f"{folder / STEPS_FILE} does not fit {CALENDAR_FILE} and {SERIES_FILE}")
    series = {column: steps[_SERIES_PREFIX + column].to_numpy() for column in case.series}
    return Timeline(rows, steps["weight_hours"].to_numpy(), series, calendar)
