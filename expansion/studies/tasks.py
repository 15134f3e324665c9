"""The work that a worker is sent. A task holds all that it needs, and touches no file."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from expansion.arrays import Integers
from expansion.case.case import Case
from expansion.results.results import Results
from expansion.results.summary import results_of
from expansion.solving.job import Job, Method
from expansion.solving.plan import make_plan, shared_days
from expansion.studies.bases import PackedBases, pack, unpack
from expansion.timeline.days import timeline_of_days
from expansion.timeline.steps import Timeline, all_hours


@dataclass(frozen=True)
class Settings:
    method: Method
    time_limit_s: float | None
    solver: str | None = None
    solver_options: dict[str, Any] = field(default_factory=dict)
    passes_bases: bool = False
    """A sweep's points are alike enough to start from each other. Scenarios start cold."""

    def job(self) -> Job:
        """Its clock starts now, on the worker."""
        deadline = time.monotonic() + (self.time_limit_s or math.inf)
        return Job(self.method, deadline, solver=self.solver, solver_options=self.solver_options)


def timeline_of(case: Case, stand_in: Integers | None) -> Timeline:
    return all_hours(case) if stand_in is None else timeline_of_days(case, stand_in)


def solve_run(
    case: Case, stand_in: Integers | None, start: PackedBases, settings: Settings
) -> tuple[Results, PackedBases]:
    job = settings.job()
    job.bases = unpack(start)
    results = results_of(make_plan(case, job, timeline_of(case, stand_in)), job)
    return results, pack(job.bases) if settings.passes_bases else {}


def refine_days(cases: Sequence[Case], settings: Settings, threads: int) -> Integers:
    return shared_days(cases, settings.job(), threads)
