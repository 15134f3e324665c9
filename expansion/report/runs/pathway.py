"""A pathway over time, and each vintage over its life."""

import pandas as pd

from expansion.dtypes import TEXT
from expansion.report import plots, tables
from expansion.report.bill import bill_chart
from expansion.report.break_even import on_scale
from expansion.report.document import Chart, Table
from expansion.report.palette import BLUE, INK, ORANGE
from expansion.report.runs import shown
from expansion.report.runs.mix import OUTPUT_CAPTION
from expansion.report.technologies import Look, Technologies
from expansion.report.text import plain
from expansion.report.units import ENERGY, MASS, MONEY, POWER, PRICE, Units, fixed, priced, yearly
from expansion.results.results import Results
from expansion.results.sentences import LEAST_PRICE
from expansion.wording import listed

_PERIOD = "Period (first year)"
_MOST_VINTAGES = 40
_HIGHEST_COVARIATION = 5


def built_vintages(results: Results) -> pd.DataFrame:
    rows = results.vintages[results.vintages["capacity_mw"] > 0]
    return rows.assign(name=rows["resource"] + " " + rows["vintage"].astype(TEXT))


def mix_charts(results: Results, technologies: Technologies) -> list[Chart]:
    def chart(name: str, title: str, caption: str, table: pd.DataFrame, measure: str, units: Units) -> Chart:
        return Chart(
            name, title, caption, plots.stacks(table, technologies.looks, measure, units, along=_PERIOD)
        )

    rows = results.resources[results.resources["carrier"] == shown.ELECTRICITY]
    capacity, generation = (
        technologies.summed(rows, name, "period") for name in ("capacity_mw", "generation_mwh")
    )
    return [
        chart("capacity", "Capacity in service", "Existing and new plant.", capacity, "Capacity", POWER),
        chart("generation", "Generation", OUTPUT_CAPTION, generation, "Generation", yearly(ENERGY)),
    ]


def trend_charts(results: Results) -> list[Chart]:
    totals = results.totals.set_index("period")
    check = pd.DataFrame(
        (results.summary["full_year"] or {}).get("periods") or [], columns=["period", *totals]
    )
    on_every_hour = check.set_index("period").astype(float)
    caps = results.policies[results.policies["key"] == "policy.co2_cap_t"].set_index("period")["limit"]
    looks = {
        "plan": Look(BLUE),
        "on every hour": Look(ORANGE, symbol="x", dash="dot"),
        "cap": Look(INK, symbol="square-open", dash="dash"),
    }

    def chart(name: str, title: str, caption: str, column: str, units: Units) -> Chart:
        table = pd.DataFrame({"plan": totals[column], "on every hour": on_every_hour[column]})
        if name == "emissions":
            table["cap"] = caps
        return Chart(
            name, title, caption, plots.lines(table, looks, plots.years_axis(totals.index), title, units)
        )

    price = "load_weighted_price_usd_per_mwh"
    return [
        chart("emissions", "CO2", "Net emissions in each year of the period.", "emissions_t", yearly(MASS)),
        chart("cost", "Total cost", "Not discounted.", "total_cost_usd", yearly(MONEY)),
        bill_chart(totals, " Not discounted.", along=_PERIOD),
        chart("energy_price", "Energy price", "The part of that bill which is for energy.", price, PRICE),
        *(
            [chart("co2_price", "CO2 price", "Not discounted.", "co2_price_usd_per_t", fixed("$/t"))]
            if totals["co2_price_usd_per_t"].round(4).any()
            else []
        ),
    ]


def covariation_chart(results: Results, technologies: Technologies) -> Chart:
    rows = results.resources[results.resources["generation_mwh"] > 0].dropna(subset="covariation")
    rows = rows.assign(weighted=rows["covariation"] * rows["generation_mwh"])
    table = technologies.summed(rows, "weighted", "period") / technologies.summed(
        rows, "generation_mwh", "period"
    )
    built = {technologies.label(name) for name in built_vintages(results)["resource"]}
    table = table[[name for name in technologies.looks if name in table and (name in built or not built)]]
    peaking = table.columns[table.max() > _HIGHEST_COVARIATION]
    caption = "Γ of each technology that is built. It falls as more of the same runs in the same hours."
    if len(peaking):
        caption += f" Above {_HIGHEST_COVARIATION}, and in the table only: {listed(peaking, 3)}."
    x, shapes = plots.years_axis(results.totals["period"]), [plots.rule(1, is_upright=False)]
    units = fixed("captured / mean price")
    drawn = table.where(table <= _HIGHEST_COVARIATION)
    drawing = plots.lines(drawn, technologies.looks, x, "Γ", units, shapes=shapes, showlegend=True)
    return Chart("covariation", "The price that each captures", caption, drawing)


def margin_chart(results: Results, technologies: Technologies) -> Chart:
    rows = results.resources.dropna(subset="vintage")
    rows, note = on_scale(_largest(rows[rows["capacity_mw"] > 0]), "lpm_usd_per_mwh", always_usd_per_mwh=50)
    data, named = [], set()
    for (name, vintage), periods in rows.groupby(["resource", "vintage"], sort=False):
        technology, lpm = technologies.label(str(name)), _settled(periods["lpm_usd_per_mwh"])
        points = plots.hover(
            (f"{name} {vintage}, in {year}" for year in periods["period"]), lpm, priced("$/MWh")
        )
        legend = {"legendgroup": plain(technology), "showlegend": technology not in named}
        data.append(
            plots.line(technology, periods["period"], lpm, technologies.look(str(name)), **points, **legend)
        )
        named.add(technology)
    x = plots.years_axis(results.totals["period"])
    drawing = plots.figure(data, x, plots.axis(priced("LPM ($/MWh)")), showlegend=True)
    if len(built_vintages(results)) > _MOST_VINTAGES:
        note += " Only the largest vintages are shown."
    caption = "A line for each vintage. It may gain in one period and lose in another: its whole life counts."
    return Chart("lpm_by_period", "Margin in each period", caption + note, drawing)


def _settled(lpm: "pd.Series[float]") -> "pd.Series[float]":
    """Without the solver's rounding, which an axis would blow up where all margins are zero."""
    return lpm.mask(lpm.abs() < LEAST_PRICE, 0.0)


def _largest(rows: pd.DataFrame) -> pd.DataFrame:
    sizes = rows.groupby(["resource", "vintage"])["capacity_mw"].transform("max")
    least = (
        rows.assign(size=sizes)
        .drop_duplicates(["resource", "vintage"])["size"]
        .nlargest(_MOST_VINTAGES)
        .min()
    )
    return rows[sizes.ge(least)]


def life_chart(results: Results, technologies: Technologies) -> Chart:
    built = built_vintages(results)
    rows, note = on_scale(_largest(built), "lpm_usd_per_mwh")
    if len(built) > _MOST_VINTAGES:
        note += f" Only the largest of {len(built)} vintages are shown."
    earned = _settled(rows.set_index("name")["lpm_usd_per_mwh"])
    looks = [technologies.look(name) for name in rows["resource"]]
    drawing = plots.bars(earned, looks, "Life-cycle LPM", PRICE)
    caption = "With foresight it is zero, unless a limit holds the vintage back or forces it in."
    if results.case.spec.time.myopic and drawing["data"]:
        expected = _settled(rows["expected_lpm_usd_per_mwh"])
        place = {
            "y": list(range(len(rows))),
            "x": plots.numbers(expected),
            "name": "expected",
            "mode": "markers",
        }
        hover = plots.hover(rows["name"] + ", expected", expected, priced("$/MWh"))
        for bar in drawing["data"]:
            del bar["text"]
        drawing["data"].append({"type": "scatter", "marker": plots.DIAMOND} | place | hover)
        del drawing["layout"]["xaxis"]["range"]
        caption = "The diamond is what its investor expected, and the bar what it earned."
    return Chart("life_cycle_lpm", "Margin over each vintage's life", caption + note, drawing)


def vintages_table(results: Results, technologies: Technologies, *, are_built: bool) -> Table:
    rows = shown.vintages(results)
    rows = rows[(rows["capacity_mw"] > 0) == are_built]
    columns = [
        *tables.plant_columns(rows, technologies),
        tables.texts("Vintage", rows["vintage"]),
        tables.statuses(rows["status"]),
        tables.amounts("Capacity", rows["capacity_mw"], "MW"),
        *tables.metric_columns(rows),
    ]
    if results.case.spec.time.myopic:
        columns.append(tables.margins("Expected LPM", rows["expected_lpm_usd_per_mwh"], priced("$/MWh"), 2))
    title = "What is built, over its life" if are_built else "What is not built"
    return Table(title, columns, tables.trial_caption(rows), is_folded=not are_built)


def periods_table(results: Results, technologies: Technologies) -> Table:
    rows = shown.plants(results.resources[results.resources["capacity_mw"] > 0])
    columns = [
        *tables.plant_columns(rows, technologies),
        tables.texts("Vintage", rows["vintage"]),
        *tables.if_varied("Period", rows["period"]),
        tables.amounts("Capacity", rows["capacity_mw"], "MW"),
        tables.scaled("Generation", rows["generation_mwh"], yearly(ENERGY[:2])),
        tables.figures("Γ", rows["covariation"], "ratio", 2),
        *tables.metric_columns(rows),
    ]
    return Table("Every plant in service, by period", columns, tables.duty_cycle_key(rows), is_folded=True)
