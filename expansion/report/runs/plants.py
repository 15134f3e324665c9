"""What each plant is, makes, costs and earns in one year."""

import pandas as pd

from expansion.economics.finance import KW_PER_MW
from expansion.model.items import Item
from expansion.report import plots, tables
from expansion.report.document import Chart, Column, Figure, Table
from expansion.report.technologies import Look, Technologies, without_noise
from expansion.report.units import ENERGY, POWER, fixed, yearly

_MOST_ROWS = 30
_STATUS_ORDER = ("built", "at_limit", "forced", "existing", "retired", "not_built")
# Income is cool and cost is warm. Neighbours differ in lightness, which every reader can see.
_PARTS = {
    "energy": (Look("#1f5fa8"), [Item.ENERGY]),
    "capacity": (Look("#8fc7ee"), [Item.CAPACITY]),
    "spinning reserve": (Look("#0b2a55"), [Item.SPINNING_RESERVE]),
    "certificates and share limits": (Look("#37a083"), [Item.CERTIFICATES, Item.SHARE_LIMIT]),
    "tax credits": (Look("#8e70e0"), [Item.INVESTMENT_CREDIT, Item.PRODUCTION_CREDIT, Item.CAPTURE_CREDIT]),
    "retrofit rent": (Look("#d1d0d5"), [Item.RETROFIT_RENT, Item.HOST_PLANT]),
    "capital": (Look("#7a3410"), [Item.CAPITAL]),
    "fixed O&M": (Look("#e8833a"), [Item.FIXED_OM]),
    "variable O&M": (Look("#a1170e"), [Item.VARIABLE_OM]),
    "fuel": (Look("#f7cf9c"), [Item.FUEL]),
    "energy bought": (Look("#f7cf9c", "/"), [Item.ENERGY_PURCHASES]),
    "CO2 storage": (Look("#ce80b1"), [Item.CO2_STORAGE]),
    "CO2 price": (Look("#6d7985"), [Item.CARBON_PRICE, Item.CO2_CAP, Item.CO2_BUDGET]),
}
_PART_OF = {item.value: part for part, (_, items) in _PARTS.items() for item in items}


def by_status(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sort_values("status", key=lambda status: status.map(_STATUS_ORDER.index), kind="stable")


def mix_charts(resources: pd.DataFrame, technologies: Technologies) -> list[Chart]:
    rows = resources.assign(all="")
    capacity = (
        technologies.summed(rows, "capacity_mw", "all").sum().sort_values(ascending=False, kind="stable")
    )
    generation = technologies.summed(rows, "generation_mwh", "all").sum().reindex(capacity.index).fillna(0.0)
    looks = [technologies.looks[name] for name in capacity.index]
    return [
        Chart(
            "capacity",
            "Capacity in service",
            technologies.key,
            plots.bars(capacity, looks, "Capacity", POWER),
        ),
        Chart(
            "generation",
            "Generation",
            "After curtailment. For storage, what it discharges.",
            plots.bars(generation, looks, "Generation", yearly(ENERGY)),
        ),
    ]


def _foremost(rows: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """As many plants as a chart can show: what is built, and then the largest or the nearest to paying."""
    if len(rows) <= _MOST_ROWS:
        return rows, ""
    ranked = rows.assign(is_new=rows["status"].isin(_STATUS_ORDER[:3]))
    ranked = ranked.sort_values(["is_new", "capacity_mw", "value_cost_ratio"], ascending=False, kind="stable")
    note = f" Shown are {_MOST_ROWS} of {len(rows)}: what is new, then the largest."
    return rows[rows.index.isin(ranked.index[:_MOST_ROWS])], note


def ratio_chart(resources: pd.DataFrame, technologies: Technologies) -> Chart:
    is_candidate = ~resources["status"].isin(["existing", "retired"])
    # A ratio to a negative cost would read the wrong way round.
    has_cost = resources["lcoe_usd_per_mwh"] > resources["credits_usd_per_mwh"]
    rows, note = _foremost(resources[is_candidate & has_cost].dropna(subset="value_cost_ratio"))
    rows = rows.sort_values("value_cost_ratio", key=lambda ratio: -ratio.round(4), kind="stable")
    ratios = rows.set_index(_with_status(rows))["value_cost_ratio"]
    looks = [Look(colour) for colour in technologies.colours(rows["resource"])]
    drawing = plots.bars(ratios, looks, "Value-cost ratio", fixed("$/$"))
    for bar in drawing["data"]:
        bar |= {"textposition": "auto", "textfont": {"size": 11}, "textangle": 0}
    drawing["layout"] |= {"shapes": [plots.rule(1, is_upright=True)]}
    caption = "Each candidate is built until its ratio falls to 1, unless a limit stops it sooner."
    return Chart("value_cost_ratio", "Which candidates pay", caption + note, drawing)


def _with_status(rows: pd.DataFrame) -> "pd.Series[str]":
    suffixes = {"built": " (built)", "at_limit": " (at limit)", "forced": " (forced)"}
    return rows["resource"] + rows["status"].map(lambda status: suffixes.get(status, "")).astype("str")


def accounts_charts(resources: pd.DataFrame, accounts: pd.DataFrame, year: int | None) -> list[Chart]:
    """Of one year. A pathway's vintages are taken together, so only what is in service is shown."""
    in_service = resources["capacity_mw"] > 0
    caption = "Costs go left and income goes right. The diamond is what remains."
    if year:
        capacity = resources[in_service].groupby("resource")["capacity_mw"].sum()
        per_kw = accounts["usd_per_year"] / accounts["resource"].map(capacity) / KW_PER_MW
        rows = resources[in_service].drop_duplicates("resource")
        drawing, note = _accounts_figure(rows, accounts.assign(usd_per_kw_year=per_kw))
        return [
            Chart(
                "accounts",
                f"In service in {year}",
                f"{caption} Vintages are taken together, in this period alone.{note}",
                drawing,
            )
        ]
    charts = []
    for name, title, text, rows in (
        ("accounts", "In service", caption, resources[in_service]),
        (
            "trial_accounts",
            "Not built, or closed",
            "What one MW would earn at these prices.",
            resources[~in_service],
        ),
    ):
        drawing, note = _accounts_figure(rows, accounts)
        charts.append(Chart(name, title, text + note, drawing))
    return charts


def _accounts_figure(resources: pd.DataFrame, accounts: pd.DataFrame) -> tuple[Figure, str]:
    rows, note = _foremost(by_status(resources[resources["resource"].isin(accounts["resource"])]))
    parts = accounts["item"].map(_PART_OF)
    table = accounts["usd_per_kw_year"].groupby([accounts["resource"], parts]).sum().unstack(fill_value=0)
    table = without_noise(table.reindex(index=rows["resource"], columns=list(_PARTS), fill_value=0.0))
    looks = {part: look for part, (look, _) in _PARTS.items()}
    return plots.stacks(table, looks, "Cost and income", fixed("$/kW-year"), net="margin"), note


def metric_columns(rows: pd.DataFrame) -> list[Column]:
    credits = rows["credits_usd_per_mwh"]
    return [
        tables.figures("LCOE", rows["lcoe_usd_per_mwh"], "$/MWh", 1),
        tables.figures("LACE", rows["lace_usd_per_mwh"], "$/MWh", 1),
        *([tables.figures("Credits", credits, "$/MWh", 1)] if credits.any() else []),
        tables.margins("LPM", rows["lpm_usd_per_mwh"], "$/MWh", 2),
        tables.figures("Value-cost", rows["value_cost_ratio"], "ratio", 2),
        tables.margins("Margin", rows["margin_usd_per_kw_year"], "$/kW-year", 1),
    ]


def plants_table(resources: pd.DataFrame, technologies: Technologies) -> Table:
    rows = by_status(resources)
    columns = [
        tables.plant_names(rows["resource"], technologies),
        *([tables.texts("Zone", rows["zone"])] if rows["zone"].nunique() > 1 else []),
        tables.statuses(rows["status"]),
        tables.figures("Capacity", rows["capacity_mw"], "MW"),
        tables.scaled("Generation", rows["generation_mwh"], yearly(ENERGY[:2])),
        tables.figures("Capacity factor", 100 * rows["capacity_factor"], "%", 1),
        tables.figures("Γ", rows["covariation"], "ratio", 2),
        *metric_columns(rows),
    ]
    caption = (
        "A plant with no MW is judged by running one MW of it against the prices. A dash: it would not run."
    )
    return Table("Every plant", columns, caption)
