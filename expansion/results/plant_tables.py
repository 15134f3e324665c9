"""The tables with a row per plant: resources, vintages and accounts."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from expansion.case.schema.resources import Resource
from expansion.economics.finance import HOURS_PER_YEAR, KW_PER_MW
from expansion.economics.metrics import covariation_of_means, duty_cycle_lcoe, weighted_mean
from expansion.model.demand import energy_market
from expansion.model.items import CASH_ITEMS, COST_ITEMS, FIXED_ITEMS, VALUE_ITEMS, Item, Measure
from expansion.model.ledger import Ledger
from expansion.model.owners import Asset, Owner
from expansion.results.accounts import Account, Outcome
from expansion.results.columns import from_rows, lace_column
from expansion.results.standings import Standing
from expansion.timeline.periods import Period

_Row = dict[str, Any]
_LEAST_PRICE_USD_PER_MWH = 1e-6


def resources_table(outcome: Outcome, standings: Sequence[Standing]) -> pd.DataFrame:
    rows: list[_Row] = []
    converted_mw = _converted_mw(outcome)
    for period in outcome.ledger.periods:
        rows += (
            _resource_row(outcome, each, period) | {"converted_mw": converted_mw.get((each.asset, period))}
            for each in standings
            if period in each.asset.service_share
        )
        rows += _past_retirement(outcome.ledger, period)
    return from_rows("resources", rows)


def vintages_table(standings: Sequence[Standing]) -> pd.DataFrame:
    rows = []
    for standing in standings:
        if standing.asset.vintage is not None:
            row = _identity(standing) | {"capacity_mw": standing.capacity_mw}
            if standing.per_mw:
                row |= _margins(standing.over_life(), standing.rent_usd_per_mw_year())
            if output_mwh := standing.as_decided().output_mwh:
                row["expected_lpm_usd_per_mwh"] = standing.expected_margin_usd_per_mw_year() / output_mwh
            rows.append(row)
    return from_rows("vintages", rows)


def accounts_table(outcome: Outcome, standings: Sequence[Standing]) -> pd.DataFrame:
    """The column `usd_per_year` sums to minus the yearly total cost."""
    rows: list[_Row] = []
    for period in outcome.ledger.periods:
        for standing in standings:
            if period in standing.asset.service_share:
                rows += _account_rows(outcome.accounts[standing.asset, period], standing, period)
        for (owner, when), account in outcome.accounts.items():
            if when == period and not isinstance(owner, Asset):
                rows += (
                    {
                        "period": period.year,
                        "resource": owner.name,
                        "item": item.value,
                        "usd_per_year": account.usd[item],
                    }
                    for item in CASH_ITEMS
                    if item in account.usd
                )
    return from_rows("accounts", rows)


def _account_rows(account: Account, standing: Standing, period: Period) -> Iterator[_Row]:
    per_mw, asset = _per_mw_in_service(standing, period), standing.asset
    for item in CASH_ITEMS:
        if item in account.usd or item in per_mw.usd:
            yield {
                "period": period.year,
                "resource": asset.name,
                "vintage": asset.vintage,
                "item": item.value,
                "usd_per_year": account.net([item]),
                "usd_per_kw_year": per_mw.net([item]) / KW_PER_MW if standing.per_mw else None,
                "usd_per_mwh": per_mw.net([item]) / per_mw.output_mwh if per_mw.output_mwh else None,
            }


def _per_mw_in_service(standing: Standing, period: Period) -> Account:
    return Account.sum([(1 / standing.asset.service_share[period], standing.per_mw.get(period, Account()))])


def _identity(standing: Standing) -> _Row:
    asset = standing.asset
    return {
        "resource": asset.name,
        "vintage": asset.vintage,
        "kind": asset.kind,
        "zone": asset.zone,
        "status": standing.status,
    }


def _margins(per_mw: Account, rent_usd_per_mw_year: float) -> _Row:
    margin, levelized = per_mw.net() / KW_PER_MW, per_mw.levelized()
    return (asdict(levelized) if levelized else {}) | {
        "margin_usd_per_kw_year": margin,
        "rent_usd_per_kw_year": rent_usd_per_mw_year / KW_PER_MW,
        "break_even_subsidy_usd_per_kw_year": max(0.0, -margin),
    }


def _resource_row(outcome: Outcome, standing: Standing, period: Period) -> _Row:
    asset = standing.asset
    account, share = outcome.accounts[asset, period], asset.service_share[period]
    spec = outcome.ledger.spec(asset.decided_in)
    keys: Resource | None = spec.generators.get(asset.name) or spec.storage.get(asset.name)
    row = _identity(standing) | {
        "period": period.year,
        "capacity_mw": share * standing.capacity_mw,
        "generation_mwh": account.total(Measure.GENERATION_MW),
        "curtailed_mwh": max(account.total(Measure.CURTAILED_MW), 0.0),
        "emissions_t": account.total(Measure.EMISSIONS_T),
        "captured_t": account.total(Measure.CAPTURED_T),
        "backup_generation_mwh": account.totals.get(Measure.BACKUP_MW),
    }
    row |= {measure.column: total for measure, total in account.totals.items() if measure.column}
    if keys and keys.existing_mw is not None:
        row["retired_mw"] = max(keys.existing_mw - share * standing.capacity_mw, 0.0)
    if asset.energy_mwh is not None:
        row["energy_capacity_mwh"] = share * asset.energy_mwh.at(outcome.quantities).item()
        row["charged_mwh"] = account.total(Measure.CHARGE_MW)
        row["simultaneous_mwh"] = account.simultaneous_mwh
    if standing.per_mw:
        per_mw = _per_mw_in_service(standing, period)
        row |= _margins(per_mw, standing.rent_usd_per_mw_year())
        if per_mw.output_mwh:
            row |= {lace_column(item): per_mw.net([item]) / per_mw.output_mwh for item in VALUE_ITEMS}
        if keys:
            row |= _plant_figures(outcome, per_mw, asset, keys, period)
    return row


def _plant_figures(outcome: Outcome, per_mw: Account, asset: Asset, keys: Resource, period: Period) -> _Row:
    """What generators and stores have, and lines do not."""
    ledger, output_mwh, running = outcome.ledger, per_mw.output_mwh, outcome.running_accounts[asset, period]
    row: _Row = {"capacity_factor": output_mwh / HOURS_PER_YEAR, "marginal_cost_usd_per_mwh": -running.net()}
    prices = outcome.prices[energy_market(ledger, ledger.case.spec.zone_of(keys), period).key]
    mean_price = weighted_mean(prices, ledger.timeline.weight_hours) or 0.0
    # Over a negative mean, a plant that captures better prices would have the lower Γ.
    if output_mwh and mean_price > _LEAST_PRICE_USD_PER_MWH:
        row["covariation"] = covariation_of_means(per_mw.net([Item.ENERGY]) / output_mwh, mean_price)
    # What a store that never runs would pay for its energy is unknown.
    if keys.duty_cycle_capacity_factor and (output_mwh or asset.kind == "generator"):
        fixed = -per_mw.net(FIXED_ITEMS)
        variable = (-per_mw.net(COST_ITEMS) - fixed) / output_mwh if output_mwh else -running.net(COST_ITEMS)
        row["duty_cycle_lcoe_usd_per_mwh"] = duty_cycle_lcoe(fixed, variable, keys.duty_cycle_capacity_factor)
    return row


def _converted_mw(outcome: Outcome) -> dict[tuple[Owner, Period], float]:
    return {
        (trade.owner, trade.period): abs(trade.amount.at(outcome.quantities).item())
        for market in outcome.ledger.markets.values()
        if market.kind == "host"
        for trade in market.trades
    }


def _past_retirement(ledger: Ledger, period: Period) -> Iterator[_Row]:
    spec = ledger.spec(period)
    for table, name, keys in spec.resources():
        if not period.share_before(keys.retirement_year):
            yield {
                "period": period.year,
                "resource": name,
                "kind": "generator" if table == "generators" else "storage",
                "zone": spec.zone_of(keys),
                "status": "retired",
                "retired_mw": keys.existing_mw,
            } | dict.fromkeys(
                ("capacity_mw", "generation_mwh", "curtailed_mwh", "emissions_t", "captured_t"), 0.0
            )
