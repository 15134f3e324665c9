"""The equilibrium check: no one could do better at these prices, and every market clears."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from expansion.economics.finance import KW_PER_MW
from expansion.model.items import ALL_ITEMS
from expansion.model.ledger import Market
from expansion.model.linear import Relation
from expansion.results.accounts import Outcome
from expansion.results.prices import market_duals
from expansion.results.responses import forgone_usd
from expansion.results.standings import Standing
from expansion.timeline.periods import Period

_MONEY_TOLERANCE = 1e-7
_PRICE_TOLERANCE = 1e-5
_QUANTITY_TOLERANCE = 1e-6
_LEAST_QUANTITY = 1e-5


@dataclass(frozen=True)
class Equilibrium:
    """The verdict. Each problem names the plant or the market at fault."""

    holds: bool
    max_abs_lpm_usd_per_mwh: float
    """The largest margin among candidates built inside their limits."""
    problems: tuple[str, ...]


def check_equilibrium(outcome: Outcome, standings: Sequence[Standing], objective_usd: float) -> Equilibrium:
    ledger = outcome.ledger
    turnover_usd = sum(
        period.weight_years * abs(usd)
        for (_, period), each in outcome.accounts.items()
        for usd in each.usd.values()
    )
    tolerance_usd = _MONEY_TOLERANCE * max(turnover_usd, 1.0)
    problems = [
        *(problem for standing in standings for problem in _margin_problems(standing)),
        *_operating_problems(outcome),
        *_dispatch_problems(outcome, tolerance_usd),
        *(
            problem
            for market in ledger.markets.values()
            for problem in _market_problems(outcome, market, tolerance_usd)
        ),
    ]
    total_usd = -sum(period.weight_years * outcome.system_account(period).net() for period in ledger.periods)
    if not abs(total_usd - objective_usd) <= tolerance_usd:
        problems.append(
            f"the accounts sum to a cost of {total_usd:,.0f} USD, but the total cost is {objective_usd:,.0f}"
        )
    margins = [
        abs(standing.expected_margin_usd_per_mw_year()) / standing.as_decided().output_mwh
        for standing in standings
        if standing.status == "built" and standing.as_decided().output_mwh
    ]
    return Equilibrium(not problems, max(margins, default=0.0), tuple(problems))


def _dated(name: str, period: Period | None) -> str:
    return f"{name} ({period.year})" if period and period.year else name


def _margin_problems(standing: Standing) -> Iterator[str]:
    """margin − the rent of its limits = 0 for capacity that is built or kept, and ≤ 0 for what is not."""
    if standing.asset.role == "fixed":
        return
    account = standing.as_decided()
    excess = account.net(ALL_ITEMS)
    if (abs(excess) if standing.capacity_mw else excess) <= standing.tolerance_usd_per_mw_year():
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
    is_kept = breach <= _LEAST_QUANTITY + _QUANTITY_TOLERANCE * relation.slack.size_at(outcome.quantities)
    return float(breach[~is_kept].max(initial=0.0))


def _operating_problems(outcome: Outcome) -> Iterator[str]:
    for variable in outcome.ledger.variables:
        values, name = outcome.quantities[variable.columns], _dated(variable.owner.name, variable.period)
        if not values.min() >= -_LEAST_QUANTITY:
            yield f"{name} has a negative {variable.name}"
        if variable.fixed_at is not None and not np.isclose(values.item(), variable.fixed_at):
            yield f"{name} has {values.item():,.6g} MW, where the case has {variable.fixed_at:,.6g}"
    for constraint in outcome.ledger.constraints:
        if breach := _breach(constraint.relation, outcome):
            name = _dated(constraint.owner.name, constraint.period)
            yield f"{name} breaks its limit on {constraint.name.replace('_', ' ')} by {breach:,.4g}"


def _dispatch_problems(outcome: Outcome, tolerance_usd: float) -> Iterator[str]:
    for (owner, period), usd in forgone_usd(outcome).items():
        if not usd <= tolerance_usd:
            name, gain = _dated(owner.name, period), usd / period.weight_years
            yield f"{name} would gain {gain:,.0f} USD a year by running differently at these prices"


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
