"""Room for a fixed plan to fall short on other hours, so that the check can say by how much."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from expansion.arrays import Floats
from expansion.case.schema.spec import Spec
from expansion.model.added import ADDED
from expansion.model.demand import value_of_lost_load
from expansion.model.items import Item
from expansion.model.ledger import Book, Market
from expansion.model.linear import Linear
from expansion.model.negative_prices import has_forced_output
from expansion.wording import in_year, large

# Dearer than lost load, so that a plan sheds load before it breaks anything else.
_BREACH_PER_LOST_LOAD = 2.0
_LEAST_MWH = 1e-3
_LACK, _SURPLUS = 1.0, -1.0


@dataclass(frozen=True, eq=False)
class Breach:
    market: Market
    direction: float
    amount: Linear
    """For each row, in MW of the plant that counts most in the market."""
    units_per_mw: float
    hours: Floats
    penalties_usd: Floats

    def fault(self, quantities: Floats) -> str | None:
        market, mw = self.market, self.amount.at(quantities)
        mwh, when = float(self.hours @ mw), in_year(market.key[1])
        if mwh <= _LEAST_MWH:
            return None
        if market.kind == ADDED:
            count, most = (mw * self.hours > _LEAST_MWH / len(mw)).sum(), mw.max() * self.units_per_mw
            return (
                f"{market.name}{when} is broken in {count:,} of its {len(mw):,} rows, by up to {large(most)}"
            )
        what = f"{market.name.replace('_', ' ', 1)} is lacking"
        if market.kind == "energy" and self.direction == _SURPLUS:
            what = f"must-run output in {market.name} finds no use"
        elif market.kind == "energy":
            what = f"supply in {market.name} is lacking"
        return f"{large(mwh)} MWh of {what}{when}"


def allow_breaches(book: Book, markets: Iterable[Market]) -> list[Breach]:
    """Σ trades ± breach clears each of these markets that a plan may be unable to clear."""
    spec, weights = book.ledger.spec(book.period), book.ledger.timeline.weight_hours
    penalty = _BREACH_PER_LOST_LOAD * max(value_of_lost_load(spec, zone) for zone in spec.zones)
    breaches = []
    for market in markets:
        for direction in _directions(market, spec):
            amount = book.quantities(f"breach {market.case_key} {direction:+}", market.row_count)
            scale = _units_per_mw(market) if market.kind == ADDED else 1.0
            book.trade(market, Item.BUILD_LIMIT, direction * scale * amount)
            hours = weights if market.is_hourly else np.full(market.row_count, weights.mean())
            penalties = penalty * book.period.weight_years * hours
            breaches.append(Breach(market, direction, amount, scale, hours, penalties))
    return breaches


def _directions(market: Market, spec: Spec) -> Iterator[float]:
    if market.kind == "energy":
        if has_forced_output(spec):
            yield _SURPLUS
        if not spec.allow_lost_load or any(converter.min_output for converter in spec.converters.values()):
            yield _LACK
    elif market.kind == ADDED:
        yield from (_LACK, _SURPLUS) if market.is_equality else (_LACK,)
    elif market.is_hourly and not market.is_equality:
        yield _LACK


def _units_per_mw(market: Market) -> float:
    largest = max(
        (np.abs(trade.amount.coefficients).max(initial=0.0) for trade in market.trades), default=0.0
    )
    return float(largest) or 1.0
