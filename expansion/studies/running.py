"""Getting every run's figures: from the folder where they still hold, and from the workers otherwise."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from expansion.arrays import Integers
from expansion.results.results import Results
from expansion.studies.bases import PackedBases
from expansion.studies.columns import SOLVED
from expansion.studies.days import DayGroup, day_groups
from expansion.studies.failures import Failure
from expansion.studies.figures import Figures, figures_of
from expansion.studies.fingerprints import case_fingerprint, fingerprint, run_fingerprint
from expansion.studies.keeping import StudyFolder
from expansion.studies.runs import Run, folder_names
from expansion.studies.tasks import Settings, refine_days, solve_run
from expansion.studies.workers import Workers


@dataclass(frozen=True)
class Progress:
    done: int
    total: int
    reused: int
    """Of those done, the runs that an earlier command had saved."""
    doing: str
    warnings: tuple[str, ...]
    """About the input and the folder. They are the same at every call."""


class Runner:
    """Runs a study once.

    A run's result depends on its case, its days and the bases that it starts from, and never on which
    worker takes it, or when.
    """

    def __init__(
        self,
        runs: Sequence[Run],
        settings: Settings,
        folder: StudyFolder | None,
        progress: Callable[[Progress], None],
    ) -> None:
        self._runs = {run.name: run for run in runs}
        self._settings, self._folder, self._progress = settings, folder, progress
        self._successors = {run.after: run for run in runs if run.after is not None}
        self._days: dict[str, Integers] = {}
        self._under_way: dict[str, tuple[str, PackedBases]] = {}
        self._reused = 0
        self.folders = folder_names(runs)
        self.outcomes: dict[str, Figures | Failure] = {}
        self.unsaved: dict[str, Results] = {}
        self.notes: list[str] = []
        warnings = [warning for run in runs for warning in run.case.warnings]
        if folder:
            folder.check(self.folders.values())
            warnings += folder.leftovers(self.folders.values())
        self._warnings = tuple(dict.fromkeys(warnings))

    def say(self, doing: str) -> None:
        self._progress(Progress(len(self.outcomes), len(self._runs), self._reused, doing, self._warnings))

    def run(self, workers: Workers) -> None:
        for group in day_groups(list(self._runs.values())):
            self._days |= dict.fromkeys((run.name for run in group.runs), self._days_of(group, workers))
        self.say("solving")
        for run in self._runs.values():
            if run.after is None:
                self._start(workers, run, {})
        while self._under_way:
            self._finish(workers, *workers.next_done())

    def _days_of(self, group: DayGroup, workers: Workers) -> Integers:
        if not group.may_refine:
            return group.clustered_days()
        first_days = group.clustered_days() if group.runs[0].case.customize else None
        seal = fingerprint(self._settings, *(case_fingerprint(run.case, first_days) for run in group.runs))
        name = f"days-{seal[:16]}"
        if self._folder and (saved := self._folder.recall(name, seal)):
            return saved["stand_in"]
        self.say("choosing days that suit every run")
        days: Integers | Failure = workers.do_first(
            partial(refine_days, group.cases_to_refine_on, self._settings, workers.threads_for_first)
        )
        if isinstance(days, Failure):
            self.notes.append(f"The days could not be refined: {days.reason}")
            return group.clustered_days()
        if self._folder:
            self._folder.keep(name, seal, {"stand_in": days})
        return days

    def _start(self, workers: Workers, run: Run | None, bases: PackedBases) -> None:
        if run is None:
            return
        days = self._days.get(run.name)
        own = run_fingerprint(run.case, days, bases, self._settings)
        saved = self._folder.recall_run(self.folders[run.name], own) if self._folder else None
        # A full-year check that a time limit cut short gets another chance.
        if saved and (days is None or saved[0].summary["full_year"]):
            self._record(run, figures_of(saved[0]), is_reused=True)
            self._start(workers, self._successors.get(run.name), saved[1])
        else:
            self._under_way[run.name] = own, bases
            workers.submit(run.name, partial(solve_run, run.case, days, bases, self._settings))

    def _finish(self, workers: Workers, name: str, result: tuple[Results, PackedBases] | Failure) -> None:
        run, successor = self._runs[name], self._successors.get(name)
        own, start = self._under_way.pop(name)
        if isinstance(result, Failure):
            self._start(workers, successor, start)
            if self._folder:
                self._folder.discard_run(self.folders[name])
            self._record(run, result)
            return
        results, bases = result
        # The worker goes on while this one is written.
        self._start(workers, successor, bases)
        if self._folder:
            self._folder.keep_run(self.folders[name], own, results, bases)
        else:
            self.unsaved[name] = results
        self._record(run, figures_of(results))

    def _record(self, run: Run, outcome: Figures | Failure, *, is_reused: bool = False) -> None:
        self._reused += is_reused
        self.outcomes[run.name] = outcome
        status = outcome.status if isinstance(outcome, Failure) else SOLVED
        self.say(f"{run.name}: {'reused' if is_reused else status.replace('_', ' ')}")
