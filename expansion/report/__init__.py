"""The report on a run, a comparison or a sweep: a page, its figures and a workbook."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from expansion.results.results import Results

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from expansion.report.document import Document
    from expansion.studies.study import Study

__all__ = ["REPORT_FILES", "figures", "write_report"]

PAGE_FILE, WORKBOOK_FILE = "report.html", "report.xlsx"
REPORT_FILES = (PAGE_FILE, WORKBOOK_FILE)


def write_report(results: "Results | Study", folder: str | PathLike[str], xlsx: bool = False) -> None:
    """Write `report.html` into a folder that exists and, with `xlsx`, the tables as `report.xlsx`."""
    from expansion.folders import replacing_file
    from expansion.report.page import write_page

    document = _document_of(results)
    with replacing_file(Path(folder, PAGE_FILE)) as draft:
        write_page(document, draft)
    if xlsx:
        from expansion.report.workbook import write_workbook
        from expansion.results.columns import COLUMNS as RUN_COLUMNS
        from expansion.studies.columns import COLUMNS as STUDY_COLUMNS

        meanings = RUN_COLUMNS if isinstance(results, Results) else STUDY_COLUMNS
        with replacing_file(Path(folder, WORKBOOK_FILE)) as draft:
            write_workbook(document, results.tables, meanings, draft)


def figures(results: "Results | Study") -> "dict[str, Figure]":
    """The charts of the report on a run or a study, as Plotly figures by name."""
    from plotly.graph_objects import Figure

    from expansion.report.text import plain

    made = {}
    for section in _document_of(results).sections:
        for chart in section.drawn:
            height_px = chart.figure["layout"]["height"] + 140  # Room for the title and Plotly's own margins.
            made[chart.name] = Figure(chart.figure).update_layout(title=plain(chart.title), height=height_px)
    return made


def _document_of(results: "Results | Study") -> "Document":
    if isinstance(results, Results):
        from expansion.report.runs.document import run_document

        return run_document(results)

    from expansion.report.studies.document import study_document

    return study_document(results)
