"""The results of one run."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from expansion.case.case import Case
from expansion.results import plant_tables, system_tables
from expansion.results.accounts import Outcome
from expansion.results.columns import COLUMNS, PATHWAY_COLUMNS
from expansion.results.equilibrium import Equilibrium, check_equilibrium
from expansion.results.standings import standings_of
from expansion.timeline.steps import Timeline


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """A solved case. Each table is the CSV file of the same name, and `summary` is `summary.json`."""

    case: Case
    summary: dict[str, Any]
    resources: pd.DataFrame
    vintages: pd.DataFrame
    accounts: pd.DataFrame
    prices: pd.DataFrame
    dispatch: pd.DataFrame
    flows: pd.DataFrame
    storage: pd.DataFrame
    policies: pd.DataFrame
    limits: pd.DataFrame
    totals: pd.DataFrame
    quantities: pd.DataFrame
    timeline: Timeline = field(kw_only=True)
    market_prices: pd.DataFrame = field(kw_only=True)
    absent_columns: frozenset[tuple[str, str]] = field(default=frozenset(), kw_only=True)
    """The tables and columns that the saved files lack, because they are older. They are empty here."""

    @property
    def total_cost_usd(self) -> float:
        return float(self.summary["total_cost_usd"])

    @property
    def equilibrium(self) -> Equilibrium:
        verdict = self.summary["equilibrium"]
        return Equilibrium(verdict["holds"], verdict["max_abs_lpm_usd_per_mwh"], tuple(verdict["problems"]))

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table by name. Only a pathway has `vintages`."""
        return {name: getattr(self, name) for name in table_names(self.case)}

    def __repr__(self) -> str:
        verdict = "an equilibrium" if self.equilibrium.holds else "not an equilibrium"
        run = f"{self.case.name!r}, {self.case.scenario}"
        return f"<Results of {run}: {self.total_cost_usd:,.0f} USD, {verdict}>"


def table_names(case: Case) -> list[str]:
    return [name for name in COLUMNS if case.is_pathway or name != "vintages"]


def analyse(outcome: Outcome, objective_usd: float) -> tuple[dict[str, pd.DataFrame], Equilibrium]:
    """Every table, and the verdict. A run and `verify` both come through here."""
    standings = standings_of(outcome)
    tables = {
        "resources": plant_tables.resources_table(outcome, standings),
        "vintages": plant_tables.vintages_table(standings),
        "accounts": plant_tables.accounts_table(outcome, standings),
        "prices": system_tables.prices_table(outcome),
        "dispatch": system_tables.dispatch_table(outcome),
        "flows": system_tables.flows_table(outcome),
        "storage": system_tables.storage_table(outcome),
        "policies": system_tables.markets_table(outcome, "policies"),
        "limits": system_tables.markets_table(outcome, "limits"),
        "market_prices": system_tables.market_prices_table(outcome),
        "totals": system_tables.totals_table(outcome),
        "quantities": system_tables.quantities_table(outcome.ledger, outcome.quantities),
    }
    if not outcome.ledger.case.is_pathway:
        for name in tables.keys() - {"vintages"}:
            tables[name] = tables[name].drop(columns=list(PATHWAY_COLUMNS), errors="ignore")
    return tables, check_equilibrium(outcome, standings, objective_usd)


def headline_figures(totals: pd.DataFrame) -> dict[str, float]:
    """Costs at their present value, and amounts summed over the years. One year's are that year's."""
    costs, amounts = ("total_cost_usd", "resource_cost_usd"), ("emissions_t", "unserved_mwh", "load_mwh")
    return {name: float(totals[name] @ totals["weight_years"]) for name in costs} | {
        name: float(totals[name] @ totals["years"]) for name in amounts
    }
