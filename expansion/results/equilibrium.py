"""The equilibrium check: no one could do better at these prices, and every market clears."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from expansion.economics.finance import KW_PER_MW
from expansion.model.items import ALL_ITEMS
from expansion.model.ledger import Market
from expansion.model.linear import Relation
from expansion.model.owners import Owner
from expansion.results.accounts import Outcome
from expansion.results.optimality import Optimality, optimality_of, owners_gaps_usd, reduced_costs
from expansion.results.prices import market_duals
from expansion.results.responses import forgone_usd, gain_per_unit
from expansion.results.standings import Standing
from expansion.timeline.periods import Period

_MONEY_TOLERANCE = 1e-7
_PRICE_TOLERANCE = 1e-5
_QUANTITY_TOLERANCE = 1e-6
_LEAST_QUANTITY = 1e-5

_UsdByBook = Mapping[tuple[Owner, Period], float]


@dataclass(frozen=True)
class Equilibrium:
    """The verdict. Each problem names the plant or the market at fault."""

    holds: bool
    max_abs_lpm_usd_per_mwh: float
    """The largest margin among candidates built inside their limits."""
    problems: tuple[str, ...]
    notes: tuple[str, ...] = field(default=(), kw_only=True)
    """What `verify` could not check, and why."""
    optimality: Optimality | None = field(default=None, kw_only=True, compare=False)
    """None for results of format 1, which did not save all duals."""


class Problem(NamedTuple):
    owner: str | None
    """The resource or the consumers at fault. None for a market or the system."""
    text: str


@dataclass(frozen=True)
class Findings:
    problems: Sequence[Problem]
    max_abs_lpm_usd_per_mwh: float
    optimality: Optimality | None

    def verdict(self, notes: Sequence[str] = ()) -> Equilibrium:
        texts, margin = tuple(problem.text for problem in self.problems), self.max_abs_lpm_usd_per_mwh
        return Equilibrium(not texts, margin, texts, notes=tuple(notes), optimality=self.optimality)


def check_equilibrium(outcome: Outcome, standings: Sequence[Standing], objective_usd: float) -> Findings:
    ledger = outcome.ledger
    turnover_usd = sum(
        period.weight_years * abs(usd)
        for (_, period), each in outcome.accounts.items()
        for usd in each.usd.values()
    )
    tolerance_usd = _MONEY_TOLERANCE * max(turnover_usd, 1.0)
    gains = gain_per_unit(outcome)
    forgone, gaps, optimality = forgone_usd(outcome, gains), {}, None
    if outcome.own_duals is not None:
        reduced = reduced_costs(outcome, gains)
        gaps, optimality = owners_gaps_usd(outcome, reduced), optimality_of(outcome, reduced, objective_usd)
    problems = [
        *(Problem(each.asset.name, text) for each in standings for text in _margin_problems(each)),
        *_operating_problems(outcome),
        *_dispatch_problems(forgone, gaps, tolerance_usd),
        *(
            Problem(None, text)
            for market in ledger.markets.values()
            for text in _market_problems(outcome, market, tolerance_usd)
        ),
    ]
    total_usd = -sum(period.weight_years * outcome.system_account(period).net() for period in ledger.periods)
    if not abs(total_usd - objective_usd) <= tolerance_usd:
        text = (
            f"the accounts sum to a cost of {total_usd:,.0f} USD, but the total cost is {objective_usd:,.0f}"
        )
        problems.append(Problem(None, text))
    margins = [
        abs(standing.expected_margin_usd_per_mw_year()) / standing.as_decided().output_mwh
        for standing in standings
        if standing.status == "built" and standing.as_decided().output_mwh
    ]
    return Findings(problems, max(margins, default=0.0), optimality)


def _dated(name: str, period: Period | None) -> str:
    return f"{name} ({period.year})" if period and period.year else name


def _margin_problems(standing: Standing) -> Iterator[str]:
    """margin − the rent of its limits = 0 for capacity that is built or kept, and ≤ 0 for what is not."""
    if standing.asset.role == "fixed":
        return
    account = standing.as_decided()
    excess = account.net(ALL_ITEMS)
    if (abs(excess) if standing.capacity_mw else excess) <= account.tolerance_usd():
        return
    amount = f"{abs(excess) / KW_PER_MW:,.4g} USD/kW-year"
    if account.output_mwh:
        amount += f" ({abs(excess) / account.output_mwh:,.4g} USD/MWh)"
    state = (
        ("built" if standing.asset.role == "candidate" else "kept") if standing.capacity_mw else "left out"
    )
    result = "earns a profit" if excess > 0 else "makes a loss"
    name = _dated(standing.asset.name, standing.asset.decided_in)
    yield f"{name} is {state}, yet {result} of {amount} that no limit explains"


def _breach(relation: Relation, outcome: Outcome) -> float:
    """The most by which a row is broken, or 0 if that is within the solver's tolerance."""
    slack = relation.slack.at(outcome.quantities)
    breach = np.abs(slack) if relation.is_equality else -slack
    if breach.max() <= _LEAST_QUANTITY:
        return 0.0
    is_kept = breach <= _LEAST_QUANTITY + _QUANTITY_TOLERANCE * relation.slack.size_at(outcome.quantities)
    return float(breach[~is_kept].max(initial=0.0))


def _operating_problems(outcome: Outcome) -> Iterator[Problem]:
    for variable in outcome.ledger.variables:
        values, name = outcome.quantities[variable.columns], _dated(variable.owner.name, variable.period)
        if not values.min() >= -_LEAST_QUANTITY:
            yield Problem(variable.owner.name, f"{name} has a negative {variable.name}")
        if variable.fixed_at is not None and not np.isclose(values.item(), variable.fixed_at):
            text = f"{name} has {values.item():,.6g} MW, where the case has {variable.fixed_at:,.6g}"
            yield Problem(variable.owner.name, text)
    for constraint in outcome.ledger.constraints:
        if breach := _breach(constraint.relation, outcome):
            name, limit = _dated(constraint.owner.name, constraint.period), constraint.name.replace("_", " ")
            yield Problem(constraint.owner.name, f"{name} breaks its limit on {limit} by {breach:,.4g}")


def _dispatch_problems(forgone: _UsdByBook, gaps: _UsdByBook, tolerance_usd: float) -> Iterator[Problem]:
    for (owner, period), usd in forgone.items():
        name, gap_usd = _dated(owner.name, period), gaps.get((owner, period), 0.0)
        if not usd <= tolerance_usd:
            gain = f"{usd / period.weight_years:,.0f} USD a year"
            yield Problem(owner.name, f"{name} would gain {gain} by running differently at these prices")
        elif not gap_usd <= tolerance_usd:
            gap = f"{gap_usd / period.weight_years:,.0f} USD a year"
            yield Problem(
                owner.name, f"{name} is not shown to run at its best: its duals leave a gap of {gap}"
            )


def _market_problems(outcome: Outcome, market: Market, tolerance_usd: float) -> Iterator[str]:
    """The market clears, and what buyers pay is what sellers receive, so a limit with slack has no price."""
    name, relation = _dated(market.case_key, market.period), market.relation()
    if breach := _breach(relation, outcome):
        yield f"{name} is missed by {breach:,.4g}"
    if not relation.is_equality and outcome.prices[market.key].min() < -_PRICE_TOLERANCE:
        yield f"{name} has a negative price"
    gap_usd = np.abs(
        relation.slack.at(outcome.quantities) * market_duals(outcome.ledger, market, outcome.prices)
    ).sum()
    if not gap_usd <= tolerance_usd:
        yield f"{name}: what is paid and what is received differ by {gap_usd:,.0f} USD"
