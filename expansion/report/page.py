"""A document as one HTML file that needs nothing else."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from expansion.report.document import Document
from expansion.report.glossary import GLOSSARY
from expansion.version import __version__


def write_page(document: Document, file: Path) -> None:
    sections = [
        section for section in document.sections if section.drawn or section.filled or section.notices
    ]
    page = _template().render(
        document=document,
        sections=sections,
        figures={chart.name: chart.figure for section in sections for chart in section.drawn},
        glossary=GLOSSARY,
        version=__version__,
        plotly_js=_plotly_js(),
    )
    file.write_bytes(page.encode(errors="backslashreplace"))


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template("page.html")


def _plotly_js() -> str:
    """Read from Plotly's folder, since importing `plotly.offline` would take longer than the whole report."""
    package = find_spec("plotly")
    assert package
    assert package.origin
    return (Path(package.origin).parent / "package_data" / "plotly.min.js").read_bytes().decode()
