"""A case's plan: choose the hours, solve, check the plan on the full year, and correct the days."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from expansion.arrays import Integers
from expansion.case.case import Case
from expansion.model.build import build_ledger
from expansion.model.ledger import Ledger
from expansion.model.size import TooLarge
from expansion.solving.checking import LIMIT_TOLERANCE, Check, Checker
from expansion.solving.failures import explain
from expansion.solving.highs import NoOptimum
from expansion.solving.job import Job
from expansion.solving.lp_file import write_lp
from expansion.solving.optimise import Solution, optimise
from expansion.solving.refining import DayChooser
from expansion.solving.side_by_side import side_by_side
from expansion.solving.ties.checks import without_ties
from expansion.timeline.days import choose_days, choose_timeline, peak_days, timeline_of_days
from expansion.timeline.steps import Timeline

# Each round's days, per day asked for. None keeps the best plan's days and moves their weights.
_ROUNDS = (1.5, 2.0, 2.0, None)
# Refinement ends once the days tell the year's cost, and keep its limits, within these shares.
_GOOD_COST_ERROR = 0.002
_ALIKE_COST = 0.001
_GOOD_MISS = LIMIT_TOLERANCE / 2
_MOST_CASES_REFINED = 3
# What a column costs on days, where the calendar fills the factor, and in the check, as against on all hours.
_WORK_ON_DAYS, _WORK_IN_CHECK = 2.0, 0.2
# From this size on all hours, refinement goes straight to the most days, and takes no longer than all hours.
_LEAST_COLUMNS_OF_LARGE = 1_000_000


@dataclass(frozen=True)
class Plan:
    solution: Solution
    check: Check | None = None
    notes: tuple[str, ...] = ()
    """Why the check or the refinement was cut short, if it was."""


def make_plan(case: Case, job: Job, timeline: Timeline | None = None) -> Plan:
    """With `timeline`, solve on exactly those hours. Raises `SolveError`, with the cause, if it fails."""
    checker = Checker(job)
    plan = _first_plan(case, timeline or choose_timeline(case), checker, job)
    if timeline is None and case.spec.time.refine and plan.check:
        checks, notes = _refine([plan.check], [checker], job)
        if job.lp_file and checks[0] is not plan.check:
            _write_lp(checks[0].solution.ledger, job.lp_file, job)
        plan = Plan(checks[0].solution, checks[0], notes)
    return plan


def shared_days(cases: Sequence[Case], job: Job, threads: int = 1) -> Integers:
    """For each day, the day that stands for it in all these cases, which have the same series.

    The days are refined on the first, the middle and the last case together, as far as those have a plan.
    They do not depend on the number of threads.
    """
    first = cases[0]
    kept = [day for case in cases for day in peak_days(case)]
    stand_in = choose_days(first, int(first.spec.time.representative_days), kept)
    picks = np.unique(np.linspace(0, len(cases) - 1, _MOST_CASES_REFINED).astype(int))
    checkers = [Checker(replace(job, bases={}, seconds={})) for _ in picks]
    tried = _try_days(stand_in, [cases[pick] for pick in picks], checkers, threads)
    checks = [check for check in tried if isinstance(check, Check)]
    checkers = [checker for checker, check in zip(checkers, tried, strict=True) if isinstance(check, Check)]
    return _stand_in(_refine(checks, checkers, job, cases, threads)[0][0]) if checks else stand_in


def _try_days(
    stand_in: Integers, cases: Sequence[Case], checkers: Sequence[Checker], threads: int
) -> list[Check | str]:
    """For each case, the check of its plan on these days, or the way in which it failed."""

    def attempt(case: Case, checker: Checker) -> Check | str:
        try:
            return checker.check(_solve(case, timeline_of_days(case, stand_in), checker.job))
        except NoOptimum as error:
            return error.failure
        except TooLarge:
            return "over the limit on size"

    works = [partial(attempt, case, checker) for case, checker in zip(cases, checkers, strict=True)]
    return side_by_side(works, [checker.job for checker in checkers], threads)


def _build(case: Case, timeline: Timeline, job: Job) -> Ledger:
    with job.stage("build", "building the model"):
        return build_ledger(case, timeline)


def _solve(case: Case, timeline: Timeline, job: Job) -> Solution:
    return optimise(_build(case, timeline, job), job)


def _write_lp(ledger: Ledger, file: Path, job: Job) -> None:
    with job.stage("write_lp", "writing the LP"):
        write_lp(ledger, file)


def _first_plan(case: Case, timeline: Timeline, checker: Checker, job: Job) -> Plan:
    ledger = _build(case, timeline, job)
    if job.lp_file:
        _write_lp(ledger, job.lp_file, job)
    try:
        plan = Plan(optimise(ledger, job))
    except NoOptimum as error:
        raise explain(error, ledger, job) from None
    if timeline.calendar is None:
        return plan
    try:
        return replace(plan, check=checker.check(plan.solution))
    except NoOptimum as error:
        note = f"The plan was not checked on the full year: its dispatch there ended as {error.failure}."
    except TooLarge:
        note = "The plan was not checked on the full year: that model would be over the limit on size."
    return replace(plan, notes=(note,))


def _refine(
    checks: list[Check], checkers: Sequence[Checker], job: Job, sharing: Sequence[Case] = (), threads: int = 1
) -> tuple[list[Check], tuple[str, ...]]:
    """The best of the rounds, each with a plan per case on the same days, and any note on an early end."""
    cases = [check.solution.ledger.case for check in checks]
    asked, chooser, best = int(cases[0].spec.time.representative_days), DayChooser(sharing or cases), checks
    first, spent, notes = checks, _work_share(checks[0], asked), tuple[str, ...]()
    is_large = _columns_on_all_hours(checks[0]) / len(checks[0].operations) >= _LEAST_COLUMNS_OF_LARGE
    for index, days_per_asked in enumerate(_ROUNDS[is_large:]):
        # If the plan has just changed much, its days may agree with the year by luck.
        if all(map(_is_good, best)) and (index != 1 or is_large or all(map(_costs_alike, first, checks))):
            break
        further = _work_share(checks[0], asked * (days_per_asked or 2.0))
        if is_large and index and spent + further > 1:
            return best, (
                "Refinement stopped early: solving all hours is quicker than going on. Use --days all.",
            )
        spent += further
        if spent > 1 and len(cases) == 1 and job.method != "direct" and job.solver is None:
            notes = ("Solving all hours would probably have been quicker than refining these days.",)
        count = days_per_asked and round(asked * days_per_asked)
        guides = [without_ties(check, job) for check in (checks if count else best)]
        with job.stage("choose_days", "correcting the days"):
            stand_in = chooser.regroup(guides, int(count)) if count else chooser.reweight(guides)
        if np.array_equal(stand_in, _stand_in(checks[0])):
            continue
        tried = _try_days(stand_in, cases, checkers, threads)
        if failures := [each for each in tried if isinstance(each, str)]:
            return best, (f"Refinement stopped early: the solve on more days ended as {failures[0]}.",)
        checks = [each for each in tried if isinstance(each, Check)]
        if sum(map(_regret, checks, best)) <= 0:
            best = checks
    return best, notes


def _columns_on_all_hours(check: Check) -> float:
    ledger = check.solution.ledger
    hourly = (each.columns.stop - each.columns.start for each in ledger.variables)
    return sum(count >= ledger.timeline.steps for count in hourly) * ledger.case.hours


def _work_share(check: Check, days: float) -> float:
    """About the time of one round on so many days, as a share of that of solving all hours."""
    ledger = check.solution.ledger
    share_of_year = days * ledger.case.steps_per_day / ledger.case.hours
    return _WORK_ON_DAYS * share_of_year + _WORK_IN_CHECK


def _stand_in(check: Check) -> Integers:
    timeline = check.solution.ledger.timeline
    return timeline.days[timeline.calendar]


def _is_good(check: Check) -> bool:
    errors = (check.cost_error(), *check.charges())
    is_within_limits = all(limit.miss <= _GOOD_MISS for limit in check.limits)
    return max(map(abs, errors)) <= _GOOD_COST_ERROR and is_within_limits and not any(check.misses())


def _costs_alike(check: Check, other: Check) -> bool:
    return abs(check.charged_cost_usd - other.charged_cost_usd) <= _ALIKE_COST * abs(other.charged_cost_usd)


def _regret(check: Check, other: Check) -> float:
    """How much worse one plan is than another, as a share of the cost."""
    usd = abs(other.solution.objective_usd) or 1.0

    def badness(each: Check) -> float:
        # A myopic plan is not meant to be the cheapest, only to be the one that the full year would give.
        cost = 0.0 if each.solution.ledger.case.spec.time.myopic else each.charged_cost_usd / usd
        errors = abs(each.cost_error()) + sum(map(abs, each.charges()))
        excess = sum(max(limit.miss - _GOOD_MISS, 0.0) for limit in each.limits)
        return cost + (errors + excess) / 4 + LIMIT_TOLERANCE * len(list(each.misses()))

    return badness(check) - badness(other)
