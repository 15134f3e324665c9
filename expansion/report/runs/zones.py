"""Each zone's build, price, imports and emissions in the last period, and the network between them."""

import pandas as pd

from expansion.report import plots, tables
from expansion.report.document import Chart, Section, Table
from expansion.report.palette import BLUE, MUTED, ORANGE
from expansion.report.runs import shown
from expansion.report.runs.lines import line_figures, lines_table
from expansion.report.runs.network import network_chart
from expansion.report.technologies import Look, Technologies
from expansion.report.units import ENERGY, MASS, POWER, PRICE, fixed, priced, yearly
from expansion.results.results import Results
from expansion.wording import in_year

_MOST_BARS = 50


def zones_section(results: Results, technologies: Technologies) -> Section:
    year, zones = shown.last_year(results), shown.zones(results)
    if len(zones) < 2:
        return Section("Zones")
    when, lines = in_year(year), line_figures(results, year)
    charts = [network_chart(zones, lines, results.case.specs[year], when)]
    electric = zones[zones["carrier"] == shown.ELECTRICITY]
    if len(electric) > 1:
        note = f" Shown are the {_MOST_BARS} zones with most load." if len(electric) > _MOST_BARS else ""
        drawn = electric.head(_MOST_BARS)
        charts += [*_build_charts(results, technologies, drawn, note), *_level_charts(drawn, when, note)]
    return Section(
        "Zones and network",
        charts,
        [_zones_table(zones, when), lines_table(lines, results, when)],
        terms=["Congestion", "Congestion rent"] if len(lines) else [],
    )


def _build_charts(
    results: Results, technologies: Technologies, zones: pd.DataFrame, note: str
) -> list[Chart]:
    year = shown.last_year(results)
    rows = shown.in_period(results.resources, year)

    def by_zone(plants: pd.DataFrame, column: str) -> pd.DataFrame:
        table = technologies.summed(plants[plants["zone"].isin(zones.index)], column, "zone")
        return table.reindex(zones.index, fill_value=0.0)

    built = by_zone(results.vintages if year else rows[shown.is_candidate(rows)], "capacity_mw")
    output = by_zone(rows, "generation_mwh")
    shares = 100 * output.div(output.sum(axis=1), axis=0).fillna(0.0)
    return [
        Chart(
            "build_by_zone",
            "What each zone builds",
            ("New plant, in all periods." if year else "New plant.") + note,
            plots.stacks(built, technologies.looks, "Capacity", POWER),
        ),
        Chart(
            "generation_by_zone",
            f"What each zone runs on{in_year(year)}",
            f"Its own existing and new plant, without imports.{note}",
            plots.stacks(shares, technologies.looks, "Share", fixed("% of output")),
        ),
    ]


def _level_charts(zones: pd.DataFrame, when: str, note: str) -> list[Chart]:
    imports = zones["net_imports_mwh"].round(4)
    prices = plots.bars(zones["mean_price_usd_per_mwh"], [Look(BLUE)] * len(zones), "Price", PRICE)
    trade = plots.bars(
        imports, [Look(ORANGE if mwh > 0 else BLUE) for mwh in imports], "Net imports", yearly(ENERGY)
    )
    emissions = plots.bars(zones["emissions_t"].round(4), [Look(MUTED)] * len(zones), "CO2", yearly(MASS))
    return [
        Chart("price_by_zone", f"Energy price{when}", f"The mean over time.{note}", prices, "third"),
        Chart("imports_by_zone", f"Net imports{when}", f"Exports are below zero.{note}", trade, "third"),
        Chart("emissions_by_zone", f"CO2{when}", f"From the zone's own plants.{note}", emissions, "third"),
    ]


def _zones_table(zones: pd.DataFrame, when: str) -> Table:
    amounts = {"load_mwh": "Load", "generation_mwh": "Output", "net_imports_mwh": "Net imports"}
    lost = zones["unserved_mwh"].round(4)
    columns = [
        tables.texts("Zone", zones.index),
        *tables.if_varied("Carrier", zones["carrier"]),
        tables.figures("Price, mean over time", zones["mean_price_usd_per_mwh"], priced("$/MWh"), 2),
        tables.figures(
            "Price, weighted by load", zones["load_weighted_price_usd_per_mwh"], priced("$/MWh"), 2
        ),
        *tables.scaled_alike(zones[list(amounts)].rename(columns=amounts), yearly(ENERGY)),
        tables.scaled("CO2", zones["emissions_t"], yearly(MASS)),
        *([tables.scaled("Lost load", lost, yearly(ENERGY))] if lost.any() else []),
    ]
    return Table(f"Zones{when}", columns, is_folded=len(zones) > 12)
