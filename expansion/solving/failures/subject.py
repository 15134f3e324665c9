"""The LP that failed: the whole model, or one period of a myopic run."""

from dataclasses import dataclass, replace

import numpy as np

from expansion.model.ledger import Ledger
from expansion.solving.highs import NoOptimum, Optimum
from expansion.solving.job import Job
from expansion.solving.methods import MOST_COLUMNS_FOR_SIMPLEX, solve_program
from expansion.solving.optimise import capacity_mask, period_masks, program_of
from expansion.solving.program import Program


@dataclass(frozen=True, eq=False)
class Subject:
    ledger: Ledger
    program: Program
    """Numbered as the ledger is."""
    setting: str
    """Words to follow "infeasible" or "unbounded"."""

    @property
    def is_large(self) -> bool:
        return self.ledger.column_count > MOST_COLUMNS_FOR_SIMPLEX

    def solve(self, program: Program, job: Job) -> Optimum:
        """An LP made from this one, with any further columns at its end."""
        is_capacity = np.pad(capacity_mask(self.ledger), (0, len(program.costs) - self.ledger.column_count))
        own_job = replace(job, method="fast" if self.is_large else "direct", solver=None)
        return solve_program(program, is_capacity, own_job).optimum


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
