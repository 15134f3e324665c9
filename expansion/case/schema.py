"""Every key of `case.toml`, as it stands in one year with its scenario applied."""

from typing import Annotated, Literal

from pydantic import Field

from expansion.case.fields import (
    Amount,
    BackupShare,
    Depreciation,
    Fraction,
    HourlyAmount,
    HourlyFraction,
    HourlyNumber,
    Life,
    Name,
    Number,
    Periods,
    Positive,
    Rate,
    Term,
    Text,
    Year,
    key,
)
from expansion.case.reading import SeriesSource
from expansion.case.reading.validation import StrictModel

FORMAT_VERSION = 1


class Time(StrictModel):
    """Which hours and years are modelled."""

    representative_days: Annotated[int, Field(ge=1, le=1_000_000)] | Literal["all"] = key(
        'How many days stand for the series, or `"all"` for every hour.', "all"
    )
    refine: bool = key("Let the full-year check correct the days, up to twice their number.", True)
    weight: Name | None = key("A column with the hours per year that each row stands for.", None)
    periods: Periods = key("The first year of each investment period, in rising order.", ())
    end_year: Year | None = key("The last year of the last period.", None)
    myopic: bool = key("Decide one period at a time, without foresight.", False)


class Financing(StrictModel):
    """The terms on which a plant is financed and taxed."""

    cost_of_capital: Rate | None = key("Real, after tax. A candidate needs one.", None)
    federal_tax_rate: Rate = key("Federal income tax rate.", 0.0)
    state_tax_rate: Rate = key("State income tax rate, deductible from federal income.", 0.0)
    federal_depreciation: Depreciation = key(
        "`bonus_100`, `macrs_5`, `macrs_7`, `macrs_15`, `macrs_20`, `declining_balance_20`, "
        "`straight_line_N`, or a list of shares from year 0.",
        "straight_line_20",
    )
    state_depreciation: Depreciation = key("As `federal_depreciation`.", "straight_line_20")


class Finance(Financing):
    """Finance and tax. Any resource may override these keys, other than `discount_rate`."""

    discount_rate: Rate | None = key("Weighs investment periods. Default: `cost_of_capital`.", None)


class Zone(StrictModel):
    """A place with one price."""

    load: HourlyAmount = key("Demand in MW.")
    load_scale: Amount = key("Multiplies the load.", 1.0)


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


class Line(StrictModel):
    """A corridor between two zones."""

    enabled: bool = key("`false` leaves the line out.", True)
    from_zone: Name = key("The zone that sends in the forward direction.", alias="from")
    to_zone: Name = key("The zone that receives in the forward direction.", alias="to")
    existing_mw: Amount = key("Limit on what is sent forward.", 0.0)
    existing_reverse_mw: Amount | None = key("Limit on what is sent back. Default: `existing_mw`.", None)
    loss_rate: Rate = key("Share of what is sent that does not arrive.", 0.0)
    reinforcement_usd_per_mw_year: Amount | None = key("Yearly cost of a new MW. Absent: none.", None)
    max_new_mw: Amount | None = key("Most reinforcement, all vintages together.", None)


class Reserves(StrictModel):
    """Each reserve applies only when its key is given."""

    planning_margin: Fraction | None = key("Credited capacity above the system's peak load.", None)
    spinning_share_of_load: Fraction | None = key(
        "Hourly spinning reserve. Any value, 0 too, also turns on `reserve_requirement`.", None
    )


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


class Spec(StrictModel):
    """These keys stand above the first `[table]`."""

    format_version: Annotated[int, Field(ge=1, le=FORMAT_VERSION)] = key(
        "The version of the case format.", FORMAT_VERSION
    )
    name: Text = key("The title of the case. Default: its folder's name.", "")
    description: Text = key("A line about the case or, in a scenario, about the scenario.", "")
    timeseries: tuple[SeriesSource, ...] = key(
        "A file or a list of them, relative to the case. An item may be a table of reading options.", ()
    )
    value_of_lost_load_usd_per_mwh: Positive = key("The cost of load that is not served.", 9000.0)
    time: Time = Time()
    finance: Finance = Finance()
    zones: dict[Name, Zone] = Field(min_length=1)
    fuels: dict[Name, Fuel] = Field(default={})
    generators: dict[Name, Generator] = Field(default={})
    storage: dict[Name, Storage] = Field(default={})
    lines: dict[Name, Line] = Field(default={})
    reserves: Reserves = Reserves()
    policy: Policy = Policy()

    def resources(self) -> list[tuple[str, str, Resource]]:
        """Table, name and keys of each enabled generator and store."""
        generators = [("generators", name, plant) for name, plant in self.generators.items()]
        stores = [("storage", name, store) for name, store in self.storage.items()]
        listed: list[tuple[str, str, Resource]] = [*generators, *stores]
        return [entry for entry in listed if entry[2].enabled]

    def generators_in_use(self) -> dict[str, Generator]:
        """The enabled generators, and those that back one up."""
        backups = {plant.backup for plant in self.generators.values() if plant.enabled}
        return {name: plant for name, plant in self.generators.items() if plant.enabled or name in backups}

    def zone_of(self, resource: Resource) -> str:
        return resource.zone or next(iter(self.zones))

    def financing_of(self, resource: Resource) -> Financing:
        """The case's terms, with those that the resource states in their place."""
        terms = {
            name: getattr(resource if name in resource.model_fields_set else self.finance, name)
            for name in Financing.model_fields
        }
        return Financing.model_construct(**terms)
