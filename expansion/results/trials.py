"""An asset on its own, dispatched for the most profit against a run's prices.

This judges a plant that is not there. Its reduced cost in the LP would not do: that is not unique, and
understates the loss.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, vstack

from expansion.arrays import Booleans, Floats, Integers
from expansion.model.items import NOTIONAL_ITEMS, Measure
from expansion.model.linear import Linear, Numbers
from expansion.model.matrices import matrix_of
from expansion.model.owners import Asset
from expansion.results.accounts import Account, Outcome
from expansion.results.price_taker import PriceTaker
from expansion.solving.program import Program
from expansion.timeline.periods import Period

LEAST_MW = 1e-6
"""Less capacity than this is the solver's rounding."""
_TIE_BREAK_USD_PER_MWH = 1e-6
_TIE_BREAK_SHARE = 1e-8


@dataclass(frozen=True, eq=False)
class Dispatch:
    """A trial's quantities, with their cash margin and their output. Both are discounted sums over years."""

    quantities: Floats
    margin_usd: float
    output_mwh: float


class Trial:
    """With markets priced rather than enforced, the LP falls apart by owner. This is one asset's part.

    Raises `NoOptimum` if the asset's own limits contradict each other.
    """

    def __init__(
        self, outcome: Outcome, asset: Asset, mw: float, periods: Sequence[Period], sized_as: Floats
    ) -> None:
        """What also serves other periods, such as a store's MWh, keeps its value in `sized_as`."""
        self._outcome, self._asset, self._mw = outcome, asset, mw
        self._pages = [page for page in outcome.pages_of(asset) if page.book.period in periods]
        variables = [
            variable
            for page in outcome.pages_of(asset)
            for variable in page.variables
            if variable.is_capacity or variable.period in periods
        ]
        self._columns = np.concatenate(
            [np.arange(each.columns.start, each.columns.stop) for each in variables]
        )
        # Other owners' columns all go to one more place, which is held at 0.
        self._places = np.zeros(outcome.ledger.column_count, np.int64)
        self._places[self._columns] = np.arange(1, len(self._columns) + 1)
        self._size = len(self._columns) + 1
        lower, upper = np.zeros(self._size), np.full(self._size, np.inf)
        for columns, values in self._held(periods, sized_as):
            lower[self._places[columns]] = upper[self._places[columns]] = values
        upper[0] = lower[0] = 0.0
        self._taker = PriceTaker(self._program(lower, upper))
        self._is_free: Booleans = lower < upper
        self._add_up_gains()

    def _held(self, periods: Sequence[Period], sized_as: Floats) -> list[tuple[Integers | slice, Numbers]]:
        """Later entries override earlier ones."""
        held: list[tuple[Integers | slice, Numbers]] = []
        for page in self._outcome.pages_of(self._asset):
            if page.book.period not in periods:
                # A row's capacities are the same in every step.
                shared = [each.relation.slack.columns[0] for each in page.constraints]
                held += ((columns, sized_as[columns]) for columns in shared)
        for page in self._pages:
            held += ((each.columns, each.fixed_at) for each in page.variables if each.fixed_at is not None)
            limited = [
                each.amount.columns for each in page.entries if each.market and each.item in NOTIONAL_ITEMS
            ]
            held += ((columns, self._outcome.quantities[columns]) for columns in limited)
        return [*held, (self._asset.capacity_mw.columns, self._mw)]

    def _program(self, lower: Floats, upper: Floats) -> Program:
        relations = [constraint.relation for page in self._pages for constraint in page.constraints]
        matrices = [csr_array((0, self._size))]
        row_lower, row_upper = [np.zeros(0)], [np.zeros(0)]
        for relation in relations:
            matrices.append(matrix_of(self._local(relation.slack), self._size))
            row_lower.append(0.0 - relation.slack.constants)
            row_upper.append(row_lower[-1] if relation.is_equality else np.full(len(relation.slack), np.inf))
        ends = np.concatenate(row_lower), np.concatenate(row_upper)
        return Program(np.zeros(self._size), vstack(matrices, format="csr"), *ends, lower, upper)

    def _local(self, amount: Linear) -> Linear:
        return replace(amount, columns=self._places[amount.columns])

    def _add_up_gains(self) -> None:
        """A generator runs when the price just covers its cost; stores and lines then stay idle.

        Reserve and rent come second to other income. So the accounts do not depend on the path of the solver.
        """
        self._cash, self._output, self._steering = np.zeros((3, self._size))
        self._constant_usd = 0.0
        weight_hours = self._outcome.ledger.timeline.weight_hours
        for page in self._pages:
            for entry in page.entries:
                amount, worth = self._local(entry.amount), self._outcome.worth_of(entry)
                if entry.item in NOTIONAL_ITEMS:
                    amount.add_to(self._steering, worth)
                    continue
                amount.add_to(self._cash, worth)
                self._constant_usd += float((amount.constants * worth).sum())
                if entry.market and entry.market.kind in ("spinning_reserve", "host"):
                    amount.add_to(self._steering, -_TIE_BREAK_SHARE * worth)
            if (output := page.book.measures.get(Measure.GENERATION_MW)) is not None:
                self._local(output).add_to(self._output, weight_hours * page.book.period.weight_years)
        sign = 1.0 if self._asset.kind == "generator" else -1.0
        self._steering += sign * _TIE_BREAK_USD_PER_MWH * self._output

    def as_its_investor_would(self) -> Dispatch:
        return self.dispatch_of(self._taker.best(self._cash + self._steering))

    def subsidised(self, usd_per_mwh: float) -> Dispatch:
        """The best dispatch with this payment on its output. The margin leaves the payment out."""
        return self.dispatch_of(self._taker.best(self._cash + usd_per_mwh * self._output))

    def flat_out(self) -> Dispatch:
        """Under a payment far above any price or cost of a MWh."""
        runs = self._is_free & (self._output > 0)
        return self.subsidised(1e4 + 10 * np.abs(self._cash[runs] / self._output[runs]).max(initial=0.0))

    def dispatch_of(self, quantities: Floats) -> Dispatch:
        margin_usd = float((self._cash * quantities).sum()) + self._constant_usd
        return Dispatch(quantities, margin_usd, float((self._output * quantities).sum()))

    def in_ledger(self, dispatch: Dispatch) -> Floats:
        """The quantities in the ledger's numbering, with those of all other owners at 0."""
        quantities = np.zeros(self._outcome.ledger.column_count)
        quantities[self._columns] = dispatch.quantities[1:]
        return quantities

    def accounts_per_mw(self, dispatch: Dispatch) -> dict[Period, Account]:
        quantities, accounts = self.in_ledger(dispatch), dict[Period, Account]()
        for page in self._pages:
            account = accounts.setdefault(page.book.period, Account())
            account.add(1 / self._mw, self._outcome.account_of(page, quantities))
        return accounts
