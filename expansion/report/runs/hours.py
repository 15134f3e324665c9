"""Dispatch and prices hour by hour. However long the series, the page holds a bounded part of it."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from expansion.arrays import Integers
from expansion.report import plots
from expansion.report.document import Chart, Figure
from expansion.report.palette import BLUE, INK, RED
from expansion.report.plots import Trace
from expansion.report.runs.shown import ELECTRICITY, in_period, last_year
from expansion.report.technologies import Look, Technologies, without_noise
from expansion.report.text import plain
from expansion.report.units import POWER, priced, short, unit_for
from expansion.results.results import Results
from expansion.results.sentences import step_name
from expansion.wording import in_year

_MOST_STEPS, _STEPS_OF_MANY = 1200, 672
"""What the page holds of a series: all of a short one, and four weeks of hours of a long one."""
_DAYS_SEEN = 7
_MOST_MEANS = 370
_LEAST_STEPS_TO_A_TICK = 8
DAYS_AXIS = "Time (days from the start)"
_CURVE_POINTS = 400
_MOST_CURVES = 12


def _zones_of(results: Results, carrier: str) -> list[str]:
    return [name for name, zone in results.case.spec.zones.items() if zone.carrier == carrier]


def _system(prices: pd.DataFrame) -> pd.DataFrame:
    """By step: the zones together, with their prices weighted by load."""
    steps = prices.assign(
        usd=prices["price_usd_per_mwh"] * prices["load_mw"],
        served_mw=prices["served_mw"].fillna(prices["load_mw"] - prices["unserved_mw"]),
    ).groupby("step")
    system = steps[["load_mw", "unserved_mw", "served_mw", "usd"]].sum()
    price = (system["usd"] / system["load_mw"]).fillna(steps["price_usd_per_mwh"].mean())
    return system.drop(columns="usd").assign(
        price_usd_per_mwh=price, weight_hours=steps["weight_hours"].first()
    )


def by_technology(
    rows: pd.DataFrame,
    value: str,
    row: str,
    count: int,
    technologies: Technologies,
    resources: Collection[str],
) -> pd.DataFrame:
    """The sum for those resources in each of `count` rows. With NumPy, as there may be millions."""
    codes, names = pd.factorize(rows["resource"])
    labels = list(technologies.looks)
    places = [labels.index(technologies.label(name)) if name in resources else len(labels) for name in names]
    cells = rows[row].to_numpy() * (len(labels) + 1) + np.array(places, dtype=int)[codes]
    sums = np.bincount(cells, rows[value].to_numpy(), count * (len(labels) + 1))
    return pd.DataFrame(sums.reshape(count, -1)[:, :-1], columns=labels, dtype=float)


def _outputs(results: Results, technologies: Technologies, zones: Collection[str]) -> pd.DataFrame:
    """What each technology puts into those zones in each step, less what it takes from them."""
    year, steps, rows = last_year(results), results.timeline.steps, results.resources
    is_converter = rows["kind"] == "converter"
    plants, converters = rows[rows["zone"].isin(zones) & ~is_converter], rows[is_converter]
    conversions = results.conversions[results.conversions["zone"].isin(zones)]
    outputs, converted = (
        by_technology(in_period(table, year), "output_mw", "step", steps, technologies, {*own["resource"]})
        for table, own in ((results.dispatch, plants), (conversions, converters))
    )
    return without_noise(outputs + converted)


def dispatch_charts(
    results: Results, technologies: Technologies, carrier: str, suffix: str = ""
) -> list[Chart]:
    """Of the last period. `suffix` keeps the names of another carrier's charts apart."""
    year, zones, per_day = last_year(results), _zones_of(results, carrier), results.timeline.steps_per_day
    if not zones:
        return []
    prices = in_period(results.prices, year)
    system, outputs = _system(prices[prices["zone"].isin(zones)]), _outputs(results, technologies, zones)
    dearest = int(system["price_usd_per_mwh"].round(4).argmax()) // per_day * per_day

    def around_dearest(steps: int) -> slice:
        start = max(0, min(dearest - steps // 2 // per_day * per_day, len(system) - steps))
        return slice(start, min(start + steps, len(system)))

    is_long, week = len(system) > _MOST_STEPS, min(_DAYS_SEEN * per_day, _STEPS_OF_MANY)
    held, seen = around_dearest(_STEPS_OF_MANY if is_long else _MOST_STEPS), around_dearest(week)
    x = _time_axis(results, held) | {"range": [seen.start, seen.stop]}
    caption = "Output against load."
    if seen != held:
        x["rangeslider"] = {"visible": True, "thickness": 0.07}
        span = f"{week} slices" if results.case.spec.time.weight else f"{week / per_day:.3g} days"
        caption = f"The {span} around the highest price: drag the strip below for others."
    if (outputs[held] < -1e-4).any(axis=None):
        caption += " What storage and converters take is below zero."
    if len(zones) > 1:
        caption += " Zones are taken together, with their prices weighted by load."
    drawing, note = _dispatch_figure(outputs[held], system[held], technologies, x, 1)
    charts = [
        Chart(f"dispatch{suffix}", f"Dispatch and price{in_year(year)}", caption + note, drawing, "whole")
    ]
    if is_long and results.timeline.calendar is None and not results.case.spec.time.weight:
        days, starts = in_days(len(system), per_day)
        means = outputs.groupby(starts).mean(), system.groupby(starts).mean()
        drawing, note = _dispatch_figure(*means, technologies, plots.axis(DAYS_AXIS), days)
        caption = f"Means over {f'{days} days' if days > 1 else 'each day'}.{note}"
        charts.append(
            Chart(f"dispatch_by_day{suffix}", f"The whole series{in_year(year)}", caption, drawing, "whole")
        )
    return charts


def in_days(rows: int, per_day: int) -> tuple[int, Integers]:
    """The days that a point of a chart stands for, and for each row the first day of its point."""
    days = -(-rows // (per_day * _MOST_MEANS))
    return days, np.arange(rows) // (days * per_day) * days


def _time_axis(results: Results, held: slice) -> dict[str, Any]:
    timeline, stamps, per_day = results.timeline, results.case.timestamps, results.timeline.steps_per_day
    if results.case.spec.time.weight:
        return plots.axis("Time slice (row of the series)", tickformat="d")
    steps = step_name(results.case)
    if timeline.steps <= per_day:
        return plots.axis(f"Time ({steps} from the start)", tickformat="d")
    starts = list(range(held.start, held.stop, per_day * -(-_LEAST_STEPS_TO_A_TICK // per_day)))
    rows = timeline.rows[starts]
    days = [f"day {row // per_day + 1}" for row in rows]
    if stamps is not None:
        days = [f"{stamp.day} {stamp.month_name()[:3]}" for stamp in stamps[rows]]
    kind = "consecutive" if timeline.calendar is None else "representative"
    return plots.axis(f"Time ({steps} of {kind} days)", tickvals=starts, ticktext=days)


def _dispatch_figure(
    outputs: pd.DataFrame, system: pd.DataFrame, technologies: Technologies, x: dict[str, Any], width: int
) -> tuple[Figure, str]:
    size, unit = unit_for([system["load_mw"], outputs.clip(lower=0).sum(axis=1)], POWER)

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
    if not np.allclose(system["served_mw"], system["load_mw"] - system["unserved_mw"], atol=1e-4):
        data.append(steps("load after it responds", system["served_mw"] / size, INK, 1.5))
        data[-1]["line"]["dash"] = "dot"
    data.append(steps("price", system["price_usd_per_mwh"], BLUE, 1.5) | {"yaxis": "y2", "showlegend": False})
    price, note = _price_axis([system])
    power = plots.axis(f"Power ({unit})", domain=[0.3, 1], hoverformat=",.4~r")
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
        plots.axis(priced("Price ($/MWh)"), rangemode="tozero", hoverformat=",.2f"),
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
    return (
        axis,
        f" The price leaves the axis at its peak, and reaches {short(prices.max())} {priced('$/MWh')}.",
    )


def duration_chart(results: Results) -> Chart | None:
    zones, caption = _zones_of(results, ELECTRICITY), "The hours of a year, from the dearest to the cheapest."
    if not zones:
        return None
    prices = results.prices[results.prices["zone"].isin(zones)]
    if results.case.is_pathway:
        curves = {str(year): _system(rows) for year, rows in prices.groupby("period")}
    elif len(zones) > _MOST_CURVES:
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
