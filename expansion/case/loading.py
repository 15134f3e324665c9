"""From a folder with `case.toml` to a Case."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

from expansion.case.case import HOURS_PER_DAY, Case
from expansion.case.case_file import CASE_FILE as CASE_FILE
from expansion.case.case_file import CaseFile, Draft
from expansion.case.case_file import case_file as case_file
from expansion.case.columns import SeriesReader, column_uses
from expansion.case.overrides import BASE
from expansion.case.slips import likely_slips, warnings_of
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
    hours = series.hours if series else HOURS_PER_DAY
    if spec.time.representative_days != "all" and not spec.time.weight and hours % HOURS_PER_DAY:
        message = f'the series has {hours:,} rows, which are not whole days; use "all"'
        problems.append(document.describe(("time", "representative_days"), message))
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
        notes=(*draft.notes, *(series.notes if series else ())),
    )
    slips = warnings_of([*draft.doubts, *likely_slips(case)], document)
    return replace(case, warnings=(*(series.warnings if series else ()), *slips))
