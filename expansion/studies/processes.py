"""Tasks in child processes, so that a crash or a lack of memory costs one run.

Unlike `multiprocessing`, this never imports the user's script again, and a death spares the other children.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import IO

from expansion.cores import CORES_VARIABLE
from expansion.studies.failures import FAILED, Failure, attempt

_LENGTH_BYTES = 8


class Processes:
    """Starts a child whenever none is idle. Any number of threads may call it."""

    def __init__(self, cores_each: int | None = None) -> None:
        self._variables = {CORES_VARIABLE: str(cores_each)} if cores_each else {}
        self._lock = threading.Lock()
        self._idle: list[subprocess.Popen[bytes]] = []
        self._busy: set[subprocess.Popen[bytes]] = set()
        self._is_closed = False

    def call(self, task: bytes) -> bytes:
        """The pickled result of a pickled function, or a pickled `Failure`."""
        with self._lock:
            if self._is_closed:
                return pickle.dumps(Failure(FAILED, "the study was stopped"))
            self._idle = [child for child in self._idle if child.poll() is None]
            child = self._idle.pop() if self._idle else _start(self._variables)
            self._busy.add(child)
        assert child.stdin and child.stdout
        try:
            _send(child.stdin, task)
            reply = _receive(child.stdout)
        except (OSError, EOFError):
            _stop(child)
            cause = f"its process ended with status {child.returncode}, perhaps for lack of memory"
            reply = pickle.dumps(Failure(FAILED, f"{cause}. The same command tries again."))
        with self._lock:
            self._busy.remove(child)
            self._idle.append(child)
        return reply

    def start_idle(self, count: int) -> None:
        with self._lock:
            while len(self._idle) < count:
                self._idle.append(_start(self._variables))

    def stop_idle(self) -> None:
        with self._lock:
            while self._idle:
                _stop(self._idle.pop())

    def close(self) -> None:
        """Also ends the calls that are under way."""
        with self._lock:
            self._is_closed = True
            for child in self._busy:
                child.kill()
        self.stop_idle()


def _start(variables: dict[str, str]) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | variables | {"PYTHONPATH": os.pathsep.join(sys.path)},
        # Ctrl-C is for the parent, which then stops its children. Windows has its own way to say so.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _stop(child: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError), child:
        child.kill()


def _send(stream: IO[bytes], message: bytes) -> None:
    stream.write(len(message).to_bytes(_LENGTH_BYTES))
    stream.write(message)
    stream.flush()


def _receive(stream: IO[bytes]) -> bytes:
    length = int.from_bytes(stream.read(_LENGTH_BYTES))
    message = stream.read(length)
    if not message or len(message) < length:
        raise EOFError
    return message


def serve() -> None:
    """A child's life. It ends when its parent does, even in the middle of a solve."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # On Windows, loading a library hangs while a thread waits on standard input, so that is let go too.
    requests = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    tasks = SimpleQueue[bytes]()

    def listen() -> None:
        with suppress(OSError, EOFError):
            while True:
                tasks.put(_receive(requests))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    attempt(lambda: import_module("expansion.studies.tasks"))
    # Every model leaves garbage, and collecting it need not walk through the libraries each time.
    gc.freeze()
    with suppress(BrokenPipeError):
        while True:
            _send(replies, pickle.dumps(attempt(lambda: pickle.loads(tasks.get())())))
    os._exit(0)
