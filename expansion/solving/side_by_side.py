"""Solves that wait for each other, in threads. HiGHS leaves Python's lock while it works."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from expansion.solving.highs import stop_solves_in
from expansion.solving.job import Job

Made = TypeVar("Made")

_SECONDS_BETWEEN_LOOKS = 0.1


def side_by_side(works: Sequence[Callable[[], Made]], jobs: Sequence[Job], most_threads: int) -> list[Made]:
    """What each work makes, in their order. Each has a job of its own, which Ctrl-C puts out of time."""
    if min(len(works), most_threads) <= 1:
        return [work() for work in works]
    threads: list[int] = []
    with ThreadPoolExecutor(most_threads, initializer=lambda: threads.append(threading.get_ident())) as pool:
        futures = [pool.submit(work) for work in works]
        try:
            while wait(futures, _SECONDS_BETWEEN_LOOKS).not_done:
                pass
        except BaseException:
            for job in jobs:
                job.deadline = -math.inf
            # Again and again, since a solver that was made earlier keeps its own deadline.
            while wait(futures, _SECONDS_BETWEEN_LOOKS).not_done:
                stop_solves_in(threads)
            raise
    return [future.result() for future in futures]
