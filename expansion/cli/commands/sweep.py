"""`expansion sweep`."""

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
    app.command(rich_help_panel=PLANNING_PANEL)(sweep)


def sweep(
    case: options.CaseArgument,
    variations: Annotated[
        list[str],
        typer.Option(
            "--vary",
            metavar="KEY=V1,V2,...",
            help="A case key and its values, or FIRST:LAST:STEP. Several make a grid.",
            show_default=False,
        ),
    ],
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
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    xlsx: options.XlsxOption = False,
) -> None:
    """Vary a key: the abatement curve, where each technology enters, and the value of wind and sun."""
    from expansion import studies_api
    from expansion.studies.grid import parse_variations

    overrides = options.overrides_from(settings, days, refine, myopic)
    study = partial(
        studies_api.sweep, case, parse_variations(variations), scenario=scenario, overrides=overrides
    )
    folder = out or options.default_out(case, "sweep")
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
