"""A resolved case as files that stand alone."""

from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w

from expansion.case.case import Case
from expansion.case.loading import CASE_FILE
from expansion.case.schema.spec import FORMAT_VERSION

SERIES_FILE = "hourly.csv"


def resolved_files(case: Case) -> dict[str, str]:
    """The text of each file: the keys with fleet, scenario and settings merged in, and the series as read."""
    tables = {"format_version": FORMAT_VERSION, "name": case.name} | case.tables
    if not case.spec.timeseries:
        return {CASE_FILE: tomli_w.dumps(tables)}
    columns: dict[str, Any] = dict(case.series) or {"row": range(case.hours)}
    # In a lone column, no separator shows that the point of 1.250 is a decimal one.
    is_lone = len(columns) == 1 and case.timestamps is None
    source = {"file": SERIES_FILE, "decimal": "."} if is_lone else SERIES_FILE
    return {
        CASE_FILE: tomli_w.dumps(tables | {"timeseries": source}),
        SERIES_FILE: series_csv(columns, case.timestamps),
    }


def series_csv(columns: dict[str, Any], timestamps: pd.DatetimeIndex | None) -> str:
    if timestamps is not None:
        heading = "datetime" if "timestamp" in map(str.casefold, columns) else "timestamp"
        columns = {heading: [stamp.isoformat() for stamp in timestamps]} | columns
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")


def write_case(case: Case, folder: Path) -> None:
    for name, text in resolved_files(case).items():
        (folder / name).write_text(text, encoding="utf-8", newline="")
