"""`expansion run`."""

from pathlib import Path
from typing import Annotated

import typer

from expansion.cli import case_options as options
from expansion.cli.commands import PLANNING_PANEL
from expansion.cli.terminal import console, print_warning, printable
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
    time_limit: options.TimeLimitOption = None,
    write_lp: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the LP, with readable names, to a .lp file.")
    ] = None,
    xlsx: options.XlsxOption = False,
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
            loaded, method=method.value, time_limit_s=time_limit, write_lp=write_lp, progress=report
        )
        report("saving the results")
        try:
            save_results(results, folder, xlsx=xlsx)
        except ExpansionError as error:
            unsaved = error
    # Nothing that goes wrong in printing can lose the files, and a full disk does not hide the answer.
    print_run(results)
    if unsaved:
        raise unsaved
    console().print(printable(f"Saved in {folder}. Open {folder / 'report.html'}"), soft_wrap=True)
    if not results.equilibrium.holds:
        raise typer.Exit(1)
