"""The keys of reserves and policies."""

from expansion.case.fields import (
    Amount,
    Fraction,
    Name,
    Number,
    key,
)
from expansion.reading.validation import StrictModel


class Reserves(StrictModel):
    """Each reserve applies only when its key is given."""

    planning_margin: Fraction | None = key("Credited capacity above the system's peak load.", None)
    spinning_share_of_load: Fraction | None = key(
        "Hourly spinning reserve. Any value, 0 too, also turns on `reserve_requirement`.", None
    )
    spinning_hours: Amount = key("Hours for which a store must be able to keep up its reserve.", 1.0)


class Share(StrictModel):
    """A limit on the output of tagged generators, as a share of annual load."""

    tag: Name = key("The tag that is counted.")
    min: Fraction | None = key("Least share. Storage and line losses are deducted.", None)
    max: Fraction | None = key("Largest share.", None)


class Policy(StrictModel):
    """Prices and limits set by government."""

    carbon_price_usd_per_t: Amount = key("Paid on net emissions, and received for negative ones.", 0.0)
    co2_cap_t: Number | None = key("Limit on net emissions per year. May be negative.", None)
    co2_budget_t: Number | None = key("Limit on net emissions over all the years of all periods.", None)
    shares: dict[Name, Share] = key("Minimum and maximum shares, by name.", {})
