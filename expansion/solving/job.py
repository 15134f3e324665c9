"""What one run carries through all its solves: options, progress, timings and bases to reuse."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

Method = Literal["auto", "fast", "direct"]


@dataclass
class Job:
    method: Method = "auto"
    deadline: float = math.inf
    """A reading of `time.monotonic`."""
    lp_file: Path | None = None
    report: Callable[[str], None] = lambda message: None
    """Takes a short phrase on what is being done."""
    bases: dict[Any, Any] = field(default_factory=dict)
    """The last basis of each small LP. Like runs that share it start warm."""
    seconds: dict[str, float] = field(default_factory=dict)
    solver: str | None = None
    """Pyomo's name of the solver that takes the expansion LP, if it is not to be our own."""
    solver_options: Mapping[str, Any] = field(default_factory=dict)
    doing: str = ""
    """The phrase of the stage that is under way, if any."""
    _noted: set[str] = field(default_factory=set)

    def note_once(self, subject: str, sentence: str) -> None:
        """A phrase that starts with "Note: " stays on the screen."""
        if subject not in self._noted:
            self._noted.add(subject)
            self.report(f"Note: {sentence}")

    @contextmanager
    def stage(self, name: str, doing: str) -> Iterator[None]:
        """Time a stage. One inside another counts towards the outer, so that the stages add up."""
        if self.doing:
            yield
            return
        self.report(doing)
        self.doing, start = doing, time.perf_counter()
        try:
            yield
        finally:
            self.doing = ""
            self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - start
