"""The keys of reserves and policies."""

from typing import Literal

from expansion.case.fields import (
    Amount,
    Fraction,
    Name,
    Number,
    key,
)
from expansion.reading.validation import StrictModel


class Requirements(StrictModel):
    """What the whole system or a region must hold in reserve."""

    planning_margin: Fraction | None = key("Credited capacity above the peak load.", None)
    spinning_share_of_load: Fraction | None = key(
        "Hourly spinning reserve. Any value, 0 too, also turns on `reserve_requirement`.", None
    )


class Region(Requirements):
    """Zones that hold reserves together, and may import them as far as their lines allow."""

    zones: tuple[Name, ...] = key("Its zones.", min_length=1)


class Reserves(Requirements):
    """Each reserve applies only when its key is given, here for the whole system or in a region."""

    hourly_planning: bool = key(
        "Planning margins hold in every hour, and wind, sun and stores count by what they can give in it.",
        False,
    )
    spinning_hours: Amount = key("Hours for which a store must be able to keep up its reserve.", 1.0)
    regions: dict[Name, Region] = key("Groups of zones with reserves of their own, by name.", {})

    @property
    def has_planning(self) -> bool:
        return any(each.planning_margin is not None for each in (self, *self.regions.values()))

    @property
    def has_spinning(self) -> bool:
        return any(each.spinning_share_of_load is not None for each in (self, *self.regions.values()))


class Share(StrictModel):
    """A limit on the output of tagged generators, as a share of the electric load served in a year."""

    tag: Name = key("The tag that is counted.")
    min: Fraction | None = key("Least share. Storage and line losses are deducted.", None)
    max: Fraction | None = key("Largest share.", None)


class Limit(StrictModel):
    """A limit on the plants that match all of `technology`, `tag`, `zone` and `weights`, as far as given.

    Stores and converters count only if `technology`, `tag` or `weights` picks them, and so do lines' MW.
    """

    unit: Literal["MW", "MWh"] = key("`MW` limits the capacity in service, and `MWh` the output in a year.")
    min: Number | None = key("The least that the plants must have together.", None)
    max: Number | None = key("The most.", None)
    technology: Name | tuple[Name, ...] = key("A technology, or a list of them.", ())
    tag: Name | None = key("A tag.", None)
    zone: Name | tuple[Name, ...] = key("A zone, or a list of them.", ())
    new_only: bool = key("Count candidates alone, and not what exists.", False)
    weights: dict[Name, Number] = key("Plants or lines by name, each with what a MW or MWh of it counts.", {})


class Policy(StrictModel):
    """Prices and limits set by government."""

    carbon_price_usd_per_t: Amount = key("Paid on net emissions, and received for negative ones.", 0.0)
    co2_cap_t: Number | None = key("Limit on net emissions per year. May be negative.", None)
    co2_budget_t: Number | None = key(
        "Limit on net emissions over all the years of all periods.", None, by_year=False
    )
    shares: dict[Name, Share] = key("Minimum and maximum shares, by name.", {})
    limits: dict[Name, Limit] = key("Limits on the capacity or output of groups of plants, by name.", {})
