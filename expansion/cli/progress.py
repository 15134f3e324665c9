"""Saying what a long command is doing."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console

from expansion.cli.terminal import PAGE_COLUMNS, console, printable

_NOTE = "Note: "
_SHORTEST_SILENCE_S, _LONGEST_SILENCE_S = 2, 300


@contextmanager
def showing_progress() -> Iterator[Callable[[str], None]]:
    """Each phrase takes the place of the last, but one that starts with `Note: ` is printed to stay."""
    messages = console(stderr=True)
    messages.width = min(messages.width, PAGE_COLUMNS)
    with (_spinner if messages.is_terminal else _log)(messages) as show:
        yield lambda phrase: (messages.print if phrase.startswith(_NOTE) else show)(printable(phrase))


@contextmanager
def _spinner(messages: Console) -> Iterator[Callable[[str], None]]:
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    spinner = SpinnerColumn("line" if messages.options.ascii_only else "dots")
    columns = (spinner, TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=messages, transient=True) as progress:
        task = progress.add_task("starting", total=None)
        yield lambda doing: progress.update(task, description=doing)


@contextmanager
def _log(messages: Console) -> Iterator[Callable[[str], None]]:
    """A line each time that the time taken has doubled, so that a long solve does not fill the log."""
    start, due_s = time.monotonic(), float(_SHORTEST_SILENCE_S)

    def log(doing: str) -> None:
        nonlocal due_s
        if (taken_s := time.monotonic() - start) >= due_s:
            due_s = taken_s + min(taken_s, _LONGEST_SILENCE_S)
            messages.print(f"[{taken_s:5.0f} s] {doing}")

    yield log
