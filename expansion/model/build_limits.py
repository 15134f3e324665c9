"""Limits on capacity. Each is a market, so that the rent of a plant at its limit comes from a dual."""

from collections.abc import Mapping, Sequence

from expansion.case.schema.resources import Resource
from expansion.model.items import Item
from expansion.model.ledger import Ledger, Market, MarketKind
from expansion.model.linear import Linear
from expansion.model.owners import Asset, Owner
from expansion.timeline.periods import Period


def limit_resource(
    ledger: Ledger, case_key: str, assets: Sequence[Asset], keys_in: Mapping[Period, Resource]
) -> None:
    for earlier, (period, keys) in zip([None, *keys_in], keys_in.items(), strict=False):
        if keys.existing_mw is None:
            limit_in_service(ledger, case_key, assets, period, keys.min_new_mw, keys.max_new_mw)
            _limit_pace(ledger, case_key, assets, earlier, period, keys)
        elif keys.can_retire and period.share_before(keys.retirement_year):
            _limit_kept(ledger, case_key, assets, earlier, period, keys.existing_mw)


def limit_in_service(
    ledger: Ledger, case_key: str, assets: Sequence[Asset], period: Period, least: float, most: float | None
) -> None:
    """min_new_mw ≤ Σ_vintages in service ≤ max_new_mw"""
    in_service = {asset: asset.in_service_mw(period) for asset in assets if period in asset.service_share}
    if least:
        _add(ledger, "floor", f"{case_key}.min_new_mw", period, in_service, least)
    if most is not None:
        _add(ledger, "ceiling", f"{case_key}.max_new_mw", period, in_service, most)


def _limit_pace(
    ledger: Ledger,
    case_key: str,
    assets: Sequence[Asset],
    earlier: Period | None,
    period: Period,
    keys: Resource,
) -> None:
    """built ≤ max_build_mw_per_year × n, and in service ≤ (1 + max_growth)^n × (in service before + seed).

    n is the years since the period before began; the first period counts its own.
    """
    years = period.age_of(earlier) if earlier else period.years
    if keys.max_build_mw_per_year is not None:
        built = {asset: asset.capacity_mw for asset in assets if asset.decided_in == period}
        key = f"{case_key}.max_build_mw_per_year"
        _add(ledger, "ceiling", key, period, built, keys.max_build_mw_per_year, years)
    if keys.max_growth_per_year is not None:
        growth = (1 + keys.max_growth_per_year) ** years
        excess = {
            asset: asset.in_service_mw(period) - (growth * asset.in_service_mw(earlier) if earlier else 0.0)
            for asset in assets
        }
        _add(
            ledger, "ceiling", f"{case_key}.max_growth_per_year", period, excess, growth * keys.growth_seed_mw
        )


def _limit_kept(
    ledger: Ledger, case_key: str, assets: Sequence[Asset], earlier: Period | None, period: Period, mw: float
) -> None:
    """kept ≤ existing_mw in the first period, and ≤ what the period before kept in the others."""
    sign = {period: 1.0, earlier: -1.0}
    added = {
        asset: sign[asset.decided_in] * asset.capacity_mw for asset in assets if asset.decided_in in sign
    }
    _add(ledger, "ceiling", f"{case_key}.existing_mw", period, added, 0.0 if earlier else mw)


def _add(
    ledger: Ledger,
    kind: MarketKind,
    case_key: str,
    period: Period,
    counted_mw: Mapping[Asset, Linear],
    limit: float,
    years: int | None = None,
) -> None:
    """With `years`, the limit is in MW for each of them."""
    sign = 1.0 if kind == "floor" else -1.0
    unit, mw_per_limit = ("MW/year", years) if years else ("MW", 1)
    market = ledger.open(
        Market(
            kind,
            case_key,
            case_key,
            period,
            "USD/MW-year",
            limit,
            unit,
            -sign * mw_per_limit,
            listed_in="limits",
        )
    )
    ledger.book(Owner(case_key), period).trade(market, Item.BUILD_LIMIT, -sign * limit * mw_per_limit)
    for asset, mw in counted_mw.items():
        if mw.coefficients.any():
            ledger.book(asset, period).trade(market, Item.BUILD_LIMIT, sign * mw)
