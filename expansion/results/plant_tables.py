"""The tables with a row per plant: resources, vintages and accounts."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from expansion.case.schema.resources import Resource
from expansion.economics.finance import HOURS_PER_YEAR, KW_PER_MW
from expansion.economics.metrics import covariation_of_means, duty_cycle_lcoe, value_cost_ratio, weighted_mean
from expansion.model.converters import RATED_MW
from expansion.model.demand import energy_market
from expansion.model.items import (
    CASH_ITEMS,
    COST_ITEMS,
    CREDIT_ITEMS,
    FIXED_ITEMS,
    VALUE_ITEMS,
    Item,
    Measure,
)
from expansion.model.ledger import Ledger
from expansion.model.owners import TABLE_OF, Asset, Owner
from expansion.model.reserves import planning_markets
from expansion.results.accounts import Account, Outcome
from expansion.results.columns import from_rows, lace_column
from expansion.results.labels import with_labels
from expansion.results.prices import market_duals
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
    return with_labels(from_rows("resources", rows), outcome.ledger.case)


def vintages_table(outcome: Outcome, standings: Sequence[Standing]) -> pd.DataFrame:
    rows = []
    for standing in standings:
        if standing.asset.vintage is not None:
            row = _identity(standing) | {"capacity_mw": standing.capacity_mw}
            if standing.per_mw:
                row |= _margins(standing, standing.over_life(), None)
                row["generation_mwh"] = standing.capacity_mw * standing.over_life().output_mwh
            if output_mwh := standing.as_decided().output_mwh:
                row["expected_lpm_usd_per_mwh"] = standing.expected_margin_usd_per_mw_year() / output_mwh
            rows.append(row)
    return with_labels(from_rows("vintages", rows), outcome.ledger.case)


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


def _margins(standing: Standing, per_mw: Account, period: Period | None) -> _Row:
    """In a period, or over its life."""
    margin, levelized = per_mw.net() / KW_PER_MW, per_mw.levelized()
    return (asdict(levelized) if levelized else {}) | {
        "margin_usd_per_kw_year": margin,
        "rent_usd_per_kw_year": standing.rent_usd_per_mw_year() / KW_PER_MW,
        "break_even_subsidy_usd_per_mwh": standing.appraisal.subsidy_usd_per_mwh.get(period),
        "break_even_subsidy_usd_per_kw_year": max(0.0, -margin),
    }


def _resource_row(outcome: Outcome, standing: Standing, period: Period) -> _Row:
    asset = standing.asset
    account, share = outcome.accounts[asset, period], asset.service_share[period]
    spec = outcome.ledger.spec(asset.decided_in)
    keys: Resource | None = None if asset.kind == "line" else getattr(spec, TABLE_OF[asset.kind])[asset.name]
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
    if asset.charge_mw is not None:
        row["charge_capacity_mw"] = share * asset.charge_mw.at(outcome.quantities).item()
    if standing.per_mw:
        per_mw = _per_mw_in_service(standing, period)
        row |= _margins(standing, per_mw, period)
        if per_mw.output_mwh:
            row |= {lace_column(item): per_mw.net([item]) / per_mw.output_mwh for item in VALUE_ITEMS}
        if keys:
            row |= _plant_figures(outcome, per_mw, asset, keys, period)
            row |= _duty_cycle_figures(standing, per_mw, keys.duty_cycle_capacity_factor, period)
    return row


def _plant_figures(outcome: Outcome, per_mw: Account, asset: Asset, keys: Resource, period: Period) -> _Row:
    """What lines do not have."""
    ledger, output_mwh, running = outcome.ledger, per_mw.output_mwh, outcome.running_account(asset, period)
    row: _Row = {"capacity_factor": _capacity_factor(per_mw), "marginal_cost_usd_per_mwh": -running.net()}
    zone = ledger.case.spec.zone_of(keys)
    reserves = planning_markets(ledger, period, zone)
    firm_usd = (
        sum(market_duals(ledger, each, outcome.prices).sum() for each in reserves) / period.weight_years
    )
    if firm_usd > _LEAST_PRICE_USD_PER_MWH * HOURS_PER_YEAR:
        row["capacity_value"] = per_mw.net([Item.CAPACITY]) / firm_usd
    prices = outcome.prices[energy_market(ledger, zone, period).key]
    mean_price = weighted_mean(prices, ledger.timeline.weight_hours) or 0.0
    # Over a negative mean, a plant that captures better prices would have the lower Γ.
    if output_mwh and mean_price > _LEAST_PRICE_USD_PER_MWH:
        row["covariation"] = covariation_of_means(per_mw.net([Item.ENERGY]) / output_mwh, mean_price)
    return row


def _capacity_factor(per_mw: Account) -> float:
    """A converter's MW may be those of its input."""
    mwh = per_mw.totals.get(RATED_MW, per_mw.output_mwh) if per_mw.output_mwh else 0.0
    return mwh / HOURS_PER_YEAR


def _duty_cycle_figures(standing: Standing, per_mw: Account, stated: float | None, period: Period) -> _Row:
    """As EIA reports them. A plant that runs keeps its own costs per MWh. Any other is made to run."""
    made_to_run = standing.appraisal.at_duty_cycle.get(period)
    share = standing.asset.service_share[period]
    running = Account.sum([(1 / share, made_to_run)]) if made_to_run else per_mw
    output_mwh = running.output_mwh
    if not output_mwh or not (stated or made_to_run):
        return {}
    factor, fixed_usd = stated or _capacity_factor(running), -running.net(FIXED_ITEMS)
    output_factor = factor * output_mwh / running.totals.get(RATED_MW, output_mwh)
    lcoe = duty_cycle_lcoe(fixed_usd, (-running.net(COST_ITEMS) - fixed_usd) / output_mwh, output_factor)
    row: _Row = {"duty_cycle_capacity_factor": factor, "duty_cycle_lcoe_usd_per_mwh": lcoe}
    if made_to_run:
        # What it earns while idle is spread like a fixed cost, in case it cannot reach the stated factor.
        idle_usd = per_mw.net(VALUE_ITEMS)
        lace = duty_cycle_lcoe(idle_usd, (running.net(VALUE_ITEMS) - idle_usd) / output_mwh, output_factor)
        row["duty_cycle_lace_usd_per_mwh"] = lace
        row["duty_cycle_value_cost_ratio"] = value_cost_ratio(
            lace, lcoe, running.net(CREDIT_ITEMS) / output_mwh
        )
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
                "kind": next(kind for kind in TABLE_OF if TABLE_OF[kind] == table),
                "zone": spec.zone_of(keys),
                "status": "retired",
                "retired_mw": keys.existing_mw,
            } | dict.fromkeys(
                ("capacity_mw", "generation_mwh", "curtailed_mwh", "emissions_t", "captured_t"), 0.0
            )
