"""Loops that Numba compiles, and the threads that share them."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar, cast

import numba
from threadpoolctl import ThreadpoolController

from expansion.cores import core_count

Function = TypeVar("Function", bound=Callable[..., Any])
Part = TypeVar("Part")
Made = TypeVar("Made")

# Without Numba's runtime a kernel cannot allocate, but a slice costs no atomic count, for which threads
# would contend.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_ARITHMETIC = {"reassoc", "contract"}


def kernel(function: Function) -> Function:
    """Compiled at its first call, and kept on disk if there is a folder to keep it in."""
    try:
        return cast(Function, numba.njit(cache=True, fastmath=_ARITHMETIC, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, numba.njit(fastmath=_ARITHMETIC, **_OPTIONS)(function))


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, since a fork does not copy threads."""
    return ThreadPoolExecutor(core_count(), thread_name_prefix="expansion")


def in_parallel(work: Callable[[Part], Made], parts: Iterable[Part]) -> list[Made]:
    """What the work makes of each part. The parts never depend on the cores, so neither does rounding."""
    parts = list(parts)
    if len(parts) == 1 or core_count() == 1:
        return [work(part) for part in parts]
    return list(_pool(os.getpid()).map(work, parts))


class _SerialBlas:
    """BLAS's own threads would spin against ours. The limit is the process's, so solves share it."""

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0
        self._controller: Any = None
        self._limit: Any = None

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._controller = self._controller or ThreadpoolController()
                self._limit = self._controller.limit(limits=1, user_api="blas")
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._limit.restore_original_limits()


serial_blas = _SerialBlas()
