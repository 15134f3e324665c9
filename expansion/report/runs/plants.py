"""What each plant is, makes and costs in one year. The rows are those of `shown.plants`."""

import pandas as pd

from expansion.dtypes import TEXT
from expansion.report import plots, tables
from expansion.report.document import Chart, Figure, Table
from expansion.report.runs import shown
from expansion.report.technologies import Look, Technologies
from expansion.report.text import plain
from expansion.report.units import ENERGY, fixed, priced, short, yearly

MOST_ROWS = 30
"""With more plants than this, a chart has a row for each technology."""
_HIGHEST_RATIO = 3


def ratio_chart(resources: pd.DataFrame, technologies: Technologies) -> Chart:
    # A ratio to a negative cost would read the wrong way round.
    has_cost = resources["lcoe_usd_per_mwh"] > resources["credits_usd_per_mwh"].fillna(0.0)
    rows = resources[shown.is_candidate(resources) & has_cost].dropna(subset="value_cost_ratio")
    rows = rows.sort_values("value_cost_ratio", key=lambda ratio: -ratio.round(4), kind="stable")
    caption = ["Each candidate is built until its ratio falls to 1, unless a limit stops it sooner."]
    if len(rows) <= MOST_ROWS:
        drawing = _ratio_bars(rows, technologies)
        caption.append(tables.duty_cycle_key(rows))
    else:
        drawing = _ratio_dots(rows, technologies)
        caption.append("A mark for each candidate, hollow if it is not built.")
        if rows["value_cost_ratio"].max() > _HIGHEST_RATIO:
            caption.append(f"Ratios above {_HIGHEST_RATIO} stand at {_HIGHEST_RATIO}.")
    drawing["layout"] |= {"shapes": [plots.rule(1, is_upright=True)]}
    return Chart("value_cost_ratio", "Which candidates pay", " ".join(filter(None, caption)), drawing)


def _names(rows: pd.DataFrame) -> "pd.Series[str]":
    suffixes = {"built": " (built)", "at_limit": " (at limit)", "forced": " (forced)"}
    return rows["resource"] + rows["mark"].astype(TEXT) + rows["status"].map(suffixes).fillna("").astype(TEXT)


def _ratio_bars(rows: pd.DataFrame, technologies: Technologies) -> Figure:
    ratios = rows.set_index(_names(rows))["value_cost_ratio"]
    looks = [Look(colour) for colour in technologies.colours(rows["resource"])]
    drawing = plots.bars(ratios, looks, "Value-cost ratio", fixed("$/$"))
    for bar in drawing["data"]:
        bar |= {"textposition": "auto", "textfont": {"size": 11}, "textangle": 0}
    return drawing


def _ratio_dots(rows: pd.DataFrame, technologies: Technologies) -> Figure:
    labels = rows["resource"].map(technologies.label).where(rows["kind"] != "line", rows["technology"])
    data, groups = [], dict(list(rows.groupby(labels, sort=False)))
    for place, (name, own) in enumerate(groups.items()):
        ratios = own["value_cost_ratio"]
        texts = [plain(f"{plant}: {short(ratio)}") for plant, ratio in zip(_names(own), ratios, strict=True)]
        # Like candidates have like ratios, so they are spread over the height of their row.
        heights = [place + 0.25 * ((index * 0.618 + 0.5) % 1 * 2 - 1) for index in range(len(own))]
        look = Look(technologies.colour(str(name)))
        data.append(
            plots.line(str(name), ratios.clip(upper=_HIGHEST_RATIO), heights, look, mode="markers")
            | {"marker": plots.built_marker(look.colour, own["capacity_mw"], ["circle"] * len(own), 8)}
            | {"hovertext": texts, "hoverinfo": "text"}
        )
    x = plots.axis(priced("Value-cost ratio ($/$)"), rangemode="tozero")
    return plots.in_rows(data, list(groups), x, showlegend=False)


def plants_table(resources: pd.DataFrame, technologies: Technologies) -> Table:
    rows = shown.by_status(resources)
    columns = [
        *tables.plant_columns(rows, technologies),
        tables.statuses(rows["status"]),
        tables.amounts("Capacity", rows["capacity_mw"], "MW"),
        tables.scaled("Output", rows["generation_mwh"], yearly(ENERGY[:2])),
        tables.figures("Capacity factor", 100 * rows["capacity_factor"], "%", 1),
        tables.figures("Γ", rows["covariation"], "ratio", 2),
        *tables.filled([tables.figures("Capacity value", 100 * rows["capacity_value"], "%")]),
        *tables.metric_columns(rows),
    ]
    return Table("Every plant", columns, tables.trial_caption(rows))
