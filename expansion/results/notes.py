"""What a reader of a run's figures should not miss."""

from collections.abc import Iterator, Mapping

import pandas as pd

from expansion.model import negative_prices
from expansion.model.demand import value_of_lost_load
from expansion.model.line_waste import waste_notes
from expansion.results.accounts import Outcome
from expansion.wording import in_year, large, listed, percent

_LEAST_MWH = 1e-3


def notes_on(outcome: Outcome, tables: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    yield from _lost_load(outcome, tables["prices"])
    yield from _waste_in_stores(outcome, tables["resources"])
    yield from waste_notes(outcome.ledger, outcome.quantities)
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


def _waste_in_stores(outcome: Outcome, resources: pd.DataFrame) -> Iterator[str]:
    wasting = resources[resources["simultaneous_mwh"] > _LEAST_MWH]
    if wasting.empty:
        return
    specs, names = outcome.ledger.case.specs.values(), list(wasting["resource"].unique())
    paid = [name for name in names if any(spec.storage[name].ptc_usd_per_mwh for spec in specs)]
    causes = [f"each MWh that passes through {listed(paid)} earns its ptc_usd_per_mwh"] if paid else []
    if len(paid) < len(names):
        keys = list(dict.fromkeys(key for spec in specs for key in negative_prices.causes(spec)))
        causes.append("the price is zero or below" + (f", as through {listed(keys, 3)}" if keys else ""))
    yield (
        f"Storage discharges {large(wasting['simultaneous_mwh'].sum())} MWh in hours in which it also "
        f"charges: {listed(names)}. The LP wastes energy so because {', and because '.join(causes)}."
    )
