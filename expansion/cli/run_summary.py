"""One run, as the terminal shows it."""

from collections.abc import Sequence

import pandas as pd
from rich.console import Console
from rich.text import Text

from expansion.cli.tables import Column, print_table
from expansion.cli.terminal import console, printable
from expansion.results.equilibrium import Equilibrium
from expansion.results.results import Results
from expansion.results.sentences import cost_sentence, days_sentence, full_year_sentence, verdict_sentence
from expansion.wording import EMPTY, amount, number

_MOST_PROBLEMS_SHOWN = 25
_STATUS_ORDER = ("built", "at_limit", "forced", "existing", "retired", "not_built")
_STATUS_STYLES = {"built": "bold", "at_limit": "bold", "forced": "bold", "retired": "dim", "not_built": "dim"}


def print_run(results: Results) -> None:
    out, case = console(), results.case
    title = case.name if case.scenario == "base" else f"{case.name}: {case.scenario}"
    out.print(Text(printable(title), "bold"))
    out.print(days_sentence(results), end="\n\n")
    if case.is_pathway:
        _print_periods(out, results)
        _print_vintages(out, results)
    else:
        _print_resources(out, results.resources)
    _print_policies(out, results)
    out.print(cost_sentence(results))
    for note in results.summary["notes"]:
        out.print(Text(note, "yellow"))
    if results.summary["full_year"]:
        out.print(
            Text(
                printable(full_year_sentence(results)),
                "yellow" if results.summary["full_year"]["misses"] else "",
            )
        )
    print_verdict(out, results.equilibrium, case.spec.time.myopic)


def print_verdict(out: Console, equilibrium: Equilibrium, is_myopic: bool) -> None:
    out.print(
        Text(verdict_sentence(equilibrium, is_myopic), "bold green" if equilibrium.holds else "bold red")
    )
    for problem in equilibrium.problems[:_MOST_PROBLEMS_SHOWN]:
        out.print(f"  {printable(problem)}", soft_wrap=True)
    if len(equilibrium.problems) > _MOST_PROBLEMS_SHOWN:
        out.print(f"  and {len(equilibrium.problems) - _MOST_PROBLEMS_SHOWN} more")


def _numbers(
    header: str, values: "pd.Series[float]", decimals: int = 0, *, is_optional: bool = False
) -> Column:
    return Column(header, [number(value, decimals) for value in values], is_optional=is_optional)


def _metric_columns(rows: pd.DataFrame) -> list[Column]:
    credits = rows["credits_usd_per_mwh"]
    return [
        _numbers("LCOE\n$/MWh", rows["lcoe_usd_per_mwh"], 1),
        _numbers("LACE\n$/MWh", rows["lace_usd_per_mwh"], 1),
        *([_numbers("credits\n$/MWh", credits, 1, is_optional=True)] if credits.any() else []),
        _numbers("LPM\n$/MWh", rows["lpm_usd_per_mwh"], 2),
        _numbers("value\n/cost", rows["value_cost_ratio"], 2),
        _numbers("margin\n$/kW-yr", rows["margin_usd_per_kw_year"], 1, is_optional=True),
    ]


def _names(header: str, values: Sequence[str]) -> Column:
    return Column(header, values, is_text=True)


def _statuses(rows: pd.DataFrame) -> Column:
    return _names("status", [status.replace("_", " ") for status in rows["status"]])


def _print_resources(out: Console, resources: pd.DataFrame) -> None:
    rows = resources.sort_values("status", key=lambda status: status.map(_STATUS_ORDER.index), kind="stable")
    columns = [
        _names("resource", list(rows["resource"])),
        _statuses(rows),
        _numbers("MW", rows["capacity_mw"]),
        _numbers("CF", rows["capacity_factor"], 2, is_optional=True),
        _numbers("Γ", rows["covariation"], 2, is_optional=True),
        *_metric_columns(rows),
        _numbers("GWh", rows["generation_mwh"] / 1000, is_optional=True),
    ]
    print_table(out, columns, [_STATUS_STYLES.get(status, "") for status in rows["status"]])
    if (rows["capacity_mw"] == 0).any():
        out.print(Text("A plant with no MW is judged by running one MW of it against the prices.\n", "dim"))


def _print_periods(out: Console, results: Results) -> None:
    capacity = results.resources.pivot_table("capacity_mw", "resource", "period", "sum", sort=False).fillna(
        0.0
    )
    capacity = capacity[capacity.any(axis=1)]
    totals = results.totals.set_index("period")
    figures = {
        "cost, $ million/year": totals["total_cost_usd"] / 1e6,
        "CO2, Mt/year": totals["emissions_t"] / 1e6,
        "energy price, $/MWh": totals["load_weighted_price_usd_per_mwh"],
        "CO2 price, $/t": totals["co2_price_usd_per_t"],
    }
    columns = [_names("MW in service", [*capacity.index, "", *figures])]
    for year in totals.index:
        cells = [
            *map(number, capacity.get(year, [])),
            "",
            *(number(row[year], 1) for row in figures.values()),
        ]
        columns.append(Column(str(year), cells))
    print_table(out, columns)


def _print_vintages(out: Console, results: Results) -> None:
    rows = results.vintages[results.vintages["capacity_mw"] > 0]
    columns = [
        _names("built, over its life", list(rows["resource"])),
        _names("year", [str(year) for year in rows["vintage"]]),
        _statuses(rows),
        _numbers("MW", rows["capacity_mw"]),
        *_metric_columns(rows),
    ]
    if results.case.spec.time.myopic:
        columns.append(_numbers("expected\nLPM", rows["expected_lpm_usd_per_mwh"], 2))
    print_table(out, columns)


def _print_policies(out: Console, results: Results) -> None:
    rows = results.policies
    if rows.empty:
        return
    years = [EMPTY if pd.isna(year) else str(year) for year in rows.get("period", [])]
    columns = [
        _names("policy", list(rows["policy"])),
        *([_names("period", years)] if years else []),
        Column("limit", list(map(amount, rows["limit"], rows["limit_unit"]))),
        Column("reached", list(map(amount, rows["level"], rows["limit_unit"])), is_optional=True),
        _numbers("shadow price", rows["shadow_price"], 2),
        _names("", [unit.replace("USD", "$") for unit in rows["unit"]]),
    ]
    print_table(out, columns)
