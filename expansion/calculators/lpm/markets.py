"""One year of a market, as annual figures or as hours, and how a plant fares in it."""

from collections.abc import Mapping
from dataclasses import dataclass

from expansion.arrays import Floats, Integers
from expansion.calculators.inputs import number_or_column
from expansion.calculators.lpm.schema import MarketInput, PlantInput
from expansion.economics.price_taker import YearFigures, plant_output, storage_schedule, year_figures
from expansion.errors import InputError


@dataclass(frozen=True)
class AnnualMarket:
    """The capacity factor and Γ are given."""

    place: str
    figures: MarketInput

    def operate(self, plant: PlantInput, credit_usd_per_mwh: float) -> YearFigures:
        figures = self.figures
        if plant.round_trip_efficiency is not None:
            raise InputError(f"{self.place}: storage needs hourly prices, not annual figures.")
        if (plant.capacity_factor is None) == (figures.capacity_factor is None):
            raise InputError(
                f"{self.place}: give capacity_factor once: for the plant, which keeps it for life, "
                "or for each year."
            )
        price = float(figures.price_usd_per_mwh or 0.0)
        return YearFigures(
            capacity_factor=plant.capacity_factor or figures.capacity_factor or 0.0,
            mean_price_usd_per_mwh=price,
            captured_price_usd_per_mwh=price * (figures.covariation or 0.0),
            variable_cost_usd_per_mwh=plant.variable_om_usd_per_mwh
            + float(figures.fuel_cost_usd_per_mwh or 0),
        )


@dataclass(frozen=True)
class Hours:
    """The hours of one year, or the 288 month-by-hour cells that stand for them."""

    count: int
    columns: Mapping[str, Floats]
    peak_share: Floats | None
    month_and_hour: tuple[Integers, Integers] | None = None
    cycle_hours: int | None = None

    def of(self, value: float | str) -> Floats:
        return number_or_column(value, self.columns, self.count)


@dataclass(frozen=True)
class HourlyMarket:
    """The plant is dispatched, so its capacity factor and Γ are results."""

    place: str
    hours: Hours
    energy_price: Floats
    premium: Floats
    fuel_cost: Floats

    def operate(self, plant: PlantInput, credit_usd_per_mwh: float) -> YearFigures:
        price, cost = self.energy_price + self.premium, self.fuel_cost + plant.variable_om_usd_per_mwh
        if plant.round_trip_efficiency is None or plant.duration_hours is None:
            availability = self.hours.of(1.0 if plant.availability is None else plant.availability)
            return year_figures(price, plant_output(price, availability, cost, credit_usd_per_mwh), cost)
        if self.fuel_cost.any():
            raise InputError(f"{self.place}.fuel_cost_usd_per_mwh: does not apply to storage.")
        schedule = storage_schedule(
            price,
            round_trip_efficiency=plant.round_trip_efficiency,
            duration_hours=plant.duration_hours,
            variable_cost=plant.variable_om_usd_per_mwh - credit_usd_per_mwh,
            cycle_hours=self.hours.cycle_hours,
        )
        return year_figures(price, schedule.discharge, cost, schedule.charge)


Market = AnnualMarket | HourlyMarket
