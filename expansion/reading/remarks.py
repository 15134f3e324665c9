"""What the reader has to say besides the numbers."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from expansion.errors import InputError


@dataclass
class Remarks:
    """Notes tell how a file was understood. Warnings tell what was filled in or assumed."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@contextmanager
def gathering(problems: list[str]) -> Iterator[None]:
    """Adds the problems of a block to the list and goes on, so that all can be reported at once."""
    try:
        yield
    except InputError as error:
        problems += error.problems


def option(key: str) -> str:
    """A reading option by both its names: in a case, and on the command line."""
    return f"{key} (--{key.replace('_', '-')})"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
