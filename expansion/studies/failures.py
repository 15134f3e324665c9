"""Why a run has no results."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from expansion.errors import ExpansionError

FAILED = "failed"
_STATUSES = {
    "infeasible": "infeasible",
    "infeasible or unbounded": "infeasible",
    "unbounded": "unbounded",
    "out of time": "out_of_time",
}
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
        return Failure(_STATUSES.get(getattr(error, "failure", ""), FAILED), str(error))
    except MemoryError:
        return Failure(FAILED, "out of memory. Use fewer workers or fewer days.")
    except Exception as error:
        return Failure(FAILED, f"{type(error).__name__}: {error}")
