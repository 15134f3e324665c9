"""Reading figures and tables back out of a report."""

import html

from expansion.report.runs.document import run_document


def traces(figure):
    return {html.unescape(trace.name): trace for trace in figure.data if trace.name}


def bars(figure):
    """Whole, without the stripes that lie over them."""
    names = figure.layout.yaxis.ticktext
    drawn = [trace for trace in figure.data if trace.type == "bar" and trace.name != "existing"]
    return {html.unescape(names[row]): x for trace in drawn for row, x in zip(trace.y, trace.x, strict=True)}


def table_of(results, title):
    """The cells by the first column and then by heading."""
    sections = run_document(results).sections
    first, *rest = next(table for part in sections for table in part.filled if table.title == title).columns
    return {
        name: {column.header: column.cells[row] for column in rest} for row, name in enumerate(first.cells)
    }
