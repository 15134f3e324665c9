"""Charts with a bar, a point or a line for each run."""

import pandas as pd

from expansion.report import plots
from expansion.report.bill import bill_chart
from expansion.report.break_even import break_even_chart
from expansion.report.document import Chart, Figure
from expansion.report.labelling import with_labels
from expansion.report.palette import BLUE, MUTED, SERIES
from expansion.report.runs.shown import ELECTRICITY
from expansion.report.studies.view import View
from expansion.report.technologies import Look, without_noise
from expansion.report.text import plain
from expansion.report.units import (
    ENERGY,
    MASS,
    MONEY,
    POWER,
    PRICE,
    Units,
    fixed,
    short,
    unit_for,
    with_unit,
    yearly,
)
from expansion.studies.columns import PAYERS
from expansion.wording import spread

_MOST_LINES = 16


def _stacks(
    view: View, table: pd.DataFrame, looks: dict[str, Look], title: str, units: Units, net: str | None = None
) -> Figure:
    """Upright along a sweep's one key, and otherwise in rows, which have room for names."""
    table = table.loc[[run for run in view.drawn if run in table.index]]
    table, keys = without_noise(table).set_axis(view.labels[table.index]), view.study.varied
    along = with_unit(keys[0]) if len(keys) == 1 else None
    return plots.stacks(table, looks, title, units, along=along, net=net)


def _key_to_rows(view: View) -> str:
    keys = view.study.varied
    return (f" Each row is {' | '.join(keys)}." if len(keys) > 1 else "") + view.thinning


def mix_charts(view: View) -> list[Chart]:
    charts = []
    for name, title, caption, column, units in (
        ("capacity", "Capacity", "Existing and new plant.", "capacity_mw", POWER),
        ("generation", "Generation", "For storage, what it discharges.", "generation_mwh", yearly(ENERGY)),
        ("capacity_change", "Change in capacity", "", "capacity_change_mw", POWER),
        ("generation_change", "Change in generation", "", "generation_change_mwh", yearly(ENERGY)),
    ):
        table = view.technologies.summed(
            view.plants[view.plants["carrier"] == ELECTRICITY], column, "scenario"
        )
        if not caption:
            table, caption = table[table.index.isin(view.changed.index)], f"Against {view.against}."
        drawing = _stacks(view, table, view.technologies.looks, title, units)
        charts.append(Chart(name, title + view.when, caption + _key_to_rows(view), drawing))
    return charts


def payers_chart(view: View) -> Chart:
    table = view.changed[list(PAYERS)].rename(columns=PAYERS)
    looks = dict(zip(PAYERS.values(), map(Look, (SERIES[0], SERIES[1], SERIES[3], SERIES[2])), strict=True))
    drawing = _stacks(view, table, looks, "Cost borne", view.money, "change in resource cost")
    caption = f"Against {view.against}. Below zero is a gain. The parts sum to the change in resource cost."
    return Chart("who_pays", "Who pays, and who gains", caption + _key_to_rows(view), drawing, width="whole")


def bill(view: View) -> Chart:
    rows, keys = view.solved.loc[view.drawn], view.study.varied
    along = with_unit(keys[0]) if len(keys) == 1 else None
    return bill_chart(rows.set_axis(view.labels[view.drawn]), _key_to_rows(view), along)


def level_charts(view: View) -> list[Chart]:
    rows = view.solved.loc[view.drawn]
    looks = [Look(MUTED if name == view.against else BLUE) for name in rows.index]
    consumers = "The bill and the cost of lost load, per MWh of load."
    return [
        Chart(name, title, caption + view.thinning, plots.bars(rows[column], looks, title, units))
        for name, title, caption, column, units in (
            *view.levels,
            ("consumer_cost", "Cost to consumers", consumers, "consumer_cost_usd_per_mwh", PRICE),
        )
    ]


def trade_off_charts(view: View) -> list[Chart]:
    rows = view.solved.dropna(subset="against")
    if len(rows) < 2:
        return []
    (tonnes, mass), (usd, money) = (
        unit_for(rows["emissions_change_t"], view.mass),
        unit_for(rows["resource_cost_change_usd"], view.money),
    )
    x, y = -rows["emissions_change_t"] / tonnes, rows["resource_cost_change_usd"] / usd
    texts = [
        f"{name}: {short(a)} {mass}, {short(b)} {money}" for name, a, b in zip(rows.index, x, y, strict=True)
    ]
    points = {
        "type": "scatter",
        "mode": "markers",
        "x": plots.numbers(x),
        "y": plots.numbers(y),
        "marker": {"size": 11, "color": [MUTED if name == view.against else BLUE for name in rows.index]},
        "hovertext": [plain(text) for text in texts],
        "hoverinfo": "text",
    }
    drawing = plots.figure(
        [points],
        plots.axis(f"CO2 avoided ({mass})", range=plots.padded(x)),
        plots.axis(f"Rise in resource cost ({money})", range=plots.padded(y)),
    )
    per_tonne = rows["cost_usd_per_t_avoided"].dropna().sort_values(kind="stable")
    per_tonne = per_tonne[per_tonne.index.isin(view.drawn if len(per_tonne) > 1 else [])]
    return [
        Chart(
            "cost_against_emissions",
            "What each cuts, and what it costs",
            f"Against {view.against}. Further right and lower is better.",
            with_labels(drawing, list(zip(rows.index, x, y, strict=True))),
        ),
        Chart(
            "cost_per_tonne",
            "Cost per tonne avoided",
            "The mean over all tonnes. A deeper cut usually costs more for each, so compare like with like.",
            plots.bars(per_tonne, [Look(BLUE)] * len(per_tonne), "Resource cost", fixed("$/t avoided")),
        ),
    ]


def value_chart(view: View) -> Chart | None:
    rows = view.plants[
        view.plants["scenario"].isin(view.drawn) & ~view.plants["status"].isin(["existing", "retired"])
    ]
    rows = rows.assign(
        name=rows["resource"] + ", " + rows["scenario"],
        credits_usd_per_mwh=rows["lpm_usd_per_mwh"] + rows["lcoe_usd_per_mwh"] - rows["lace_usd_per_mwh"],
    )
    caption = f"Each candidate in each run{view.when}. Hollow marks are not built.{view.thinning}"
    return break_even_chart(rows, view.technologies, caption)


def period_charts(view: View) -> list[Chart]:
    if not view.study.is_pathway:
        return []
    runs = spread(list(view.solved.index), _MOST_LINES)
    periods = view.study.tables["periods"].dropna(subset="period")
    looks = plots.series_looks(list(view.labels[runs]), are_ordered=len(view.study.varied) == 1)
    caption = f"A line for each {' | '.join(view.study.varied) or 'scenario'}. Nothing is discounted."
    if len(runs) < len(view.solved):
        caption += f" Shown are {len(runs)} of {len(view.solved):,}."
    charts = []
    for name, title, column, units in (
        ("emissions", "CO2", "emissions_t", yearly(MASS)),
        ("cost", "Resource cost", "resource_cost_usd", yearly(MONEY)),
        ("load_bill", "What load pays", "all_in_price_usd_per_mwh", PRICE),
        ("energy_price", "Energy price", "load_weighted_price_usd_per_mwh", PRICE),
        ("co2_price", "CO2 price", "co2_price_usd_per_t", fixed("$/t")),
    ):
        table = periods.pivot(index="period", columns="scenario", values=column).reindex(columns=runs)
        table = table.set_axis(view.labels[runs], axis=1)
        drawing = plots.lines(table, looks, plots.years_axis(table.index), title, units, showlegend=True)
        charts.append(Chart(f"{name}_by_period", f"{title} over time", caption, drawing))
    return charts
