"""Dispatch and prices hour by hour. However long the series, the page holds a bounded part of it."""

from typing import Any

import numpy as np
import pandas as pd

from expansion.case.case import HOURS_PER_DAY
from expansion.report import plots
from expansion.report.document import Chart, Figure
from expansion.report.palette import BLUE, INK, RED
from expansion.report.plots import Trace
from expansion.report.technologies import Look, Technologies, without_noise
from expansion.report.text import plain
from expansion.report.units import POWER, short, unit_for
from expansion.results.results import Results

_MOST_HOURS = 50 * HOURS_PER_DAY
_WEEK_HOURS = 7 * HOURS_PER_DAY
_MOST_MEANS = 370
_CURVE_POINTS = 400
_MOST_CURVES = 12


def in_period(table: pd.DataFrame, year: int | None) -> pd.DataFrame:
    return table[table["period"] == year] if year else table


def _system(prices: pd.DataFrame) -> pd.DataFrame:
    """By step: the zones together, with their prices weighted by load."""
    steps = prices.assign(usd=prices["price_usd_per_mwh"] * prices["load_mw"]).groupby("step")
    system = steps[["load_mw", "unserved_mw", "usd"]].sum()
    price = (system["usd"] / system["load_mw"]).fillna(steps["price_usd_per_mwh"].mean())
    return system.drop(columns="usd").assign(
        price_usd_per_mwh=price, weight_hours=steps["weight_hours"].first()
    )


def _outputs(dispatch: pd.DataFrame, steps: int, technologies: Technologies) -> pd.DataFrame:
    """By step and technology. With NumPy, as the table may have millions of rows."""
    codes, names = pd.factorize(dispatch["resource"])
    labels = list(technologies.looks)
    columns = np.array([labels.index(technologies.label(name)) for name in names], dtype=int)[codes]
    cells = dispatch["step"].to_numpy() * len(labels) + columns
    sums = np.bincount(cells, dispatch["output_mw"].to_numpy(), steps * len(labels))
    return without_noise(pd.DataFrame(sums.reshape(steps, len(labels)), columns=labels))


def dispatch_charts(results: Results, technologies: Technologies, year: int | None) -> list[Chart]:
    system = _system(in_period(results.prices, year))
    outputs = _outputs(in_period(results.dispatch, year), len(system), technologies)
    suffix = f" in {year}" if year else ""
    dearest = int(system["price_usd_per_mwh"].round(4).argmax()) // HOURS_PER_DAY * HOURS_PER_DAY

    def around_dearest(hours: int) -> slice:
        start = max(0, min(dearest - hours // 2 // HOURS_PER_DAY * HOURS_PER_DAY, len(system) - hours))
        return slice(start, min(start + hours, len(system)))

    is_long = len(system) > _MOST_HOURS
    held, seen = around_dearest(4 * _WEEK_HOURS if is_long else _MOST_HOURS), around_dearest(_WEEK_HOURS)
    x = _time_axis(results, held) | {"range": [seen.start, seen.stop]}
    caption = "Output against load."
    if seen != held:
        x["rangeslider"] = {"visible": True, "thickness": 0.07}
        span = "168 slices" if results.case.spec.time.weight else "seven days"
        caption = f"The {span} around the highest price: drag the strip below for others."
    if (outputs[held] < -1e-4).any(axis=None):
        caption += " Storage charges below zero."
    if len(results.case.spec.zones) > 1:
        caption += " Zones are taken together, with their prices weighted by load."
    drawing, note = _dispatch_figure(outputs[held], system[held], technologies, x, 1)
    charts = [Chart("dispatch", f"Dispatch and price{suffix}", caption + note, drawing, is_wide=True)]
    if is_long and results.timeline.calendar is None and not results.case.spec.time.weight:
        days = -(-len(system) // (HOURS_PER_DAY * _MOST_MEANS))
        starts = system.index // (days * HOURS_PER_DAY) * days
        means = outputs.groupby(starts).mean(), system.groupby(starts).mean()
        drawing, note = _dispatch_figure(*means, technologies, plots.axis("Time (days from the start)"), days)
        caption = f"Means over {f'{days} days' if days > 1 else 'each day'}.{note}"
        charts.append(Chart("dispatch_by_day", f"The whole series{suffix}", caption, drawing, is_wide=True))
    return charts


def _time_axis(results: Results, held: slice) -> dict[str, Any]:
    timeline, stamps = results.timeline, results.case.timestamps
    if results.case.spec.time.weight:
        return plots.axis("Time slice (row of the series)", tickformat="d")
    if timeline.steps <= HOURS_PER_DAY:
        return plots.axis("Time (hours from the start)", tickformat="d")
    starts = list(range(held.start, held.stop, HOURS_PER_DAY))
    rows = timeline.rows[starts]
    days = [f"day {row // HOURS_PER_DAY + 1}" for row in rows]
    if stamps is not None:
        days = [f"{stamp.day} {stamp.month_name()[:3]}" for stamp in stamps[rows]]
    title = (
        "Time (hours of consecutive days)"
        if timeline.calendar is None
        else "Time (hours of representative days)"
    )
    return plots.axis(title, tickvals=starts, ticktext=days)


def _dispatch_figure(
    outputs: pd.DataFrame, system: pd.DataFrame, technologies: Technologies, x: dict[str, Any], width: int
) -> tuple[Figure, str]:
    size, unit = unit_for(system["load_mw"], POWER)

    def steps(name: str, values: "pd.Series[float]", colour: str, width_px: float) -> Trace:
        # The last value is repeated, to give the last step its width.
        return {
            "type": "scatter",
            "mode": "lines",
            "name": plain(name),
            "legendgroup": plain(name),
        } | {
            "x0": int(system.index[0]),
            "dx": width,
            "y": plots.numbers([*values, values.iloc[-1]]),
            "line": {"color": colour, "width": width_px, "shape": "hv"},
        }

    def area(name: str, mw: "pd.Series[float]", look: Look, stack: str) -> Trace:
        fill = {"stackgroup": stack, "fillcolor": look.colour}
        return (
            steps(name, mw / size, look.colour, 0)
            | fill
            | ({"fillpattern": look.hatching} if look.pattern else {})
        )

    data = [
        area(name, outputs[name].clip(lower=0), technologies.looks[name], "out") for name in outputs.columns
    ]
    if system["unserved_mw"].max() > 1e-4:
        data.append(area("lost load", system["unserved_mw"], Look(RED), "out"))
    for name in without_noise(outputs.clip(upper=0)).columns:
        data.append(
            area(name, outputs[name].clip(upper=0), technologies.looks[name], "in") | {"showlegend": False}
        )
    data.append(steps("load", system["load_mw"] / size, INK, 1.5))
    data.append(steps("price", system["price_usd_per_mwh"], BLUE, 1.5) | {"yaxis": "y2", "showlegend": False})
    price, note = _price_axis([system])
    power = plots.axis(f"Power ({unit})", domain=[0.3, 1], hoverformat=",.2f")
    layout = {
        "yaxis2": price | {"domain": [0, 0.24]},
        "height": 520,
        "hovermode": "x unified",
        "hoversubplots": "axis",
    }
    return plots.figure(data, x | {"anchor": "y2"}, power, **layout), note


def _price_axis(curves: list[pd.DataFrame]) -> tuple[dict[str, Any], str]:
    """An axis that a few hours of scarcity do not flatten, and a sentence on what it cuts off."""
    rows = pd.concat(curves)
    prices, axis = (
        rows["price_usd_per_mwh"],
        plots.axis("Price ($/MWh)", rangemode="tozero", hoverformat=",.2f"),
    )
    usual = max(
        np.quantile(
            curve["price_usd_per_mwh"], 0.97, weights=curve["weight_hours"] + 1e-9, method="inverted_cdf"
        )
        for curve in curves
    )
    if usual < 1 or prices.max() <= 3 * usual:
        return axis, ""
    axis["range"] = plots.numbers([min(1.1 * prices.min(), 0), 2 * usual])
    return axis, f" The price leaves the axis at its peak, and reaches {short(prices.max())} $/MWh."


def duration_chart(results: Results) -> Chart:
    prices, caption = results.prices, "The hours of a year, from the dearest to the cheapest."
    if results.case.is_pathway:
        curves = {str(year): _system(rows) for year, rows in prices.groupby("period")}
    elif len(results.case.spec.zones) > _MOST_CURVES:
        curves = {"all zones": _system(prices)}
    else:
        curves = {str(zone): rows for zone, rows in prices.groupby("zone", sort=False)}
    looks = plots.series_looks(list(curves), are_ordered=results.case.is_pathway)
    data = [
        plots.line(name, *_duration_curve(rows), looks[name], mode="lines", cliponaxis=True)
        for name, rows in curves.items()
    ]
    for trace in data:
        trace["line"]["shape"] = "vh"
    price, note = _price_axis(list(curves.values()))
    drawing = plots.figure(
        data, plots.axis("Time at or above the price (hours/year)", hoverformat=",.0f"), price
    )
    return Chart("price_duration", "Price-duration curve", caption + note, drawing)


def _duration_curve(rows: pd.DataFrame) -> tuple[list[float], list[float]]:
    """Each price with the hours at or above it. Of many, the highest and an even spread are kept."""
    hours = rows["weight_hours"].groupby(rows["price_usd_per_mwh"].round(3)).sum().iloc[::-1].cumsum()
    if len(hours) > _CURVE_POINTS:
        spread = np.searchsorted(hours, np.linspace(0, hours.iloc[-1], _CURVE_POINTS), side="right") - 1
        ranks = np.linspace(0, len(hours) - 1, _CURVE_POINTS // 2).astype(int)
        hours = hours.iloc[np.unique(np.r_[:20, spread.clip(0), spread.clip(max=len(hours) - 2) + 1, ranks])]
    return [0.0, *hours], [hours.index[0], *hours.index]
