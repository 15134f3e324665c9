"""Every scenario of a case, checked without a solve."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any

from expansion.case.case import Case
from expansion.case.case_file import CaseFile
from expansion.case.keys import SCENARIOS
from expansion.case.loading import completed
from expansion.case.overrides import BASE
from expansion.case.warnings import warnings_of
from expansion.case.warnings.units import unit_warnings
from expansion.errors import InputError


@dataclass(frozen=True)
class Checked:
    cases: dict[str, Case | None]
    """By scenario. None where it has a problem."""
    problems: list[str]
    warnings: list[str]


def check_case(
    path: str | PathLike[str], scenario: str | None = None, *, overrides: Mapping[str, Any] | None = None
) -> Checked:
    """Checks `scenario`, or else the case itself and each of its scenarios. A message is given once."""
    file = CaseFile(path)
    drafts = [file.draft(name, overrides) for name in ([scenario] if scenario else [BASE, *file.scenarios])]
    reader = file.series_reader
    reader.read_ahead((next(iter(draft.specs.values())), draft.document) for draft in drafts if draft.specs)
    cases: dict[str, Case | None] = {}
    problems: dict[str, Sequence[str]] = {}
    warnings: dict[str, Sequence[str]] = {}
    for draft in drafts:
        name = draft.scenario
        try:
            cases[name] = case = completed(draft)
            problems[name], warnings[name] = (), case.warnings
        except InputError as error:
            cases[name], problems[name] = None, error.problems
            doubts = warnings_of(unit_warnings(draft.specs), draft.document)
            warnings[name] = [*draft.document.remarks.warnings, *doubts]
    return Checked(cases, list(dict.fromkeys([*_once(problems), *file.problems])), _once(warnings))


def _once(by_scenario: Mapping[str, Sequence[str]]) -> list[str]:
    """A message that the first scenario lacks says where it arises, unless its key does."""
    found_in: dict[str, list[str]] = defaultdict(list)
    for name, messages in by_scenario.items():
        for message in dict.fromkeys(messages):
            found_in[message].append(name)
    first = next(iter(by_scenario))
    return [
        message
        if first in names or f"{SCENARIOS}.{names[0]}." in message
        else f"{message} (in scenario{'s' if names[1:] else ''} {', '.join(names)})"
        for message, names in found_in.items()
    ]
