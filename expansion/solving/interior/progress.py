"""What a long solve tells its user: its size and memory, then the gap and the time left."""

import math
import time

from expansion.model.size import check_memory, gigabytes
from expansion.solving.interior.newton import NewtonSystem
from expansion.solving.job import Job
from expansion.solving.program import Program

_LEAST_COLUMNS_FOR_NOTE = 500_000
# The path's own arrays, and the copies of them that finishing makes.
_BYTES_PER_COLUMN = 160
_LEAST_STEPS_FOR_FORECAST = 5
# Each decade of the gap takes fewer steps than the one before: those to d decades go as d / (d + this).
_DECADES_OF_SPEEDING_UP = 12.0


class Progress:
    def __init__(self, system: NewtonSystem, program: Program, job: Job, final_gap: float) -> None:
        """Raises `TooLarge` if the machine lacks the memory."""
        self._job, self._final_gap, self._start = job, final_gap, time.monotonic()
        self._steps, self._gap, self._doing = 0, math.inf, job.doing or "solving"
        rows, columns = program.matrix.shape
        self._usual_steps = 1.2 * math.pow(columns, 0.29)
        if columns >= _LEAST_COLUMNS_FOR_NOTE:
            needed = check_memory(system.cholesky.bytes_needed + _BYTES_PER_COLUMN * len(system.form.costs))
            size = f"{rows:,} rows and {columns:,} columns"
            job.note_once("size", f"the LP has {size}, and needs about {gigabytes(needed)} of memory.")

    def show(self, gap: float) -> None:
        self._steps, self._gap = self._steps + 1, min(gap, self._gap)
        phrase = f"{self._doing}: step {self._steps}, gap {self._gap:.0e}"
        if self._steps >= _LEAST_STEPS_FOR_FORECAST:
            seconds = self._steps_left() * (time.monotonic() - self._start) / self._steps
            phrase += (
                f", about {seconds / 60:.0f} min left" if seconds > 90 else f", about {seconds:.0f} s left"
            )
        self._job.report(phrase)

    def _steps_left(self) -> float:
        """Between the steps that models of this size take, and those that the pace so far suggests."""
        decades, all_decades = (
            max(-math.log10(max(gap, 1e-99)), 0.0) for gap in (self._gap, self._final_gap)
        )
        done = min(
            decades / (decades + _DECADES_OF_SPEEDING_UP) * (1 + _DECADES_OF_SPEEDING_UP / all_decades), 1.0
        )
        return (1 - done) * (self._steps + (1 - done) * self._usual_steps)
