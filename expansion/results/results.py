"""The results of one run."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from expansion.case.case import Case
from expansion.economics.metrics import weighted_mean
from expansion.results import plant_tables, system_tables
from expansion.results.accounts import Outcome
from expansion.results.columns import PATHWAY_COLUMNS, TABLES, from_rows
from expansion.results.equilibrium import Equilibrium, Findings, check_equilibrium
from expansion.results.hourly import Figure, Grouping, wide_table
from expansion.results.optimality import Optimality
from expansion.results.standings import standings_of
from expansion.results.totals import plant_totals, zone_totals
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
    market_prices: pd.DataFrame = field(default_factory=lambda: from_rows("market_prices", []), kw_only=True)
    conversions: pd.DataFrame = field(default_factory=lambda: from_rows("conversions", []), kw_only=True)
    duals: pd.DataFrame | None = field(default=None, kw_only=True)
    """Those of the owners' own constraints that are not 0. Format 1 has none."""
    added: pd.DataFrame | None = field(default=None, kw_only=True)
    """What `customize` added to the model."""
    absent_columns: frozenset[tuple[str, str]] = field(default=frozenset(), kw_only=True)
    """The tables and columns that the saved files lack, because they are older. Some are filled in."""

    @property
    def total_cost_usd(self) -> float:
        return float(self.summary["total_cost_usd"])

    @property
    def equilibrium(self) -> Equilibrium:
        verdict = self.summary["equilibrium"]
        margin, problems = verdict["max_abs_lpm_usd_per_mwh"], tuple(verdict["problems"])
        measures = self.summary.get("optimality")
        return Equilibrium(verdict["holds"], margin, problems, optimality=measures and Optimality(**measures))

    @property
    def by_technology(self) -> pd.DataFrame:
        """Capacity, output, LCOE, LACE and margin of each technology, in each period."""
        return plant_totals(self.resources, ["period", "technology", "kind", "carrier"])

    @property
    def by_zone(self) -> pd.DataFrame:
        """Load, generation, net imports, emissions and prices of each zone, in each period."""
        return zone_totals(self.case, self.resources, self.prices, self.flows)

    def hourly(
        self, figure: Figure, *, by: Grouping | None = None, period: int | None = None
    ) -> pd.DataFrame:
        """A row for each hour of the series, indexed by its time, and a column for each zone, plant or line.

        `by` adds up dispatch or storage by technology or zone. Flows are net, in the forward direction. On
        representative days, each day repeats the one that stands for it. A pathway's index starts with the
        period, unless `period` picks one.
        """
        return wide_table(self, figure, by, period)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table by name. Only a pathway has `vintages`."""
        return {name: getattr(self, name) for name in table_names(self.case)}

    def __repr__(self) -> str:
        verdict = "an equilibrium" if self.equilibrium.holds else "not an equilibrium"
        run = f"{self.case.name!r}, {self.case.scenario}"
        return f"<Results of {run}: {self.total_cost_usd:,.0f} USD, {verdict}>"

    def _repr_html_(self) -> str:
        from expansion.results.display import as_html

        return as_html(self)


def table_names(case: Case) -> list[str]:
    return [name for name in TABLES if case.is_pathway or name != "vintages"]


def analyse(outcome: Outcome, objective_usd: float) -> tuple[dict[str, pd.DataFrame], Findings]:
    """Every table that follows from quantities and prices, and the check.

    A run and `verify` both come through here.
    """
    standings = standings_of(outcome)
    findings = check_equilibrium(outcome, standings, objective_usd)
    tables = {
        "resources": plant_tables.resources_table(outcome, standings),
        "vintages": plant_tables.vintages_table(outcome, standings),
        "accounts": plant_tables.accounts_table(outcome, standings),
        "prices": system_tables.prices_table(outcome),
        "dispatch": system_tables.dispatch_table(outcome),
        "flows": system_tables.flows_table(outcome),
        "conversions": system_tables.conversions_table(outcome),
        "storage": system_tables.storage_table(outcome),
        "policies": system_tables.markets_table(outcome, "policies"),
        "limits": system_tables.markets_table(outcome, "limits"),
        "market_prices": system_tables.market_prices_table(outcome),
        "totals": system_tables.totals_table(outcome),
    }
    case = outcome.ledger.case
    return {
        name: each if name == "vintages" else for_case(each, case) for name, each in tables.items()
    }, findings


def for_case(table: pd.DataFrame, case: Case) -> pd.DataFrame:
    """Only a pathway has periods and vintages."""
    return table if case.is_pathway else table.drop(columns=list(PATHWAY_COLUMNS), errors="ignore")


def headline_figures(totals: pd.DataFrame) -> dict[str, float | None]:
    """Costs at their present value, amounts summed over the years, and the price to load levelized."""
    costs, amounts = ("total_cost_usd", "resource_cost_usd"), ("emissions_t", "unserved_mwh", "load_mwh")
    price = "all_in_price_usd_per_mwh"
    return {
        **{name: float(totals[name] @ totals["weight_years"]) for name in costs},
        **{name: float(totals[name] @ totals["years"]) for name in amounts},
        price: weighted_mean(totals[price].fillna(0.0), totals["served_mwh"] * totals["weight_years"]),
    }
