"""The top of `case.toml`, which holds every other table."""

from typing import Annotated

from pydantic import BaseModel, Field, model_validator

from expansion.case.fields import (
    Colour,
    Name,
    Positive,
    Text,
    key,
)
from expansion.case.read_only import ReadOnlyDict
from expansion.case.schema.finance import Finance, Financing
from expansion.case.schema.network import Converter, FlexibleLoad, Line, Zone
from expansion.case.schema.policy import Policy, Reserves
from expansion.case.schema.resources import Fuel, Generator, Resource, Storage
from expansion.case.schema.technology import shared_keys
from expansion.case.schema.time import Time
from expansion.reading import SeriesSource
from expansion.reading.validation import StrictModel

FORMAT_VERSION = 1
MMBTU_PER_MWH = 3.412142
RESOURCE_TABLES = ("generators", "storage", "converters")


class Technology(shared_keys(Generator, Storage, Converter, Line)):  # type: ignore[misc]
    """Keys that all plants with this `technology` share, unless they state their own.

    It takes any key of a generator, store, line or converter. Each plant takes those that are for its kind,
    so an existing plant passes the capital cost by.
    """

    colour: Colour | None = key('Its colour in charts, as in `"#1f77b4"`.', None)


class Spec(StrictModel):
    """These keys stand above the first `[table]`."""

    format_version: Annotated[int, Field(ge=1, le=FORMAT_VERSION)] = key(
        "The version of the case format.", FORMAT_VERSION, by_year=False
    )
    name: Text = key("The title of the case. Default: its folder's name.", "")
    description: Text = key("A line about the case or, in a scenario, about the scenario.", "")
    timeseries: tuple[SeriesSource, ...] = key(
        "A file or a list of them, relative to the case. An item may be a table of reading options.", ()
    )
    currency: Name = key('The label on all money that is shown, such as `"€"`. Nothing is converted.', "USD")
    allow_lost_load: bool = key("`false` makes a case infeasible if it cannot serve all its load.", True)
    value_of_lost_load_usd_per_mwh: Positive = key("The cost of load that is not served.", 9000.0)
    time: Time = Time()
    finance: Finance = Finance()
    zones: dict[Name, Zone] = Field(min_length=1)
    fuels: dict[Name, Fuel] = Field(default={})
    technologies: dict[Name, Technology] = Field(default={})
    generators: dict[Name, Generator] = Field(default={})
    storage: dict[Name, Storage] = Field(default={})
    converters: dict[Name, Converter] = Field(default={})
    flexible_loads: dict[Name, FlexibleLoad] = Field(default={})
    lines: dict[Name, Line] = Field(default={})
    reserves: Reserves = Reserves()
    policy: Policy = Policy()

    @model_validator(mode="after")
    def _complete(self) -> "Spec":
        for plant in self.generators.values():
            if plant.efficiency and plant.heat_rate_mmbtu_per_mwh is None:
                # Past pydantic, so that the heat rate does not count as stated.
                vars(plant)["heat_rate_mmbtu_per_mwh"] = MMBTU_PER_MWH / plant.efficiency
        _lock(self)
        return self

    def resources(self) -> list[tuple[str, str, Resource]]:
        """Table, name and keys of each enabled generator, store and converter."""
        return [
            (table, name, keys)
            for table in RESOURCE_TABLES
            for name, keys in getattr(self, table).items()
            if keys.enabled
        ]

    def generators_in_use(self) -> dict[str, Generator]:
        """The enabled generators, and those that back one up."""
        backups = {plant.backup for plant in self.generators.values() if plant.enabled}
        return {name: plant for name, plant in self.generators.items() if plant.enabled or name in backups}

    def zone_of(self, resource: Resource | FlexibleLoad) -> str:
        return resource.zone or next(iter(self.zones))

    def financing_of(self, resource: Resource) -> Financing:
        """The case's terms, with those that the resource states in their place."""
        terms = {
            name: getattr(resource if name in resource.model_fields_set else self.finance, name)
            for name in Financing.model_fields
        }
        return Financing.model_construct(**terms)


def _lock(model: BaseModel) -> None:
    """Pydantic freezes a model's keys, but not the tables among them."""
    for name, value in model:
        if isinstance(value, dict):
            vars(model)[name] = ReadOnlyDict(value)
        for inner in value.values() if isinstance(value, dict) else (value,):
            if isinstance(inner, BaseModel):
                _lock(inner)
