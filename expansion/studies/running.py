"""Getting every run's figures: from the folder where they still hold, and from the workers otherwise."""

from collections import defaultdict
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
from expansion.studies.fingerprints import case_fingerprint, fingerprint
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

    A run's result depends on its case, its days and the runs before it in its chain, and never on which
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
        self._days: dict[str, Integers | None] = defaultdict(lambda: None)
        self._under_way: dict[str, tuple[str, str, PackedBases]] = {}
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
        self._choose_days(workers)
        self.say("solving")
        for run in self._runs.values():
            if run.after is None:
                self._start(workers, run, "", {})
        while self._under_way:
            self._finish(workers, *workers.next_done())

    def _choose_days(self, workers: Workers) -> None:
        refining: dict[str, DayGroup] = {}
        for group in day_groups(list(self._runs.values())):
            seal = fingerprint(self._settings, *(case_fingerprint(run.case) for run in group.runs))
            saved = self._folder.recall(f"days-{seal[:16]}", seal) if self._folder else None
            if saved:
                self._use_days(group, saved["stand_in"])
            elif group.may_refine:
                refining[seal] = group
                workers.submit(seal, partial(refine_days, group.cases_to_refine_on, self._settings))
            else:
                self._use_days(group, group.clustered_days())
        while refining:
            self.say("choosing days that suit every run")
            seal, days = workers.next_done()
            group = refining.pop(seal)
            if isinstance(days, Failure):
                self.notes.append(f"The days could not be refined: {days.reason}")
                self._use_days(group, group.clustered_days())
                continue
            self._use_days(group, days)
            if self._folder:
                self._folder.keep(f"days-{seal[:16]}", seal, {"stand_in": days})

    def _use_days(self, group: DayGroup, stand_in: Integers) -> None:
        self._days.update(dict.fromkeys((run.name for run in group.runs), stand_in))

    def _start(self, workers: Workers, run: Run | None, origin: str, bases: PackedBases) -> None:
        """`bases` are those to start from, and `origin` is the fingerprint of the run that left them."""
        if run is None:
            return
        days, successor = self._days[run.name], self._successors.get(run.name)
        listed_days = None if days is None else days.tolist()
        own = fingerprint(case_fingerprint(run.case), listed_days, self._settings.method, origin)
        saved = self._folder.recall_run(self.folders[run.name], own) if self._folder else None
        # A full-year check that a time limit cut short gets another chance.
        if saved and (days is None or saved[0].summary["full_year"]):
            self._record(run, figures_of(saved[0]), is_reused=True)
            self._start(workers, successor, own, saved[1])
        else:
            self._under_way[run.name] = own, origin, bases
            workers.submit(
                run.name, partial(solve_run, run.case, days, bases, self._settings, bool(run.point))
            )

    def _finish(self, workers: Workers, name: str, result: tuple[Results, PackedBases] | Failure) -> None:
        run, successor = self._runs[name], self._successors.get(name)
        own, origin, start = self._under_way.pop(name)
        if isinstance(result, Failure):
            self._start(workers, successor, origin, start)
            if self._folder:
                self._folder.discard_run(self.folders[name])
            self._record(run, result)
            return
        results, bases = result
        # The worker goes on while this one is written.
        self._start(workers, successor, own, bases)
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
