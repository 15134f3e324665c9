"""A comparison or a sweep, as the terminal shows it."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from rich.console import Console
from rich.text import Text

from expansion.cli.tables import Column, amounts_column, numbers_column, print_table, scale_for
from expansion.cli.terminal import console, printable
from expansion.studies.columns import PAYERS, SOLVED
from expansion.studies.study import Study
from expansion.wording import in_currency

_MOST_TECHNOLOGIES = 8
_MOST_CURVES = 4
_LEAST_SHARE = 1e-4


def print_study(study: Study) -> None:
    out = console()
    subject = f"sweep of {', '.join(study.varied)}" if study.varied else "scenarios against the base"
    out.print(Text(printable(f"{study.name}: {subject}"), "bold"))
    out.print(printable(study.notes[0]), end="\n\n")
    solved = study.comparison[study.comparison["status"] == SOLVED]
    if not solved.empty:
        _print_levels(out, study, solved)
        _print_changes(
            out, study, solved[solved["against"].notna() & (solved["against"] != solved["scenario"])]
        )
        _print_capacity(out, study, solved)
    if study.varied:
        _print_entries(out, study.tables["entry_points"])
    for note in study.notes[1:]:
        out.print(Text(printable(note), "yellow"))
    _print_verdict(out, study)


def _heading(out: Console, text: str) -> None:
    out.print(Text(printable(text), "bold"))


def _value(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:,.12g}"


def _labels(study: Study, rows: pd.DataFrame) -> list[Column]:
    if not study.varied:
        return [Column("scenario", list(rows["scenario"]), is_text=True)]
    return [
        Column(printable(key).replace(".", ".\n").replace("_usd_", "\n_usd_"), list(map(_value, rows[key])))
        for key in study.varied
    ]


def _scales(study: Study) -> tuple[tuple[float, str], tuple[float, str]]:
    """For money and for CO2."""
    usd, money = scale_for(study.comparison["total_cost_usd"], ("$", "$ thousand", "$ million"))
    return (usd, in_currency(money, study.currency)), scale_for(
        study.comparison["emissions_t"], ("t", "kt", "Mt")
    )


def _print_levels(out: Console, study: Study, rows: pd.DataFrame) -> None:
    (usd, money), (tonnes, mass) = _scales(study)
    _heading(out, "Over all periods, with costs at present value" if study.is_pathway else "A year")
    lost, dollar = rows["unserved_mwh"].round(3), in_currency("$", study.currency)
    columns = [
        amounts_column(f"total cost\n{money}", rows["total_cost_usd"] / usd),
        amounts_column(f"resource cost\n{money}", rows["resource_cost_usd"] / usd),
        amounts_column(f"CO2\n{mass}", rows["emissions_t"].round(3) / tonnes),
        numbers_column(f"load pays\n{dollar}/MWh", rows["all_in_price_usd_per_mwh"], 2),
        numbers_column(
            f"for energy\n{dollar}/MWh", rows["load_weighted_price_usd_per_mwh"], 2, is_optional=True
        ),
        numbers_column(f"CO2\n{dollar}/t", rows["co2_price_usd_per_t"], 1, is_optional=True),
        *([amounts_column("lost load\nMWh", lost, is_optional=True)] if lost.any() else []),
    ]
    if rows["full_year_total_cost_usd"].notna().any():
        on_all = rows["full_year_total_cost_usd"] / usd
        columns.append(amounts_column("total cost\non all hours", on_all, is_optional=True))
    print_table(out, [*_labels(study, rows), *columns])


def _print_changes(out: Console, study: Study, rows: pd.DataFrame) -> None:
    if rows.empty:
        return
    (usd, money), (tonnes, mass) = _scales(study)
    _heading(out, f"Change from {rows['against'].iloc[0]}, and who pays it ({money}; negative is a gain)")
    payers = {"resource_cost_change_usd": "resource\ncost"} | {
        column: payer.removeprefix("the ").replace("of ", "of\n")
        for column, payer in PAYERS.items()
        if column != "paid_by_line_owners_usd" or rows[column].any()
    }
    columns = [
        amounts_column(f"CO2\n{mass}", (rows["emissions_change_t"] / tonnes).round(3)),
        numbers_column(in_currency("$ per t\navoided", study.currency), rows["cost_usd_per_t_avoided"], 1),
        *(amounts_column(payer, (rows[column] / usd).round(2)) for column, payer in payers.items()),
    ]
    print_table(out, [*_labels(study, rows), *columns])


def _print_capacity(out: Console, study: Study, solved: pd.DataFrame) -> None:
    """The technologies that differ most between the runs."""
    rows = study.tables["technologies"]
    when = ""
    if study.is_pathway:
        year = rows["period"].fillna(0)
        rows, when = rows[year == year.groupby(rows["scenario"]).transform("max")], " in the last period"
    mw = rows.pivot_table("capacity_mw", "scenario", "technology", "sum", fill_value=0.0, sort=False)
    mw = mw.reindex(solved["scenario"], fill_value=0.0)
    spread = (mw.max() - mw.min()).sort_values(ascending=False, kind="stable")
    shown = spread[spread > _LEAST_SHARE * mw.to_numpy().max(initial=0.0)].index[:_MOST_TECHNOLOGIES]
    if len(shown):
        _heading(out, f"MW in service{when}, where the runs differ most")
        columns = [amounts_column(name, mw[name], is_optional=True) for name in shown]
        print_table(out, [*_labels(study, solved), *columns])


def _print_entries(out: Console, entries: pd.DataFrame) -> None:
    curves = list(entries.groupby(entries["held"].fillna(""), sort=False))
    for held, rows in curves[:_MOST_CURVES]:
        _heading(out, f"Entry along {rows['key'].iloc[0]}{f', with {held}' if held else ''}")
        for row in rows[rows["event"].isin(["enters", "leaves"])].to_dict("records"):
            estimate = row["estimated_value"]
            near = "" if pd.isna(estimate) else f", at about {_value(float(f'{estimate:.3g}'))}"
            span = f"between {_value(row['previous_value'])} and {_value(row['value'])}"
            out.print(printable(f"  {row['resource']} {row['event']} {span}{near}"))
        _print_names(out, "Built from the start", list(rows.loc[rows["event"] == "from_start", "resource"]))
        _print_names(out, "Never built", list(rows.loc[rows["event"] == "never", "resource"]))
        out.print()
    if len(curves) > _MOST_CURVES:
        out.print(f"entry_points.csv has the other {len(curves) - _MOST_CURVES} curves.\n")


def _print_names(out: Console, label: str, names: Sequence[str]) -> None:
    if names:
        out.print(printable(f"  {label}: {', '.join(names)}"))


def _print_verdict(out: Console, study: Study) -> None:
    rows = study.comparison
    if study.succeeded:
        out.print(Text("Equilibrium holds in every run.", "bold green"))
        return
    faulty = rows[~rows["equilibrium_holds"].fillna(False)]
    out.print(Text(f"No equilibrium in {len(faulty)} of {len(rows)} runs:", "bold red"))
    for row in faulty.to_dict("records"):
        reason = row["reason"].replace("\n", "\n    ")
        out.print(printable(f"  {row['scenario']}: {reason}"), soft_wrap=True)
