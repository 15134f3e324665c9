"""Giving back what a large Pyomo model took, before HiGHS needs as much again."""

import ctypes
import gc
import sys


def release_unused_memory() -> None:
    """A Pyomo model has cycles, and glibc keeps what one thread frees from the thread that HiGHS runs in."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
