"""Tornado charts of markups, as one HTML page that needs no network."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class Parameter(NamedTuple):
    label: str
    scale: float
    template: str


PARAMETERS = {
    "carbon_price_usd_per_t": Parameter("Carbon price", 1, "{:g} $/t"),
    "life_years": Parameter("Life", 1, "{:g} years"),
    "capital_change": Parameter("Capital cost", 100, "{:+g}%"),
    "fuel_price_change": Parameter("Fuel price", 100, "{:+g}%"),
    "capacity_factor_change": Parameter("Capacity factor", 100, "{:+g}%"),
    "backup_share": Parameter("Backup share", 100, "{:g}%"),
}
_LOWER, _HIGHER = "#2a78b5", "#d9822b"
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ title }}</title>
<style>
  body { font: 15px/1.4 system-ui, sans-serif; max-width: 78rem; margin: 2rem auto; padding: 0 1rem }
  main { display: grid; gap: 1rem 2rem;
    grid-template-columns: repeat(auto-fill, minmax(min(34rem, 100%), 1fr)) }
  h1 { font-size: 1.4rem } h2 { font-size: 1rem; margin: 0; overflow-wrap: anywhere } section { min-width: 0 }
</style>
<script>{{ plotly|safe }}</script>
<h1>{{ title }}</h1>
<p>The markup is the cost of a MWh, with transmission, over the price of electricity. Each bar moves one
parameter away from the base case. Each chart has its own scale.</p>
<main>
{% for heading, base, figure in charts %}
<section><h2>{{ heading }}: {{ "%.2f"|format(base) }}</h2><div data-figure="{{ figure }}"></div></section>
{% else %}
<p>No markup is defined for this input.</p>
{% endfor %}
</main>
<script>
for (const chart of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(chart.dataset.figure);
  Plotly.newPlot(chart, data, layout, { displayModeBar: false, responsive: true });
}
</script>
</html>
"""


@dataclass(frozen=True)
class Swing:
    """The values of one parameter that give the lowest and the highest markup."""

    parameter: str
    low_value: float
    low_markup: float
    high_value: float
    high_markup: float


def value_label(parameter: str, value: float) -> str:
    return PARAMETERS[parameter].template.format(value * PARAMETERS[parameter].scale)


def tornado_page(title: str, panels: Sequence[tuple[str, float, Sequence[Swing]]]) -> str:
    """A chart for each heading, base markup and swings. Users' names stay out of Plotly, which reads tags."""
    from jinja2 import Environment
    from plotly.offline import get_plotlyjs

    charts = [(heading, base, json.dumps(_figure(base, swings))) for heading, base, swings in panels]
    page = Environment(autoescape=True).from_string(_PAGE)
    return page.render(title=title, charts=charts, plotly=get_plotlyjs())


def _figure(base: float, swings: Sequence[Swing]) -> dict[str, Any]:
    lower = [(each.parameter, each.low_value, min(each.low_markup, base)) for each in swings]
    higher = [(each.parameter, each.high_value, max(each.high_markup, base)) for each in swings]
    markups = [base, *(markup for _, _, markup in lower + higher)]
    room_for_labels = 0.45 * (max(markups) - min(markups)) or 0.1
    return {
        "data": [_bars(base, lower, _LOWER), _bars(base, higher, _HIGHER)],
        "layout": {
            "barmode": "overlay",
            "showlegend": False,
            "height": 70 + 34 * len(swings),
            "margin": {"l": 110, "r": 10, "t": 10, "b": 45},
            "xaxis": {
                "title": {"text": "Markup"},
                "range": [min(markups) - room_for_labels, max(markups) + room_for_labels],
                "zeroline": False,
            },
            "yaxis": {"autorange": "reversed", "ticksuffix": " "},
            "shapes": [{"type": "line", "x0": base, "x1": base, "yref": "paper", "y0": 0, "y1": 1}],
        },
    }


def _bars(base: float, ends: list[tuple[str, float, float]], colour: str) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "base": base,
        "x": [markup - base for _, _, markup in ends],
        "y": [PARAMETERS[parameter].label for parameter, _, _ in ends],
        "text": [
            "" if markup == base else f"{value_label(parameter, value)}: {markup:.2f}"
            for parameter, value, markup in ends
        ],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "y+text",
        "marker": {"color": colour},
    }
