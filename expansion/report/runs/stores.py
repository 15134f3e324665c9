"""Reservoirs and other stores in the last period: their levels, and the value of what they hold."""

import pandas as pd

from expansion.report import plots, tables
from expansion.report.document import Chart, Section, Table
from expansion.report.runs import shown
from expansion.report.runs.hours import DAYS_AXIS, by_technology, in_days
from expansion.report.technologies import Look, Technologies, without_noise
from expansion.report.units import ENERGY, PRICE, Units, priced, yearly
from expansion.results.results import Results
from expansion.wording import in_year

_MOST_VALUES = 8
_MOST_ROWS_DRAWN = 400
_VALUE = "value_usd_per_mwh"


def stores_section(results: Results, technologies: Technologies) -> Section:
    year = shown.last_year(results)
    rows, levels = shown.in_period(results.resources, year), shown.in_period(results.storage, year)
    stores = rows[(rows["kind"] == "storage") & (rows["capacity_mw"] > 0)]
    if stores.empty:
        return Section("Storage")
    names = {*stores["resource"]}
    stored = by_technology(levels, "level_mwh", "hour", results.case.hours, technologies, names)
    valued = levels[levels[_VALUE].notna()] if _VALUE in levels else levels.head(0).assign(**{_VALUE: 0.0})
    values = valued.pivot(index="hour", columns="resource", values=_VALUE)
    largest = (
        stores.groupby("resource")["energy_capacity_mwh"].sum().reindex(values.columns).nlargest(_MOST_VALUES)
    )
    worth = "What one more MWh in the store would save. It is released when the price is higher."
    if len(largest) < values.shape[1]:
        worth += f" Shown are the {len(largest)} largest of {values.shape[1]} stores."
    charts = [
        _chart(
            results,
            "storage_level",
            "Stored energy",
            "What could be delivered.",
            without_noise(stored),
            technologies.looks,
            ENERGY,
        ),
        _chart(
            results,
            "water_value",
            "Value of stored water",
            worth,
            values[largest.index],
            plots.series_looks(list(largest.index)),
            PRICE,
        ),
    ]
    title = "Storage" if values.empty else "Reservoirs and storage"
    return Section(title, charts, [_table(stores, values.mean(), technologies, year)])


def _chart(
    results: Results,
    name: str,
    title: str,
    caption: str,
    table: pd.DataFrame,
    looks: dict[str, Look],
    units: Units,
) -> Chart | None:
    """A line for each column of a table with a row for each row of the series."""
    if table.empty:
        return None
    per_day, axis = results.timeline.steps_per_day, DAYS_AXIS
    if results.case.spec.time.weight:
        axis, per_day = "Time slice (row of the series)", 1
    if len(table) > _MOST_ROWS_DRAWN:
        days, starts = in_days(len(table), per_day)
        table = table.groupby(starts).mean()
        caption += (
            f" Means over {days * per_day} rows of the series." if per_day == 1 else " Means by the day."
        )
    else:
        table = table.set_axis(table.index / per_day)
    drawing = plots.lines(table, looks, plots.axis(axis), title, units, showlegend=True)
    for trace in drawing["data"]:
        trace["mode"] = "lines" if len(table) > 1 else "markers"
    return Chart(name, title + in_year(shown.last_year(results)), caption, drawing)


def _table(
    stores: pd.DataFrame, mean_values: "pd.Series[float]", technologies: Technologies, year: int | None
) -> Table:
    amounts = [
        "capacity_mw",
        "charge_capacity_mw",
        "energy_capacity_mwh",
        "generation_mwh",
        "charged_mwh",
        "spill_mwh",
    ]
    rows = stores.reindex(columns=[*amounts, "resource", "technology", "zone"])
    rows = rows.groupby(["resource", "technology", "zone"], sort=False).sum(min_count=1).reset_index()
    flows = {"generation_mwh": "Delivered", "charged_mwh": "Charged", "spill_mwh": "Spilled"}
    optional = [
        tables.amounts("Charging, if sized apart", rows["charge_capacity_mw"], "MW"),
        tables.scaled("Energy", rows["energy_capacity_mwh"], ENERGY),
        tables.figures("Duration", rows["energy_capacity_mwh"] / rows["capacity_mw"], "hours", 1),
        *tables.scaled_alike(rows[list(flows)].rename(columns=flows), yearly(ENERGY[:2])),
        tables.figures("Mean value of water", rows["resource"].map(mean_values), priced("$/MWh"), 2),
    ]
    columns = [
        *tables.plant_columns(rows, technologies),
        tables.amounts("Power", rows["capacity_mw"], "MW"),
        *tables.filled(optional),
    ]
    return Table(f"Stores in service{in_year(year)}", columns, is_folded=len(rows) > 12)
