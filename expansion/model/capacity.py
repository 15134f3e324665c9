"""What is built or kept, for how long it stands, and which assets are dispatched together."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from expansion.case.document import dotted
from expansion.case.schema.resources import Resource
from expansion.case.schema.spec import Spec
from expansion.model import build_limits
from expansion.model.finance import Ageing, ageing, ageing_by_period, pay_for_power
from expansion.model.ledger import Book, Ledger
from expansion.model.linear import Linear
from expansion.model.owners import TABLE_OF, Asset, Kind, Role, Unit
from expansion.timeline.periods import Period

Keys = TypeVar("Keys", bound=Resource)


@dataclass(frozen=True)
class Holding(Generic[Keys]):
    """An asset in one period of its service."""

    asset: Asset
    book: Book
    spec: Spec
    """The case as it stood when the asset was decided; a vintage keeps those figures for life."""
    keys: Keys
    mw: Linear
    ageing: Ageing
    expected_ageing: Ageing
    """As the deciding investor counts it. A myopic one spreads the credits over the whole life."""


def add_asset(
    ledger: Ledger,
    name: str,
    kind: Kind,
    role: Role,
    zone: str | None,
    period: Period,
    mw: float | None = None,
) -> Asset | None:
    """A capacity decision, fixed if `mw` is given. None if this ledger leaves the asset out."""
    if ledger.only is not None and (name, period.year) not in ledger.only:
        return None
    vintage = period.year if role == "candidate" else None
    asset = Asset(name, vintage, kind=kind, role=role, zone=zone, decided_in=period)
    asset.capacity_mw = ledger.book(asset, period).capacity("capacity_mw", fixed_at=mw)
    ledger.assets.append(asset)
    return asset


def add_resources(
    ledger: Ledger, kind: Kind, table: Callable[[Spec], Mapping[str, Keys]]
) -> Iterator[tuple[Period, list[Holding[Keys]]]]:
    """For each enabled resource of a table, and each period, its assets in service."""
    for name, keys in table(ledger.case.spec).items():
        if keys.enabled:
            keys_in = {period: table(ledger.spec(period))[name] for period in ledger.periods}
            yield from add_resource(ledger, kind, name, keys_in).items()


def add_resource(
    ledger: Ledger, kind: Kind, name: str, keys_in: Mapping[Period, Keys]
) -> dict[Period, list[Holding[Keys]]]:
    """The assets of a resource, with their limits and their costs per MW."""
    assets = list(_add_assets(ledger, kind, name, keys_in))
    case_key = dotted((TABLE_OF[kind], name))
    build_limits.limit_resource(ledger, case_key, assets, keys_in)
    holdings: dict[Period, list[Holding[Keys]]] = {period: [] for period in ledger.operated_periods}
    for asset in assets:
        spec, keys = ledger.spec(asset.decided_in), keys_in[asset.decided_in]
        ageing_in = ageing_by_period(spec, keys, asset)
        for period in asset.operated_in(ledger.operated_periods):
            book, mw = ledger.book(asset, period), asset.in_service_mw(period)
            pay_for_power(book, spec, keys, mw)
            actual = expected = ageing_in[period]
            if spec.time.myopic and period == asset.decided_in:
                expected = replace(ageing(spec, keys), derate=actual.derate)
            holdings[period].append(Holding(asset, book, spec, keys, mw, actual, expected))
    return holdings


def _add_assets(ledger: Ledger, kind: Kind, name: str, keys_in: Mapping[Period, Keys]) -> Iterator[Asset]:
    for index, (period, keys) in enumerate(keys_in.items()):
        zone = ledger.spec(period).zone_of(keys)
        if keys.existing_mw is None:
            role: Role = "candidate"
            shares = vintage_service(keys, ledger.periods[index:])
        else:
            role = "retirable" if keys.can_retire else "fixed"
            shares = {period: period.share_before(keys.retirement_year)}
        if not shares.get(period):
            continue
        asset = add_asset(
            ledger, name, kind, role, zone, period, keys.existing_mw if role == "fixed" else None
        )
        if asset:
            asset.service_share = shares
            yield asset


def vintage_service(keys: Resource, periods: Sequence[Period]) -> dict[Period, float]:
    """For what is built in the first of these periods: the part of each for which it stands, if any."""
    vintage = periods[0]
    shares = {period: period.share_within(vintage, keys.life_years or vintage.years) for period in periods}
    return {period: share for period, share in shares.items() if share}


def open_unit(
    ledger: Ledger, period: Period, holders: dict[Asset, Linear], part: str = ""
) -> tuple[Book, Linear]:
    """The book and the size of a unit: size = Σ its holders' parts."""
    first = next(iter(holders))
    unit = Unit(first.name, first.vintage, holders=holders, part=part)
    book = ledger.book(unit, period)
    if len(holders) == 1:
        return book, unit.total_mw()
    # One variable stands for the sum, so that hourly rows do not grow with the number of vintages.
    size = book.capacity("size_mw")
    book.require("size", size.equals(unit.total_mw()))
    return book, size
