"""Income and cost by part: of the plants, and of load."""

from collections.abc import Iterable
from itertools import cycle

import pandas as pd

from expansion.economics.finance import KW_PER_MW
from expansion.model.items import CASH_ITEMS, ITEMS
from expansion.report import plots
from expansion.report.document import Chart, Figure
from expansion.report.runs import shown
from expansion.report.runs.plants import MOST_ROWS
from expansion.report.technologies import Look, Technologies, without_noise
from expansion.report.units import fixed
from expansion.wording import in_year

# Income is cool and cost is warm. Neighbours differ in lightness, which every reader can see.
_INCOME = ("#1f5fa8", "#8fc7ee", "#0b2a55", "#37a083", "#d1d0d5")
_COLOURS_BY_ROLE = {
    "value": _INCOME,
    "credit": ("#8e70e0",),
    "fixed_cost": ("#7a3410", "#e8833a"),
    "running_cost": ("#a1170e", "#f7cf9c", "#ce80b1", "#6d7985", "#f5c517"),
    "other_cost": ("#f2a27f", "#67412c"),
}
_PATTERNS = ("", "/", ".", "x")


def _looks(items: Iterable[str]) -> dict[str, Look]:
    """By label and in the order of their declaration, so that a part looks the same in every report."""
    labels = {role: [item.label for item in CASH_ITEMS if item.role == role] for role in _COLOURS_BY_ROLE}
    labels["other_cost"] += [item for item in items if item not in ITEMS]
    looks: dict[str, Look] = {}
    for role, colours in _COLOURS_BY_ROLE.items():
        styles = cycle(Look(colour, pattern) for pattern in _PATTERNS for colour in colours)
        looks |= zip(
            (label for label in dict.fromkeys(labels[role]) if label not in looks), styles, strict=False
        )
    return looks


def accounts_charts(
    resources: pd.DataFrame, accounts: pd.DataFrame, technologies: Technologies, year: int | None
) -> list[Chart]:
    """Of one year, from the rows of `shown.plants`. Of a pathway, only what is in service."""
    in_service = shown.by_status(resources[resources["capacity_mw"] > 0])
    names, caption = (
        in_service["resource"],
        "Costs go left and income goes right. The diamond is what remains.",
    )
    if names.nunique() > MOST_ROWS:
        names = names.map(technologies.label).where(in_service["kind"] != "line", in_service["technology"])
        names = names.where(~shown.is_candidate(in_service), "new " + names).where(
            shown.is_candidate(in_service), "existing " + names
        )
    if year:
        caption += " Vintages are taken together, in this period alone."
    row_of = accounts["resource"].map(dict(zip(in_service["resource"], names, strict=True)))
    kw = KW_PER_MW * in_service["capacity_mw"].groupby(names, sort=False).sum()
    drawing = _figure(accounts["usd_per_year"] / row_of.map(kw), row_of, accounts["item"], kw.index)
    charts = [Chart("accounts", f"In service{in_year(year)}", caption, drawing)]
    if not year:
        absent = shown.by_status(resources[resources["capacity_mw"] == 0])
        caption = "What one MW would earn at these prices."
        if len(absent) > MOST_ROWS:
            absent = shown.nearest_to_paying(absent).head(MOST_ROWS)
            caption += " Of each technology, the plant that is nearest to paying."
        order = absent.loc[absent["resource"].isin(accounts["resource"]), "resource"]
        drawing = _figure(accounts["usd_per_kw_year"], accounts["resource"], accounts["item"], order)
        charts.append(Chart("trial_accounts", "Not built, or closed", caption, drawing))
    return charts


def _figure(
    usd_per_kw_year: "pd.Series[float]", rows: "pd.Series[str]", items: "pd.Series[str]", order: Iterable[str]
) -> Figure:
    looks = _looks(items.unique())
    parts = items.map(lambda item: ITEMS[item].label if item in ITEMS else item)
    table = usd_per_kw_year.groupby([rows, parts]).sum().unstack(fill_value=0)
    table = without_noise(table.reindex(index=list(order), columns=list(looks), fill_value=0.0))
    return plots.stacks(table, looks, "Cost and income", fixed("$/kW-year"), net="margin")
