"""How many cores a process may keep busy."""

import os

CORES_VARIABLE = "EXPANSION_CORES"
"""An environment variable that lowers the number. A study gives each worker its share through it."""


def core_count() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    given = os.environ.get(CORES_VARIABLE, "")
    return min(max(int(given), 1), usable) if given.isdecimal() else usable
