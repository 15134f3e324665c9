"""The keys of fuels, generators and stores."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from expansion.case.fields import (
    Amount,
    BackupShare,
    Fraction,
    HourlyAmount,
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

_Efficiency = Annotated[float, Field(gt=0, le=1)]
_Row = Annotated[int, Field(ge=1, le=100_000_000)]
# Each hour adds a term to every row of the limit.
_HoursOfCommitment = Annotated[float, Field(ge=0, le=168)]

COMMITMENT_KEYS = (
    "min_stable_output",
    "start_cost_usd_per_mw",
    "start_fuel_mmbtu_per_mw",
    "min_up_hours",
    "min_down_hours",
)


class Fuel(StrictModel):
    """A fuel that generators name."""

    price_usd_per_mmbtu: HourlyNumber = key("Delivered price.")
    co2_t_per_mmbtu: Amount = key("Tonnes of CO2 from burning it.", 0.0)
    biogenic_share: Fraction = key("The share of that CO2 which the fuel took from the air.", 0.0)


class Investment(Financing):
    """Keys that only a candidate takes."""

    capital_cost_usd_per_kw: Amount | None = key("Overnight cost. Makes the resource a candidate.", None)
    life_years: Life | None = key("Years of operation. A candidate with an overnight cost needs it.", None)
    recovery_years: Life | None = key("Years over which the capital is repaid. Default: `life_years`.", None)
    construction_years: Annotated[float, Field(ge=0, le=50)] = key("Each adds 4% to the capital.", 0.0)
    construction_finance_factor: Annotated[float, Field(ge=1, le=5)] | None = key(
        "Capital per dollar of overnight cost, with interest during construction.",
        None,
        instead_of="construction_years",
    )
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

    existing_mw: Amount | None = key(
        "Capacity in place. Makes the resource an existing one.", None, by_year=False
    )
    can_retire: bool = key("Whether capacity may close to save its fixed cost.", False)
    retirement_year: Year | None = key(
        "The first year out of service, in a case with periods.", None, by_year=False
    )


class Resource(Investment, Incumbency):
    """Keys that any generator or store takes."""

    enabled: bool = key("`false` leaves the resource out.", True)
    zone: Name | None = key("Where it stands. Optional with one zone.", None)
    technology: Name | None = key("The kind of plant, by which results are grouped.", None)
    capital_cost_usd_per_kw_year: Amount | None = key(
        "Capital as a yearly charge, with finance and tax in it. Makes the resource a candidate.",
        None,
        instead_of="capital_cost_usd_per_kw",
    )
    fixed_om_usd_per_kw_year: Amount = key("Fixed operation and maintenance.", 0.0)
    variable_om_usd_per_mwh: HourlyNumber = key("Variable operation and maintenance, per MWh delivered.", 0.0)
    capacity_credit: Fraction = key("Share of its MW that counts towards the planning reserve.", 0.0)
    max_reserve_share: Fraction = key("Share of its MW that it may offer as spinning reserve.", 0.0)
    tags: tuple[Name, ...] = key("Labels by which shares and limits count it.", ())
    duty_cycle_capacity_factor: Annotated[float, Field(gt=0, le=1)] | None = key(
        "A fixed capacity factor at which LCOE is also reported, as EIA does.", None
    )


class Generator(Resource):
    """A power plant, or a class of them."""

    availability: HourlyFraction = key("Share of its MW that can run.", 1.0)
    min_output: HourlyFraction = key("Share of its available MW that must run.", 0.0)
    max_capacity_factor: Fraction | None = key("Limit on yearly output, as a share of 8760 h × MW.", None)
    ramp_per_hour: Amount | None = key("Largest change of output in an hour, as a share of its MW.", None)
    ramp_down_per_hour: Amount | None = key("The same for a fall. Default: `ramp_per_hour`.", None)
    min_stable_output: Fraction = key("Least output, as a share of the MW that are online.", 0.0)
    start_cost_usd_per_mw: Amount = key("Cost of bringing one MW online, without its fuel.", 0.0)
    start_fuel_mmbtu_per_mw: Amount = key("Fuel burnt to bring one MW online.", 0.0)
    min_up_hours: _HoursOfCommitment = key("Least time online after a start.", 0.0)
    min_down_hours: _HoursOfCommitment = key("Least time offline after a stop.", 0.0)
    fuel: Name | None = key("The fuel that it burns.", None)
    heat_rate_mmbtu_per_mwh: Amount | None = key("Fuel per MWh. Needed with a fuel.", None)
    efficiency: _Efficiency | None = key(
        "MWh of power per MWh of fuel, in place of a heat rate.", None, instead_of="heat_rate_mmbtu_per_mwh"
    )
    capture_rate: Fraction = key("Share of its gross CO2 that is captured.", 0.0)
    co2_storage_usd_per_t: Number = key("Cost of moving and storing captured CO2.", 0.0)
    reserve_requirement: Fraction = key("Spinning reserve that each MW of its output calls for.", 0.0)
    backup: Name | None = key("A candidate generator, enabled or not, that is built along with it.", None)
    backup_share: BackupShare = key("MW of backup per MW.", 1.0)
    retrofit_of: Name | None = key("A generator whose capacity this candidate converts.", None)
    retrofit_output_share: Annotated[float, Field(gt=0, le=1)] = key("MW left of each MW converted.", 1.0)


class Storage(Resource):
    """A store of energy. Its MW and MWh are what it can deliver."""

    round_trip_efficiency: _Efficiency = key("MWh delivered per MWh charged. Not needed if it cannot charge.")
    duration_hours: Positive | None = key("MWh per MW. Absent: energy is sized apart from power.", None)
    min_duration_hours: Amount = key("Least MWh per MW, where energy is sized apart.", 0.0)
    max_duration_hours: Positive | None = key("Most MWh per MW, where energy is sized apart.", None)
    capital_cost_usd_per_kwh: Amount | None = key("Overnight cost of energy capacity.", None)
    capital_cost_usd_per_kwh_year: Amount | None = key(
        "Capital of energy capacity as a yearly charge.", None, instead_of="capital_cost_usd_per_kwh"
    )
    fixed_om_usd_per_kwh_year: Amount = key("Fixed O&M of energy capacity.", 0.0)
    availability: HourlyFraction = key("Share of its MW that can discharge.", 1.0)
    charge_mw_per_mw: HourlyAmount = key("MW that can charge, per MW. A reservoir without pumps has 0.", 1.0)
    charge_capital_cost_usd_per_kw: Amount | None = key(
        "Overnight cost of charging capacity, which is then sized apart.", None, instead_of="charge_mw_per_mw"
    )
    charge_fixed_om_usd_per_kw_year: Amount = key("Fixed O&M of charging capacity that is sized apart.", 0.0)
    charge_cost_usd_per_mwh: HourlyNumber = key("Cost of each MWh charged, besides its price.", 0.0)
    standing_loss_per_hour: Rate = key("Share of the level that is lost in an hour.", 0.0)
    holding_cost_usd_per_mwh_hour: HourlyNumber = key("Cost of keeping one MWh in store for an hour.", 0.0)
    min_level: HourlyFraction = key("Least level, as a share of its MWh.", 0.0)
    max_level: HourlyFraction = key("Highest level, as a share of its MWh.", 1.0)
    inflow_mw: HourlyAmount = key("Natural inflow, as the power that it could deliver.", 0.0)
    spill_cost_usd_per_mwh: HourlyNumber = key("Cost of inflow that is spilled.", 0.0)
    min_release_mw: HourlyAmount = key("Least discharge and spill together.", 0.0)
    initial_level_mwh: Amount | None = key(
        "The level at the start. Absent: the level ends where it began.", None
    )
    set_levels_mwh: tuple[tuple[_Row, Amount], ...] = key(
        "Pairs `[row, MWh]`: the level at the end of a row of the series, the first row being 1.", ()
    )

    @model_validator(mode="before")
    @classmethod
    def _lossless_without_charging(cls, keys: Any) -> Any:
        cannot_charge = isinstance(keys, dict) and keys.get("charge_mw_per_mw") == 0
        return {"round_trip_efficiency": 1.0} | keys if cannot_charge else keys
