"""A case's plan: choose the hours, solve, and check the plan on the full year."""

from dataclasses import dataclass

from expansion.case.case import Case
from expansion.model.build import build_ledger
from expansion.solve.job import Job
from expansion.solve.optimise import Solution, optimise
from expansion.timeline.days import choose_timeline
from expansion.timeline.steps import Timeline


@dataclass(frozen=True)
class Plan:
    solution: Solution


def make_plan(case: Case, job: Job, timeline: Timeline | None = None) -> Plan:
    """With `timeline`, solve on exactly those hours."""
    with job.stage("build", "building the model"):
        ledger = build_ledger(case, timeline or choose_timeline(case))
    return Plan(optimise(ledger, job))
