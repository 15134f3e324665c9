"""Why a run has no results."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from expansion.errors import ExpansionError

FAILED = "failed"
# A `SolveError` opens with its kind.
_KIND = re.compile("infeasible|unbounded|out of time")
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Failure:
    status: str
    reason: str


def attempt(task: Callable[[], _Value]) -> _Value | Failure:
    """Whatever goes wrong in one run, the others go on."""
    try:
        return task()
    except ExpansionError as error:
        kind = _KIND.match(str(error))
        return Failure(kind[0].replace(" ", "_") if kind else FAILED, str(error))
    except MemoryError:
        return Failure(FAILED, "out of memory. Use fewer workers or fewer days.")
    except Exception as error:
        return Failure(FAILED, f"{type(error).__name__}: {error}")
