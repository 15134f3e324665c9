"""Totals by technology and by zone. They come from the result tables, so saved results have them too."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from expansion.case.case import Case
from expansion.dtypes import TEXT
from expansion.economics.metrics import value_cost_ratio, weighted_mean

_SUMS = ("capacity_mw", "new_mw", "retired_mw", "generation_mwh", "curtailed_mwh", "emissions_t")
_PER_MWH = ("lcoe_usd_per_mwh", "lace_usd_per_mwh", "credits_usd_per_mwh", "lpm_usd_per_mwh")
_MARGIN = "margin_usd_per_kw_year"


def plant_totals(rows: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Rows of `resources` or `vintages`, added up for each value of the columns `by` that they have.

    `new_mw` is what candidates have in service. Figures per MWh are weighted by output, and the margin by MW.
    A group without capacity has the figures of its trial MW with the best margin, which `on_trial` names.
    """
    keys = [column for column in by if column in rows]
    is_new = ~rows["status"].isin(["existing", "retired"])
    rows = rows.assign(new_mw=rows["capacity_mw"].where(is_new, 0.0))
    rows = rows.reindex(columns=list(dict.fromkeys([*rows, *_SUMS])))
    groups = [group for _, group in rows.groupby(keys, dropna=False, sort=False)] if keys else [rows]
    totals = [group[keys].iloc[0].to_dict() | _total(group) for group in groups if len(group)]
    figures = dict.fromkeys((*_SUMS, *_PER_MWH, "value_cost_ratio", _MARGIN), "float64")
    types: dict[str, Any] = {key: rows[key].dtype for key in keys} | figures | {"on_trial": TEXT}
    return pd.DataFrame(totals, columns=list(types)).astype(types)


def _total(rows: pd.DataFrame) -> dict[str, Any]:
    total: dict[str, Any] = {column: rows[column].sum() for column in _SUMS}
    if not total["capacity_mw"]:
        best = rows.iloc[int(np.nan_to_num(rows[_MARGIN].to_numpy(), nan=-np.inf).argmax())]
        figures = {column: best[column] for column in (*_PER_MWH, "value_cost_ratio", _MARGIN)}
        return total | figures | {"on_trial": best["resource"]}

    def mean(column: str, weights: "pd.Series[float]") -> float | None:
        is_known = rows[column].notna()
        return weighted_mean(rows[column][is_known], weights[is_known])

    # The vintages of format 1 have no output.
    output = rows["generation_mwh"].fillna(rows["capacity_mw"])
    total |= {column: mean(column, output) for column in _PER_MWH}
    if total["lcoe_usd_per_mwh"] is not None:
        lcoe, lace, credits, _ = (total[column] for column in _PER_MWH)
        total["value_cost_ratio"] = value_cost_ratio(lace, lcoe, credits)
    return total | {_MARGIN: mean(_MARGIN, rows["capacity_mw"])}


def zone_totals(
    case: Case, resources: pd.DataFrame, prices: pd.DataFrame, flows: pd.DataFrame
) -> pd.DataFrame:
    """A row for each zone and period. Generation and capacity are those of generators and converters."""
    rows = []
    for year, spec in case.specs.items():
        plants, hours, sent = (_in_period(table, year) for table in (resources, prices, flows))
        weights = hours.drop_duplicates("step").set_index("step")["weight_hours"]
        sent_mwh = sent[["forward_mw", "reverse_mw"]].mul(sent["step"].map(weights), axis=0)
        imports = dict.fromkeys(spec.zones, 0.0)
        for name, (forward, reverse) in sent_mwh.groupby(sent["line"]).sum().iterrows():
            line = spec.lines[str(name)]
            imports[line.to_zone] += (1 - line.loss_rate) * forward - reverse
            imports[line.from_zone] += (1 - line.loss_rate) * reverse - forward
        for zone, own in hours.groupby("zone", sort=False):
            here, weight, price = (
                plants[plants["zone"] == zone],
                own["weight_hours"],
                own["price_usd_per_mwh"],
            )
            makers = here[here["kind"] != "storage"]
            served_mw = own["served_mw"].fillna(own["load_mw"] - own["unserved_mw"])
            rows.append(
                ({"period": year} if year else {})
                | {
                    "zone": zone,
                    "carrier": spec.zones[str(zone)].carrier,
                    "load_mwh": weight @ own["load_mw"],
                    "unserved_mwh": weight @ own["unserved_mw"],
                    "capacity_mw": makers["capacity_mw"].sum(),
                    "generation_mwh": makers["generation_mwh"].sum(),
                    "net_imports_mwh": imports[str(zone)],
                    "emissions_t": here["emissions_t"].sum(),
                    "load_weighted_price_usd_per_mwh": weighted_mean(price, weight * served_mw),
                    "mean_price_usd_per_mwh": weighted_mean(price, weight),
                }
            )
    return pd.DataFrame(rows).astype({"load_weighted_price_usd_per_mwh": "float64"})


def _in_period(table: pd.DataFrame, year: int | None) -> pd.DataFrame:
    return table[table["period"] == year] if year else table
