"""What `compare` and `sweep` share: their options (`run` has some too), their bar and their ending."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from expansion.cli.terminal import console, print_warning, printable

if TYPE_CHECKING:
    from expansion.studies.running import Progress
    from expansion.studies.study import Study

_INTERRUPTED = 130

WorkersOption = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="Local processes. Default: one per core.")
]
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Send the runs to this dask cluster.")
]
CustomizeOption = Annotated[
    Path | None,
    typer.Option("--customize", metavar="FILE.py", help="Run its customize(m) on the Pyomo model."),
]
SolverOption = Annotated[
    str | None,
    typer.Option("--solver", metavar="NAME", help="An LP solver that Pyomo drives, such as gurobi."),
]
SolverOptionsOption = Annotated[
    list[str] | None,
    typer.Option("--solver-option", metavar="NAME=VALUE", help="An option of that solver. May be repeated."),
]


def solver_options_from(settings: list[str] | None) -> dict[str, Any]:
    """A bare NAME is a switch, as GLPK has them."""
    from expansion.case.overrides import parse_value

    pairs = (setting.partition("=") for setting in settings or [])
    return {name.strip(): parse_value(value) if value else "" for name, _, value in pairs}


def carry_out(make_study: Callable[..., "Study"], folder: Path, **options: Any) -> None:
    """Run the study, print it, and exit with 1 unless every run is an equilibrium."""
    from expansion.cli.study_summary import print_study

    states: list[Progress] = []
    try:
        with _showing_runs() as show:

            def report(progress: "Progress") -> None:
                for warning in () if states else progress.warnings:
                    print_warning(warning)
                states.append(progress)
                show(progress)

            study = make_study(out=folder, progress=report, **options)
    except KeyboardInterrupt:
        console(stderr=True).print("Interrupted. The finished runs are saved, and the same command resumes.")
        raise typer.Exit(_INTERRUPTED) from None
    print_study(study)
    if reused := states[-1].reused:
        console().print(
            f"Reused {reused} of {len(study.comparison)} runs, whose case and data are unchanged."
        )
    console().print(printable(f"Saved in {folder}. Open {folder / 'report.html'}"), soft_wrap=True)
    if not study.succeeded:
        raise typer.Exit(1)


@contextmanager
def _showing_runs() -> Iterator[Callable[["Progress"], None]]:
    """A bar. In a log, each step is a line instead."""
    from rich import progress as rich
    from rich.table import Column

    messages = console(stderr=True)
    if not messages.is_terminal:
        last = ""

        def log(state: "Progress") -> None:
            nonlocal last
            line = f"[{state.done}/{state.total}] {printable(state.doing)}"
            if line != last:
                messages.print(last := line, soft_wrap=True)

        yield log
        return
    doing = rich.TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1))
    columns = (
        rich.SpinnerColumn(),
        rich.BarColumn(20),
        rich.MofNCompleteColumn(),
        rich.TimeElapsedColumn(),
        doing,
    )
    with rich.Progress(*columns, console=messages, transient=True, expand=True) as bar:
        task = bar.add_task("reading the case", total=None)
        yield lambda state: bar.update(
            task, completed=state.done, total=state.total, description=printable(state.doing)
        )
