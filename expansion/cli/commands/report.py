"""`expansion report`."""

import typer

from expansion.cli.case_options import ResultsArgument, XlsxOption
from expansion.cli.commands import PLANNING_PANEL
from expansion.cli.terminal import console, printable
from expansion.errors import InputError


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=PLANNING_PANEL)(report)


def report(results: ResultsArgument, xlsx: XlsxOption = False) -> None:
    """Write the report on a saved run, comparison or sweep again."""
    from os.path import lexists

    from expansion.report import PAGE_FILE, WORKBOOK_FILE, write_report
    from expansion.results.storing import load_results
    from expansion.studies.study import STUDY_FILE, load_study

    saved = load_study(results) if lexists(results / STUDY_FILE) else load_results(results)
    try:
        write_report(saved, results, xlsx)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        # Each file was readable, but an edit can leave them at odds with one another.
        raise InputError(
            f"{results}: its files do not fit together ({type(error).__name__}: {error}). "
            "If any was edited, restore it or repeat the run."
        ) from None
    if xlsx:
        console().print(printable(f"The tables are in {results / WORKBOOK_FILE}"), soft_wrap=True)
    console().print(printable(f"Open {results / PAGE_FILE}"), soft_wrap=True)
