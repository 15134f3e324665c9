"""`[policy.limits]`: the least or most MW, or yearly MWh, of a group of plants."""

from collections.abc import Iterator, Mapping

from expansion.case.consistency import POLICY_PREFIX, REINFORCEMENT_SUFFIX
from expansion.case.document import dotted
from expansion.case.policy_checks import weights_in
from expansion.case.schema.policy import Limit
from expansion.model.items import Item, Measure
from expansion.model.ledger import Book, Ledger, Market
from expansion.model.linear import Linear
from expansion.model.owners import Asset, Owner, Unit
from expansion.timeline.periods import Period

POLICY_LIMIT = Item("policy_limit", "value", "policy limits")


def add_limits(ledger: Ledger) -> None:
    """min ≤ Σ weight × (MW in service, or MWh a year) ≤ max

    The plants earn the shadow price of a minimum and pay that of a maximum. The policy takes the other side.
    """
    for period in ledger.operated_periods:
        spec = ledger.spec(period)
        for name, limit in spec.policy.limits.items():
            counted = dict(_counted(ledger, period, limit, weights_in(limit, spec)))
            authority = ledger.book(Owner(POLICY_PREFIX + name), period)
            units = ("USD/MW-year", "MW") if limit.unit == "MW" else ("USD/MWh", "MWh/year")
            for side, sign, bound in (("min", 1.0, limit.min), ("max", -1.0, limit.max)):
                if bound is None:
                    continue
                label = name if None in (limit.min, limit.max) else f"{name}.{side}"
                key = dotted(("policy", "limits", name, side))
                market = ledger.open(
                    Market(
                        "policy", label, key, period, units[0], bound, units[1], -sign, listed_in="policies"
                    )
                )
                authority.trade(market, POLICY_LIMIT, -sign * bound)
                for book, amount in counted.items():
                    book.trade(market, POLICY_LIMIT, sign * amount)


def _counted(
    ledger: Ledger, period: Period, limit: Limit, weights: Mapping[str, float]
) -> Iterator[tuple[Book, Linear]]:
    """Under a tag, a backed-up generator's MWh are those of its parts that have the tag, as in a share."""
    for book in ledger.books(period):
        owner = book.owner
        weight = weights.get(owner.name.removesuffix(REINFORCEMENT_SUFFIX))
        asset = next(iter(owner.holders)) if isinstance(owner, Unit) else owner
        if not weight or not isinstance(asset, Asset) or (limit.new_only and asset.role != "candidate"):
            continue
        if limit.unit == "MW" and isinstance(owner, Asset):
            yield book, weight * owner.in_service_mw(period)
        elif limit.unit == "MWh" and isinstance(owner, Unit):
            is_by_part = limit.tag and owner.kind == "generator"
            output = book.tagged_mw[limit.tag or ""] if is_by_part else book.measures[Measure.GENERATION_MW]
            yield book, weight * ledger.annual(output)
