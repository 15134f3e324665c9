"""What a reader of a run's figures should not miss."""

import math
from collections.abc import Iterator, Mapping

import pandas as pd

from expansion.model import negative_prices
from expansion.model.demand import value_of_lost_load
from expansion.results.accounts import Outcome
from expansion.wording import in_currency, in_year, large, listed, percent, significant

_LEAST_MWH = 1e-3
_SAME_PRICE = 1e-4


def notes_on(outcome: Outcome, tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    yield from _lost_load(outcome, tables["prices"])
    yield from _waste_in_stores(outcome, tables["resources"])
    yield from _prices_not_unique(tables["policies"], outcome.ledger.case.spec.currency)
    unbuilt = tables["resources"][tables["resources"]["status"] == "not_built"]
    if untried := list(unbuilt["resource"][unbuilt["margin_usd_per_kw_year"].isna()].unique()):
        yield (
            f"A trial MW of {listed(untried)} has no best dispatch, so its margin is empty. "
            "Its own operating limits may contradict each other."
        )
    if outcome.ledger.added is not None:
        yield "The model was customized. added_rows.parquet holds what was added; case.toml does not."


def _lost_load(outcome: Outcome, prices: pd.DataFrame) -> Iterator[str]:
    for period in outcome.ledger.periods:
        spec = outcome.ledger.spec(period)
        values = {name: value_of_lost_load(spec, name) for name in spec.zones}
        in_period = prices[prices["period"] == period.year] if period.year else prices
        for carrier, rows in in_period.groupby("carrier", sort=False) if spec.allow_lost_load else ():
            value, hours = rows["zone"].map(values), rows["weight_hours"]
            is_at_value = (rows["price_usd_per_mwh"] >= value * (1 - 1e-9)) & (rows["load_mw"] > 0)
            lost_mwh, load_mwh = hours @ rows["unserved_mw"], hours @ rows["load_mw"]
            if lost_mwh <= _LEAST_MWH and not is_at_value.any():
                continue
            of_what = "" if spec.zones[rows["zone"].iloc[0]].is_electric else f" of {carrier}"
            price = f", {value.iloc[0]:,.0f} {spec.currency}/MWh," if value.nunique() == 1 else ""
            yield (
                f"Lost load{of_what}{in_year(period.year)}: {large(lost_mwh)} MWh a year "
                f"({percent(lost_mwh / (load_mwh or 1))} of load). The price reaches the value of lost load"
                f"{price} in {large(rows[is_at_value].drop_duplicates('step')['weight_hours'].sum())} h."
            )


def _prices_not_unique(policies: pd.DataFrame, currency: str) -> Iterator[str]:
    ranges, unknown = [], []
    for row in policies.to_dict("records"):
        name, low, high = (
            row["policy"] + in_year(row.get("period")),
            row["shadow_price_low"],
            row["shadow_price_high"],
        )
        if math.isnan(low) or math.isnan(high):
            unknown.append(name)
        elif not math.isclose(low, high, rel_tol=_SAME_PRICE, abs_tol=_SAME_PRICE):
            ends = f"from {significant(low, 4)} to {significant(high, 4)}"
            if high == math.inf:
                ends = f"{significant(low, 4)} or more" if low > -math.inf else "any number of"
            ranges.append(f"{name} ({ends} {in_currency(row['unit'], currency)})")
    if ranges:
        yield (
            f"The shadow price is not unique for {listed(ranges)}. The low end is what loosening the limit "
            "saves, and the high end what tightening it costs. The accounts use the price that is reported."
        )
    if unknown:
        yield f"Whether the shadow price is unique could not be found for {listed(unknown)}."


def _waste_in_stores(outcome: Outcome, resources: pd.DataFrame) -> Iterator[str]:
    specs = outcome.ledger.case.specs.values()
    lossy = [
        name
        for spec in specs
        for name, keys in spec.storage.items()
        if keys.round_trip_efficiency != 1 or keys.ptc_usd_per_mwh
    ]
    wasting = resources[(resources["simultaneous_mwh"] > _LEAST_MWH) & resources["resource"].isin(lossy)]
    if wasting.empty:
        return
    names = list(wasting["resource"].unique())
    paid = [name for name in names if any(spec.storage[name].ptc_usd_per_mwh for spec in specs)]
    causes = [f"each MWh that passes through {listed(paid)} earns its ptc_usd_per_mwh"] if paid else []
    if len(paid) < len(names):
        keys = list(dict.fromkeys(key for spec in specs for key in negative_prices.causes(spec)))
        causes.append("the price is zero or below" + (f", as through {listed(keys, 3)}" if keys else ""))
    yield (
        f"Storage discharges {large(wasting['simultaneous_mwh'].sum())} MWh in hours in which it also "
        f"charges: {listed(names)}. The LP wastes energy so because {', and because '.join(causes)}."
    )
