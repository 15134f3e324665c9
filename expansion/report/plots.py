"""The shapes that charts take. Users' text reaches Plotly only through `plain`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from expansion.report.document import Figure
from expansion.report.palette import GRID, INK, MUTED, SERIES, shades
from expansion.report.technologies import DASHES, STRIPES, Look
from expansion.report.text import labels, plain
from expansion.report.units import Units, short, unit_for

Trace = dict[str, Any]

HEIGHT_PX = 340
DIAMOND = {"symbol": "diamond", "size": 9, "color": "#fff", "line": {"color": INK, "width": 1.5}}
_MOST_TICKS = 12
_AXIS = {
    "automargin": True,
    "gridcolor": GRID,
    "zerolinecolor": "#98a2b0",
    "exponentformat": "none",
    "separatethousands": True,
    "ticklabelstandoff": 4,
    "title": {"font": {"size": 12, "color": MUTED}, "standoff": 10},
}
_THEME = {
    "font": {"family": "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif", "size": 12, "color": INK},
    "paper_bgcolor": "#fff",
    "plot_bgcolor": "#fff",
    "hoverlabel": {"namelength": -1, "bgcolor": "#fff", "font": {"color": INK}},
    "hovermode": "closest",
    "barmode": "relative",
    "bargap": 0.28,
    "legend": {"tracegroupgap": 0},
    "xaxis": _AXIS,
    "yaxis": _AXIS,
}


def numbers(values: Iterable[Any]) -> list[float | None]:
    """To six digits, which keeps the page small. What is missing leaves a gap."""
    return [
        float(f"{round(value, 8):z.6g}") if math.isfinite(value) else None for value in map(float, values)
    ]


def figure(data: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    base = {"template": {"layout": _THEME}, "height": HEIGHT_PX, "xaxis": x, "yaxis": y}
    return {"data": list(data), "layout": base | {"showlegend": len(data) > 1} | layout}


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {"title": {"text": plain(title)}} | options


def named_axis(names: Sequence[Any], title: str = "") -> dict[str, Any]:
    """Names at 0, 1, 2 …, so that Plotly never takes one for a number or a date, or merges two."""
    ticks = {"tickvals": list(range(len(names))), "ticktext": labels(names)}
    return axis(title, **ticks, showgrid=False, zeroline=False, range=[-0.6, len(names) - 0.4])


def in_rows(data: Sequence[Trace], names: Sequence[Any], x: dict[str, Any], **layout: Any) -> Figure:
    """A figure with a row for each name, from the top down."""
    rows = named_axis(names) | {"range": [len(names) - 0.4, -0.6], "fixedrange": True}
    row_px = 38 if len(names) <= 6 else 26 if len(names) <= 24 else 20
    return figure(data if len(names) else [], x, rows, height=70 + row_px * len(names), **layout)


def hover(names: Iterable[Any], values: Iterable[float], unit: str) -> Trace:
    texts = [plain(f"{name}: {short(value)} {unit}") for name, value in zip(names, values, strict=True)]
    return {"hovertext": texts, "hoverinfo": "text"}


def rule(at: float, *, is_upright: bool) -> dict[str, Any]:
    """A dashed line across the plot."""
    along, across = ("x", "y") if is_upright else ("y", "x")
    ends = {f"{along}0": at, f"{along}1": at, f"{across}0": 0, f"{across}1": 1, f"{across}ref": "paper"}
    return {"type": "line", "line": {"color": INK, "width": 1, "dash": "dash"}} | ends


def padded(values: Any) -> list[float | None]:
    """A range that holds zero and the values, with room for labels."""
    low, high = min(0.0, values.min()), max(0.0, values.max())
    room = 0.12 * (high - low) if high - low > 0.01 else 1.0
    return numbers([low - room, high + room])


def built_marker(colour: str, capacities_mw: Iterable[float], symbols: Iterable[str], size_px: int) -> Trace:
    """Hollow for what has no MW."""
    are_built = [mw > 0 for mw in capacities_mw]
    return {
        "color": colour,
        "size": size_px,
        "symbol": [name + ("" if built else "-open") for name, built in zip(symbols, are_built, strict=True)],
        "line": {"width": [0.5 if built else size_px / 5 for built in are_built], "color": "#fff"},
    }


def bars(
    values: "pd.Series[float]",
    looks: Sequence[Look],
    title: str,
    units: Units,
    existing: "pd.Series[float] | None" = None,
) -> Figure:
    """A labelled bar for each name of the index, with stripes over the part of it that is `existing`."""
    size, unit = unit_for(values, units)
    shown, totals, parts = values / size, [], []
    for look in dict.fromkeys(looks):
        rows = [row for row, each in enumerate(looks) if each == look]
        own = shown.iloc[rows]
        bar = {"type": "bar", "orientation": "h", "y": rows, "width": 0.72, "showlegend": False}
        figures = {
            "text": [short(value) for value in own],
            "textposition": "outside",
            "constraintext": "none",
        }
        style = {"marker": look.fill, "textfont": {"color": MUTED, "size": 11}, "cliponaxis": False}
        totals.append(bar | {"x": numbers(own)} | figures | style | hover(own.index, own, unit))
        if existing is not None and (old := existing.iloc[rows] / size).any():
            stripes = {"x": numbers(old), "marker": Look(look.colour, STRIPES).fill, "name": "existing"}
            parts.append(bar | stripes | hover((f"{name}, existing" for name in old.index), old, unit))
    low, high = min(0.0, shown.min()), max(0.0, shown.max())
    room = 0.22 * (high - low) if high > low else 1.0
    x = axis(f"{title} ({unit})", range=numbers([low - room * (low < 0), high + room]))
    return in_rows([*totals, *parts], list(shown.index), x, showlegend=False, barmode="overlay")


def stacks(
    table: pd.DataFrame,
    looks: Mapping[str, Look],
    title: str,
    units: Units,
    *,
    along: str | None = None,
    net: str | None = None,
) -> Figure:
    """A bar for each row, with a part for each column. They stand upright `along` an axis of that title.

    `net` names a marker for each row's sum.
    """
    size, unit = unit_for([table.clip(lower=0).sum(axis=1), table.clip(upper=0).sum(axis=1)], units)
    place, value = ("x", "y") if along else ("y", "x")

    def part(name: str, values: "pd.Series[float]") -> Trace:
        return {"name": plain(name), place: list(range(len(table))), value: numbers(values / size)} | hover(
            (f"{row}, {name}" for row in table.index), values / size, unit
        )

    bar = {"type": "bar", "orientation": "v" if along else "h"}
    data = [part(name, table[name]) | bar | {"marker": looks[name].fill} for name in table.columns]
    if net and data:
        data.append(
            part(net, table.sum(axis=1).round(4)) | {"type": "scatter", "mode": "markers", "marker": DIAMOND}
        )
    values = axis(f"{title} ({unit})")
    if along:
        names = named_axis(list(table.index), along)
        for ticks in ("tickvals", "ticktext"):
            names[ticks] = names[ticks][:: 1 + len(table) // _MOST_TICKS]
        return figure(data, names, values, showlegend=True)
    return in_rows(data, list(table.index), values, showlegend=True)


def line(name: str, x: Iterable[Any], y: Iterable[Any], look: Look, **options: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": plain(name),
        "x": numbers(x),
        "y": numbers(y),
        "line": {"color": look.colour, "width": 2.2, "dash": look.dash},
        "marker": {"color": look.colour, "size": 7, "symbol": look.symbol},
        "cliponaxis": False,
    } | options


def lines(
    table: pd.DataFrame, looks: Mapping[str, Look], x: dict[str, Any], title: str, units: Units, **layout: Any
) -> Figure:
    """A line for each column, over an index of numbers."""
    size, unit = unit_for(table, units)
    data = [
        line(name, table.index, table[name] / size, looks[name])
        for name in table.dropna(axis=1, how="all").columns
    ]
    return figure(data, x, axis(f"{title} ({unit})", rangemode="tozero"), **layout)


def years_axis(years: Iterable[Any]) -> dict[str, Any]:
    ticks = sorted({int(year) for year in years})
    spacing = {"tickvals": ticks} if len(ticks) <= 8 else {}
    return axis("Period (first year)", **spacing, separatethousands=False, showgrid=False, tickformat="d")


def series_looks(names: Sequence[str], *, are_ordered: bool = False) -> dict[str, Look]:
    """For zones, periods or scenarios."""
    if are_ordered:
        return dict(zip(names, map(Look, shades(len(names))), strict=True))
    return {
        name: Look(SERIES[index % len(SERIES)], dash=DASHES[index // len(SERIES) % len(DASHES)])
        for index, name in enumerate(names)
    }
