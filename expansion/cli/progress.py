"""Saying what a long command is doing."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from expansion.cli.terminal import console, printable


@contextmanager
def showing_progress() -> Iterator[Callable[[str], None]]:
    """A spinner with the time taken. In a log, each stage is a line instead, and at most one per 2 s."""
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    messages = console(stderr=True)
    if messages.is_terminal:
        columns = (SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
        with Progress(*columns, console=messages, transient=True) as progress:
            task = progress.add_task("starting", total=None)
            yield lambda doing: progress.update(task, description=printable(doing))
        return
    start = last = time.monotonic()

    def log(doing: str) -> None:
        nonlocal last
        if time.monotonic() - last >= 2:
            last = time.monotonic()
            messages.print(f"[{last - start:5.0f} s] {printable(doing)}")

    yield log
