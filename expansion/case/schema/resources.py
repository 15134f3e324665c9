"""The keys of fuels, generators and stores."""

from typing import Annotated

from pydantic import Field

from expansion.case.fields import (
    Amount,
    BackupShare,
    Fraction,
    HourlyFraction,
    HourlyNumber,
    Life,
    Name,
    Number,
    Positive,
    Rate,
    Term,
    Year,
    key,
)
from expansion.case.schema.finance import Financing
from expansion.reading.validation import StrictModel


class Fuel(StrictModel):
    """A fuel that generators name."""

    price_usd_per_mmbtu: HourlyNumber = key("Delivered price.")
    co2_t_per_mmbtu: Amount = key("Tonnes of CO2 from burning it.", 0.0)
    biogenic_share: Fraction = key("The share of that CO2 which the fuel took from the air.", 0.0)


class Investment(Financing):
    """Keys that only a candidate takes."""

    capital_cost_usd_per_kw: Amount | None = key("Overnight cost. Makes the resource a candidate.", None)
    life_years: Life | None = key("Years of operation. A candidate needs it.", None)
    construction_years: Annotated[float, Field(ge=0, le=50)] = key("Each adds 4% to the capital.", 0.0)
    min_new_mw: Amount = key("Least new capacity in service, all vintages together.", 0.0)
    max_new_mw: Amount | None = key("Most new capacity in service, all vintages together.", None)
    max_build_mw_per_year: Amount | None = key(
        "Most built per year since the period before began. The first period counts its own years.", None
    )
    max_growth_per_year: Fraction | None = key("Fastest yearly growth of the capacity in service.", None)
    growth_seed_mw: Amount = key("Added to the capacity from which growth is measured.", 0.0)
    degradation_per_year: Rate = key("Share of capacity lost each year after the first.", 0.0)
    itc: Fraction = key("Investment tax credit, as a share of the capital.", 0.0)
    itc_basis_reduction: Fraction = key("Share of the ITC taken off the federal depreciation basis.", 0.5)
    ptc_usd_per_mwh: Amount = key("Production tax credit.", 0.0)
    ptc_years: Term = key("Years for which the PTC is paid.", 10)
    capture_credit_usd_per_t: Amount = key("Tax credit for captured CO2.", 0.0)
    capture_credit_years: Term = key("Years for which the capture credit is paid.", 12)


class Incumbency(StrictModel):
    """Keys that only an existing resource takes."""

    existing_mw: Amount | None = key("Capacity in place. Makes the resource an existing one.", None)
    can_retire: bool = key("Whether capacity may close to save its fixed cost.", False)
    retirement_year: Year | None = key("The first year out of service, in a case with periods.", None)


class Resource(Investment, Incumbency):
    """Keys that any generator or store takes."""

    enabled: bool = key("`false` leaves the resource out.", True)
    zone: Name | None = key("Where it stands. Optional with one zone.", None)
    technology: Name | None = key("The kind of plant, by which results are grouped.", None)
    fixed_om_usd_per_kw_year: Amount = key("Fixed operation and maintenance.", 0.0)
    variable_om_usd_per_mwh: Number = key("Variable operation and maintenance, per MWh delivered.", 0.0)
    capacity_credit: Fraction = key("Share of its MW that counts towards the planning reserve.", 0.0)
    max_reserve_share: Fraction = key("Share of its MW that it may offer as spinning reserve.", 0.0)
    tags: tuple[Name, ...] = key("Labels by which shares count a generator's output.", ())
    duty_cycle_capacity_factor: Annotated[float, Field(gt=0, le=1)] | None = key(
        "A fixed capacity factor at which LCOE is also reported, as EIA does.", None
    )


class Generator(Resource):
    """A power plant, or a class of them."""

    availability: HourlyFraction = key("Share of its MW that can run.", 1.0)
    min_output: Fraction = key("Share of its available MW that must run.", 0.0)
    max_capacity_factor: Fraction | None = key("Limit on yearly output, as a share of 8760 h × MW.", None)
    ramp_per_hour: Fraction | None = key("Largest hourly change of output, as a share of its MW.", None)
    fuel: Name | None = key("The fuel that it burns.", None)
    heat_rate_mmbtu_per_mwh: Amount | None = key("Fuel per MWh. Needed with a fuel.", None)
    capture_rate: Fraction = key("Share of its gross CO2 that is captured.", 0.0)
    co2_storage_usd_per_t: Number = key("Cost of moving and storing captured CO2.", 0.0)
    reserve_requirement: Fraction = key("Spinning reserve that each MW of its output calls for.", 0.0)
    backup: Name | None = key("A candidate generator, enabled or not, that is built along with it.", None)
    backup_share: BackupShare = key("MW of backup per MW.", 1.0)
    retrofit_of: Name | None = key("A generator whose capacity this candidate converts.", None)
    retrofit_output_share: Annotated[float, Field(gt=0, le=1)] = key("MW left of each MW converted.", 1.0)


class Storage(Resource):
    """A store of energy. Its MW and MWh are what it can deliver."""

    round_trip_efficiency: Annotated[float, Field(gt=0, le=1)] = key("MWh delivered per MWh charged.")
    duration_hours: Positive | None = key("MWh per MW. Absent: energy is sized apart from power.", None)
    capital_cost_usd_per_kwh: Amount | None = key("Overnight cost of energy capacity.", None)
    fixed_om_usd_per_kwh_year: Amount = key("Fixed O&M of energy capacity.", 0.0)
