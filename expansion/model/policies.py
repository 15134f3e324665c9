"""The carbon price, the CO2 cap and budget, and shares of tagged energy."""

from expansion.case.consistency import POLICY_PREFIX
from expansion.case.document import dotted
from expansion.model.converters import CONVERTED_MW
from expansion.model.demand import SERVED_MW
from expansion.model.items import Item, Measure
from expansion.model.ledger import Book, Ledger, Market
from expansion.model.linear import Linear
from expansion.model.owners import Owner, Unit
from expansion.timeline.periods import Period


def add_policies(ledger: Ledger) -> None:
    for period in ledger.operated_periods:
        policy = ledger.spec(period).policy
        for book, emissions_t in ledger.measured(period, Measure.EMISSIONS_T).items():
            book.pay_hourly(Item.CARBON_PRICE, policy.carbon_price_usd_per_t * emissions_t)
        if policy.co2_cap_t is not None:
            _add_cap(ledger, period, policy.co2_cap_t)
        if policy.co2_budget_t is not None:
            _add_budget(ledger, period, policy.co2_budget_t)
        for name, share in policy.shares.items():
            is_range = share.min is not None and share.max is not None
            if share.min is not None:
                _add_share(ledger, period, name, "min", is_range, share.tag, share.min)
            if share.max is not None:
                _add_share(ledger, period, name, "max", is_range, share.tag, share.max)


def _add_cap(ledger: Ledger, period: Period, cap_t: float) -> None:
    """Σ yearly emissions ≤ cap. The treasury sells the allowances."""
    market = Market(
        "policy", "co2_cap", "policy.co2_cap_t", period, "USD/t", cap_t, "t/year", listed_in="policies"
    )
    _sell_allowances(ledger, period, ledger.open(market), Item.CO2_CAP, cap_t, years=1)


def _add_budget(ledger: Ledger, period: Period, budget_t: float) -> None:
    """Σ_periods years × yearly emissions ≤ budget. A myopic run spreads the budget evenly over the years."""
    horizon_years = sum(each.years for each in ledger.periods)
    span, years = (period, 1) if ledger.case.spec.time.myopic else (None, period.years)
    slack_per_t = 1 / horizon_years if span else 1.0
    market = Market(
        "policy",
        "co2_budget",
        "policy.co2_budget_t",
        span,
        "USD/t",
        budget_t,
        "t",
        slack_per_t,
        listed_in="policies",
    )
    _sell_allowances(ledger, period, ledger.open(market), Item.CO2_BUDGET, budget_t / horizon_years, years)


def _sell_allowances(
    ledger: Ledger, period: Period, market: Market, item: Item, t_per_year: float, years: int
) -> None:
    for book, emissions_t in ledger.measured(period, Measure.EMISSIONS_T).items():
        book.trade(market, item, -years * ledger.annual(emissions_t))
    ledger.book(Owner(POLICY_PREFIX + market.name), period).trade(market, item, years * t_per_year)


def _add_share(
    ledger: Ledger, period: Period, name: str, side: str, is_range: bool, tag: str, share: float
) -> None:
    """Σ tagged MWh − storage and line losses ≥ min × load served, or Σ tagged MWh ≤ max × load served.

    All are of electricity. What a converter turns into another carrier counts as load.
    Consumers buy the certificates of a minimum, and sell the room under a maximum.
    """
    sign, item = (1.0, Item.CERTIFICATES) if side == "min" else (-1.0, Item.SHARE_LIMIT)
    served = ledger.measured(period, SERVED_MW) | {
        book: mw for book, mw in ledger.measured(period, CONVERTED_MW).items() if tag not in book.tagged_mw
    }
    served_mwh = {book: ledger.annual(mw) for book, mw in served.items()}
    total_mwh = Linear.sum(served_mwh.values())
    label, key = f"{name}.{side}" if is_range else name, dotted(("policy", "shares", name, side))
    slack_per_share = -sign * (total_mwh.constants.item() or 1.0)
    market = ledger.open(
        Market(
            "policy",
            label,
            key,
            period,
            "USD/MWh",
            share,
            "share of load",
            slack_per_share,
            limit_base=total_mwh,
            listed_in="policies",
        )
    )
    for book, mwh in served_mwh.items():
        book.trade(market, item, -sign * share * mwh)
    for book in ledger.books(period):
        if not _counts_in_shares(book):
            continue
        if tag in book.tagged_mw:
            book.trade(market, item, sign * ledger.annual(book.tagged_mw[tag]))
        if side == "min" and Measure.LOSSES_MW in book.measures:
            book.trade(market, item, -ledger.annual(book.measures[Measure.LOSSES_MW]))


def _counts_in_shares(book: Book) -> bool:
    """Lines and converters enter only what is electricity in their books."""
    owner = book.owner
    if not isinstance(owner, Unit) or owner.zone is None or owner.kind == "converter":
        return True
    return book.ledger.spec(book.period).zones[owner.zone].is_electric
