"""Results of format 1: what is filled in when they are loaded, and what has been corrected since."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from expansion.case.case import Case
from expansion.case.consistency import LOAD_PREFIX, POLICY_PREFIX, REINFORCEMENT_SUFFIX
from expansion.dtypes import TEXT
from expansion.model.corrections import corrections_to
from expansion.model.dead_ends import closed_directions
from expansion.model.items import ITEMS
from expansion.results.bills import bill_per_mwh
from expansion.results.equilibrium import Problem
from expansion.results.labels import with_labels
from expansion.results.results import Results, headline_figures
from expansion.wording import listed

FORMAT_1_TABLES = frozenset(
    "resources vintages accounts prices dispatch flows storage policies limits totals quantities".split()  # noqa: SIM905
)


def from_format_1(results: Results) -> Results:
    """Every saved figure stays as it is. The new columns that follow from the saved ones are filled in."""
    case, prices, totals = results.case, results.prices, _with_bills(results.totals, results.accounts)
    carriers = {name: zone.carrier for name, zone in case.spec.zones.items()}
    return replace(
        results,
        summary=headline_figures(totals) | {"optimality": None} | results.summary,
        resources=with_labels(results.resources, case),
        vintages=with_labels(results.vintages, case),
        prices=prices.assign(
            served_mw=prices["load_mw"] - prices["unserved_mw"],
            carrier=prices["zone"].map(carriers).astype(TEXT),
        ),
        totals=totals,
        market_prices=_reserve_prices(results),
    )


def _with_bills(totals: pd.DataFrame, accounts: pd.DataFrame) -> pd.DataFrame:
    totals = totals.assign(served_mwh=totals["load_mwh"] - totals["unserved_mwh"])
    loads = accounts[accounts["resource"].str.startswith(LOAD_PREFIX) & accounts["item"].isin(ITEMS)]
    for index, row in totals.iterrows():
        own = loads[loads["period"] == row["period"]] if "period" in loads else loads
        income_usd = {
            ITEMS[str(item)]: usd for item, usd in own.groupby("item")["usd_per_year"].sum().items()
        }
        for column, value in bill_per_mwh(income_usd, row["served_mwh"]).items():
            totals.at[index, column] = value
    return totals


def _reserve_prices(results: Results) -> pd.DataFrame:
    """Format 1 had one spinning reserve, whose prices stood beside those of every zone."""
    column, empty = "spinning_reserve_usd_per_mwh", results.market_prices
    hours = results.prices.drop_duplicates(results.prices.columns.intersection(["period", "step"]))
    priced = hours[hours[column].fillna(0.0) != 0].rename(columns={"step": "index", column: "price"})
    named = priced.assign(market="spinning_reserve", key="reserves.spinning_share_of_load", unit="USD/MWh")
    return named[empty.columns].astype(empty.dtypes).reset_index(drop=True)


def with_corrected_cells(table: str, saved: pd.DataFrame, fresh: pd.DataFrame, case: Case) -> pd.DataFrame:
    """A saved table with today's values in the cells whose definition has been corrected since format 1."""
    corrected: dict[str, pd.Series | bool] = {}
    has_budget = case.is_pathway and case.spec.policy.co2_budget_t is not None and not case.spec.time.myopic
    if table in ("resources", "vintages"):
        corrected["break_even_subsidy_usd_per_mwh"] = True
        corrected["value_cost_ratio"] = saved["lcoe_usd_per_mwh"] < saved["credits_usd_per_mwh"]
    if table == "resources":
        corrected["duty_cycle_lcoe_usd_per_mwh"] = saved["lcoe_usd_per_mwh"].isna()
    if table == "totals" and has_budget:
        corrected = {"total_cost_usd": True, "resource_cost_usd": True}
    if table == "accounts" and has_budget:
        corrected = {"usd_per_year": saved["resource"] == POLICY_PREFIX + "co2_budget"}
    if not corrected or not {*corrected} <= {*saved}:
        return saved
    keys = list(saved.columns.intersection(["period", "resource", "vintage", "item"]))
    today = saved[keys].merge(fresh.drop_duplicates(keys), on=keys, how="left").set_axis(saved.index)
    return saved.assign(
        **{
            name: saved[name].mask(pd.Series(cells, saved.index), today[name])
            for name, cells in corrected.items()
        }
    )


def excuse_corrections(case: Case, problems: Sequence[Problem]) -> tuple[list[Problem], list[str]]:
    """The problems that no correction to the model explains, and a note for each that explains some.

    Such a correction also changes the totals and the markets, so it explains their problems too.
    """

    def name_of(problem: Problem) -> str | None:
        return problem.owner and problem.owner.removesuffix(REINFORCEMENT_SUFFIX)

    faulted = set(map(name_of, problems))
    found = {
        what: sorted(name for name in names if name in faulted) for what, names in _corrections(case).items()
    }
    notes = [
        f"An earlier release saved these results, and the model has been corrected since: {what}. "
        f"So the figures of {listed(names)} were not checked, nor the markets, and the totals only as sums. "
        "Run the case again for the corrected results."
        for what, names in found.items()
        if names
    ]
    excused = {None, *(name for names in found.values() for name in names)} if notes else set()
    return [problem for problem in problems if name_of(problem) not in excused], notes


def _corrections(case: Case) -> dict[str, set[str]]:
    """Each correction that changes this case's LP, with the owners whose part of it changes."""
    found = corrections_to(case)
    if case.spec.policy.shares:
        found["a share is now measured on the load that is served"] = {
            LOAD_PREFIX + zone for zone in case.spec.zones
        }
    if closed := {line for spec in case.specs.values() for line, _ in closed_directions(spec)}:
        found["a line no longer sends power where it could only be wasted"] = closed
    return found
