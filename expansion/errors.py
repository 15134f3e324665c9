"""The failures that users are meant to read, each with its exit status."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_NAMES_LISTED = 12


class ExpansionError(Exception):
    """A failure whose message says all there is to say, so no traceback is shown."""

    exit_status = 1


class InputError(ExpansionError, ValueError):
    """Bad input. Each problem names its cause and its place."""

    exit_status = 2

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class SolveError(ExpansionError):
    """The solve gave no optimum: infeasible, unbounded or out of time."""


def suggest(name: str, valid_names: Iterable[str]) -> str:
    """A sentence that points from a wrong name to the nearest valid one, or lists them."""
    by_folded = {valid.casefold(): valid for valid in valid_names}
    if not by_folded:
        return "None is defined."
    folded = name.casefold()
    # A key typed without its unit is far from the right one by edit distance.
    completions = [valid for valid in by_folded if folded and valid.startswith(folded)]
    nearest = completions or get_close_matches(folded, by_folded, n=1, cutoff=0.5)
    if nearest:
        return f"Did you mean {by_folded[nearest[0]]!r}?"
    names = [repr(valid) for valid in by_folded.values()]
    more = ", ..." if len(names) > _MOST_NAMES_LISTED else "."
    return f"Choose from {', '.join(names[:_MOST_NAMES_LISTED])}{more}"
