"""`expansion verify`."""

import typer

from expansion.cli.case_options import ResultsArgument
from expansion.cli.commands import PLANNING_PANEL
from expansion.cli.terminal import console, printable


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=PLANNING_PANEL)(verify)


def verify(results: ResultsArgument) -> None:
    """Check saved results again from their files, without solving the model."""
    from expansion.cli.run_summary import print_verdict
    from expansion.results.sentences import optimality_sentence
    from expansion.results.storing import load_results
    from expansion.results.verifying import recheck

    saved = load_results(results)
    equilibrium = recheck(saved)
    print_verdict(console(), equilibrium, saved.case.spec.time.myopic, saved.case.spec.currency)
    if equilibrium.optimality:
        console().print(optimality_sentence(equilibrium.optimality))
    for note in equilibrium.notes:
        console().print(printable(note), soft_wrap=True)
    if not equilibrium.holds:
        raise typer.Exit(1)
    agreeing = "All else in the saved tables" if equilibrium.notes else "Every saved table"
    console().print(f"{agreeing} agrees with the case, the prices and the quantities.")
    if saved.summary["full_year"]:
        console().print(
            "Not checked: full_year in summary.json. Running the plan on every hour takes a solve."
        )
