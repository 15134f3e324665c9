"""The keys of zones and of what joins them."""

from typing import Annotated

from pydantic import Field

from expansion.case.fields import (
    Amount,
    HourlyAmount,
    Name,
    Rate,
    key,
)
from expansion.reading.validation import StrictModel


class Zone(StrictModel):
    """A place with one price."""

    load: HourlyAmount = key("Demand in MW.")
    load_scale: Amount = key("Multiplies the load.", 1.0)
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = key("Degrees north, for the map.", None)
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = key("Degrees east, for the map.", None)


class Line(StrictModel):
    """A corridor between two zones."""

    enabled: bool = key("`false` leaves the line out.", True)
    technology: Name | None = key("The kind of line, by which results are grouped.", None)
    from_zone: Name = key("The zone that sends in the forward direction.", alias="from")
    to_zone: Name = key("The zone that receives in the forward direction.", alias="to")
    existing_mw: Amount = key("Limit on what is sent forward.", 0.0)
    existing_reverse_mw: Amount | None = key("Limit on what is sent back. Default: `existing_mw`.", None)
    loss_rate: Rate = key("Share of what is sent that does not arrive.", 0.0)
    reinforcement_usd_per_mw_year: Amount | None = key("Yearly cost of a new MW. Absent: none.", None)
    max_new_mw: Amount | None = key("Most reinforcement, all vintages together.", None)
