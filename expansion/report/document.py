"""What a report says, apart from how it is shown. Its text is plain, and is escaped where it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

Figure = dict[str, Any]
"""Plotly's `data` and `layout` as plain values, which are far cheaper than its objects."""
Tone = Literal["", "good", "caution", "bad", "faint"]


@dataclass(frozen=True)
class Chart:
    name: str
    """Its key in `figures`."""
    title: str
    caption: str
    figure: Figure
    width: Literal["third", "half", "whole"] = "half"
    """Of the page, where that is wide enough."""


@dataclass(frozen=True)
class Column:
    header: str
    cells: Sequence[str]
    unit: str | None = None
    """None for text, which is set to the left."""
    tones: Sequence[Tone] = ()
    colours: Sequence[str] = ()
    links: Sequence[str] = ()
    is_filter: bool = False
    """Whether a long table offers its values as a choice."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    caption: str = ""
    is_folded: bool = False


@dataclass(frozen=True)
class Notice:
    tone: Tone
    text: str
    details: Sequence[str] = ()


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    unit: str


@dataclass(frozen=True)
class Section:
    title: str
    charts: Sequence[Chart | None] = ()
    """None stands for a chart that would be empty."""
    tables: Sequence[Table | None] = ()
    notices: Sequence[Notice] = ()
    terms: Sequence[str] = ()
    """The measures that it explains, by their names in the glossary."""

    @property
    def drawn(self) -> list[Chart]:
        return [chart for chart in self.charts if chart and chart.figure["data"]]

    @property
    def filled(self) -> list[Table]:
        return [table for table in self.tables if table and table.columns[0].cells]


@dataclass(frozen=True)
class Document:
    kind: str
    title: str
    description: str
    answer: Sequence[str]
    key_figures: Sequence[KeyFigure]
    notices: Sequence[Notice]
    sections: Sequence[Section]
