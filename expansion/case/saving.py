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
    if case.timestamps is not None:
        heading = "datetime" if "timestamp" in map(str.casefold, columns) else "timestamp"
        columns = {heading: [stamp.isoformat() for stamp in case.timestamps]} | columns
    return {
        CASE_FILE: tomli_w.dumps(tables | {"timeseries": SERIES_FILE}),
        SERIES_FILE: pd.DataFrame(columns).to_csv(index=False, lineterminator="\n"),
    }


def write_case(case: Case, folder: Path) -> None:
    for name, text in resolved_files(case).items():
        (folder / name).write_text(text, encoding="utf-8", newline="")
