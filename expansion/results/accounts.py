"""Every owner's yearly income and costs, from the ledger's entries at given quantities and prices."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from expansion.arrays import Floats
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
from expansion.model.ledger import Book, Entry, Ledger
from expansion.model.owners import Owner, Unit
from expansion.results.prices import Prices, market_duals
from expansion.timeline.periods import Period

# Less output than this, in MWh a year per MW, is the solver's rounding.
_LEAST_OUTPUT_HOURS = 1e-6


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

    def net(self, items: Iterable[Item] = CASH_ITEMS) -> float:
        return sum(self.usd.get(item, 0.0) for item in items)

    def total(self, measure: Measure) -> float:
        return self.totals.get(measure, 0.0)

    @property
    def output_mwh(self) -> float:
        """Of an account per MW."""
        generation = self.total(Measure.GENERATION_MW)
        return generation if generation > _LEAST_OUTPUT_HOURS else 0.0

    def levelized(self) -> Levelized | None:
        """Of an account per MW."""
        return levelize(
            energy_mwh=self.output_mwh,
            cost_usd=0.0 - self.net(COST_ITEMS),
            value_usd=self.net(VALUE_ITEMS),
            credits_usd=self.net(CREDIT_ITEMS),
        )


@dataclass(frozen=True, eq=False)
class Outcome:
    """Quantities and prices for a ledger: from a solve, or read back from its files."""

    ledger: Ledger
    quantities: Floats
    prices: Prices

    @cached_property
    def accounts(self) -> dict[tuple[Owner, Period], Account]:
        """A unit's account is divided among the assets that hold it, in proportion to their parts."""
        ledger = self.ledger
        accounts = {
            (book.owner, period): self._measured(book)
            for period in ledger.periods
            for book in ledger.books(period)
        }
        for entry in ledger.entries:
            accounts[entry.owner, entry.period].usd[entry.item] += self._income_usd(entry, self.quantities)
        for unit, period in list(accounts):
            if isinstance(unit, Unit):
                shared = accounts.pop((unit, period))
                parts = {
                    asset: max(part.at(self.quantities).item(), 0.0) for asset, part in unit.holders.items()
                }
                for asset, part in parts.items():
                    accounts[asset, period].add(part / (sum(parts.values()) or 1.0), shared)
        return accounts

    @cached_property
    def running_accounts(self) -> dict[tuple[Owner, Period], Account]:
        """The costs and credits of one MWh spread evenly over the year, whether or not the plant runs.

        Of a backed-up plant, the MWh is the backup's.
        """
        ledger = self.ledger
        one_mwh = np.zeros(ledger.column_count)
        for period in ledger.periods:
            for book, output in ledger.measured(period, Measure.GENERATION_MW).items():
                columns = book.measures.get(Measure.BACKUP_MW, output).columns
                one_mwh[columns] = 1 / ledger.timeline.weight_hours.sum()
        accounts: dict[tuple[Owner, Period], Account] = defaultdict(Account)
        for entry in ledger.entries:
            if isinstance(entry.owner, Unit) and entry.item in (*RUNNING_ITEMS, *CREDIT_ITEMS):
                usd = self._income_usd(entry, one_mwh)
                for asset in entry.owner.holders:
                    accounts[asset, entry.period].usd[entry.item] += usd
        return accounts

    def _income_usd(self, entry: Entry, quantities: Floats) -> float:
        amount = entry.amount.at(quantities)
        if entry.market is None:
            return -amount.item()
        duals = market_duals(self.ledger, entry.market, self.prices)
        return float((amount * duals).sum()) / entry.period.weight_years

    def _measured(self, book: Book) -> Account:
        account, weights = Account(), self.ledger.timeline.weight_hours
        hourly = {measure: amount.at(self.quantities) for measure, amount in book.measures.items()}
        account.totals.update({measure: float(weights @ values) for measure, values in hourly.items()})
        if Measure.CHARGE_MW in hourly:
            both = np.minimum(hourly[Measure.CHARGE_MW], hourly[Measure.GENERATION_MW])
            account.simultaneous_mwh = float(weights @ both)
        return account

    def accounts_of(self, owner: Owner) -> dict[Period, Account]:
        periods = (period for period in self.ledger.periods if (owner, period) in self.accounts)
        return {period: self.accounts[owner, period] for period in periods}

    def system_account(self, period: Period) -> Account:
        """All accounts together. Trades cancel, which leaves the period's yearly cost."""
        return Account.sum((1.0, account) for (_, when), account in self.accounts.items() if when == period)
