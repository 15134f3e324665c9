"""`expansion run`."""

from pathlib import Path
from typing import Annotated

import typer

from expansion.cli import case_options as options
from expansion.cli.commands import PLANNING_PANEL
from expansion.cli.study_options import (
    CustomizeOption,
    SolverOption,
    SolverOptionsOption,
    solver_options_from,
)
from expansion.cli.terminal import PAGE_COLUMNS, console, print_warning, printable
from expansion.errors import ExpansionError


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=PLANNING_PANEL)(run)


def run(
    case: options.CaseArgument,
    scenario: options.ScenarioOption = None,
    days: options.DaysOption = None,
    settings: options.SetOption = None,
    out: options.OutOption = None,
    refine: options.RefineOption = None,
    myopic: options.MyopicOption = False,
    method: options.MethodOption = options.MethodChoice.AUTO,
    customize: CustomizeOption = None,
    solver: SolverOption = None,
    solver_options: SolverOptionsOption = None,
    time_limit: options.TimeLimitOption = None,
    write_lp: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the LP, with readable names, to a .lp file.")
    ] = None,
    xlsx: options.XlsxOption = False,
    plants: Annotated[
        bool, typer.Option("--plants", help="Print every plant, where a large run prints technologies.")
    ] = False,
) -> None:
    """Find the least-cost build, price it and check the equilibrium."""
    from expansion.case.loading import load_case

    loaded = load_case(case, scenario, overrides=options.overrides_from(settings, days, refine, myopic))
    for warning in loaded.warnings:
        print_warning(warning)

    from expansion.api import save_results, solve
    from expansion.cli.progress import showing_progress
    from expansion.cli.run_summary import print_run
    from expansion.folders import check_destination
    from expansion.results.storing import holds_results

    folder = out or options.default_out(case, *({loaded.scenario} - {"base"}))
    check_destination(folder, holds_results)
    unsaved = None
    with showing_progress() as report:
        results = solve(
            loaded,
            customize=customize,
            solver=solver,
            solver_options=solver_options_from(solver_options),
            method=method.value,
            time_limit_s=time_limit,
            write_lp=write_lp,
            progress=report,
        )
        report("saving the results")
        try:
            save_results(results, folder, xlsx=xlsx)
        except ExpansionError as error:
            unsaved = error
    # Nothing that goes wrong in printing can lose the files, and a full disk does not hide the answer.
    print_run(results, every_plant=plants)
    if unsaved:
        raise unsaved
    saved, page = f"Saved in {folder}.", f"Open {folder / 'report.html'}"
    between = " " if len(saved + page) < PAGE_COLUMNS else "\n"
    console().print(printable(saved + between + page), soft_wrap=True)
    if not results.equilibrium.holds:
        raise typer.Exit(1)
