"""Where each asset stands: how much there is of it, what a MW of it earns, and what holds it back."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

from expansion.model.items import CASH_ITEMS, Item
from expansion.model.ledger import MarketKind
from expansion.model.owners import Asset, Owner
from expansion.results.accounts import Account, Outcome
from expansion.results.trials import LEAST_MW, accounts_per_mw
from expansion.timeline.periods import Period

Status = Literal["built", "at_limit", "forced", "not_built", "existing", "retired"]

LPM_TOLERANCE_USD_PER_MWH = 1e-4
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Standing:
    asset: Asset
    capacity_mw: float
    per_mw: dict[Period, Account]
    """Its own accounts over its MW or, if it has none, those of one MW on trial."""
    binding_limits: frozenset[MarketKind]
    is_myopic: bool

    def over_life(self) -> Account:
        """The mean year in service per MW, with the periods at their discounted weights."""
        return self._mean(list(self.per_mw))

    def as_decided(self) -> Account:
        """The same over the periods that its investor looked at."""
        return self._mean(
            [when for when in self.per_mw if when == self.asset.decided_in or not self.is_myopic]
        )

    def _mean(self, periods: list[Period]) -> Account:
        years = sum(period.weight_years * self.asset.service_share.get(period, 0.0) for period in periods)
        return Account.sum((period.weight_years / years, self.per_mw[period]) for period in periods)

    def expected_margin_usd_per_mw_year(self) -> float:
        return self.as_decided().net([*CASH_ITEMS, Item.CREDIT_EXPIRY])

    def tolerance_usd_per_mw_year(self) -> float:
        """A margin below this counts as zero."""
        account = self.as_decided()
        turnover = sum(abs(usd) for usd in account.usd.values())
        return max(LPM_TOLERANCE_USD_PER_MWH * max(account.output_mwh, 1.0), _ROUNDING * turnover)

    @property
    def status(self) -> Status:
        if self.asset.role != "candidate":
            return "existing" if self.capacity_mw or self.asset.role == "fixed" else "retired"
        margin, tolerance = self.expected_margin_usd_per_mw_year(), self.tolerance_usd_per_mw_year()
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
        return 0.0 - self.as_decided().usd[Item.BUILD_LIMIT] if self.capacity_mw else 0.0


def standings_of(outcome: Outcome) -> list[Standing]:
    found_mw = {asset: asset.capacity_mw.at(outcome.quantities).item() for asset in outcome.ledger.assets}
    capacities_mw = {asset: mw if mw >= LEAST_MW else 0.0 for asset, mw in found_mw.items()}
    per_mw, binding = accounts_per_mw(outcome, capacities_mw), _binding_limits(outcome)
    is_myopic = outcome.ledger.case.spec.time.myopic
    return [
        Standing(asset, mw, per_mw.get(asset.key, {}), frozenset(binding[asset]), is_myopic)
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
