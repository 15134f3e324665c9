"""Comparing scenarios and sweeping keys."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from expansion.api import Days, new_job, save_results, with_days
from expansion.case.loading import CaseSource
from expansion.cores import core_count
from expansion.customization import Customize, customized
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
from expansion.studies.workers import Workers, local_workers


def compare(
    case: CaseSource,
    scenarios: Iterable[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    days: Days | None = None,
    customize: Customize | None = None,
    out: str | PathLike[str] | None = None,
    xlsx: bool = False,
    method: Method = "auto",
    solver: str | None = None,
    solver_options: Mapping[str, Any] | None = None,
    time_limit_s: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Study:
    """Solve `base` and the scenarios (default: all) on the same days, and set each against the base.

    `case` and `overrides` are as for `load_case`; a Case is its own base. The arguments that `solve` also
    has hold for each run. With `out`, each run is saved as it ends, and a later call resumes. The runs go to
    `workers` local processes (default: one per core), or to the dask cluster at `scheduler`.
    A run without an optimum is a row with its reason.
    """
    settings = Settings(method, time_limit_s, solver, dict(solver_options or {}))
    options = _Options(customize, out, xlsx, settings, workers, scheduler, progress)
    return _carry_out(scenario_runs(case, scenarios, with_days(overrides, days)), options)


def sweep(
    case: CaseSource,
    vary: Mapping[str, Iterable[Any]],
    *,
    scenario: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    days: Days | None = None,
    customize: Customize | None = None,
    out: str | PathLike[str] | None = None,
    xlsx: bool = False,
    method: Method = "auto",
    solver: str | None = None,
    solver_options: Mapping[str, Any] | None = None,
    time_limit_s: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Study:
    """Solve the case, or its `scenario`, at every combination of the values that `vary` lists by dotted key.

    The other arguments are those of `compare`.
    """
    settings = Settings(method, time_limit_s, solver, dict(solver_options or {}))
    options = _Options(customize, out, xlsx, settings, workers, scheduler, progress)
    overrides = with_days(overrides, days)
    grid = grid_of(vary, overrides)
    return _carry_out(sweep_runs(case, grid, scenario, overrides), options, grid, scenario)


@dataclass(frozen=True)
class _Options:
    customize: Customize | None
    out: str | PathLike[str] | None
    xlsx: bool
    settings: Settings
    workers: int | None
    scheduler: str | None
    progress: Callable[[Progress], None] | None

    def __post_init__(self) -> None:
        new_job(
            self.settings.method,
            self.settings.time_limit_s,
            self.settings.solver,
            self.settings.solver_options,
        )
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
    settings = replace(options.settings, passes_bases=kind == "sweep")
    runs = [replace(run, case=customized(run.case, options.customize)) for run in runs]
    runner = Runner(runs, settings, folder, options.progress or (lambda _: None))
    hiring: AbstractContextManager[Workers]
    if options.scheduler is None:
        chains = sum(run.after is None for run in runs)
        hiring = local_workers(min(options.workers or core_count(), chains))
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
