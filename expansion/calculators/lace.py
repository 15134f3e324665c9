"""LCOE or LCOS, LACE and the value-cost ratio of plants, from time slices or hours."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from expansion.arrays import Floats
from expansion.calculators import inputs
from expansion.calculators.answer import NO_OUTPUT, Answer, Heading, Record, Sheet
from expansion.calculators.inputs import Files, Finance, Investment
from expansion.calculators.measures import levelized_cells
from expansion.case.fields import Amount, Fraction, HourlyAmount, HourlyFraction, HourlyNumber
from expansion.economics import finance
from expansion.economics.lace import Appraisal, Project, Slices, appraise
from expansion.economics.price_taker import plant_output, storage_schedule
from expansion.errors import InputError
from expansion.reading import HourlySeries, StrictModel, read_toml, validate

_SHARE_KEYS = ("availability", "output", "charge", "reserve_offered")
_TAX_KEYS = (*Finance.model_fields, "itc", "itc_basis_reduction")
_YEAR_SLACK, _NOMINAL_SLACK = 0.01, 0.05
_HEADINGS = {
    "plant": Heading("$/MWh"),
    "capital_usd_per_mwh": Heading("  Capital"),
    "fixed_om_usd_per_mwh": Heading("  Fixed O&M"),
    "variable_usd_per_mwh": Heading("  Variable O&M and fuel"),
    "charging_usd_per_mwh": Heading("  Charging"),
    "lcoe_usd_per_mwh": Heading("LCOE (LCOS for storage)"),
    "energy_usd_per_mwh": Heading("  Energy"),
    "capacity_usd_per_mwh": Heading("  Capacity"),
    "spinning_reserve_usd_per_mwh": Heading("  Spinning reserve"),
    "intermittent_limit_usd_per_mwh": Heading("  Intermittent limit"),
    "lace_usd_per_mwh": Heading("LACE"),
    "credits_usd_per_mwh": Heading("Levelized credits"),
    "value_cost_ratio": Heading("Value-cost ratio", 3),
    "capacity_factor": Heading("Capacity factor", 3),
    "margin_usd_per_kw_year": Heading("Margin, $/kW-year"),
}


class _Time(StrictModel):
    weight: str | None = None


class _Market(StrictModel):
    price_usd_per_mwh: str
    reserve_price_usd_per_mwh: HourlyAmount = 0.0
    capacity_payment_usd_per_mw_year: Amount = 0.0


class _Plant(Investment):
    fixed_charge_factor: Fraction | None = None
    fuel_cost_usd_per_mwh: HourlyNumber = 0.0
    levelized_credit_usd_per_mwh: Amount = 0.0
    output: HourlyFraction | None = None
    charge: HourlyFraction | None = None
    capacity_credit: Fraction = 0.0
    reserve_requirement: Fraction = 0.0
    reserve_offered: HourlyFraction = 0.0
    limit_cost_usd_per_mw_year: Amount = 0.0


class LaceInput(StrictModel):
    name: str | None = None
    timeseries: Files
    time: _Time = _Time()
    finance: Finance = Finance()
    market: _Market
    plants: Annotated[dict[str, _Plant], Field(min_length=1)]


@dataclass(frozen=True)
class _Year:
    series: HourlySeries
    slices: Slices
    is_hourly: bool

    def of(self, value: float | str) -> Floats:
        return inputs.number_or_column(value, self.series.values, self.series.hours)


def calculate_lace(path: Path) -> Answer:
    given = validate(LaceInput, read_toml(path), path.name)
    places = {name: f"{path.name}: plants.{name}" for name in given.plants}
    warnings = [line for name, plant in given.plants.items() for line in plant.check_costs(places[name])]
    year = _read_year(given, path)
    warnings += year.series.warnings
    if year.is_hourly:
        warnings += inputs.part_year_warnings(year.series.hours, "the series")
    plants, slices = [], []
    for name, plant in given.plants.items():
        appraisal = appraise(_project(plant, given.finance, year, places[name]), year.slices)
        warnings += _nominal_warnings(appraisal, places[name])
        plants.append(_plant_record(name, plant, appraisal))
        slices += [] if year.is_hourly else _slice_records(name, year.slices, appraisal)
    return Answer(
        title=given.name or path.name,
        sheets=[Sheet("plants", "", plants, _HEADINGS, sideways=True), Sheet("slices", "", slices)],
        notes=year.series.notes,
        warnings=warnings,
        inputs=[path, *(path.parent / source.file for source in inputs.series_sources(given.timeseries))],
    )


def _read_year(given: LaceInput, path: Path) -> _Year:
    weight, market = given.time.weight, given.market
    shares = [
        (f"plants.{name}.{key}", getattr(plant, key))
        for name, plant in given.plants.items()
        for key in _SHARE_KEYS
    ]
    fuels = [(f"plants.{n}.fuel_cost_usd_per_mwh", p.fuel_cost_usd_per_mwh) for n, p in given.plants.items()]
    asked = [("time.weight", weight), *((f"market.{key}", value) for key, value in market), *shares, *fuels]
    series = inputs.read_columns(given.timeseries, asked, path.parent, hourly=weight is None)
    series = inputs.with_shares(series, shares)
    inputs.check_range(series, weight, "time.weight", 0, inputs.LEAP_YEAR_HOURS)
    hours = inputs.number_or_column(
        finance.HOURS_PER_YEAR / series.hours if weight is None else weight, series.values, series.hours
    )
    if abs(hours.sum() / finance.HOURS_PER_YEAR - 1) > _YEAR_SLACK:
        raise InputError(
            f"{path.name}: time.weight: column {weight!r} sums to {hours.sum():,.6g} hours. "
            f"The slices must make up a year of {finance.HOURS_PER_YEAR:,}."
        )
    slices = Slices(
        hours=hours,
        price_usd_per_mwh=series.values[market.price_usd_per_mwh],
        reserve_price_usd_per_mwh=inputs.number_or_column(
            market.reserve_price_usd_per_mwh, series.values, series.hours
        ),
        capacity_payment_usd_per_mw_year=market.capacity_payment_usd_per_mw_year,
    )
    return _Year(series, slices, is_hourly=weight is None)


def _project(plant: _Plant, shared_finance: Finance, year: _Year, place: str) -> Project:
    variable_cost = plant.variable_om_usd_per_mwh + year.of(plant.fuel_cost_usd_per_mwh)
    output, charge = _operation(plant, variable_cost, year, place)
    # A store that is charging can offer that power as well.
    if (output - charge + year.of(plant.reserve_offered) > 1 + 1e-9).any():
        raise InputError(f"{place}.reserve_offered: output and reserve together exceed the capacity.")
    return Project(
        **plant.fixed_costs,
        fixed_charge_factor=_fixed_charge_factor(plant, shared_finance, place),
        output=output,
        charge=charge,
        capacity_factor=plant.capacity_factor,
        variable_cost_usd_per_mwh=variable_cost,
        levelized_credit_usd_per_mwh=plant.levelized_credit_usd_per_mwh,
        capacity_credit=plant.capacity_credit,
        reserve_requirement=plant.reserve_requirement,
        reserve_offered=year.of(plant.reserve_offered),
        limit_cost_usd_per_mw_year=plant.limit_cost_usd_per_mw_year,
    )


def _operation(plant: _Plant, variable_cost: Floats, year: _Year, place: str) -> tuple[Floats, Floats]:
    """Output and charge: as stated, or else whatever earns most at the prices."""
    price, credit = year.slices.price_usd_per_mwh, plant.levelized_credit_usd_per_mwh
    if plant.output is not None:
        plant.forbid(place, "availability", "round_trip_efficiency", reason="has no effect beside `output`")
        if plant.duration_hours is not None:
            plant.require(place, "charge", reason=" for storage whose `output` is stated")
        return year.of(plant.output), year.of(plant.charge or 0.0)
    plant.forbid(place, "charge", reason="needs `output` beside it")
    if plant.round_trip_efficiency is None and plant.duration_hours is None:
        availability = year.of(1.0 if plant.availability is None else plant.availability)
        return plant_output(price, availability, variable_cost, credit), year.of(0.0)
    if not year.is_hourly:
        plant.require(place, "output", "charge", reason=" for storage on time slices, which have no order")
    plant.require(place, "round_trip_efficiency", "duration_hours", reason=" for storage")
    plant.forbid(place, "availability", "fuel_cost_usd_per_mwh", reason="does not apply to storage")
    schedule = storage_schedule(
        price,
        round_trip_efficiency=plant.round_trip_efficiency or 1.0,
        duration_hours=plant.duration_hours or 0.0,
        variable_cost=plant.variable_om_usd_per_mwh - credit,
    )
    return schedule.discharge, schedule.charge


def _fixed_charge_factor(plant: _Plant, shared_finance: Finance, place: str) -> float:
    if plant.fixed_charge_factor is not None:
        reason = "is already part of `fixed_charge_factor`. Give one or the other"
        plant.forbid(
            place,
            *_TAX_KEYS,
            "life_years",
            "construction_years",
            "construction_finance_factor",
            reason=reason,
        )
        return plant.fixed_charge_factor
    plant = plant.model_copy(update=inputs.stated(shared_finance, plant))
    plant.require(place, "cost_of_capital", "life_years", reason=" without a `fixed_charge_factor`")
    terms = {key: value for key, value in inputs.stated(plant).items() if key in _TAX_KEYS}
    return finance.annual_capital_cost(
        1.0,
        cost_of_capital=terms["cost_of_capital"],
        life_years=plant.life_years or 1,
        construction_years=plant.construction_years or 0.0,
        construction_finance_factor=plant.construction_finance_factor,
        tax_factor=finance.tax_factor(**terms),
    )


def _nominal_warnings(appraisal: Appraisal, place: str) -> list[str]:
    summed = float(appraisal.slices.dispatched_hours.sum())
    if abs(appraisal.generating_hours - summed) <= _NOMINAL_SLACK * summed:
        return []
    return [
        f"{place}.capacity_factor: it gives {appraisal.generating_hours:,.0f} hours, but the value is that "
        f"of the {summed:,.0f} hours dispatched. Leave it out to use those."
    ]


def _plant_record(name: str, plant: _Plant, appraisal: Appraisal) -> Record:
    hours, parts = appraisal.generating_hours, appraisal.cost_usd | appraisal.value_usd
    is_storage = plant.duration_hours is not None or plant.charge is not None
    record: Record = {
        "plant": name,
        "kind": "storage" if is_storage else "generator",
        "capacity_factor": hours / finance.HOURS_PER_YEAR,
        **levelized_cells(appraisal.levelized),
        "margin_usd_per_kw_year": appraisal.margin_usd / finance.KW_PER_MW,
    }
    record["lcos_usd_per_mwh"] = record["lcoe_usd_per_mwh"] if is_storage else None
    record |= {f"{part}_usd_per_mwh": usd / hours if hours > 0 else NO_OUTPUT for part, usd in parts.items()}
    record |= {f"{part}_usd_per_mw_year": usd for part, usd in parts.items()}
    return record if is_storage else record | {"charging_usd_per_mwh": None}


def _slice_records(name: str, slices: Slices, appraisal: Appraisal) -> list[Record]:
    columns = {"hours": slices.hours, **asdict(appraisal.slices)}
    keys = [key.replace("_usd", "_usd_per_mw_year") for key in columns]
    return [
        {"plant": name, "slice": number, **dict(zip(keys, row, strict=True))}
        for number, row in enumerate(np.column_stack(list(columns.values())).tolist(), 1)
    ]
