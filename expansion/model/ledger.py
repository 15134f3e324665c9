"""The one record of the model.

A feature declares each variable, limit, payment and trade once, in its owner's book. The LP is built from
these entries, and so is every account: a trade earns coefficient × quantity × dual.
"""

from collections.abc import Collection, Iterator
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from expansion.arrays import Floats
from expansion.case.case import Case
from expansion.case.schema.spec import Spec
from expansion.model.items import NOTIONAL_ITEMS, Item, Measure
from expansion.model.linear import Linear, Numbers, Relation
from expansion.model.owners import Asset, AssetKey, Owner, Unit
from expansion.model.size import check_size
from expansion.timeline.periods import Period, periods_of
from expansion.timeline.steps import Timeline

MarketKind = str
"""A feature's own word. The results know "energy", "spinning_reserve", "host", "ceiling" and "floor"."""
Listing = Literal["policies", "limits"]
MarketKey = tuple[str, int | None]
VariableKey = tuple[str, int | None, int | None, str]


@dataclass(frozen=True, eq=False)
class Variable:
    """Non-negative quantities: one per step or day, or a single capacity."""

    owner: Owner
    period: Period
    name: str
    columns: slice
    is_capacity: bool
    fixed_at: float | None

    @property
    def key(self) -> VariableKey:
        """Names the same quantity in any ledger of the case."""
        return self.owner.name, self.owner.vintage, self.period.year, self.name


@dataclass(frozen=True, eq=False)
class Constraint:
    """Rows that involve one owner alone, so that their duals move no money."""

    owner: Owner
    period: Period
    name: str
    relation: Relation
    case_key: str | None

    @property
    def key(self) -> VariableKey:
        return self.owner.name, self.owner.vintage, self.period.year, self.name


@dataclass(eq=False)
class Market:
    """Rows that owners share: Σ trades ≥ 0 in each, or = 0. A row's dual is its price."""

    kind: MarketKind
    name: str
    case_key: str
    """With the period, it tells the market from all others."""
    period: Period | None
    """None when it spans all periods."""
    price_unit: str
    limit: float = 0.0
    limit_unit: str = "MW"
    slack_per_limit: float = 1.0
    """How much the row loosens when the limit rises by one."""
    _: KW_ONLY
    is_equality: bool = False
    is_hourly: bool = False
    """It has a row for each step, and its price is per hour."""
    row_count: int = 1
    """The ledger sets this for an hourly market. A trade of a single row goes into every row."""
    listed_in: Listing | None = None
    """The result table that shows its limit, level and shadow price."""
    limit_base: Linear | None = None
    """What a share is of, where that is a result. It takes the place of the size of `slack_per_limit`."""
    trades: list["Entry"] = field(default_factory=list)

    @property
    def key(self) -> MarketKey:
        return self.case_key, self.period.year if self.period else None

    def relation(self) -> Relation:
        amounts = (trade.amount for trade in self.trades)
        return Relation(Linear.sum([np.zeros(self.row_count), *amounts]), self.is_equality)

    def level(self, slack: float, quantities: Floats) -> float | None:
        """The value reached, in the unit of the limit, where the row has this slack."""
        per_limit = self.slack_per_limit
        if self.limit_base is not None:
            per_limit = float(np.sign(per_limit) * self.limit_base.at(quantities).item())
        return self.limit - slack / per_limit if per_limit else None


@dataclass(frozen=True, eq=False)
class Entry:
    """A payment in dollars per year or, with a market, a trade: what the owner supplies to its rows."""

    owner: Owner
    period: Period
    item: Item
    amount: Linear
    market: Market | None = None


class Ledger:
    def __init__(
        self, case: Case, timeline: Timeline, only: Collection[AssetKey] | None, only_in: Period | None
    ) -> None:
        self.case, self.timeline, self.only = case, timeline, only
        self.periods = periods_of(case)
        self.operated_periods = (only_in,) if only_in else self.periods
        self.column_count = 0
        self.variables: list[Variable] = []
        self.constraints: list[Constraint] = []
        self.markets: dict[MarketKey, Market] = {}
        self.entries: list[Entry] = []
        self.assets: list[Asset] = []
        self.added: pd.DataFrame | None = None
        """What `customize` added, as plain data."""
        self._books: dict[Period, dict[Owner, Book]] = {period: {} for period in self.periods}

    def spec(self, period: Period) -> Spec:
        return self.case.specs[period.year]

    def book(self, owner: Owner, period: Period) -> "Book":
        return self._books[period].setdefault(owner, Book(self, owner, period))

    def books(self, period: Period) -> list["Book"]:
        return list(self._books[period].values())

    def measured(self, period: Period, measure: Measure) -> dict["Book", Linear]:
        """Every book that has this measure, with its amount."""
        return {book: book.measures[measure] for book in self.books(period) if measure in book.measures}

    def open(self, market: Market) -> Market:
        """The market with this key, which is the given one unless it is already open."""
        if market.is_hourly:
            market.row_count = self.timeline.steps
        return self.markets.setdefault(market.key, market)

    def annual(self, hourly: Linear | Floats) -> Linear:
        """Σ weight[t] × hourly[t]."""
        return Linear.of(hourly).dot(self.timeline.weight_hours)

    def payments(self) -> Iterator[Entry]:
        return (entry for entry in self.entries if entry.market is None)

    def costs(self, decided_in: Period | None = None) -> Floats:
        """The objective's coefficients: Σ period weight × payments, or one period's as investors see them."""
        costs = np.zeros(self.column_count)
        for entry in self.payments():
            if (entry.period == decided_in) if decided_in else (entry.item not in NOTIONAL_ITEMS):
                entry.amount.add_to(costs, entry.period.weight_years)
        return costs

    def expected_costs(self) -> Floats:
        """The coefficients of all periods, each as its investors see them."""
        return np.asarray(np.sum([self.costs(decided_in=period) for period in self.periods], axis=0))

    def row_blocks(self) -> list[tuple[Constraint | Market, slice]]:
        """Where each constraint, then each market, stands among the LP's rows."""
        blocks: list[tuple[Constraint | Market, int]] = [
            *((constraint, len(constraint.relation.slack)) for constraint in self.constraints),
            *((market, market.row_count) for market in self.markets.values()),
        ]
        stops = np.cumsum([count for _, count in blocks]).tolist()
        return [
            (block, slice(stop - count, stop)) for (block, count), stop in zip(blocks, stops, strict=True)
        ]

    def capacity_columns(self) -> dict[VariableKey, int]:
        return {variable.key: variable.columns.start for variable in self.variables if variable.is_capacity}


@dataclass(eq=False)
class Book:
    """One owner's page of the ledger in one period."""

    ledger: Ledger
    owner: Owner
    period: Period
    measures: dict[Measure, Linear] = field(default_factory=dict)
    tagged_mw: dict[str, Linear] = field(default_factory=dict)
    firm_mw: Linear | None = None
    """Capacity that counts towards the planning reserve."""

    def capacity(self, name: str, *, fixed_at: float | None = None) -> Linear:
        """A single quantity that is settled before the hours are dispatched."""
        return self._variable(name, 1, True, fixed_at)

    def quantities(self, name: str, count: int | None = None) -> Linear:
        """One operating quantity per step, or `count` of them."""
        return self._variable(name, count or self.ledger.timeline.steps, False, None)

    def _variable(self, name: str, count: int, is_capacity: bool, fixed_at: float | None) -> Linear:
        ledger, start = self.ledger, self.ledger.column_count
        check_size(ledger.case.name, start + count)
        ledger.column_count += count
        columns = slice(start, start + count)
        ledger.variables.append(
            Variable(self.owner, self.period, self._qualified(name), columns, is_capacity, fixed_at)
        )
        return Linear.spread(np.arange(start, start + count)[:, None], np.ones((1, 1)), np.zeros(1))

    def _qualified(self, name: str) -> str:
        return f"{self.owner.part}_{name}" if isinstance(self.owner, Unit) and self.owner.part else name

    def require(self, name: str, relation: Relation, case_key: str | None = None) -> None:
        """Add rows. `case_key` names the user's key behind them, if they can make a case infeasible."""
        if len(relation.slack):
            constraint = Constraint(self.owner, self.period, self._qualified(name), relation, case_key)
            self.ledger.constraints.append(constraint)

    def pay(self, item: Item, usd_per_year: Linear) -> None:
        if usd_per_year.coefficients.any():
            self.ledger.entries.append(Entry(self.owner, self.period, item, usd_per_year))

    def pay_hourly(self, item: Item, usd_per_hour: Linear) -> None:
        self.pay(item, self.ledger.annual(usd_per_hour))

    def trade(self, market: Market, item: Item, supplied: Linear | Numbers) -> None:
        """Supply to a market; a negative amount takes from it."""
        entry = Entry(self.owner, self.period, item, Linear.of(supplied), market)
        market.trades.append(entry)
        self.ledger.entries.append(entry)

    def measure(self, measure: Measure, amount: Linear | Floats) -> None:
        before = self.measures.get(measure)
        self.measures[measure] = Linear.of(amount) if before is None else before + amount

    def tag(self, tags: Collection[str], output_mw: Linear) -> None:
        for tag in dict.fromkeys(tags):
            self.tagged_mw[tag] = self.tagged_mw.get(tag, 0.0) + output_mw
