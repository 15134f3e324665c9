"""The tables that set a study's runs side by side."""

from urllib.parse import quote

import pandas as pd

from expansion.report import PAGE_FILE, tables
from expansion.report.document import Column, Table, Tone
from expansion.report.runs import shown
from expansion.report.studies.view import View
from expansion.report.units import ENERGY, priced, setting, with_unit
from expansion.results.sentences import DUTY_CYCLE_KEY
from expansion.studies.columns import PAYERS, SOLVED
from expansion.studies.study import is_folder_name
from expansion.wording import amounts, number

_SHADING = "Blue earns more than it costs, orange less, and white breaks even."


def _names(view: View, rows: pd.DataFrame) -> list[Column]:
    """The first column leads to each run's own report, where there is one."""
    root = view.study.folder
    links = [
        f"{quote(name)}/{PAGE_FILE}"
        if root and is_folder_name(name) and (root / name / PAGE_FILE).is_file()
        else ""
        for name in rows["folder"]
    ]
    if not view.study.varied:
        return [Column("Scenario", list(rows.index), links=links)]
    return [
        Column(
            with_unit(key),
            [*map(setting, rows[key])],
            links=() if index else links,
        )
        for index, key in enumerate(view.study.varied)
    ]


def levels_table(view: View) -> Table:
    rows = view.study.comparison.set_index("scenario")
    columns = [
        *_names(view, rows),
        tables.scaled("Total cost", rows["total_cost_usd"], view.money[:3]),
        tables.scaled("Resource cost", rows["resource_cost_usd"], view.money[:3]),
        tables.scaled("CO2", rows["emissions_t"], view.mass),
        tables.amounts("New capacity", rows["new_capacity_mw"], "MW"),
        tables.figures("Load pays", rows["all_in_price_usd_per_mwh"], priced("$/MWh"), 2),
        tables.figures("Of which energy", rows["load_weighted_price_usd_per_mwh"], priced("$/MWh"), 2),
        tables.figures("CO2 price", rows["co2_price_usd_per_t"], priced("$/t"), 1),
        tables.figures("Cost per tonne", rows["cost_usd_per_t_avoided"], priced("$/t avoided"), 1),
        *(
            [tables.scaled("Lost load", rows["unserved_mwh"], ENERGY)]
            if rows["unserved_mwh"].max() > 0.5
            else []
        ),
        _verdicts(rows),
    ]
    caption = "Costs are present values, CO2 is summed over the years, and prices are levelized."
    return Table("Every run", columns, caption if view.is_pathway else "")


def _verdicts(rows: pd.DataFrame) -> Column:
    words = pd.Series("holds", rows.index).mask(rows["full_year_misses"].notna(), "fails the full year")
    words = words.mask(~rows["equilibrium_holds"].fillna(False), "no equilibrium")
    words = words.mask(rows["status"] != SOLVED, rows["status"].str.replace("_", " "))
    tones: list[Tone] = ["faint" if word == "holds" else "bad" for word in words]
    return Column("Check", list(words), tones=tones)


def payers_table(view: View) -> Table:
    rows, units = view.changed, view.money[:3]
    headers = {"resource_cost_change_usd": "Resource cost"} | {
        column: payer.capitalize() for column, payer in PAYERS.items()
    }
    columns = tables.scaled_alike(rows[list(headers)].rename(columns=headers), units)
    return Table(
        "Who pays, in figures", [*_names(view, rows), *columns], "Negative is a gain.", is_folded=True
    )


def full_year_table(view: View) -> Table:
    rows = view.solved.dropna(subset="full_year_total_cost_usd")
    columns = _names(view, rows)
    for header, column, units in (
        ("Total cost", "total_cost_usd", view.money[:3]),
        ("CO2", "emissions_t", view.mass),
        ("Lost load", "unserved_mwh", ENERGY[:1]),
    ):
        columns += tables.planned_and_found(header, rows[column], rows[f"full_year_{column}"], units)
    columns.append(tables.texts("Misses", rows["full_year_misses"]))
    return Table("The same capacity, run on every hour", columns)


def descriptions_table(view: View) -> Table:
    rows = view.study.comparison.dropna(subset="description")
    return Table(
        "Scenarios",
        [tables.texts("Scenario", rows["scenario"]), tables.texts("Description", rows["description"])],
    )


def measure_tables(view: View) -> list[Table]:
    """For each measure, a row for each plant and a column for each run."""
    plants = view.plants[view.plants["scenario"].isin(view.drawn)]
    is_existing = plants["status"].isin(["existing", "retired"])
    names = pd.concat([plants[~is_existing], plants[is_existing]])["resource"].drop_duplicates()
    by_run = plants.set_index(["resource", "scenario"])

    def matrix(column: str) -> pd.DataFrame:
        return by_run[column].unstack().reindex(index=names, columns=view.drawn)

    margins = matrix("margin_usd_per_kw_year")
    made: list[Table] = []
    for title, column, unit, decimals in (
        ("Value-cost ratio", "value_cost_ratio", "ratio", 2),
        ("LCOE", "lcoe_usd_per_mwh", priced("$/MWh"), 1),
        ("LACE", "lace_usd_per_mwh", priced("$/MWh"), 1),
        ("LPM", "lpm_usd_per_mwh", priced("$/MWh"), 2),
        ("Subsidy that an unbuilt plant needs", "subsidy_usd_per_mwh", priced("$/MWh"), 1),
        ("Capacity", "capacity_mw", "MW", None),
    ):
        values, is_shaded = matrix(column), column in ("value_cost_ratio", "lpm_usd_per_mwh")
        marks = matrix("mark").fillna("").where(values.notna() & (column in shown.AT_DUTY_CYCLE), "")
        columns = []
        for run in view.drawn:
            cells = (
                amounts(values[run]) if decimals is None else [number(each, decimals) for each in values[run]]
            )
            tones = tables.margin_tones(margins[run]) if is_shaded else ()
            columns.append(Column(view.labels[run], list(marks[run].radd(cells)), unit, tones))
        caption = " ".join([_SHADING] * is_shaded + [DUTY_CYCLE_KEY] * bool((marks != "").any(axis=None)))
        made.append(
            Table(
                title + view.when,
                [tables.plant_names(names, view.technologies), *columns],
                caption + view.thinning,
                is_folded=bool(made),
            )
        )
    return made
