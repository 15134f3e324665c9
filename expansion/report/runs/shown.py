"""A run's plants, technologies and zones as the terminal and the report both show them."""

import pandas as pd

from expansion.report.technologies import EXISTING_STATUSES
from expansion.results.results import Results
from expansion.results.totals import plant_totals

STATUS_ORDER = ("built", "at_limit", "forced", "existing", "retired", "not_built")
DUTY_CYCLE_MARK, TRIAL_MARK = "*", "+"
ELECTRICITY = "electricity"
AT_DUTY_CYCLE = ("lcoe_usd_per_mwh", "lace_usd_per_mwh", "value_cost_ratio")
_DUTY_COLUMNS = [f"duty_cycle_{name}" for name in AT_DUTY_CYCLE]
_PER_UNIT = [*AT_DUTY_CYCLE, "credits_usd_per_mwh", "lpm_usd_per_mwh", "margin_usd_per_kw_year"]


def in_period(table: pd.DataFrame, year: int | None) -> pd.DataFrame:
    return table[table["period"] == year] if year else table


def last_year(results: Results) -> int | None:
    return list(results.case.specs)[-1]


def by_status(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sort_values("status", key=lambda status: status.map(STATUS_ORDER.index), kind="stable")


def is_candidate(rows: pd.DataFrame) -> "pd.Series[bool]":
    return ~rows["status"].isin(EXISTING_STATUSES)


def plants(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows of `resources`, with the `subsidy_usd_per_mwh` of what is not built.

    A plant that would not run has its LCOE, LACE and ratio at its duty cycle, and `mark` says so.
    """
    duty = rows[_DUTY_COLUMNS].set_axis(list(AT_DUTY_CYCLE), axis=1)
    is_idle = rows["lcoe_usd_per_mwh"].isna() & duty["lcoe_usd_per_mwh"].notna()
    return rows.assign(
        **{name: rows[name].mask(is_idle, duty[name]) for name in AT_DUTY_CYCLE},
        mark=is_idle.map({True: DUTY_CYCLE_MARK, False: ""}),
        subsidy_usd_per_mwh=rows["break_even_subsidy_usd_per_mwh"].where(rows["status"] == "not_built"),
    )


def vintages(results: Results) -> pd.DataFrame:
    """As `plants`. A vintage that would never run has the figures of its duty cycle in its first period."""
    rows, keys = results.resources, ["resource", "vintage"]
    first = rows[(rows["period"] == rows["vintage"]).fillna(False)].drop_duplicates(keys)
    duty = first[[*keys, *_DUTY_COLUMNS]]
    return plants(results.vintages.merge(duty, "left", keys))


def nearest_to_paying(rows: pd.DataFrame) -> pd.DataFrame:
    """Of each technology, the plant without MW that has the best margin."""
    absent = rows[rows["capacity_mw"] == 0].dropna(subset="margin_usd_per_kw_year")
    ranked = absent.sort_values("margin_usd_per_kw_year", ascending=False, kind="stable")
    return ranked.drop_duplicates(["carrier", "technology"])


def technologies(results: Results) -> pd.DataFrame:
    """A row for each technology, the largest first, with its amounts in the last period.

    In a pathway, `new_mw` and the figures per MWh and per kW are over all periods, discounted.
    A technology with no MW at all has the figures of its plant that is nearest to paying, and `is_trial`.
    """
    keys, rows = ["carrier", "technology"], results.resources
    last = in_period(rows, last_year(results))
    table = plant_totals(last, keys).set_index(keys)
    if results.case.is_pathway:
        years = rows["period"].map(results.totals.set_index("period")["weight_years"]).astype(float)
        weighted = rows.assign(**{name: rows[name] * years for name in ("capacity_mw", "generation_mwh")})
        table = table.reindex(pd.MultiIndex.from_frame(rows[keys].drop_duplicates()))
        table[_PER_UNIT] = plant_totals(weighted, keys).set_index(keys)[_PER_UNIT]
        table["new_mw"] = (
            results.vintages.groupby("technology")["capacity_mw"].sum().reindex(table.index, level=1)
        )
    amounts = ["capacity_mw", "new_mw", "retired_mw", "generation_mwh", "emissions_t"]
    table[amounts] = table[amounts].fillna(0.0)
    candidates = vintages(results) if results.case.is_pathway else plants(last)
    trials = nearest_to_paying(candidates).set_index(keys).reindex(table.index)
    is_trial = (rows.groupby(keys)["capacity_mw"].max().reindex(table.index) == 0) & trials["status"].notna()
    table.loc[is_trial, _PER_UNIT] = trials.loc[is_trial, _PER_UNIT]
    table = table.assign(
        is_trial=is_trial,
        mark=trials["mark"].where(is_trial, ""),
        subsidy_usd_per_mwh=trials["subsidy_usd_per_mwh"].where(is_trial),
        is_line=(rows["kind"] == "line").groupby([rows[key] for key in keys]).all(),
    ).reset_index()
    table["is_other"] = table["carrier"] != ELECTRICITY
    order = ["is_other", "carrier", "is_line", "capacity_mw"]
    return table.sort_values(order, ascending=[True, True, True, False], kind="stable")


def zones(results: Results) -> pd.DataFrame:
    """Of the last period, by zone: electricity first, and the largest load first."""
    rows = in_period(results.by_zone, last_year(results))
    rows = rows.assign(is_other=rows["carrier"] != ELECTRICITY)
    order = ["is_other", "carrier", "load_mwh"]
    return rows.sort_values(order, ascending=[True, True, False], kind="stable").set_index("zone")
