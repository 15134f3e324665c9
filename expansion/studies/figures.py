"""What a study keeps of one run."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from expansion.case.case import Case
from expansion.case.consistency import LOAD_PREFIX, POLICY_PREFIX
from expansion.economics.metrics import value_cost_ratio
from expansion.model.items import TRANSFER_ITEMS
from expansion.results.results import Results
from expansion.studies.columns import BILL

_CANDIDATE_STATUSES = ("built", "at_limit", "forced", "not_built")
_SUMS = ("capacity_mw", "generation_mwh", "curtailed_mwh", "emissions_t")
_PER_MWH = ("covariation", "lcoe_usd_per_mwh", "lace_usd_per_mwh", "credits_usd_per_mwh", "lpm_usd_per_mwh")
_FROM_SUMMARY = ("total_cost_usd", "resource_cost_usd", "emissions_t", "unserved_mwh", "load_mwh")


@dataclass(frozen=True, eq=False)
class Figures:
    row: dict[str, Any]
    """Its own columns of `comparison`."""
    borne_usd: dict[str, float]
    """The net cost to each payer, by its column. Together they are the resource cost."""
    discounted_emissions_t: float
    periods: pd.DataFrame
    technologies: pd.DataFrame
    """A row per period and resource."""
    candidates: pd.DataFrame
    """By resource: all that is built, and the best margin of any vintage."""


def figures_of(results: Results) -> Figures:
    summary, totals = results.summary, _with_period(results.totals)
    weights, borne = totals["weight_years"], _borne_usd(results)
    served_mwh = weights * totals["served_mwh"]
    candidates = _candidates(results)
    full_year = summary["full_year"] or {}
    row = {
        **{name: summary[name] for name in _FROM_SUMMARY},
        "reason": "; ".join(results.equilibrium.problems),
        "new_capacity_mw": candidates.loc[candidates["kind"] != "line", "capacity_mw"].sum(),
        **{name: _mean(totals[name], served_mwh) for name in (*BILL, "load_weighted_price_usd_per_mwh")},
        "consumer_cost_usd_per_mwh": borne["paid_by_consumers_usd"]
        / (weights @ totals["load_mwh"] or math.nan),
        "co2_price_usd_per_t": _mean(totals["co2_price_usd_per_t"], weights),
        "representative_days": summary["representative_days"],
        **{
            f"full_year_{name}": full_year.get(name)
            for name in ("total_cost_usd", "emissions_t", "unserved_mwh")
        },
        "full_year_misses": "; ".join(full_year.get("misses", ())),
        "equilibrium_holds": results.equilibrium.holds,
    }
    return Figures(
        row, borne, float(weights @ totals["emissions_t"]), totals, _technologies(results), candidates
    )


def _with_period(table: pd.DataFrame) -> pd.DataFrame:
    """A one-year run's single period is empty."""
    return table if "period" in table else table.assign(period=pd.Series(pd.NA, table.index, "Int64"))


def _mean(values: Any, weights: Any) -> float:
    values, weights = np.asarray(values, float), np.asarray(weights, float)
    counted = weights > 0
    if counted.sum() <= 1:
        return float(values[counted][0]) if counted.any() else math.nan
    return float(np.average(values[counted], weights=weights[counted]))


def _borne_usd(results: Results) -> dict[str, float]:
    accounts = _with_period(results.accounts).merge(_with_period(results.totals)[["period", "weight_years"]])
    income_usd, owner = accounts["usd_per_year"] * accounts["weight_years"], accounts["resource"]
    is_load, is_policy = owner.str.startswith(LOAD_PREFIX), owner.str.startswith(POLICY_PREFIX)
    is_line = owner.isin(results.resources.loc[results.resources["kind"] == "line", "resource"])
    is_transfer = accounts["item"].isin([item.value for item in TRANSFER_ITEMS])
    return {
        "paid_by_consumers_usd": -income_usd[is_load].sum(),
        "paid_by_plant_owners_usd": -income_usd[~(is_load | is_policy | is_line)].sum(),
        "paid_by_line_owners_usd": -income_usd[is_line].sum(),
        "paid_by_treasury_usd": income_usd[is_transfer].sum() - income_usd[is_policy].sum(),
    }


def _candidates(results: Results) -> pd.DataFrame:
    rows = results.vintages if results.case.is_pathway else results.resources
    by_resource = rows[rows["status"].isin(_CANDIDATE_STATUSES)].groupby("resource", sort=False)
    return by_resource.agg({"kind": "first", "capacity_mw": "sum", "margin_usd_per_kw_year": "max"})


def _technologies(results: Results) -> pd.DataFrame:
    vintages: dict[tuple[Any, str], list[dict[Any, Any]]] = {}
    for row in _with_period(results.resources).to_dict("records"):
        vintages.setdefault((row["period"], row["resource"]), []).append(row)
    columns = ["period", *results.resources.columns.drop("period", errors="ignore")]
    table = pd.DataFrame(map(_as_one, vintages.values()), columns=columns).astype({"period": "Int64"})
    table = table.merge(_with_period(results.totals)[["period", "load_mwh"]])
    return table.assign(
        share_of_load=table["generation_mwh"].where(table["carrier"] == "electricity")
        / table["load_mwh"].replace(0, math.nan),
        is_variable=table["resource"].isin(_variable_generators(results.case)),
    )


def _as_one(vintages: list[dict[Any, Any]]) -> dict[Any, Any]:
    """The vintages in service together or, if there are none, the newest on trial."""
    standing = [row for row in vintages if row["capacity_mw"] > 0]
    if len(standing) <= 1:
        return (standing or vintages)[-1]
    column = {name: [row[name] for row in standing] for name in standing[0]}
    one = standing[-1] | {name: sum(column[name]) for name in _SUMS}
    # A vintage that all but stands idle has no figures per MWh.
    output_mwh = np.where(np.isnan(column["lcoe_usd_per_mwh"]), 0.0, column["generation_mwh"])
    one |= {name: _mean(column[name], output_mwh) for name in _PER_MWH}
    ratio = value_cost_ratio(one["lace_usd_per_mwh"], one["lcoe_usd_per_mwh"], one["credits_usd_per_mwh"])
    return one | {
        "value_cost_ratio": math.nan if ratio is None else ratio,
        "margin_usd_per_kw_year": _mean(column["margin_usd_per_kw_year"], column["capacity_mw"]),
    }


def _variable_generators(case: Case) -> list[str]:
    plants = case.spec.generators.items()
    return [
        name
        for name, plant in plants
        if isinstance(plant.availability, str) and not (plant.fuel or plant.backup)
    ]
