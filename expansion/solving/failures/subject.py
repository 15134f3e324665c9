"""The LP that failed: the whole model, or one period of a myopic run."""

from dataclasses import dataclass, replace

import numpy as np

from expansion.model.ledger import Ledger
from expansion.solving.highs import NoOptimum
from expansion.solving.job import Job
from expansion.solving.optimise import period_masks, program_of
from expansion.solving.program import Program


@dataclass(frozen=True, eq=False)
class Subject:
    ledger: Ledger
    program: Program
    """Numbered as the ledger is."""
    setting: str
    """Words to follow "infeasible" or "unbounded"."""


def subject_of(ledger: Ledger, error: NoOptimum, job: Job) -> Subject:
    program, timeline = program_of(ledger, job), ledger.timeline
    setting = "" if timeline.calendar is None else f" on {len(timeline.days)} representative days"
    if error.myopic_step is None:
        return Subject(ledger, program, setting)
    period, decided = error.myopic_step
    rows, columns = period_masks(ledger, period)
    step = replace(
        program,
        costs=ledger.costs(decided_in=period),
        row_lower=np.where(rows, program.row_lower, -np.inf),
        row_upper=np.where(rows, program.row_upper, np.inf),
        lower=np.where(columns, program.lower, decided),
        upper=np.where(columns, program.upper, decided),
    )
    earlier = "" if period == ledger.periods[0] else ", after what the myopic periods before it chose"
    return Subject(ledger, step, f"{setting} in {period.year}{earlier}")
