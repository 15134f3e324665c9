"""The keys of a case as they were written, from which each scenario is drafted."""

import copy
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from expansion.case import overrides as changes
from expansion.case.additions import doubtful_names
from expansion.case.columns import SeriesReader
from expansion.case.document import Document, Problem, Tables, edited, leaves
from expansion.case.fleet import LABEL_TABLES, FleetReader
from expansion.case.frames import TIMESERIES, as_toml, name_columns, name_frames
from expansion.case.keys import FLEET, SCENARIOS
from expansion.case.resolving import Specs, resolve, unknown_keys
from expansion.case.schema.spec import FORMAT_VERSION
from expansion.case.shipped import shipped_cases
from expansion.errors import InputError
from expansion.reading import limits, read_toml
from expansion.reading.text import decode, read_bytes

CASE_FILE = "case.toml"


@dataclass(frozen=True)
class Draft:
    """A scenario whose keys are checked, but whose series are not yet read."""

    scenario: str
    document: Document
    specs: Specs
    problems: list[str]
    doubts: list[Problem]
    origin: "CaseFile"
    """Gives this draft with no further change."""
    customize: Any


def case_file(path: str | PathLike[str]) -> Path:
    """Where nothing lies at the path, it may be the name of a shipped case."""
    # Unlike Path's methods, these do not raise on a name that is too long.
    if not os.path.lexists(path):
        path = shipped_cases().get(os.fspath(path), path)
    file = Path(path, CASE_FILE) if os.path.isdir(path) else Path(path)  # noqa: PTH112
    if not os.path.isfile(file):  # noqa: PTH113
        raise InputError(
            f"{file}: no such file. A case is a folder with {CASE_FILE}; `expansion new` makes one. "
            f"These come with the package: {', '.join(shipped_cases())}."
        )
    return file


def _encoding_doubts(file: Path) -> Iterator[Problem]:
    _, encoding = decode(read_bytes(file, limits.TOML_BYTES), file.name)
    if not encoding.startswith("utf"):
        yield (), f"not UTF-8, so it is read as {encoding}. If names look wrong, save it as UTF-8"


class CaseFile:
    """A `case.toml`, or a dict of the same shape whose files are relative to the working folder."""

    def __init__(self, source: str | PathLike[str] | Mapping[str, Any]) -> None:
        self._doubts: list[Problem] = []
        if isinstance(source, Mapping):
            self.path, self.label, self.name = Path(CASE_FILE), "the keys", "case"
            self._tables = _without_nones(as_toml(source))
        else:
            self.path = case_file(source)
            self.label = str(self.path)
            self.name = self.path.parent.resolve().name.encode(errors="replace").decode()
            self._tables = read_toml(self.path)
            self._doubts += _encoding_doubts(self.path)
        self.series_reader = SeriesReader(self.path.parent.absolute())
        self._fleet_reader = FleetReader(self.path.parent.absolute())
        self._applied: list[changes.Edit] = []
        self.customize: Any = None
        describe = Document(self.label, self._tables).describe
        version = self._tables.get("format_version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            message = f"{version} is newer than this release reads ({FORMAT_VERSION}); upgrade expansion"
            raise InputError(describe(("format_version",), message))
        self.scenarios: dict[str, Tables] = {}
        self.problems = [describe(*each) for each in self._take_scenarios(self._tables.pop(SCENARIOS, {}))]
        """Faults of the scenarios that are faults whichever is run."""

    def _take_scenarios(self, given: Any) -> Iterator[Problem]:
        if not isinstance(given, dict):
            yield (SCENARIOS,), "must be a table, as in [scenarios.NAME]"
            return
        for name, tables in given.items():
            if not isinstance(tables, dict):
                yield (SCENARIOS, name), "must be a table, as in [scenarios.NAME]"
            elif problem := changes.scenario_name_problem(name, self.scenarios):
                yield (SCENARIOS, name), problem
            else:
                self.scenarios[name] = tables
                yield from (((SCENARIOS, name, *at), message) for at, message in unknown_keys(tables))

    def draft(self, scenario: str | None, overrides: Mapping[str, Any] | None) -> Draft:
        chosen = changes.split_scenarios(scenario or changes.BASE, self.scenarios, self.label)
        edits = [*self._applied]
        edits += [edit for name in chosen for edit in changes.of_scenario(name, self.scenarios[name])]
        edits += [edit for key, value in (overrides or {}).items() for edit in changes.of_setting(key, value)]
        document = Document(self.label, copy.deepcopy(self._tables))

        # The fleet is settled first, since the other changes may name its plants.
        changes.apply(document, (edit for edit in edits if edit.path[0] == FLEET))
        name_frames(document, FLEET)
        self._fleet_reader.add_plants(document, self._labels(edits))
        written = copy.deepcopy(document.tables) if edits else document.tables
        changes.apply(document, (edit for edit in edits if edit.path[0] != FLEET))
        name_frames(document, TIMESERIES)
        name_columns(document)
        name_frames(document, TIMESERIES)

        specs, problems = resolve(document, written)
        doubts = [*self._doubts, *doubtful_names(written, document.tables)]
        origin = copy.copy(self)
        origin._applied, origin.customize = edits, None
        return Draft(
            "+".join(chosen) or changes.BASE,
            document,
            specs,
            document.problems + problems,
            doubts,
            origin,
            self.customize,
        )

    def _labels(self, edits: list[changes.Edit]) -> Tables:
        """The tables whose names a fleet's labels are matched to, as the changes leave them."""
        labels = Document(
            self.label, {name: copy.deepcopy(self._tables.get(name, {})) for name in LABEL_TABLES}
        )
        changes.apply(labels, (edit for edit in edits if edit.path[0] in LABEL_TABLES))
        return labels.tables


def _without_nones(tables: Tables) -> Tables:
    """TOML has no None: it leaves a key out, and in a scenario removes it."""
    nones = [path for path, value in leaves(tables) if value is None]
    return edited(
        tables, {path: changes.UNSET if path[0] == SCENARIOS and path[2:] else None for path in nones}
    )
