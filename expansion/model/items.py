"""The items of an account, and where each goes in the metrics."""

from enum import StrEnum


class Item(StrEnum):
    CAPITAL = "capital"
    INVESTMENT_CREDIT = "investment_credit"
    FIXED_OM = "fixed_om"
    VARIABLE_OM = "variable_om"
    FUEL = "fuel"
    CO2_STORAGE = "co2_storage"
    CARBON_PRICE = "carbon_price"
    CO2_CAP = "co2_cap"
    CO2_BUDGET = "co2_budget"
    ENERGY_PURCHASES = "energy_purchases"
    HOST_PLANT = "host_plant"
    LOST_LOAD = "lost_load"

    ENERGY = "energy"
    CAPACITY = "capacity"
    SPINNING_RESERVE = "spinning_reserve"
    CERTIFICATES = "certificates"
    SHARE_LIMIT = "share_limit"
    RETROFIT_RENT = "retrofit_rent"

    PRODUCTION_CREDIT = "production_credit"
    CAPTURE_CREDIT = "capture_credit"

    # These two steer decisions, but no money changes hands.
    BUILD_LIMIT = "build_limit"
    CREDIT_EXPIRY = "credit_expiry"


VALUE_ITEMS = (
    Item.ENERGY,
    Item.CAPACITY,
    Item.SPINNING_RESERVE,
    Item.CERTIFICATES,
    Item.SHARE_LIMIT,
    Item.RETROFIT_RENT,
)
"""The parts of LACE."""
CREDIT_ITEMS = (Item.PRODUCTION_CREDIT, Item.CAPTURE_CREDIT)
"""What LROE adds to LACE."""
NOTIONAL_ITEMS = (Item.BUILD_LIMIT, Item.CREDIT_EXPIRY)
CASH_ITEMS = tuple(item for item in Item if item not in NOTIONAL_ITEMS)
COST_ITEMS = tuple(item for item in CASH_ITEMS if item not in (*VALUE_ITEMS, *CREDIT_ITEMS))
"""The parts of LCOE."""
FIXED_ITEMS = (Item.CAPITAL, Item.INVESTMENT_CREDIT, Item.FIXED_OM, Item.HOST_PLANT)
RUNNING_ITEMS = tuple(
    item for item in COST_ITEMS if item not in (*FIXED_ITEMS, Item.ENERGY_PURCHASES, Item.LOST_LOAD)
)
"""What a plant pays for each MWh of output."""
TRANSFER_ITEMS = (Item.CARBON_PRICE, Item.INVESTMENT_CREDIT, *CREDIT_ITEMS)
"""Payments to and from the treasury, which use up no resources."""


class Measure(StrEnum):
    """Physical amounts per step, which reserves and policies act on and the results report."""

    GENERATION_MW = "generation_mw"
    BACKUP_MW = "backup_mw"
    CHARGE_MW = "charge_mw"
    SENT_MW = "sent_mw"
    LOSSES_MW = "losses_mw"
    CURTAILED_MW = "curtailed_mw"
    EMISSIONS_T = "emissions_t"
    CAPTURED_T = "captured_t"
    NET_RESERVE_MW = "net_reserve_mw"
    LOAD_MW = "load_mw"
    UNSERVED_MW = "unserved_mw"
