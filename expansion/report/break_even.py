"""LACE against LCOE, with the line on which a plant just pays."""

from collections.abc import Sequence

import pandas as pd

from expansion.report.document import Chart
from expansion.report.labelling import with_labels
from expansion.report.palette import MUTED
from expansion.report.plots import Trace, axis, built_marker, figure, numbers
from expansion.report.technologies import Technologies
from expansion.report.text import plain
from expansion.report.units import priced, short
from expansion.results.sentences import DUTY_CYCLE_KEY
from expansion.wording import listed, number

_TIMES_THE_MEDIAN = 2.5
_FEW_POINTS = 60


def on_scale(rows: pd.DataFrame, *columns: str, always_usd_per_mwh: float = 200) -> tuple[pd.DataFrame, str]:
    """The rows whose figures per MWh can share an axis, and a sentence on the rest.

    A plant that hardly runs costs thousands per MWh, which would squeeze all others into a corner.
    """
    sizes = rows[list(columns)].abs().max(axis=1)
    limit = max(always_usd_per_mwh, _TIMES_THE_MEDIAN * sizes.quantile(0.5, interpolation="lower"))
    beyond = rows.loc[sizes > limit, "resource"].unique()
    note = f" Figures beyond {limit:,.0f} {priced('$/MWh')} are in the table only: {listed(beyond, 3)}."
    return rows[sizes <= limit], note if len(beyond) else ""


def break_even_chart(rows: pd.DataFrame, technologies: Technologies, caption: str) -> Chart | None:
    """Each row has a `name`, the plant's figures per MWh, `credits_usd_per_mwh` and perhaps a `mark`."""
    shown, note = on_scale(
        rows[rows["kind"] != "line"].dropna(subset="lace_usd_per_mwh"), "lcoe_usd_per_mwh", "lace_usd_per_mwh"
    )
    if shown.empty:
        return None
    shown = shown.assign(
        # At a duty cycle, only the ratio tells the credits.
        cost=(shown["lcoe_usd_per_mwh"] - shown["credits_usd_per_mwh"])
        .fillna(shown["lace_usd_per_mwh"] / shown["value_cost_ratio"])
        .fillna(shown["lcoe_usd_per_mwh"]),
        name=shown["name"] + shown.get("mark", ""),
        technology=shown["resource"].map(technologies.label),
    )
    both = shown[["cost", "lace_usd_per_mwh"]].to_numpy()
    room = 0.1 * (max(both.max(), 1.0) - min(both.min(), 0.0))
    ends = numbers([both.min() - room if both.min() < 0 else 0.0, max(both.max(), 1.0) + room])
    by_technology = dict(list(shown.groupby("technology")))
    data = [
        _points(name, by_technology[name], technologies, 10 if len(shown) <= _FEW_POINTS else 7)
        for name in technologies.looks
        if name in by_technology
    ]
    cost = "LCOE less credits" if (shown["credits_usd_per_mwh"].abs() > 1e-6).any() else "LCOE"
    drawing = figure(
        data,
        axis(priced(f"{cost} ($/MWh)"), range=ends),
        axis(priced("LACE ($/MWh)"), range=ends),
        height=430,
        showlegend=True,
        **_break_even_line(ends),
    )
    foremost = shown.sort_values("status", key=lambda status: status == "existing", kind="stable")
    if foremost["resource"].is_unique:
        points = zip(foremost["name"], foremost["cost"], foremost["lace_usd_per_mwh"], strict=True)
        drawing = with_labels(drawing, list(points))
    if "mark" in shown and shown["mark"].any():
        note += f" {DUTY_CYCLE_KEY}"
    return Chart(
        "lace_against_lcoe", "Value against cost", f"{caption} The dashed line is break-even.{note}", drawing
    )


def _points(name: str, rows: pd.DataFrame, technologies: Technologies, size_px: int) -> Trace:
    look = technologies.looks[name]
    symbols = [look.symbol] * len(rows)
    measures = zip(
        rows["name"], rows["lace_usd_per_mwh"], rows["lcoe_usd_per_mwh"], rows["lpm_usd_per_mwh"], strict=True
    )
    texts = [
        plain(plant)
        + "<br>"
        + plain(priced(f"LACE {short(lace)}, LCOE {short(lcoe)}, LPM {number(lpm, 2)} $/MWh"))
        for plant, lace, lcoe, lpm in measures
    ]
    return {
        "type": "scatter",
        "mode": "markers",
        "name": plain(name),
        "x": numbers(rows["cost"]),
        "y": numbers(rows["lace_usd_per_mwh"]),
        "hovertext": texts,
        "hoverinfo": "text",
        "marker": built_marker(look.colour, rows["capacity_mw"], symbols, size_px),
    }


def _break_even_line(ends: Sequence[float | None]) -> dict[str, list[dict[str, object]]]:
    low, high = ends
    pays = {"type": "path", "path": f"M{low},{low}L{high},{high}L{low},{high}Z", "fillcolor": "#1f5fa8"}
    diagonal = {"type": "line", "x0": low, "y0": low, "x1": high, "y1": high, "layer": "below"}
    words = {"xref": "paper", "yref": "paper", "showarrow": False, "font": {"color": MUTED}}
    return {
        "shapes": [
            pays | {"opacity": 0.05, "line": {"width": 0}, "layer": "below", "xref": "x", "yref": "y"},
            diagonal | {"line": {"color": MUTED, "width": 1, "dash": "dash"}},
        ],
        "annotations": [
            words | {"x": 0.02, "y": 0.98, "text": "Pays"},
            words | {"x": 0.98, "y": 0.02, "text": "Does not pay"},
        ],
    }
