"""Every owner's yearly income and costs, from the ledger's entries at given quantities and prices."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from expansion.arrays import Floats
from expansion.case.consistency import POLICY_PREFIX
from expansion.economics.metrics import Levelized, levelize
from expansion.model.items import (
    CASH_ITEMS,
    COST_ITEMS,
    CREDIT_ITEMS,
    RUNNING_ITEMS,
    VALUE_ITEMS,
    Item,
    Measure,
)
from expansion.model.ledger import Book, Constraint, Entry, Ledger, Market, Variable
from expansion.model.linear import Linear, Numbers
from expansion.model.owners import Asset, Owner, Unit
from expansion.results.prices import Prices, market_duals
from expansion.timeline.periods import Period

LEAST_OUTPUT_HOURS = 1e-6
"""Less output than this, in MWh a year per MW, is the solver's rounding."""
_LPM_TOLERANCE_USD_PER_MWH = 1e-4
_ROUNDING = 1e-9


@dataclass
class Account:
    usd: defaultdict[Item, float] = field(default_factory=lambda: defaultdict(float))
    """Income is positive and cost negative."""
    totals: defaultdict[Measure, float] = field(default_factory=lambda: defaultdict(float))
    """Each measure over the year, in MWh or tonnes."""
    simultaneous_mwh: float = 0.0
    """Discharged in hours in which the same store also charged."""

    @staticmethod
    def sum(parts: Iterable[tuple[float, "Account"]]) -> "Account":
        """Σ factor × account."""
        total = Account()
        for factor, account in parts:
            total.add(factor, account)
        return total

    def add(self, factor: float, other: "Account") -> None:
        for item, usd in other.usd.items():
            self.usd[item] += factor * usd
        for measure, amount in other.totals.items():
            self.totals[measure] += factor * amount
        self.simultaneous_mwh += factor * other.simultaneous_mwh

    def net(self, items: Container[Item] = CASH_ITEMS) -> float:
        return sum((usd for item, usd in self.usd.items() if item in items), 0.0)

    def total(self, measure: Measure) -> float:
        return self.totals.get(measure, 0.0)

    @property
    def output_mwh(self) -> float:
        """Of an account per MW."""
        generation = self.total(Measure.GENERATION_MW)
        return generation if generation > LEAST_OUTPUT_HOURS else 0.0

    def tolerance_usd(self) -> float:
        """Of an account per MW: a margin below this counts as zero."""
        turnover = sum(abs(usd) for usd in self.usd.values())
        return max(_LPM_TOLERANCE_USD_PER_MWH * max(self.output_mwh, 1.0), _ROUNDING * turnover)

    def levelized(self) -> Levelized | None:
        """Of an account per MW."""
        return levelize(
            energy_mwh=self.output_mwh,
            cost_usd=0.0 - self.net(COST_ITEMS),
            value_usd=self.net(VALUE_ITEMS),
            credits_usd=self.net(CREDIT_ITEMS),
        )


@dataclass(frozen=True, eq=False)
class Page:
    """All that the ledger holds for one book."""

    book: Book
    variables: list[Variable] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Outcome:
    """Quantities and prices for a ledger: from a solve, or read back from its files."""

    ledger: Ledger
    quantities: Floats
    prices: Prices
    own_duals: Floats | None = None
    """Those of the owners' own constraints, which are the LP's first rows. Format 1 did not save them."""

    @cached_property
    def _pages(self) -> dict[tuple[Owner, Period], Page]:
        ledger = self.ledger
        pages = {(book.owner, when): Page(book) for when in ledger.periods for book in ledger.books(when)}
        for variable in ledger.variables:
            pages[variable.owner, variable.period].variables.append(variable)
        for constraint in ledger.constraints:
            pages[constraint.owner, constraint.period].constraints.append(constraint)
        for entry in ledger.entries:
            pages[entry.owner, entry.period].entries.append(entry)
        return pages

    @cached_property
    def _pages_by_holder(self) -> dict[Owner, list[Page]]:
        pages = defaultdict(list)
        for (owner, _), page in self._pages.items():
            for holder in owner.holders if isinstance(owner, Unit) else [owner]:
                pages[holder].append(page)
        return pages

    def pages_of(self, asset: Asset) -> list[Page]:
        """Its own, and those of the units in which it has a part."""
        return self._pages_by_holder[asset]

    @cached_property
    def accounts(self) -> dict[tuple[Owner, Period], Account]:
        """A unit's account is divided among the assets that hold it, in proportion to their parts."""
        accounts = {key: self.account_of(page, self.quantities) for key, page in self._pages.items()}
        for market in self.ledger.markets.values():
            if len({trade.period for trade in market.trades if trade.item in CASH_ITEMS}) > 1:
                self._settle_by_period(market, accounts)
        for unit, period in list(accounts):
            if isinstance(unit, Unit):
                shared = accounts.pop((unit, period))
                parts = {
                    asset: max(part.at(self.quantities).item(), 0.0) for asset, part in unit.holders.items()
                }
                total_mw = sum(parts.values())
                for asset, part in parts.items():
                    # A reservoir that is not built still pays for the river that it spills.
                    accounts[asset, period].add(part / total_mw if total_mw else 1 / len(parts), shared)
        return accounts

    def _settle_by_period(self, market: Market, accounts: dict[tuple[Owner, Period], Account]) -> None:
        """The authority behind a limit over several periods receives, in each, what the others pay in it.

        So trades cancel within each period, and a period's cost does not depend on how a budget is split.
        """
        for period in self.ledger.periods:
            if trades := [trade for trade in market.trades if trade.period == period]:
                grants = [
                    each for each in trades if type(each.owner) is Owner and not each.amount.columns.size
                ]
                authority = grants[0].owner if grants else Owner(POLICY_PREFIX + market.name)
                unsettled_usd = sum(self._income_usd(trade, self.quantities) for trade in trades)
                account = accounts.setdefault((authority, period), Account())
                account.usd[(grants or trades)[0].item] -= unsettled_usd

    def running_account(self, asset: Asset, period: Period) -> Account:
        """The costs and credits of one MWh spread evenly over the year, whether or not the plant runs.

        Of a backed-up plant, the MWh is the backup's.
        """
        account, mwh, running = Account(), 0.0, np.zeros(self.ledger.column_count)
        for page in self.pages_of(asset):
            output = page.book.measures.get(Measure.GENERATION_MW)
            if page.book.period == period and output is not None:
                running[page.book.measures.get(Measure.BACKUP_MW, output).columns] = 1.0
                mwh += float(self.ledger.timeline.weight_hours @ output.at(running))
                for entry in page.entries:
                    if entry.item in RUNNING_ITEMS or entry.item in CREDIT_ITEMS:
                        account.usd[entry.item] += self._income_usd(entry, running)
        return Account.sum([(1 / (mwh or 1.0), account)])

    def worth_of(self, entry: Entry) -> Numbers:
        """What its owner gains, in discounted money, from one more unit in each of the entry's rows."""
        if entry.market is None:
            return -entry.period.weight_years
        return market_duals(self.ledger, entry.market, self.prices)

    def _income_usd(self, entry: Entry, quantities: Floats) -> float:
        return float((entry.amount.at(quantities) * self.worth_of(entry)).sum()) / entry.period.weight_years

    def account_of(self, page: Page, quantities: Floats) -> Account:
        account, weights = Account(), self.ledger.timeline.weight_hours
        hourly = {measure: amount.at(quantities) for measure, amount in page.book.measures.items()}
        account.totals.update(
            {measure: float((weights * values).sum()) for measure, values in hourly.items()}
        )
        if Measure.CHARGE_MW in hourly:
            both = np.minimum(hourly[Measure.CHARGE_MW], hourly[Measure.GENERATION_MW])
            account.simultaneous_mwh = float(weights @ both)
        for entry in page.entries:
            account.usd[entry.item] += self._income_usd(entry, quantities)
        return account

    def constraint_duals(self) -> Iterator[tuple[Constraint, Floats]]:
        for block, rows in self.ledger.row_blocks():
            if isinstance(block, Constraint) and self.own_duals is not None:
                yield block, self.own_duals[rows]

    def as_seen_in(self, period: Period, amount: Linear) -> Linear:
        """A myopic period's LP holds fixed what the periods before it decided, so those terms fall away."""
        if not self.ledger.case.spec.time.myopic:
            return amount
        is_own = self._year_of_column[amount.columns] == period.year
        return replace(amount, coefficients=amount.coefficients * is_own)

    @cached_property
    def _year_of_column(self) -> Floats:
        years = np.zeros(self.ledger.column_count)
        for variable in self.ledger.variables:
            years[variable.columns] = variable.period.year
        return years

    def accounts_of(self, owner: Owner) -> dict[Period, Account]:
        periods = (period for period in self.ledger.periods if (owner, period) in self.accounts)
        return {period: self.accounts[owner, period] for period in periods}

    def system_account(self, period: Period) -> Account:
        """All accounts together. Trades cancel, which leaves the period's yearly cost."""
        return Account.sum((1.0, account) for (_, when), account in self.accounts.items() if when == period)
