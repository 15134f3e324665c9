"""From a folder with `case.toml` to a Case."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from expansion.case import overrides as changes
from expansion.case.case import HOURS_PER_DAY, Case
from expansion.case.columns import read_columns
from expansion.case.document import Document, Problem, Tables
from expansion.case.fleet import add_fleet
from expansion.case.reading import read_toml
from expansion.case.resolving import resolve, unknown_keys
from expansion.case.schema import FORMAT_VERSION
from expansion.case.slips import likely_slips
from expansion.errors import InputError

CASE_FILE = "case.toml"


def load_case(
    path: str | PathLike[str], scenario: str | None = None, *, overrides: Mapping[str, Any] | None = None
) -> Case:
    """Read and validate a case.

    `path` is a folder with `case.toml`, or the file. `scenario` names one, or several as `a+b`.
    `overrides` maps dotted keys to values, as `--set` does. Raises `InputError` with every problem found.
    """
    file = case_file(path)
    document, scenarios = _read_document(file)
    chosen = changes.split_scenarios(scenario or changes.BASE, scenarios, document.file)
    written = copy.deepcopy(document.tables)
    for name in chosen:
        changes.apply_scenario(document, name, scenarios[name])
    for key, value in (overrides or {}).items():
        changes.apply_setting(document, key, value)
    add_fleet(document, file.parent)

    stray = [
        document.describe(("scenarios", name, *at), message)
        for name, tables in scenarios.items()
        if name not in chosen
        for at, message in unknown_keys(tables)
    ]
    try:
        case = _assemble(document, written, file, "+".join(chosen) or changes.BASE)
    except InputError as error:
        raise InputError(*error.problems, *stray) from None
    if stray:
        raise InputError(*stray)
    return case


def scenario_names(path: str | PathLike[str]) -> list[str]:
    """`base`, then the case's scenarios in the order written."""
    return [changes.BASE, *_read_document(case_file(path))[1]]


def case_file(path: str | PathLike[str]) -> Path:
    given = Path(path)
    file = given / CASE_FILE if given.is_dir() else given
    if not file.is_file():
        raise InputError(
            f"{file}: no such file. A case is a folder with {CASE_FILE}; `expansion new` makes one."
        )
    return file


def _read_document(file: Path) -> tuple[Document, dict[str, Tables]]:
    document = Document(str(file), read_toml(file))
    version = document.tables.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        message = f"{version} is newer than this release reads ({FORMAT_VERSION}); upgrade expansion"
        raise InputError(document.describe(("format_version",), message))
    scenarios = document.tables.pop("scenarios", {})
    problems = [document.describe(*problem) for problem in _scenario_problems(scenarios)]
    if problems:
        raise InputError(*problems)
    add_fleet(document, file.parent)
    return document, scenarios


def _scenario_problems(scenarios: Any) -> Iterator[Problem]:
    if not isinstance(scenarios, dict):
        yield ("scenarios",), "must be a table, as in [scenarios.NAME]"
        return
    for name, tables in scenarios.items():
        problem = changes.scenario_name_problem(name) if isinstance(tables, dict) else "must be a table"
        if problem:
            yield ("scenarios", name), problem


def _assemble(document: Document, written: Tables, file: Path, scenario: str) -> Case:
    specs, problems = resolve(document, written)
    if not specs:
        raise InputError(*problems)
    spec = next(iter(specs.values()))
    try:
        series = read_columns(spec, document, file.parent)
    except InputError as error:
        raise InputError(*problems, *error.problems) from None
    hours = series.hours if series else HOURS_PER_DAY
    if spec.time.representative_days != "all" and hours % HOURS_PER_DAY:
        message = f'the series has {hours} rows, which are not whole days; use "all"'
        problems.append(document.describe(("time", "representative_days"), message))
    if problems:
        raise InputError(*problems)
    values = dict(series.values) if series else {}
    for column in values.values():
        column.flags.writeable = False
    case = Case(
        name=spec.name or file.resolve().parent.name,
        scenario=scenario,
        tables=document.tables,
        specs=specs,
        series=values,
        timestamps=series.timestamps if series else None,
        hours=hours,
    )
    slips = [document.describe(*slip) for slip in likely_slips(case)]
    return replace(case, warnings=(*(series.warnings if series else ()), *slips))
