"""A case file, from which each scenario is drafted."""

import copy
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from expansion.case import overrides as changes
from expansion.case.additions import doubtful_names
from expansion.case.document import Document, Problem, Tables
from expansion.case.fleet import Fleet, add_fleet, fleet_files, read_fleet
from expansion.case.keys import FLEET, SCENARIOS
from expansion.case.resolving import Specs, resolve, unknown_keys
from expansion.case.schema.spec import FORMAT_VERSION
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
    notes: list[str]


def case_file(path: str | PathLike[str]) -> Path:
    # Unlike Path's methods, these do not raise on a name that is too long.
    file = Path(path, CASE_FILE) if os.path.isdir(path) else Path(path)  # noqa: PTH112
    if not os.path.isfile(file):  # noqa: PTH113
        raise InputError(
            f"{file}: no such file. A case is a folder with {CASE_FILE}; `expansion new` makes one."
        )
    return file


def _encoding_doubts(file: Path) -> Iterator[Problem]:
    _, encoding = decode(read_bytes(file, limits.TOML_BYTES), file.name)
    if not encoding.startswith("utf"):
        yield (), f"not UTF-8, so it is read as {encoding}. If names look wrong, save it as UTF-8"


class CaseFile:
    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = case_file(path)
        self._tables = read_toml(self.path)
        self._doubts = list(_encoding_doubts(self.path))
        self._fleets: dict[tuple[str, ...], Fleet] = {}
        describe = Document(str(self.path), self._tables).describe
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
        chosen = changes.split_scenarios(scenario or changes.BASE, self.scenarios, str(self.path))
        document = Document(str(self.path), copy.deepcopy(self._tables))
        edits = [edit for name in chosen for edit in changes.of_scenario(name, self.scenarios[name])]
        edits += [edit for key, value in (overrides or {}).items() for edit in changes.of_setting(key, value)]

        # The fleet is settled first, since the other changes may name its plants.
        changes.apply(document, (edit for edit in edits if edit.path[0] == FLEET))
        files = fleet_files(document)
        if files not in self._fleets:
            self._fleets[files] = read_fleet(files, self.path.parent)
        add_fleet(document, self._fleets[files])
        written = copy.deepcopy(document.tables) if edits else document.tables
        changes.apply(document, (edit for edit in edits if edit.path[0] != FLEET))

        specs, problems = resolve(document, written)
        doubts = [*self._doubts, *doubtful_names(written, document.tables)]
        name = "+".join(chosen) or changes.BASE
        return Draft(name, document, specs, document.problems + problems, doubts, self._fleets[files].notes)
