"""Tasks on a `dask.distributed` cluster."""

import logging
import pickle
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any

from expansion.errors import ExpansionError, InputError
from expansion.studies.failures import FAILED, Failure
from expansion.studies.processes import Processes
from expansion.version import __version__

_CONNECT_S = 10
_PATIENCE_S = 3
# A worker's threads each hand their task to a child, so that they do not wait for Python's lock.
_CHILDREN = Processes()


class OnCluster:
    """The scheduler gives the task of a lost worker to another."""

    threads_for_first = 1

    def __init__(self, client: Any, address: str, say: Callable[[str], None]) -> None:
        self._client, self._address, self._say = client, address, say
        self._futures: dict[str, Any] = {}
        self._done = SimpleQueue[str]()

    def do_first(self, task: Callable[[], Any]) -> Any:
        self.submit("first", task)
        return self.next_done()[1]

    def submit(self, name: str, task: Callable[[], Any]) -> None:
        self._check_connection()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self._client.submit(_call_on_worker, __version__, pickle.dumps(task), pure=False)
        self._futures[name] = future
        future.add_done_callback(lambda _: self._done.put(name))

    def next_done(self) -> tuple[str, Any]:
        name = self._wait()
        try:
            return name, pickle.loads(self._futures.pop(name).result())
        except Exception as error:
            self._check_connection()
            return name, Failure(FAILED, f"the cluster could not run it: {type(error).__name__}: {error}")

    def _wait(self) -> str:
        while True:
            try:
                return self._done.get(timeout=_PATIENCE_S)
            except Empty:
                self._check_connection()
                with suppress(OSError, AttributeError):
                    if not self._client.nthreads():
                        self._say(f"waiting for a worker: start one with `dask worker {self._address}`")

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise ExpansionError(
                f"lost the scheduler at {self._address}. The same command resumes the study."
            )


def _call_on_worker(version: str, task: bytes) -> bytes:
    if version != __version__:
        return pickle.dumps(Failure(FAILED, f"the worker has expansion {__version__}, and not {version}"))
    return _CHILDREN.call(task)


def _stop_idle_children() -> None:
    _CHILDREN.stop_idle()


@contextmanager
def cluster_workers(address: str, say: Callable[[str], None]) -> Iterator[OnCluster]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs dask: pip install 'expansion[cluster]'") from None
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, AssertionError) as error:
        raise InputError(
            f"no dask scheduler answers at {address!r} ({error}). "
            "Give the address that `dask scheduler` prints."
        ) from None
    # Its tracebacks would only repeat what the study says.
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        yield OnCluster(client, address, say)
    finally:
        with suppress(Exception):
            if client.status == "running":
                client.run(_stop_idle_children, on_error="ignore", callback_timeout=_PATIENCE_S)
        with suppress(Exception):
            client.close()
        log.setLevel(level)
