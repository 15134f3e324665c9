"""Why an LP has no optimum, in the user's own keys."""

from dataclasses import replace

from expansion.errors import SolveError
from expansion.model.ledger import Ledger
from expansion.solving.failures.conflicts import describe_conflicts
from expansion.solving.failures.runaways import describe_runaway
from expansion.solving.failures.subject import subject_of
from expansion.solving.highs import NoOptimum
from expansion.solving.job import Job

_ADVICE = {
    "out of time": "the time limit passed before an optimum was found. Allow more time, or use fewer days.",
    "numerical trouble": (
        "HiGHS ran into numerical trouble. Look for a cost or a limit that is many orders of magnitude "
        "from the others, or try --method direct."
    ),
}


def explain(error: NoOptimum, ledger: Ledger, job: Job) -> SolveError:
    """The error to show in place of this one."""
    if error.failure == "out of time":
        return SolveError(f"out of time: {_ADVICE[error.failure]}")
    try:
        with job.stage("diagnose", f"finding out why there is no optimum ({error.failure})"):
            subject = subject_of(ledger, error, job)
            conflicts = (
                [] if error.failure == "unbounded" else describe_conflicts(subject, replace(job, bases={}))
            )
            if conflicts:
                return SolveError("\n".join([f"infeasible{subject.setting}.", *conflicts]))
            runaway = describe_runaway(subject, replace(job, bases={}))
    except NoOptimum as second:
        return SolveError(f"{error.failure}. The search for the cause ended as {second.failure}.")
    if runaway:
        return SolveError(f"unbounded{subject.setting}.\n{runaway}")
    return SolveError(f"no optimum: {_ADVICE['numerical trouble']}")
