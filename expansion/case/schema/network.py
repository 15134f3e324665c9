"""The keys of zones, of their loads and of what joins them."""

from typing import Annotated, Literal

from pydantic import Field

from expansion.case.fields import (
    Amount,
    Fraction,
    HourlyAmount,
    HourlyFraction,
    HourlyNumber,
    HourlyPositive,
    Name,
    Number,
    Positive,
    Rate,
    key,
)
from expansion.case.schema.resources import Resource
from expansion.reading.validation import StrictModel

ELECTRICITY = "electricity"
_Window = Annotated[float, Field(ge=0, le=8760)]


class Zone(StrictModel):
    """A place with one price for one carrier of energy."""

    carrier: Name = key("What is traded here, such as `hydrogen` or `heat`, in MW and MWh.", ELECTRICITY)
    load: HourlyAmount = key("Demand in MW.", 0.0)
    load_scale: Amount = key("Multiplies the load.", 1.0)
    fixed_supply_mw: HourlyAmount = key("Enters the zone at any price, as a negative load would.", 0.0)
    value_of_lost_load_usd_per_mwh: Positive | None = key("Default: that of the case.", None)
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = key(
        "Degrees north, for the map.", None, by_year=False
    )
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = key(
        "Degrees east, for the map.", None, by_year=False
    )

    @property
    def is_electric(self) -> bool:
        return self.carrier.casefold() == ELECTRICITY


class FlexibleLoad(StrictModel):
    """A part of a zone's load that responds to the price, by dropping out or by shifting in time."""

    enabled: bool = key("`false` leaves this part as firm as the rest of the load.", True)
    zone: Name | None = key("The zone whose load it is part of. Optional with one zone.", None)
    share_of_load: HourlyFraction | None = key("Its size, as a share of the zone's load.", None)
    load_mw: HourlyAmount | None = key("Its size in MW.", None, instead_of="share_of_load")
    drop_above_usd_per_mwh: Number | None = key("It drops out where a MWh costs more than this.", None)
    delay_hours: _Window = key("It may be served up to this many hours late.", 0.0)
    advance_hours: _Window = key("It may be served up to this many hours early.", 0.0)
    shift_cost_usd_per_mwh: Amount = key("Paid on each MWh that is moved out of its hour.", 0.0)
    max_mw: Amount | None = key("The most that a shifting load can take in any hour.", None)
    capacity_credit: Fraction = key("Share of it that needs no planning reserve.", 0.0)


class Line(StrictModel):
    """A corridor between two zones of one carrier."""

    enabled: bool = key("`false` leaves the line out.", True)
    technology: Name | None = key("The kind of line, by which results are grouped.", None)
    from_zone: Name = key("The zone that sends in the forward direction.", alias="from")
    to_zone: Name = key("The zone that receives in the forward direction.", alias="to")
    existing_mw: Amount = key("Limit on what is sent forward.", 0.0, by_year=False)
    existing_reverse_mw: Amount | None = key(
        "Limit on what is sent back. Default: `existing_mw`.", None, by_year=False
    )
    availability: HourlyFraction = key("Share of its MW that can be used.", 1.0)
    reverse_availability: HourlyFraction | None = key("The same backwards. Default: `availability`.", None)
    loss_rate: Rate = key("Share of what is sent that does not arrive.", 0.0)
    reactance_pu: Number | None = key(
        "Makes its flow obey Kirchhoff's voltage law. Per unit on 100 MVA; "
        "without phase shifts, any unit that all lines share will do.",
        None,
    )
    phase_shift_degrees: HourlyNumber = key(
        "A transformer's fixed shift, which holds forward flow back.", 0.0
    )
    reinforcement_usd_per_mw_year: Amount | None = key("Yearly cost of a new MW. Absent: none.", None)
    min_new_mw: Amount = key("Least reinforcement, all vintages together.", 0.0)
    max_new_mw: Amount | None = key("Most reinforcement, all vintages together.", None)


class CoProduct(StrictModel):
    """A further flow of a converter, in the zone that the table is named after."""

    efficiency: HourlyNumber = key("MWh delivered there per MWh of input. Below 0, MWh taken from there.")


class Converter(Resource):
    """A plant that takes energy in one zone and delivers it in another, such as an electrolyser."""

    from_zone: Name = key("The zone of its input.", alias="from")
    zone: Name = key("The zone of its output.", alias="to")
    efficiency: HourlyPositive = key("MWh of output per MWh of input. A heat pump's is above 1.")
    rated_on: Literal["output", "input"] = key(
        "The side on which its MW, its costs per kW and its variable O&M are measured.", "output"
    )
    availability: HourlyFraction = key("Share of its MW that can run.", 1.0)
    min_output: HourlyFraction = key("Share of its available MW that must run.", 0.0)
    ramp_per_hour: Amount | None = key("Largest change in an hour, as a share of its MW.", None)
    co_products: dict[Name, CoProduct] = key("Further outputs or inputs, by zone.", {})
    reverse_efficiency: HourlyPositive | None = key(
        "Lets it also run backwards: MWh delivered in `from` per MWh taken in `to`.", None
    )
    reverse_availability: HourlyFraction | None = key("Default: `availability`.", None)
    reverse_variable_om_usd_per_mwh: HourlyNumber | None = key("Default: `variable_om_usd_per_mwh`.", None)
