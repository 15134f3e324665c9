"""The sections that only some cases have. Each is of the last period, and is left out where it is empty."""

from collections.abc import Iterator

import pandas as pd

from expansion.model.commitment import START_UP
from expansion.model.flexible_loads import DROPPED_LOAD, LOAD_SHIFTING
from expansion.model.items import Item
from expansion.report import plots, tables
from expansion.report.document import Chart, Section, Table
from expansion.report.runs import hours, mix, shown
from expansion.report.runs.plants import MOST_ROWS
from expansion.report.technologies import Look, Technologies
from expansion.report.units import ENERGY, MONEY, fixed, priced, yearly
from expansion.results.results import Results


def carrier_sections(results: Results, technologies: Technologies) -> Iterator[Section]:
    """One for each carrier other than electricity, such as hydrogen or heat, and one for the converters."""
    rows = shown.in_period(results.resources, shown.last_year(results))
    for carrier in dict.fromkeys(zone.carrier for zone in results.case.spec.zones.values()):
        if carrier != shown.ELECTRICITY:
            own, suffix = rows[rows["carrier"] == carrier], f"_of_{carrier}"
            charts = mix.mix_charts(own, technologies, suffix) if len(own) else []
            charts += hours.dispatch_charts(results, technologies, carrier, suffix)
            yield Section(carrier[:1].upper() + carrier[1:], charts)
    yield Section("Converters", tables=[_converters_table(results, rows, technologies)])


def _converters_table(results: Results, resources: pd.DataFrame, technologies: Technologies) -> Table | None:
    rows = resources[resources["kind"] == "converter"]
    if rows.empty:
        return None
    keys = [results.case.spec.converters[name] for name in rows["resource"]]
    amounts = {"input_mwh": "Input", "generation_mwh": "Output"}
    columns = [
        tables.plant_names(rows["resource"], technologies),
        *([tables.texts("Vintage", rows["vintage"])] if "vintage" in rows else []),
        tables.texts("From", [each.from_zone for each in keys]),
        tables.texts("To", rows["zone"]),
        tables.amounts("Capacity", rows["capacity_mw"], "MW"),
        tables.texts("Rated on", [each.rated_on for each in keys]),
        *tables.scaled_alike(rows[list(amounts)].rename(columns=amounts), yearly(ENERGY[:2])),
        tables.figures("Capacity factor", 100 * rows["capacity_factor"], "%", 1),
        tables.figures("Value-cost", rows["value_cost_ratio"], "ratio", 2),
    ]
    caption = "A converter buys in one zone and sells in another. Its LCOE includes what it buys."
    return Table("Every converter", columns, caption, is_folded=len(rows) > 12)


def firmness_section(results: Results, technologies: Technologies) -> Section:
    """Start-ups, load that responds, and what plants count for in the planning reserve."""
    year = shown.last_year(results)
    rows, accounts = shown.in_period(results.resources, year), shown.in_period(results.accounts, year)
    chart = _capacity_value_chart(rows, technologies) if results.case.spec.reserves.hourly_planning else None
    return Section(
        "Flexibility",
        [chart],
        [_start_ups_table(rows, accounts, technologies), _flexible_loads_table(results, accounts)],
        terms=["Capacity value"] if chart else [],
    )


def _capacity_value_chart(resources: pd.DataFrame, technologies: Technologies) -> Chart | None:
    rows = resources[resources["kind"] != "line"].dropna(subset="capacity_value")
    if rows.empty:
        return None
    is_joined = rows["resource"].nunique() > MOST_ROWS
    names = rows["resource"].map(technologies.label) if is_joined else rows["resource"]
    weights = rows["capacity_mw"] + 1e-9  # What has no MW at all counts by its trial MWs.
    values = 100 * (rows["capacity_value"] * weights).groupby(names).sum() / weights.groupby(names).sum()
    values = values.round(2).sort_values(ascending=False, kind="stable")
    looks = [Look(technologies.colour(technologies.label(str(name)))) for name in values.index]
    caption = "What one more MW counts for in the hours in which the planning reserve is tight."
    return Chart(
        "capacity_value",
        "Capacity value",
        caption,
        plots.bars(values, looks, "Capacity value", fixed("% of MW")),
    )


def _paid_usd(accounts: pd.DataFrame, *items: Item) -> "pd.Series[float]":
    rows = accounts[accounts["item"].isin([item.name for item in items])]
    return 0.0 - rows.groupby("resource")["usd_per_year"].sum()


def _start_ups_table(
    resources: pd.DataFrame, accounts: pd.DataFrame, technologies: Technologies
) -> Table | None:
    committed = resources[resources["capacity_mw"] > 0].dropna(subset="started_mw")
    if committed.empty:
        return None
    amounts = ["capacity_mw", "started_mw", "generation_mwh"]
    rows = committed.groupby(["resource", "technology", "zone"], sort=False)[amounts].sum().reset_index()
    usd = rows["resource"].map(_paid_usd(accounts, START_UP)).fillna(0.0)
    columns = [
        *tables.plant_columns(rows, technologies),
        tables.amounts("Capacity", rows["capacity_mw"], "MW"),
        tables.figures("Starts of each MW", rows["started_mw"] / rows["capacity_mw"], "a year", 1),
        tables.scaled("Cost of starts", usd.round(2), yearly(MONEY[:3])),
        tables.figures(
            "Its part of LCOE",
            usd / rows["generation_mwh"].where(rows["generation_mwh"] > 0),
            priced("$/MWh"),
            2,
        ),
    ]
    return Table("Start-ups", columns, "The cost of a start includes its fuel.", is_folded=len(rows) > 12)


def _flexible_loads_table(results: Results, accounts: pd.DataFrame) -> Table | None:
    spec = results.case.spec
    zones = {name: spec.zone_of(load) for name, load in spec.flexible_loads.items() if load.enabled}
    if not zones:
        return None
    owners = pd.Series([f"load:{zone}:{name}" for name, zone in zones.items()])
    quantities = shown.in_period(results.quantities, shown.last_year(results))
    quantities = quantities[quantities["resource"].isin(owners)]

    def yearly_mwh(quantity: str) -> "pd.Series[float]":
        rows = quantities[quantities["quantity"] == quantity]
        mwh = rows["value"] * results.timeline.weight_hours[rows["index"]]
        return owners.map(mwh.groupby(rows["resource"]).sum()).fillna(0.0)

    responses = pd.DataFrame({"Dropped": yearly_mwh("dropped_mw"), "Shifted": yearly_mwh("moved_out_mw")})
    costs = {
        "Pays for energy": owners.map(_paid_usd(accounts, Item.ENERGY_PURCHASES)),
        "Cost of responding": owners.map(_paid_usd(accounts, DROPPED_LOAD, LOAD_SHIFTING)),
    }
    columns = [
        tables.texts("Load", zones),
        tables.texts("Zone", zones.values()),
        *tables.scaled_alike(responses, yearly(ENERGY)),
        *tables.scaled_alike(pd.DataFrame(costs).fillna(0.0).round(2), yearly(MONEY[:3])),
    ]
    caption = "A MWh that drops out costs its consumer the most that it would have paid."
    return Table("Load that responds", columns, caption)
