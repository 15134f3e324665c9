"""The ledger's quantities by name, owner and period, as a modeller refers to them.

They are read off the ledger, so a new feature's variables and measures appear here by themselves.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from expansion.case.consistency import LOAD_PREFIX, REINFORCEMENT_SUFFIX
from expansion.model.items import NOTIONAL_ITEMS, Measure
from expansion.model.ledger import Book, Ledger, Variable
from expansion.model.linear import Linear
from expansion.model.owners import REVERSE, Asset, Owner, Unit

Head = tuple[str, int | None]
"""An owner's name and a period's year."""

COST = "cost_usd"
_HOURLY_MEASURES = {
    "generation_mw": (Measure.GENERATION_MW, "MW delivered in each step, with any backup."),
    "emissions_t_per_hour": (Measure.EMISSIONS_T, "Net CO2 in each step."),
    "load_mw": (Measure.LOAD_MW, "Load in each step. It is a number."),
}
_DESCRIPTIONS = {
    "capacity_mw": "MW in service.",
    "built_mw": "MW built at the start of the period.",
    "kept_mw": "MW of an existing resource that are kept for the period.",
    "output_mw": "A generator's own output in each step.",
    "charge_mw": "MW that a store draws in each step.",
    "discharge_mw": "MW that a store delivers in each step.",
    "unserved_mw": "Load that is lost in each step.",
    "reserve_mw": "Spinning reserve that is offered in each step.",
    "forward_sent_mw": "MW sent into a line at its `from` end in each step.",
    "reverse_sent_mw": "MW sent into a line at its `to` end in each step.",
}


@dataclass(frozen=True)
class Part:
    """One book's share of a quantity."""

    book: Book
    amount: Linear
    variable: Variable | None = None
    """The variable, if the amount is just that."""


@dataclass(eq=False)
class Quantity:
    """For each owner and period, the sum of its parts."""

    name: str
    description: str
    is_variable: bool = False
    """Otherwise it is an expression."""
    is_capacity: bool = False
    """It is settled before the hours are dispatched."""
    is_series: bool = False
    """It has a last index, which is mostly the step."""
    is_yearly_sum: bool = False
    parts: dict[Head, list[Part]] = field(default_factory=dict)
    lengths: dict[Head, int] = field(default_factory=dict)

    def add(self, book: Book, amount: Linear, variable: Variable | None = None) -> None:
        head = name_of(book.owner), book.period.year
        self.parts.setdefault(head, []).append(Part(book, amount, variable))
        self.lengths[head] = len(amount) if self.is_series else 1

    def amounts(self, head: Head) -> list[tuple[Book, Linear]]:
        """Yearly sums are made only here, since most are never asked for."""
        return [
            (part.book, part.book.ledger.annual(part.amount) if self.is_yearly_sum else part.amount)
            for part in self.parts.get(head, ())
        ]

    def complete(self, ledger: Ledger, names: Iterable[str] = ()) -> None:
        """Its owners, and these, have it in every period, if only as zero. A user's sum then has no gaps."""
        usual = ledger.timeline.steps if self.is_series else 1
        lengths = dict.fromkeys(names, usual) | {name: length for (name, _), length in self.lengths.items()}
        heads = [(name, period.year) for name in lengths for period in ledger.periods]
        self.parts = {head: self.parts.get(head, []) for head in heads}
        self.lengths = {head: self.lengths.get(head, lengths[head[0]]) for head in heads}


def name_of(owner: Owner) -> str:
    """Consumers go by their zone's name, and a line's flows by its own, whoever holds it."""
    name = owner.name.removeprefix(LOAD_PREFIX)
    return name.removesuffix(REINFORCEMENT_SUFFIX) if isinstance(owner, Unit) else name


def resource_names(ledger: Ledger, kind: str | None = None) -> list[str]:
    names = (asset.name for asset in ledger.assets if kind in (None, asset.kind))
    return list(dict.fromkeys(name.removesuffix(REINFORCEMENT_SUFFIX) for name in names))


def variable_name(variable: Variable) -> str:
    """In a pathway, `capacity_mw` is what stands in a period, so the decisions need names of their own."""
    if variable.name == "capacity_mw" and variable.period.year and isinstance(variable.owner, Asset):
        return "built_mw" if variable.owner.role == "candidate" else "kept_mw"
    return variable.name


def quantities_of(ledger: Ledger) -> dict[str, Quantity]:
    found: dict[str, Quantity] = {}
    for quantity in (*_variables(ledger), *_capacities(ledger), *_flows(ledger), *_measures(ledger)):
        if quantity.name in found:
            quantity.name = f"total_{quantity.name}"
        quantity.complete(ledger, resource_names(ledger) if quantity.name == "capacity_mw" else ())
        found[quantity.name] = quantity
    return found


def _variables(ledger: Ledger) -> Iterable[Quantity]:
    found: dict[str, Quantity] = {}
    for variable in ledger.variables:
        name, is_single = variable_name(variable), variable.is_capacity
        if name not in found:
            description = _DESCRIPTIONS.get(name, f"The model's variable {name.replace('_', ' ')}.")
            found[name] = Quantity(name, description, True, is_capacity=is_single, is_series=not is_single)
        book = ledger.book(variable.owner, variable.period)
        found[name].add(book, _itself(variable), variable)
    return found.values()


def _itself(variable: Variable) -> Linear:
    count = variable.columns.stop - variable.columns.start
    columns = np.arange(variable.columns.start, variable.columns.stop)[:, None]
    return Linear(columns, np.broadcast_to(1.0, (count, 1)), np.broadcast_to(0.0, count))


def _capacities(ledger: Ledger) -> Iterable[Quantity]:
    power = Quantity("capacity_mw", _DESCRIPTIONS["capacity_mw"], is_variable=True, is_capacity=True)
    energy = Quantity("energy_capacity_mwh", "A store's MWh in service.", is_capacity=True)
    for asset in ledger.assets:
        for period, share in asset.service_share.items():
            power.add(ledger.book(asset, period), asset.in_service_mw(period))
            if asset.energy_mwh is not None:
                energy.add(ledger.book(asset, period), share * asset.energy_mwh)
    return (power, energy) if ledger.case.is_pathway else (energy,)


def _flows(ledger: Ledger) -> Iterable[Quantity]:
    flow = Quantity("flow_mw", "MW sent along a line, less MW sent back, in each step.", is_series=True)
    stored = Quantity("stored_mwh", "A store's level at the end of each of `hours`.", is_series=True)
    cost = Quantity(COST, "What an owner pays in a year, without what it trades.")
    for period in ledger.operated_periods:
        for book, sent in ledger.measured(period, Measure.SENT_MW).items():
            flow.add(book, -sent if getattr(book.owner, "part", "") == REVERSE else sent)
        for book in ledger.books(period):
            if isinstance(book.owner, Unit) and book.owner.stored_mwh is not None:
                stored.add(book, book.owner.stored_mwh)
    for entry in ledger.payments():
        if entry.item not in NOTIONAL_ITEMS:
            cost.add(ledger.book(entry.owner, entry.period), entry.amount)
    flow.complete(ledger, resource_names(ledger, "line"))
    cost.complete(ledger, resource_names(ledger))
    return flow, stored, cost


def _measures(ledger: Ledger) -> Iterable[Quantity]:
    """Each one's yearly sum, and a few in each step. What some resource has, the others have as zero."""
    books = [book for period in ledger.operated_periods for book in ledger.books(period)]
    measures = dict.fromkeys([Measure.EMISSIONS_T, *(measure for book in books for measure in book.measures)])
    wanted = [
        (measure, Quantity(name, description, is_series=True))
        for name, (measure, description) in _HOURLY_MEASURES.items()
    ]
    for measure in measures:
        name = measure.column or measure.name + "h" * measure.name.endswith("_mw")
        description = (
            measure.description or f"The year's {measure.name.replace('_', ' ')}, by the steps' weights."
        )
        wanted.append((measure, Quantity(name, description, is_yearly_sum=True)))
    for measure, quantity in wanted:
        holders = [book for book in books if measure in book.measures]
        for book in holders:
            quantity.add(book, book.measures[measure])
        if not holders or any(isinstance(book.owner, Unit) for book in holders):
            quantity.complete(ledger, resource_names(ledger))
        yield quantity
