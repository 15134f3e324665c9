"""`expansion compare`."""

from functools import partial
from typing import Annotated

import typer

from expansion.cli import case_options as options
from expansion.cli.commands import PLANNING_PANEL
from expansion.cli.study_options import (
    CustomizeOption,
    SchedulerOption,
    SolverOption,
    SolverOptionsOption,
    WorkersOption,
    carry_out,
    solver_options_from,
)


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=PLANNING_PANEL)(compare)


def compare(
    case: options.CaseArgument,
    scenarios: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SCENARIO]...", help="Default: all. a+b applies both.", show_default=False),
    ] = None,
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
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    xlsx: options.XlsxOption = False,
) -> None:
    """Set scenarios against the base: what changes, what it costs and who pays."""
    from expansion import studies_api

    study = partial(
        studies_api.compare, case, scenarios, overrides=options.overrides_from(settings, days, refine, myopic)
    )
    folder = out or options.default_out(case, "compare")
    carry_out(
        study,
        folder,
        xlsx=xlsx,
        method=method.value,
        customize=customize,
        solver=solver,
        solver_options=solver_options_from(solver_options),
        time_limit_s=time_limit,
        workers=workers,
        scheduler=scheduler,
    )
