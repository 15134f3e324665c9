"""The diagram of the network: zones with their prices, and lines with their flows and congestion."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from expansion.case.schema.spec import Spec
from expansion.report import plots
from expansion.report.document import Chart
from expansion.report.layout import places
from expansion.report.palette import INK, MUTED
from expansion.report.plots import Trace
from expansion.report.runs.shown import ELECTRICITY
from expansion.report.technologies import Look
from expansion.report.text import label, plain
from expansion.report.units import ENERGY, POWER, priced, quantity, short, yearly

_MOST_ZONES = 300
_MOST_NAMED = 60
# By the least share of hours in which a line is full.
_CONGESTION = {
    0.0: ("congested in under 10% of hours", "#b4bcc8"),
    0.1: ("congested in 10% to 50%", "#f3b562"),
    0.5: ("congested in 50% or more", "#c8553d"),
}
_PRICE_SCALE = [[0, "#e3f0fb"], [0.5, "#6fa9dd"], [1, "#0b2a55"]]


def network_chart(zones: pd.DataFrame, lines: pd.DataFrame, spec: Spec, when: str) -> Chart | None:
    """`zones` is indexed by zone, and `lines` is from `line_figures`."""
    converters = {
        name: (each.from_zone, spec.zone_of(each)) for name, each in spec.converters.items() if each.enabled
    }
    if (lines.empty and not converters) or len(zones) > _MOST_ZONES:
        return None
    coordinates = {
        name: (zone.longitude, zone.latitude)
        for name, zone in spec.zones.items()
        if zone.longitude is not None and zone.latitude is not None
    }
    joints = [*zip(lines["from"], lines["to"], strict=True), *converters.values()]
    points = pd.DataFrame(places(list(zones.index), joints, coordinates), zones.index, ["x", "y"]).round(4)
    margin = 0.09 * np.ptp(points.to_numpy(), axis=0).max()
    x, y = (
        plots.axis("", visible=False, range=plots.numbers([ends.min() - margin, ends.max() + margin]))
        for ends in (points["x"], points["y"])
    )
    drawing = plots.figure(
        [
            *_converter_traces(converters.values(), points),
            *_line_traces(lines, points),
            _zone_trace(zones, points),
        ],
        x,
        y | {"scaleanchor": "x"},
        height=int(np.clip(300 + 24 * len(zones), 380, 800)),
        annotations=_names(zones, points) if len(zones) <= _MOST_NAMED else [],
        margin={"l": 4, "r": 4, "t": 4, "b": 4},
    )
    caption = (
        "A zone is larger with more load, and darker with a higher mean price, which follows its name. "
        "A line is wider with more capacity, and its arrow follows the net flow. "
    ) + ("Zones stand at their latitude and longitude." if len(coordinates) > 1 else "It is not a map.")
    if (zones["carrier"] != ELECTRICITY).any():
        caption += " A square carries something other than electricity."
    return Chart("network", f"The network{when}", caption, drawing, width="whole")


def _converter_traces(joints: Collection[tuple[str, str]], points: pd.DataFrame) -> list[Trace]:
    gap = [np.nan, np.nan]
    path = np.array([place for ends in joints for place in (*points.loc[list(ends)].to_numpy(), gap)])
    look = Look(MUTED, dash="dot")
    return (
        [plots.line("converter", path[:, 0], path[:, 1], look, mode="lines", hoverinfo="skip")]
        if joints
        else []
    )


def _line_traces(lines: pd.DataFrame, points: pd.DataFrame) -> list[Trace]:
    bands = np.searchsorted(list(_CONGESTION), lines["full_share"], side="right") - 1
    widths_px = 1.2 + 7 * np.sqrt(lines["mw"] / lines["mw"].max())
    # Lines between the same two zones bow apart.
    pairs = [frozenset(ends) for ends in zip(lines["from"], lines["to"], strict=True)]
    turns = lines.groupby(pd.factorize(pd.Series(pairs))[0]).cumcount()
    rows = lines.assign(band=bands, px=widths_px, bow=0.12 * ((turns + 1) // 2) * (-1) ** turns)
    traces, named = [], set()
    for line in rows.sort_values("band", kind="stable").to_dict("records"):
        name, colour = list(_CONGESTION.values())[line["band"]]
        legend = {"name": plain(name), "legendgroup": plain(name), "showlegend": name not in named}
        traces.append(_line_trace(line, points, colour) | legend)
        named.add(name)
    return traces


def _line_trace(line: dict[Any, Any], points: pd.DataFrame, colour: str) -> Trace:
    source, sink = (line["from"], line["to"]) if line["net_mwh"] >= 0 else (line["to"], line["from"])
    start, end = points.loc[source].to_numpy(), points.loc[sink].to_numpy()
    across = (end - start)[::-1] * [1, -1] * (1 if source < sink else -1)
    path = np.array([start, 0.45 * start + 0.55 * end + line["bow"] * across, end])
    facts = (
        f"{line['line']}: {quantity(line['mw'], POWER)}",
        f"Net {quantity(abs(line['net_mwh']), yearly(ENERGY))} from {source} to {sink}",
        f"Congested in {line['full_share']:.0%} of hours",
    )
    arrow_px = 8 + 1.5 * line["px"] if abs(line["net_mwh"]) > 1e-6 * line["mw"] else 0
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "x": plots.numbers(path[:, 0]),
        "y": plots.numbers(path[:, 1]),
        "line": {"color": colour, "width": round(line["px"], 1)},
        "marker": {
            "symbol": "triangle-up",
            "angleref": "previous",
            "size": [0, round(arrow_px), 0],
            "color": colour,
            "opacity": 1,
            "line": {"width": 0},
        },
        "hovertext": ["", "<br>".join(map(plain, facts)), ""],
        "hoverinfo": ["skip", "text", "skip"],
    }


def _sizes_px(zones: pd.DataFrame) -> "pd.Series[float]":
    load_mwh = zones["load_mwh"].clip(lower=0)
    return (13 + 25 * (load_mwh / (load_mwh.max() or 1)) ** 0.5).round()


def _names(zones: pd.DataFrame, points: pd.DataFrame) -> list[dict[str, Any]]:
    """Each with its price, on a white ground so that no line crosses it."""
    style = {"showarrow": False, "yanchor": "bottom", "bgcolor": "rgba(255,255,255,0.85)", "borderpad": 0}
    return [
        {"x": x, "y": y, "yshift": px / 2 + 1, "text": f"{label(name)} {short(price)}", "font": {"size": 11}}
        | style
        for (name, price), (x, y), px in zip(
            zones["mean_price_usd_per_mwh"].items(), points.to_numpy().tolist(), _sizes_px(zones), strict=True
        )
    ]


def _zone_trace(zones: pd.DataFrame, points: pd.DataFrame) -> Trace:
    prices, unit = zones["mean_price_usd_per_mwh"], priced("$/MWh")
    facts = [
        (
            f"{name}: {short(zone['mean_price_usd_per_mwh'])} {unit}",
            f"Load {quantity(zone['load_mwh'], yearly(ENERGY))}",
            f"Net imports {quantity(zone['net_imports_mwh'], yearly(ENERGY))}",
        )
        for name, zone in zones.iterrows()
    ]
    # Prices that hardly differ should not look far apart.
    spread = max(prices.max() - prices.min(), 0.1 * prices.abs().max(), 0.01)
    low, high = plots.numbers((prices.max() + prices.min() + sign * spread) / 2 for sign in (-1, 1))
    title = {"text": plain(f"Mean price ({unit})"), "side": "right", "font": {"color": MUTED, "size": 12}}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "zones",
        "showlegend": False,
        "x": plots.numbers(points["x"]),
        "y": plots.numbers(points["y"]),
        "cliponaxis": False,
        "marker": {
            "size": plots.numbers(_sizes_px(zones)),
            "symbol": ["circle" if carrier == ELECTRICITY else "square" for carrier in zones["carrier"]],
            "color": plots.numbers(prices),
            "colorscale": _PRICE_SCALE,
            "cmin": low,
            "cmax": high,
            "colorbar": {"title": title, "thickness": 10, "len": 0.5, "outlinewidth": 0},
            "opacity": 1,
            "line": {"color": INK, "width": 1},
        },
        "hovertext": ["<br>".join(map(plain, each)) for each in facts],
        "hoverinfo": "text",
    }
