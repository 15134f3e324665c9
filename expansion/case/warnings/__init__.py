"""Values that are valid but probably not meant."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from expansion.case.case import Case
from expansion.case.document import Document, Problem
from expansion.case.plant_checks import plant_warnings
from expansion.case.resolving import kind_of
from expansion.case.warnings.series import series_warnings
from expansion.case.warnings.structure import structure_warnings
from expansion.case.warnings.units import unit_warnings

_MOST_ALIKE = 5


def case_warnings(case: Case) -> Iterator[Problem]:
    yield from unit_warnings(case.specs)
    yield from series_warnings(case)
    yield from structure_warnings(case)
    yield from plant_warnings(case)


def warnings_of(doubts: Iterable[Problem], document: Document) -> list[str]:
    """A doubt that runs down a whole column of a fleet is shown for its first plants only."""
    alike: dict[Problem, dict[str, None]] = defaultdict(dict)
    for path, message in doubts:
        alike[path[-1:], kind_of(message)][document.describe(path, message)] = None
    shown: list[str] = []
    for messages in alike.values():
        shown += list(messages)[:_MOST_ALIKE]
        if len(messages) > _MOST_ALIKE:
            shown[-1] += f" (and {len(messages) - _MOST_ALIKE:,} more like it)"
    return shown
