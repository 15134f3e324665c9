"""The runs of a study: each one's case, name and folder."""

import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from expansion.arrays import Floats
from expansion.case.case import Case
from expansion.case.case_file import CaseFile
from expansion.case.loading import CaseSource, completed, open_case
from expansion.case.overrides import BASE
from expansion.errors import InputError
from expansion.studies.grid import Grid, label_of

# Fixed, so that the results do not depend on the number of workers.
_POINTS_PER_CHAIN = 5
_LONGEST_FOLDER_BYTES = 120
_RESERVED_FOLDER = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*\.(csv|json|html|xlsx)")


@dataclass(frozen=True, eq=False)
class Run:
    name: str
    case: Case
    point: Mapping[str, Any] = field(default_factory=dict)
    """A sweep's keys and their values here."""
    held: str = ""
    """The curve of the sweep on which it lies."""
    after: str | None = None
    """The run from whose basis it starts."""


def scenario_runs(
    source: CaseSource, scenarios: Iterable[str] | None, overrides: Mapping[str, Any]
) -> list[Run]:
    """`base` comes first, named or not."""
    file = open_case(source)
    named = [scenarios] if isinstance(scenarios, str) else list(scenarios or ())
    cases = _load_all(file, [(name, overrides) for name in (BASE, *(named or file.scenarios))])
    return list({case.scenario: Run(case.scenario, case) for case in cases}.values())


def sweep_runs(
    source: CaseSource, grid: Grid, scenario: str | None, overrides: Mapping[str, Any]
) -> list[Run]:
    places = [(held, index, point) for held, points in grid.curves() for index, point in enumerate(points)]
    cases = _load_all(open_case(source), [(scenario, {**overrides, **point}) for _, _, point in places])
    runs: list[Run] = []
    for (held, index, point), case in zip(places, cases, strict=True):
        name = label_of(point)
        titled = replace(case, scenario=name if case.scenario == BASE else f"{case.scenario}, {name}")
        runs.append(Run(name, titled, point, held, runs[-1].name if index % _POINTS_PER_CHAIN else None))
    return runs


def _load_all(file: CaseFile, changes: Iterable[tuple[str | None, Mapping[str, Any]]]) -> list[Case]:
    """Bad input in any run stops the study before it starts. Equal series are held once."""
    cases, problems = [], list[str]()
    known: dict[bytes, Floats] = {}
    for scenario, overrides in changes:
        try:
            case = completed(file.draft(scenario, overrides))
        except InputError as error:
            problems += error.problems
            continue
        series = {
            column: known.setdefault(values.tobytes(), values) for column, values in case.series.items()
        }
        # Without its origin, a case does not carry every file that was read to the workers.
        cases.append(replace(case, series=series, origin=None))
    if problems or file.problems:
        raise InputError(*dict.fromkeys([*file.problems, *problems]))
    return cases


def folder_names(runs: Sequence[Run]) -> dict[str, str]:
    """Each run's folder: its name if that is safe and unique on any file system, or one made from it."""
    folders: dict[str, str] = {}
    taken = set()
    for run in runs:
        written = run.name.replace(", ", ",")
        folder = re.sub(r"^\W|[^\w .,%+=-]|[. ]$", "_", written)
        folder = folder.encode()[:_LONGEST_FOLDER_BYTES].decode(errors="ignore")
        if _RESERVED_FOLDER.fullmatch(folder):
            folder = f"_{folder}"
        if folder != written or folder.casefold() in taken:
            folder += f"-{hashlib.sha256(run.name.encode(errors='replace')).hexdigest()[:8]}"
        taken.add(folder.casefold())
        folders[run.name] = folder
    return folders
