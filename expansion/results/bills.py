"""What load pays in all, and for what."""

from collections.abc import Mapping

from expansion.model.items import VALUE_ITEMS, Item

BILL_PARTS = ("energy", "capacity", "reserves", "certificates", "other")
_PART_OF = {
    Item.ENERGY_PURCHASES: "energy",
    Item.CAPACITY: "capacity",
    Item.SPINNING_RESERVE: "reserves",
    Item.CERTIFICATES: "certificates",
    Item.SHARE_LIMIT: "certificates",
}


def bill_per_mwh(income_usd: Mapping[Item, float], served_mwh: float) -> dict[str, float]:
    """The columns of `totals.csv`, from the consumers' account.

    The harm of lost load is no part of a bill, and nor is the income from a zone's fixed supply.
    """
    if served_mwh <= 0:
        return {}
    parts = dict.fromkeys(BILL_PARTS, 0.0)
    for item, usd in income_usd.items():
        if item in _PART_OF or (item in VALUE_ITEMS and item != Item.ENERGY):
            parts[_PART_OF.get(item, "other")] -= usd / served_mwh
    by_column = {f"bill_{part}_usd_per_mwh": usd for part, usd in parts.items()}
    return {"all_in_price_usd_per_mwh": sum(parts.values())} | by_column
