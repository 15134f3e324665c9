"""A stress test, as the terminal shows it and as files."""

import json
from pathlib import Path

import pandas as pd
from rich.console import Console
from rich.text import Text

from expansion.cli.tables import Column, amounts_column, print_table, scale_for
from expansion.cli.terminal import console, printable
from expansion.folders import replacing_folder
from expansion.results.storing import FORMAT_VERSION, PRODUCT
from expansion.studies.stress import Stress
from expansion.studies.study import write_study_table
from expansion.wording import in_currency, number

_JSON_FILE, _YEARS_FILE, _PLANTS_FILE = "stress.json", "years.csv", "plants.csv"


def print_stress(stress: Stress) -> None:
    out, years = console(), stress.years
    mwh, energy = scale_for(years["load_mwh"], ("MWh", "GWh", "TWh"))
    usd, money = scale_for(years["total_cost_usd"], ("$", "$ thousand", "$ million"))
    figures = {
        f"load\n{energy}": years["load_mwh"] / mwh,
        "peak\nMW": years["peak_load_mw"],
        in_currency(f"cost\n{money}", stress.currency): years["total_cost_usd"] / usd,
        "unserved\nMWh": years["unserved_mwh"].round(3),
        "CO2\nt": years["emissions_t"].round(3),
    }
    columns = [*_labels(years, "year"), *(amounts_column(name, values) for name, values in figures.items())]
    print_table(out, columns)
    missed = years[years["misses"] != ""]
    for year, misses in zip(missed["year"], missed["misses"], strict=True):
        out.print(Text(printable(f"{year}: {misses}."), "yellow"))
    out.print(end="\n" if len(missed) else "")
    if not stress.plants.empty:
        _print_margins(out, stress.plants, stress.currency)
    for note in stress.notes:
        out.print(Text(note, "dim"))


def _labels(rows: pd.DataFrame, name: str) -> list[Column]:
    return [Column(key, list(map(str, rows[key])), is_text=True) for key in (name, "period") if key in rows]


def _print_margins(out: Console, plants: pd.DataFrame, currency: str) -> None:
    keys = [key for key in ("resource", "period") if key in plants]
    margins = plants.pivot_table("margin_usd_per_kw_year", keys, "year", sort=False)
    out.print(Text(printable(in_currency("Margin, $/kW-year", currency)), "bold"))
    columns = [Column(str(year), [number(usd, 1) for usd in margins[year]]) for year in margins]
    mean = Column("mean", [number(usd, 1) for usd in margins.mean(axis=1)])
    print_table(out, [*_labels(margins.index.to_frame(), "resource"), *columns, *[mean][: len(columns) - 1]])


def json_text(stress: Stress) -> str:
    tables = {
        name: table.astype(object).where(table.notna(), None).to_dict("records")
        for name, table in (("years", stress.years), ("plants", stress.plants))
    }
    whole = {"format_version": FORMAT_VERSION, "product": PRODUCT, **tables}
    return json.dumps(whole | {"notes": stress.notes, "warnings": stress.warnings}, indent=2) + "\n"


def holds_stress(folder: Path) -> bool:
    try:
        return bool(json.loads((folder / _JSON_FILE).read_bytes())["product"] == PRODUCT)
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return False


def save_stress(stress: Stress, folder: Path) -> None:
    with replacing_folder(folder, (_JSON_FILE, _YEARS_FILE, _PLANTS_FILE)) as draft:
        write_study_table(stress.years, draft / _YEARS_FILE)
        write_study_table(stress.plants, draft / _PLANTS_FILE)
        (draft / _JSON_FILE).write_text(json_text(stress), encoding="utf-8")
