"""From a folder with `case.toml`, or from a dict, to a Case."""

import copy
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any, TypeAlias

import pandas as pd

from expansion.case.case import HOURS_PER_DAY, Case, steps_per_day
from expansion.case.case_file import CASE_FILE as CASE_FILE
from expansion.case.case_file import CaseFile, Draft
from expansion.case.case_file import case_file as case_file
from expansion.case.columns import SeriesReader, column_uses
from expansion.case.frames import TIMESERIES
from expansion.case.keys import FLEET
from expansion.case.network_checks import network_series_problems
from expansion.case.overrides import BASE
from expansion.case.plant_checks import plant_series_problems
from expansion.case.schema.time import Time
from expansion.case.warnings import case_warnings, warnings_of
from expansion.errors import InputError

CaseSource: TypeAlias = Case | str | PathLike[str] | Mapping[str, Any]


def load_case(
    path: CaseSource, scenario: str | None = None, *, overrides: Mapping[str, Any] | None = None
) -> Case:
    """Read and validate a case.

    `path` is a folder with `case.toml`, that file, the name of a shipped case, a dict shaped like the file,
    or a Case to start from. `scenario` names one, or several as `a+b`. `overrides` maps dotted keys to
    values, as `--set` does, and takes what `Case.replace` takes.
    Raises `InputError` with every problem found.
    """
    file = open_case(path)
    if not isinstance(overrides, Mapping | None):
        raise InputError(f'changes are a dict such as {{"policy.co2_cap_t": 1e6}}, not {_kind(overrides)}')
    if not isinstance(scenario, str | None):
        raise InputError(f'a scenario is a name, or several as "a+b", not {_kind(scenario)}')
    try:
        case = completed(file.draft(scenario, overrides))
    except InputError as error:
        raise InputError(*dict.fromkeys((*error.problems, *file.problems))) from None
    if file.problems:
        raise InputError(*file.problems)
    if isinstance(path, Case) and path.scenario != BASE:
        return replace(case, scenario=f"{path.scenario}+{case.scenario}".removesuffix(f"+{BASE}"))
    return case


def make_case(
    keys: Mapping[str, Any], series: Any = None, fleet: Any = None, *, scenario: str | None = None
) -> Case:
    """A case from a dict shaped like `case.toml`.

    `series` is a DataFrame of the columns that the keys name, with or without a time index. `fleet` is one
    with a row per plant and keys as its columns. Either may also be a file, and joins the files that `keys`
    names. Where `keys` gives a table of reading options with no `file`, they are the options of this one.
    """
    if not isinstance(keys, Mapping):
        raise InputError(
            f"the keys are a dict shaped like {CASE_FILE}, not {_kind(keys)}. load_case reads files."
        )
    tables = dict(keys)
    if isinstance(series, pd.Series) or (isinstance(series, Mapping) and "file" not in series):
        try:
            series = pd.DataFrame(series)
        except ValueError as error:
            raise InputError(f"the series do not make a table: {error}") from None
    for key, added in ((TIMESERIES, series), (FLEET, fleet)):
        given = tables.get(key)
        if added is None:
            continue
        if isinstance(given, Mapping) and "file" not in given:
            tables[key] = {**given, "file": added}
        else:
            tables[key] = [*_listed(given), *_listed(added)]
    return load_case(tables, scenario)


def as_case(case: CaseSource) -> Case:
    """A Case as it is, and anything else that `load_case` takes, loaded."""
    return case if isinstance(case, Case) else load_case(case)


def open_case(source: CaseSource) -> CaseFile:
    """What scenarios are drafted from. Those of a Case apply on top of it, so its `base` is that Case."""
    if isinstance(source, Case):
        held = {TIMESERIES: source.series_table} if source.series and not source.origin else {}
        file = copy.copy(source.origin) or CaseFile({"name": source.name} | source.tables | held)
        file.customize = source.customize
        return file
    if not isinstance(source, str | PathLike | Mapping):
        raise InputError(f"a case is a Case, a path, a shipped case's name or a dict, not {_kind(source)}")
    return CaseFile(source)


def scenario_names(path: CaseSource) -> list[str]:
    """`base`, then the case's scenarios in the order written."""
    file = open_case(path)
    if file.problems:
        raise InputError(*file.problems)
    return [BASE, *file.scenarios]


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, list | tuple) else [] if given is None else [given]


def _kind(value: Any) -> str:
    return type(value).__name__


def completed(draft: Draft, reader: SeriesReader | None = None) -> Case:
    """The draft with its series read. Raises `InputError` with the problems of both."""
    document = draft.document
    if not draft.specs or ("timeseries",) in document.lost:
        raise InputError(*draft.problems)
    spec = next(iter(draft.specs.values()))
    series, problems = (reader or draft.origin.series_reader).read(spec, document)
    stated_step = None if isinstance(spec.time.step_hours, str) else spec.time.step_hours
    step_hours = stated_step or (series.step_hours if series else None) or 1.0
    hours = series.hours if series else steps_per_day(step_hours)
    for message in _day_problems(spec.time, hours, step_hours):
        problems.append(document.describe(("time", "representative_days"), f'{message}; use "all"'))
    if draft.problems or problems:
        raise InputError(*draft.problems, *problems)
    values = {use.column: series.values[use.column] for use in column_uses(spec)} if series else {}
    case = Case(
        name=spec.name or draft.origin.name,
        scenario=draft.scenario,
        tables=document.tables,
        specs=draft.specs,
        series=values,
        timestamps=series.timestamps if series else None,
        hours=hours,
        step_hours=step_hours,
        customize=draft.customize,
        origin=draft.origin,
        notes=(*document.remarks.notes, *(series.notes if series else ())),
    )
    if faults := dict.fromkeys([*plant_series_problems(case), *network_series_problems(case)]):
        raise InputError(*(document.describe(*fault) for fault in faults))
    doubts = warnings_of([*draft.doubts, *case_warnings(case)], document)
    return replace(case, warnings=(*document.remarks.warnings, *(series.warnings if series else ()), *doubts))


def _day_problems(time: Time, rows: int, step_hours: float) -> Iterator[str]:
    if time.representative_days == "all" or time.weight:
        return
    if isinstance(time.step_hours, str):
        yield "days need rows of one length, but time.step_hours names a column"
    elif not math.isclose(steps_per_day(step_hours) * step_hours, HOURS_PER_DAY, rel_tol=1e-4):
        yield f"rows of {step_hours:g} hours do not make a day"
    elif rows % steps_per_day(step_hours):
        yield f"the series has {rows:,} rows, which are not whole days"
