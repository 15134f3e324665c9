"""`expansion check`."""

import typer

from expansion.cli import case_options as options
from expansion.cli.commands import INPUT_PANEL
from expansion.cli.terminal import console, print_error, print_warning
from expansion.errors import InputError


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=INPUT_PANEL)(check)


def check(
    case: options.CaseArgument,
    scenario: options.ScenarioOption = None,
    settings: options.SetOption = None,
) -> None:
    """List every problem of a case and its scenarios, and show what was understood. Nothing is solved."""
    from expansion.case.checking import check_case
    from expansion.cli.case_summary import print_case, print_scenarios
    from expansion.reading.remarks import counted

    checked = check_case(case, scenario, overrides=options.overrides_from(settings))
    out = console()
    if first := next(iter(checked.cases.values())):
        print_case(out, first)
        print_scenarios(out, checked.cases)
    for warning in checked.warnings:
        print_warning(warning)
    for problem in checked.problems:
        print_error(problem)
    problems = counted(len(checked.problems), "problem") if checked.problems else "no problems"
    doubts = f", {counted(len(checked.warnings), 'warning')}" if checked.warnings else ""
    out.print(f"Checked {counted(len(checked.cases), 'scenario')}: {problems}{doubts}.")
    if checked.problems:
        raise typer.Exit(InputError.exit_status)
