"""Values that are valid but probably not meant."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from expansion.case.case import Case
from expansion.case.document import Document, Problem
from expansion.case.resolving import kind_of
from expansion.case.slips.series import series_slips
from expansion.case.slips.structure import structure_slips
from expansion.case.slips.units import unit_slips

_MOST_ALIKE = 5


def likely_slips(case: Case) -> Iterator[Problem]:
    yield from unit_slips(case.specs)
    yield from series_slips(case)
    yield from structure_slips(case)


def warnings_of(slips: Iterable[Problem], document: Document) -> list[str]:
    """A slip that runs down a whole column of a fleet is shown for its first plants only."""
    alike: dict[Problem, dict[str, None]] = defaultdict(dict)
    for path, message in slips:
        alike[path[-1:], kind_of(message)][document.describe(path, message)] = None
    shown: list[str] = []
    for messages in alike.values():
        shown += list(messages)[:_MOST_ALIKE]
        if len(messages) > _MOST_ALIKE:
            shown[-1] += f" (and {len(messages) - _MOST_ALIKE:,} more like it)"
    return shown
