"""Who holds an account in the ledger."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from expansion.model.linear import Linear
from expansion.timeline.periods import Period

Kind = Literal["generator", "storage", "converter", "line"]
TABLE_OF: dict[Kind, str] = {
    "generator": "generators",
    "storage": "storage",
    "converter": "converters",
    "line": "lines",
}
"""The table of the case in which each kind is defined."""
Role = Literal["candidate", "retirable", "fixed"]
AssetKey = tuple[str, int | None]
FORWARD, REVERSE = "forward", "reverse"
"""The two units of a line."""


@dataclass(eq=False)
class Owner:
    """Directly: the authority behind a policy or a limit."""

    name: str
    vintage: int | None = None


@dataclass(eq=False, kw_only=True)
class Consumer(Owner):
    """A zone's firm load, or one of its flexible loads, in one period."""

    zone: str
    is_electric: bool
    load_mw: Linear
    """What it asks for, before any response to the price."""
    unserved_mw: Linear = field(init=False)
    served_mw: Linear = field(init=False)


@dataclass(eq=False, kw_only=True)
class Asset(Owner):
    """One capacity decision: a candidate's vintage, or what an existing resource keeps in one period."""

    kind: Kind
    role: Role
    zone: str | None
    decided_in: Period
    capacity_mw: Linear = field(init=False)
    energy_mwh: Linear | None = None
    charge_mw: Linear | None = None
    """A store's charging capacity, where that is sized apart."""
    service_share: dict[Period, float] = field(default_factory=dict)
    """The part of each period for which it stands."""

    @property
    def key(self) -> AssetKey:
        return self.name, self.decided_in.year

    def operated_in(self, periods: Iterable[Period]) -> list[Period]:
        return [period for period in periods if period in self.service_share]

    def in_service_mw(self, period: Period) -> Linear:
        return self.service_share.get(period, 0.0) * self.capacity_mw


@dataclass(eq=False, kw_only=True)
class Unit(Owner):
    """Capacity dispatched as one in a period. Assets that operate alike share a unit and its account."""

    holders: dict[Asset, Linear]
    """Each asset's part of its size."""
    part: str = ""
    """Tells apart the units of one resource, such as a line's directions."""
    stored_mwh: Linear | None = None
    """For storage: the level at the end of each row of the full series."""

    def total_mw(self) -> Linear:
        return Linear.sum(self.holders.values())

    @property
    def kind(self) -> Kind:
        return next(iter(self.holders)).kind

    @property
    def zone(self) -> str | None:
        return next(iter(self.holders)).zone


def zone_of(owner: Owner) -> str | None:
    """Where it stands. A converter stands where it delivers, and a line nowhere."""
    return owner.zone if isinstance(owner, Consumer | Asset | Unit) else None
