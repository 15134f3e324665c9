"""`expansion report`."""

import typer

from expansion.cli.case_options import ResultsArgument, XlsxOption
from expansion.cli.commands import PLANNING_PANEL
from expansion.cli.terminal import console, printable


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=PLANNING_PANEL)(report)


def report(results: ResultsArgument, xlsx: XlsxOption = False) -> None:
    """Write the report on a saved run, comparison or sweep again."""
    import os

    from expansion.report import PAGE_FILE, WORKBOOK_FILE, write_report
    from expansion.results.storing import load_results
    from expansion.studies.study import STUDY_FILE, load_study

    is_study = os.path.lexists(results / STUDY_FILE)
    write_report(load_study(results) if is_study else load_results(results), results, xlsx)
    workbook = f" The tables are in {results / WORKBOOK_FILE}" if xlsx else ""
    console().print(printable(f"Open {results / PAGE_FILE}{workbook and '.'}{workbook}"), soft_wrap=True)
