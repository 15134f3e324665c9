"""Comparing scenarios and sweeping keys."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from expansion.api import new_job, save_results
from expansion.errors import InputError
from expansion.report import REPORT_FILES, write_report
from expansion.solving.job import Method
from expansion.studies.cluster import cluster_workers
from expansion.studies.grid import Grid, grid_of
from expansion.studies.keeping import StudyFolder
from expansion.studies.notes import study_notes
from expansion.studies.running import Progress, Runner
from expansion.studies.runs import Run, scenario_runs, sweep_runs
from expansion.studies.study import Kind, Study
from expansion.studies.tabulating import study_tables
from expansion.studies.tasks import Settings
from expansion.studies.workers import Workers, local_workers, usable_cores


def compare(
    case: str | PathLike[str],
    scenarios: Iterable[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    out: str | PathLike[str] | None = None,
    xlsx: bool = False,
    method: Method = "auto",
    time_limit_s: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Study:
    """Solve `base` and the scenarios (default: all) on the same days, and set each against the base.

    `case` and `overrides` are as for `load_case`. With `out`, each run is saved as it ends, and a later
    call resumes. The runs go to `workers` local processes (default: one per core), or to the dask cluster at
    `scheduler`. `time_limit_s` holds for each run. A run without an optimum is a row with its reason.
    """
    options = _Options(out, xlsx, method, time_limit_s, workers, scheduler, progress)
    return _carry_out(scenario_runs(case, scenarios, overrides or {}), options)


def sweep(
    case: str | PathLike[str],
    vary: Mapping[str, Iterable[Any]],
    *,
    scenario: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    out: str | PathLike[str] | None = None,
    xlsx: bool = False,
    method: Method = "auto",
    time_limit_s: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Study:
    """Solve the case, or its `scenario`, at every combination of the values that `vary` lists by dotted key.

    The other arguments are those of `compare`.
    """
    options = _Options(out, xlsx, method, time_limit_s, workers, scheduler, progress)
    grid = grid_of(vary, overrides or {})
    return _carry_out(sweep_runs(case, grid, scenario, overrides or {}), options, grid, scenario)


@dataclass(frozen=True)
class _Options:
    out: str | PathLike[str] | None
    xlsx: bool
    method: Method
    time_limit_s: float | None
    workers: int | None
    scheduler: str | None
    progress: Callable[[Progress], None] | None

    def __post_init__(self) -> None:
        new_job(self.method, self.time_limit_s)
        if self.workers is not None and self.workers < 1:
            raise InputError(f"the number of workers must be 1 or more, not {self.workers}")
        if self.workers is not None and self.scheduler is not None:
            raise InputError("give a number of local workers or a scheduler, and not both")
        if self.xlsx and self.out is None:
            raise InputError("a workbook needs a folder: give `out`")


def _carry_out(
    runs: Sequence[Run], options: _Options, grid: Grid | None = None, scenario: str | None = None
) -> Study:
    kind: Kind = "sweep" if grid else "compare"
    path = None if options.out is None else Path(options.out).absolute()
    folder = StudyFolder(path, save_results, REPORT_FILES) if path else None
    settings = Settings(options.method, options.time_limit_s, passes_bases=kind == "sweep")
    runner = Runner(runs, settings, folder, options.progress or (lambda _: None))
    hiring: AbstractContextManager[Workers]
    if options.scheduler is None:
        chains = sum(run.after is None for run in runs)
        hiring = local_workers(min(options.workers or usable_cores(), chains))
    else:
        hiring = cluster_workers(options.scheduler, runner.say)
    with hiring as workers:
        if folder:
            folder.begin(kind)
        runner.run(workers)
    tables = study_tables(runs, runner.outcomes, runner.folders if folder else {}, grid)
    notes = (*study_notes(runs, runner.outcomes, scenario), *runner.notes)
    case, varied = runs[0].case, tuple(grid.values if grid else ())
    study = Study(kind, case.name, varied, path, tables, notes, runner.unsaved, case.spec.currency)
    if folder:
        folder.finish(study)
        runner.say("writing the report")
        write_report(study, folder.path, xlsx=options.xlsx)
    return study
