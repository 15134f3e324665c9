"""The items of an account and the physical measures of an owner.

Each is declared once, here or in its feature's own file. Metrics, result columns and charts follow from that.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

ItemRole = Literal["fixed_cost", "running_cost", "other_cost", "value", "credit", "notional"]
"""The three costs make up LCOE: what is paid per MW, per MWh of output, and the rest, such as energy bought.

Values make up LACE, and LROE adds the credits. A notional item steers decisions, but no money changes hands.
"""

ITEMS: dict[str, "Item"] = {}
MEASURES: dict[str, "Measure"] = {}


def _declared(kind: type, name: str) -> "Item | Measure":
    """There is one of each, so a copy or another process gets that one."""
    return ITEMS[name] if kind is Item else MEASURES[name]


@dataclass(frozen=True, eq=False)
class Item:
    """A kind of income or cost. A value gets the column `lace_NAME_usd_per_mwh` in `resources.csv`."""

    name: str
    role: ItemRole
    label: str
    """What charts call it. Items with the same label are drawn as one."""
    is_transfer: bool = field(default=False, kw_only=True)
    """Paid to or by the treasury, so that it uses up no resources."""

    CAPITAL: ClassVar["Item"]
    INVESTMENT_CREDIT: ClassVar["Item"]
    FIXED_OM: ClassVar["Item"]
    VARIABLE_OM: ClassVar["Item"]
    FUEL: ClassVar["Item"]
    CO2_STORAGE: ClassVar["Item"]
    CARBON_PRICE: ClassVar["Item"]
    CO2_CAP: ClassVar["Item"]
    CO2_BUDGET: ClassVar["Item"]
    ENERGY_PURCHASES: ClassVar["Item"]
    HOST_PLANT: ClassVar["Item"]
    LOST_LOAD: ClassVar["Item"]
    ENERGY: ClassVar["Item"]
    CAPACITY: ClassVar["Item"]
    SPINNING_RESERVE: ClassVar["Item"]
    CERTIFICATES: ClassVar["Item"]
    SHARE_LIMIT: ClassVar["Item"]
    RETROFIT_RENT: ClassVar["Item"]
    PRODUCTION_CREDIT: ClassVar["Item"]
    CAPTURE_CREDIT: ClassVar["Item"]
    BUILD_LIMIT: ClassVar["Item"]
    CREDIT_EXPIRY: ClassVar["Item"]

    def __post_init__(self) -> None:
        if ITEMS.setdefault(self.name, self) is not self:
            raise ValueError(f"the item {self.name!r} is already declared")

    def __reduce__(self) -> tuple[Any, ...]:
        return _declared, (Item, self.name)

    def __str__(self) -> str:
        return self.name

    @property
    def value(self) -> str:
        """Its text in the column `item` of `accounts.csv`."""
        return self.name


Item.CAPITAL = Item("capital", "fixed_cost", "capital")
Item.INVESTMENT_CREDIT = Item("investment_credit", "fixed_cost", "tax credits", is_transfer=True)
Item.FIXED_OM = Item("fixed_om", "fixed_cost", "fixed O&M")
Item.VARIABLE_OM = Item("variable_om", "running_cost", "variable O&M")
Item.FUEL = Item("fuel", "running_cost", "fuel")
Item.CO2_STORAGE = Item("co2_storage", "running_cost", "CO2 storage")
Item.CARBON_PRICE = Item("carbon_price", "running_cost", "CO2 price", is_transfer=True)
Item.CO2_CAP = Item("co2_cap", "running_cost", "CO2 price")
Item.CO2_BUDGET = Item("co2_budget", "running_cost", "CO2 price")
Item.ENERGY_PURCHASES = Item("energy_purchases", "other_cost", "energy bought")
Item.HOST_PLANT = Item("host_plant", "fixed_cost", "retrofit rent")
Item.LOST_LOAD = Item("lost_load", "other_cost", "lost load")
Item.ENERGY = Item("energy", "value", "energy")
Item.CAPACITY = Item("capacity", "value", "capacity")
Item.SPINNING_RESERVE = Item("spinning_reserve", "value", "spinning reserve")
Item.CERTIFICATES = Item("certificates", "value", "certificates and share limits")
Item.SHARE_LIMIT = Item("share_limit", "value", "certificates and share limits")
Item.RETROFIT_RENT = Item("retrofit_rent", "value", "retrofit rent")
Item.PRODUCTION_CREDIT = Item("production_credit", "credit", "tax credits", is_transfer=True)
Item.CAPTURE_CREDIT = Item("capture_credit", "credit", "tax credits", is_transfer=True)
Item.BUILD_LIMIT = Item("build_limit", "notional", "limits on capacity")
Item.CREDIT_EXPIRY = Item("credit_expiry", "notional", "expiry of credits")


@dataclass(frozen=True)
class Items:
    """The items that pass a test, whenever and wherever they are declared."""

    includes: Callable[[Item], bool]

    def __contains__(self, item: object) -> bool:
        return isinstance(item, Item) and self.includes(item)

    def __iter__(self) -> Iterator[Item]:
        """Those of this file, then the others by name, so that the order of imports changes no table."""
        items = sorted(ITEMS.values(), key=lambda item: "" if hasattr(Item, item.name.upper()) else item.name)
        return filter(self.includes, items)


def _with_role(*roles: ItemRole) -> Items:
    return Items(lambda item: item.role in roles)


ALL_ITEMS = Items(lambda item: True)
CASH_ITEMS = Items(lambda item: item.role != "notional")
NOTIONAL_ITEMS = _with_role("notional")
COST_ITEMS = _with_role("fixed_cost", "running_cost", "other_cost")
FIXED_ITEMS = _with_role("fixed_cost")
RUNNING_ITEMS = _with_role("running_cost")
VALUE_ITEMS = _with_role("value")
CREDIT_ITEMS = _with_role("credit")
TRANSFER_ITEMS = Items(lambda item: item.is_transfer)


@dataclass(frozen=True, eq=False)
class Measure:
    """A physical amount per hour in each step, which reserves and policies act on and the results report."""

    name: str
    column: str | None = None
    """Its yearly total gets this column in `resources.csv`, empty for a resource without the measure."""
    description: str = ""
    """Of that column."""

    GENERATION_MW: ClassVar["Measure"]
    BACKUP_MW: ClassVar["Measure"]
    CHARGE_MW: ClassVar["Measure"]
    SENT_MW: ClassVar["Measure"]
    LOSSES_MW: ClassVar["Measure"]
    CURTAILED_MW: ClassVar["Measure"]
    EMISSIONS_T: ClassVar["Measure"]
    CAPTURED_T: ClassVar["Measure"]
    NET_RESERVE_MW: ClassVar["Measure"]
    LOAD_MW: ClassVar["Measure"]
    UNSERVED_MW: ClassVar["Measure"]

    def __post_init__(self) -> None:
        if MEASURES.setdefault(self.name, self) is not self:
            raise ValueError(f"the measure {self.name!r} is already declared")

    def __reduce__(self) -> tuple[Any, ...]:
        return _declared, (Measure, self.name)

    def __str__(self) -> str:
        return self.name


Measure.GENERATION_MW = Measure("generation_mw")
Measure.BACKUP_MW = Measure("backup_mw")
Measure.CHARGE_MW = Measure("charge_mw")
Measure.SENT_MW = Measure("sent_mw")
Measure.LOSSES_MW = Measure("losses_mw")
Measure.CURTAILED_MW = Measure("curtailed_mw")
Measure.EMISSIONS_T = Measure("emissions_t")
Measure.CAPTURED_T = Measure("captured_t")
Measure.NET_RESERVE_MW = Measure("net_reserve_mw")
Measure.LOAD_MW = Measure("load_mw")
Measure.UNSERVED_MW = Measure("unserved_mw")
