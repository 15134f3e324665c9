"""Where each asset stands: how much there is of it, what a MW of it earns, and what holds it back."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from expansion.model.items import CASH_ITEMS, Item
from expansion.model.ledger import MarketKind
from expansion.model.owners import Asset, Owner
from expansion.results.accounts import Account, Outcome
from expansion.results.appraisals import Appraisal, appraise_all
from expansion.results.trials import LEAST_MW
from expansion.timeline.periods import Period

Status = Literal["built", "at_limit", "forced", "not_built", "existing", "retired"]

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Standing:
    asset: Asset
    capacity_mw: float
    appraisal: Appraisal
    binding_limits: frozenset[MarketKind]
    is_myopic: bool

    @property
    def per_mw(self) -> dict[Period, Account]:
        return self.appraisal.per_mw

    def over_life(self) -> Account:
        """The mean year in service per MW, with the periods at their discounted weights."""
        return self._mean(list(self.per_mw))

    def as_decided(self) -> Account:
        """The same over the periods that its investor looked at."""
        return self._as_decided

    @cached_property
    def _as_decided(self) -> Account:
        return self._mean(
            [when for when in self.per_mw if when == self.asset.decided_in or not self.is_myopic]
        )

    def _mean(self, periods: list[Period]) -> Account:
        years = sum(period.weight_years * self.asset.service_share.get(period, 0.0) for period in periods)
        return Account.sum((period.weight_years / years, self.per_mw[period]) for period in periods)

    def expected_margin_usd_per_mw_year(self) -> float:
        return self.as_decided().net([*CASH_ITEMS, Item.CREDIT_EXPIRY])

    @cached_property
    def status(self) -> Status:
        if self.asset.role != "candidate":
            return "existing" if self.capacity_mw or self.asset.role == "fixed" else "retired"
        margin, tolerance = self.expected_margin_usd_per_mw_year(), self.as_decided().tolerance_usd()
        if not self.capacity_mw:
            return "at_limit" if margin > tolerance and "ceiling" in self.binding_limits else "not_built"
        if not self.binding_limits:
            return "built"
        # Under a growth limit a vintage may be built at a loss, so that later ones can be larger.
        return "forced" if "ceiling" not in self.binding_limits or margin < -tolerance else "at_limit"

    def rent_usd_per_mw_year(self) -> float:
        """The part of the margin that is owed to limits: their duals, or all of it where MW are fixed."""
        if self.asset.role == "fixed" or (not self.capacity_mw and self.status == "at_limit"):
            return self.expected_margin_usd_per_mw_year()
        return 0.0 - self.as_decided().net([Item.BUILD_LIMIT]) if self.capacity_mw else 0.0


def standings_of(outcome: Outcome) -> list[Standing]:
    found_mw = {asset: asset.capacity_mw.at(outcome.quantities).item() for asset in outcome.ledger.assets}
    capacities_mw = {asset: mw if mw >= LEAST_MW else 0.0 for asset, mw in found_mw.items()}
    appraisals, binding = appraise_all(outcome, capacities_mw), _binding_limits(outcome)
    is_myopic = outcome.ledger.case.spec.time.myopic
    return [
        Standing(asset, mw, appraisals[asset], frozenset(binding[asset]), is_myopic)
        for asset, mw in capacities_mw.items()
    ]


def _binding_limits(outcome: Outcome) -> dict[Owner, set[MarketKind]]:
    binding: dict[Owner, set[MarketKind]] = defaultdict(set)
    is_myopic = outcome.ledger.case.spec.time.myopic
    for market in outcome.ledger.markets.values():
        if market.kind not in ("ceiling", "floor"):
            continue
        slack = market.relation().slack
        if (
            slack.at(outcome.quantities).item()
            <= LEAST_MW + _ROUNDING * slack.size_at(outcome.quantities).item()
        ):
            for trade in market.trades:
                if isinstance(trade.owner, Asset) and (
                    not is_myopic or trade.owner.decided_in == trade.period
                ):
                    binding[trade.owner].add(market.kind)
    return binding
