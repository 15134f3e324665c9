"""What a sweep shows along its key: abatement, entry, and the value of wind and sun."""

import pandas as pd

from expansion.report import plots, tables
from expansion.report.document import Chart, Column, Table
from expansion.report.palette import BLUE, MUTED, ORANGE
from expansion.report.studies.curves import Curves
from expansion.report.studies.view import View
from expansion.report.technologies import DASHES, Look
from expansion.report.units import priced, setting, unit_for
from expansion.wording import EMPTY

_LEAST_MW = 1e-3
_MOST_ROWS = 40
_MOST_LINES = 12
_EVENTS = {"from_start": "built from the start", "never": "never built"}


def level_charts(view: View, curves: Curves) -> list[Chart]:
    charts = []
    for name, title, caption, column, units in view.levels:
        size, unit = unit_for(view.solved[column], units)
        data = []
        for held, scenarios in curves.scenarios.items():
            rows = view.solved.loc[scenarios]
            hover = plots.hover(view.labels[scenarios], rows[column] / size, unit)
            data.append(
                plots.line(
                    held, curves.places(rows[curves.key]), rows[column] / size, curves.looks[held], **hover
                )
            )
        drawing = plots.figure(data, curves.axis, plots.axis(f"{title} ({unit})", rangemode="tozero"))
        charts.append(Chart(name, title, caption + curves.legend, drawing))
    return charts


def abatement_chart(view: View, curves: Curves) -> Chart | None:
    table = view.study.tables["abatement"]
    if table["step_cost_usd_per_t"].isna().all():
        return None
    size, unit = unit_for(table["avoided_t"], view.mass)

    def trace(name: str, rows: pd.DataFrame, column: str, look: Look, mode: str) -> plots.Trace:
        hover = plots.hover(rows["scenario"], rows[column], priced("$/t"))
        return plots.line(name, rows["avoided_t"] / size, rows[column], look, mode=mode, **hover)

    data = []
    for held, scenarios in curves.scenarios.items():
        rows = table[table["scenario"].isin(scenarios)]
        steps = rows.dropna(subset="step_cost_usd_per_t")
        # Each step's cost holds from the point before, so the first is drawn back to zero.
        steps = pd.concat([steps.head(1).assign(avoided_t=0.0), steps])
        data.append(
            trace(held or "cost of each step", steps, "step_cost_usd_per_t", curves.looks[held], "lines")
        )
        data[-1]["line"]["shape"] = "vh"
        if not curves.held_keys:
            data[-1] |= {"fill": "tozeroy", "fillcolor": f"rgba{(*bytes.fromhex(BLUE[1:]), 0.1)}"}
            data.append(trace("mean cost", rows, "average_cost_usd_per_t", Look(MUTED, dash="dot"), "lines"))
            if rows["co2_price_usd_per_t"].round(4).nunique() > 1:
                data.append(trace("CO2 price", rows, "co2_price_usd_per_t", Look(ORANGE), "markers"))
    x, y = (
        plots.axis(f"CO2 avoided ({unit})"),
        plots.axis(priced("Resource cost ($/t avoided)"), rangemode="tozero"),
    )
    caption = f"What each further cut costs, from the run that emits most.{curves.legend}"
    return Chart("abatement", "Abatement curve", caption, plots.figure(data, x, y, showlegend=True))


def entry_chart(view: View, curves: Curves) -> Chart:
    entries, plants = view.study.tables["entry_points"], view.study.tables["technologies"]
    candidates = entries.loc[entries["event"] != "never", "resource"].unique()
    built_mw = plants.pivot_table("capacity_mw", "scenario", "resource", "max")
    built_mw = built_mw.reindex(index=view.solved.index, columns=candidates).fillna(0.0)
    order = (built_mw > _LEAST_MW).sum().sort_values(ascending=False, kind="stable").index
    pairs = [
        (name, held)
        for name in order
        for held, runs in curves.scenarios.items()
        if built_mw.loc[runs, name].max() > _LEAST_MW
    ]
    data = []
    for row, (name, held) in enumerate(pairs[:_MOST_ROWS]):
        mw, look = built_mw.loc[curves.scenarios[held], name], view.technologies.look(name)
        x = curves.places(view.solved.loc[mw.index, curves.key])
        areas = (mw / built_mw.max(axis=None)).clip(lower=0) ** 0.5
        marker = {"color": look.colour, "size": plots.numbers(6 + 14 * areas), "opacity": 1}
        hover = plots.hover(name + " at " + view.labels[mw.index], mw, "MW")
        y = [row if is_built else float("nan") for is_built in mw > _LEAST_MW]
        data.append(plots.line(name, x, y, Look(look.colour), marker=marker, **hover))
    names = [f"{name} | {held}" if held else name for name, held in pairs[:_MOST_ROWS]]
    caption = "A dot where it is built, larger with more MW."
    if curves.held_keys:
        caption += f" Each row is a plant | {' | '.join(curves.held_keys)}."
    elif len(estimates := entries[entries["resource"].isin(names)].dropna(subset="estimated_value")):
        caption += " A diamond estimates where it first breaks even."
        rows = [names.index(name) for name in estimates["resource"]]
        hover = plots.hover(estimates["resource"], estimates["estimated_value"], "")
        look = Look(MUTED)
        data.append(
            plots.line(
                "estimate",
                estimates["estimated_value"],
                rows,
                look,
                mode="markers",
                marker=plots.DIAMOND,
                **hover,
            )
        )
    if len(pairs) > _MOST_ROWS:
        caption += f" Shown are {_MOST_ROWS} of {len(pairs):,}."
    drawing = plots.in_rows(data, names, curves.axis, showlegend=False)
    return Chart("entry", "Where each technology enters", caption, drawing, width="whole")


def entry_table(view: View, curves: Curves) -> Table:
    rows = view.study.tables["entry_points"]

    def values(header: str, column: str) -> Column:
        return Column(header, [EMPTY if pd.isna(value) else setting(value) for value in rows[column]], "")

    rows = rows.assign(estimated_value=[float(f"{value:.3g}") for value in rows["estimated_value"]])
    columns = [
        tables.plant_names(rows["resource"], view.technologies),
        *([tables.texts("With", rows["held"])] if curves.held_keys else []),
        tables.texts("Event", rows["event"].replace(_EVENTS)),
        values("After", "previous_value"),
        values("By", "value"),
        values("Estimate", "estimated_value"),
        tables.amounts("Built there", rows["capacity_mw"], "MW"),
    ]
    caption = f"Values of {curves.key}. The estimate is where the margin reaches zero on its earlier trend."
    return Table("Entry points", columns, caption, is_folded=len(rows) > 12)


def market_value_charts(view: View, curves: Curves) -> list[Chart]:
    rows = view.study.tables["market_value"]
    if view.study.is_pathway:
        rows = rows.merge(view.plants[["scenario", "period"]].drop_duplicates())
    # Existing plant has the same shape as its like among the candidates, and would only double the line.
    is_new = rows["resource"].isin(view.study.tables["entry_points"]["resource"])
    shares = (rows[is_new] if is_new.any() else rows).groupby("resource", sort=False)["share_of_load"].max()
    names = shares.nlargest(_MOST_LINES // len(curves.scenarios)).index
    charts = []
    for name, title, column, measure, unit in (
        ("covariation", "The price that wind and sun capture", "covariation", "Γ", "captured / mean price"),
        ("market_value", "Their value per MWh", "lace_usd_per_mwh", "LACE", priced("$/MWh")),
    ):
        data = []
        for plant in names:
            look = view.technologies.look(plant)
            for index, (held, scenarios) in enumerate(curves.scenarios.items()):
                own = rows[(rows["resource"] == plant) & rows["scenario"].isin(scenarios)]
                own = own.dropna(subset=column).sort_values(
                    "variable_share_of_load", key=lambda share: share.round(6), kind="stable"
                )
                hover = plots.hover(plant + " at " + own["scenario"], own[column], unit)
                style = (
                    Look(look.colour, symbol=look.symbol, dash=DASHES[index % len(DASHES)]) if held else look
                )
                label = f"{plant} | {held}" if held else plant
                data.append(
                    plots.line(label, 100 * own["variable_share_of_load"], own[column], style, **hover)
                )
        x, y = (
            plots.axis("All wind and sun (% of load)"),
            plots.axis(f"{measure} ({unit})", rangemode="tozero"),
        )
        caption = f"Each point is a run{view.when}. A plant that is not built is judged by a trial MW."
        charts.append(Chart(name, title, caption, plots.figure(data, x, y, showlegend=True)))
    return charts
