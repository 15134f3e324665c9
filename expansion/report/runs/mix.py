"""What there is of each technology, and what it makes, costs and earns."""

import pandas as pd

from expansion.report import plots, tables
from expansion.report.document import Chart, Column, Figure, Table
from expansion.report.runs import shown
from expansion.report.technologies import Look, Technologies
from expansion.report.units import ENERGY, MASS, POWER, Units, yearly
from expansion.results.results import Results
from expansion.wording import in_year

OUTPUT_CAPTION = "After curtailment. For storage, what it discharges."


def mix_charts(resources: pd.DataFrame, technologies: Technologies, suffix: str = "") -> list[Chart]:
    """Of one year and one carrier. `suffix` keeps the names of another carrier's charts apart."""
    rows = resources.assign(is_new=shown.is_candidate(resources))
    capacity = technologies.summed(rows, "capacity_mw", "is_new").reindex([False, True], fill_value=0.0)
    order = capacity.sum().sort_values(ascending=False, kind="stable").index
    generation = technologies.summed(rows, "generation_mwh", "is_new")

    def drawing(table: pd.DataFrame, title: str, units: Units) -> Figure:
        table = table.reindex(index=[False, True], columns=order).fillna(0.0)
        looks = [Look(technologies.colour(name)) for name in order]
        return plots.bars(table.sum(), looks, title, units, existing=table.iloc[0])

    key = (
        "Striped is what existed before, and plain is new." if capacity.iloc[0].any() else "All of it is new."
    )
    return [
        Chart(f"capacity{suffix}", "Capacity in service", key, drawing(capacity, "Capacity", POWER)),
        Chart(
            f"generation{suffix}",
            "Output" if suffix else "Generation",
            OUTPUT_CAPTION,
            drawing(generation, "Output" if suffix else "Generation", yearly(ENERGY)),
        ),
    ]


def technologies_table(results: Results, technologies: Technologies) -> Table | None:
    """Left out where it would repeat the table of plants."""
    if not technologies.joins_plants:
        return None
    rows, year = shown.technologies(results), shown.last_year(results)
    marks = rows["is_trial"].map({True: f" {shown.TRIAL_MARK}", False: ""})
    colours = [technologies.colour(name) for name in rows["technology"]]
    capacities = {"capacity_mw": "Capacity", "new_mw": "Built", "retired_mw": "Retired"}
    columns = [
        Column("Technology", list(rows["technology"] + marks), colours=colours),
        *tables.if_varied("Carrier", rows["carrier"]),
        *tables.scaled_alike(rows[list(capacities)].rename(columns=capacities), POWER),
        tables.scaled("Output", rows["generation_mwh"], yearly(ENERGY)),
        tables.scaled("CO2", rows["emissions_t"], yearly(MASS)),
        *tables.metric_columns(rows),
    ]
    caption = [
        "Figures per MWh are weighted by output, and the margin by capacity.",
        "They and what is built are over all periods." if year else "",
        "A margin differs from zero where a limit holds plant back or forces it in, and for existing plant, "
        "whose capital is no part of LCOE.",
        f"{shown.TRIAL_MARK} None is in service: these are the figures of the plant nearest to paying."
        if rows["is_trial"].any()
        else "",
        tables.duty_cycle_key(rows),
    ]
    return Table(f"Every technology{in_year(year)}", columns, " ".join(filter(None, caption)))
