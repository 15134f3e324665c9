"""From a folder with `case.toml` to a Case."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

from expansion.case.case import HOURS_PER_DAY, Case, steps_per_day
from expansion.case.case_file import CASE_FILE as CASE_FILE
from expansion.case.case_file import CaseFile, Draft
from expansion.case.case_file import case_file as case_file
from expansion.case.columns import SeriesReader, column_uses
from expansion.case.overrides import BASE
from expansion.case.schema.time import Time
from expansion.case.warnings import case_warnings, warnings_of
from expansion.errors import InputError


def load_case(
    path: str | PathLike[str], scenario: str | None = None, *, overrides: Mapping[str, Any] | None = None
) -> Case:
    """Read and validate a case.

    `path` is a folder with `case.toml`, or the file. `scenario` names one, or several as `a+b`.
    `overrides` maps dotted keys to values, as `--set` does. Raises `InputError` with every problem found.
    """
    file = CaseFile(path)
    try:
        case = completed(file.draft(scenario, overrides), SeriesReader(file.path.parent))
    except InputError as error:
        raise InputError(*dict.fromkeys((*error.problems, *file.problems))) from None
    if file.problems:
        raise InputError(*file.problems)
    return case


def scenario_names(path: str | PathLike[str]) -> list[str]:
    """`base`, then the case's scenarios in the order written."""
    file = CaseFile(path)
    if file.problems:
        raise InputError(*file.problems)
    return [BASE, *file.scenarios]


def completed(draft: Draft, reader: SeriesReader) -> Case:
    """The draft with its series read. Raises `InputError` with the problems of both."""
    document = draft.document
    if not draft.specs or ("timeseries",) in document.lost:
        raise InputError(*draft.problems)
    spec = next(iter(draft.specs.values()))
    series, problems = reader.read(spec, document)
    stated_step = getattr(spec.time, "step_hours", None)
    step_hours = stated_step if isinstance(stated_step, float) else getattr(series, "step_hours", 1.0)
    hours = series.hours if series else steps_per_day(step_hours)
    for message in _day_problems(spec.time, hours, step_hours):
        problems.append(document.describe(("time", "representative_days"), f'{message}; use "all"'))
    if draft.problems or problems:
        raise InputError(*draft.problems, *problems)
    values = {use.column: series.values[use.column] for use in column_uses(spec)} if series else {}
    for column in values.values():
        column.flags.writeable = False
    case = Case(
        name=spec.name or reader.folder.resolve().name.encode(errors="replace").decode(),
        scenario=draft.scenario,
        tables=document.tables,
        specs=draft.specs,
        series=values,
        timestamps=series.timestamps if series else None,
        hours=hours,
        step_hours=step_hours,
        notes=(*draft.notes, *(series.notes if series else ())),
    )
    doubts = warnings_of([*draft.doubts, *case_warnings(case)], document)
    return replace(case, warnings=(*(series.warnings if series else ()), *doubts))


def _day_problems(time: Time, rows: int, step_hours: float) -> Iterator[str]:
    if time.representative_days == "all" or time.weight:
        return
    if isinstance(getattr(time, "step_hours", None), str):
        yield "days need rows of one length, but time.step_hours names a column"
    elif not math.isclose(steps_per_day(step_hours) * step_hours, HOURS_PER_DAY, rel_tol=1e-4):
        yield f"rows of {step_hours:g} hours do not make a day"
    elif rows % steps_per_day(step_hours):
        yield f"the series has {rows:,} rows, which are not whole days"
