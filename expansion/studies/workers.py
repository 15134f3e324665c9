"""Where tasks run: in this process, in local processes, or on a cluster."""

import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from expansion.cores import core_count
from expansion.studies.failures import FAILED, Failure, attempt
from expansion.studies.processes import Processes

Task = Callable[[], Any]
_SECONDS_BETWEEN_LOOKS = 0.2


class Workers(Protocol):
    threads_for_first: int
    """How many cores the task of `do_first` may use."""

    def do_first(self, task: Task) -> Any:
        """The result, or the `Failure`, of a task for which all the others wait."""

    def submit(self, name: str, task: Task) -> None: ...

    def next_done(self) -> tuple[str, Any]:
        """Waits for a task, and gives its name with its result or its `Failure`."""


class InProcess:
    threads_for_first = 1

    def __init__(self) -> None:
        self._waiting = SimpleQueue[tuple[str, Task]]()

    def do_first(self, task: Task) -> Any:
        return attempt(task)

    def submit(self, name: str, task: Task) -> None:
        self._waiting.put((name, task))

    def next_done(self) -> tuple[str, Any]:
        name, task = self._waiting.get_nowait()
        return name, attempt(task)


class InProcesses:
    def __init__(self, processes: Processes, threads: ThreadPoolExecutor, count: int) -> None:
        self._processes, self._threads, self._count = processes, threads, count
        self.threads_for_first = count
        self._done = SimpleQueue[tuple[str, Future[bytes]]]()

    def do_first(self, task: Task) -> Any:
        """Here, while the children start up."""
        with suppress(OSError):
            self._processes.start_idle(self._count)
        return attempt(task)

    def submit(self, name: str, task: Task) -> None:
        future = self._threads.submit(lambda: self._processes.call(pickle.dumps(task)))
        future.add_done_callback(lambda done: self._done.put((name, done)))

    def next_done(self) -> tuple[str, Any]:
        name, future = self._wait()
        try:
            return name, pickle.loads(future.result())
        except OSError as error:
            return name, Failure(FAILED, f"no process could be started for it: {error}")

    def _wait(self) -> tuple[str, Future[bytes]]:
        """On Windows, Ctrl-C does not end a wait that has no timeout."""
        while True:
            with suppress(Empty):
                return self._done.get(timeout=_SECONDS_BETWEEN_LOOKS)


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    if count <= 1:
        yield InProcess()
        return
    processes, threads = Processes(cores_each=max(core_count() // count, 1)), ThreadPoolExecutor(count)
    try:
        yield InProcesses(processes, threads, count)
    finally:
        processes.close()
        threads.shutdown(cancel_futures=True)
        processes.stop_idle()
