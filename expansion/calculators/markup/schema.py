"""Users' own technologies and regions, laid over the published ones."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from expansion.calculators.inputs import PositiveFraction, capital_warnings, stated
from expansion.calculators.published import morris
from expansion.case.fields import Amount, Fraction, Life, Name, Number, Rate
from expansion.economics.markup import Backup, Region, Technology
from expansion.errors import InputError, suggest
from expansion.reading import StrictModel, read_toml, validate

_Change = Annotated[float, Field(ge=-1, le=10)]
# What the paper assumes of every plant, so that a new one compares with the others.
_PAPER_TERMS = ("life_years", "cost_of_capital", "transmission_usd_per_mwh")


class Sensitivity(StrictModel):
    """The values tried for each parameter."""

    carbon_price_usd_per_t: tuple[Amount, ...] = (0.0, 30.0, 50.0, 100.0)
    life_years: tuple[Life, ...] = (15, 25, 40)
    capital_change: tuple[_Change, ...] = (-0.25, 0.25)
    fuel_price_change: tuple[_Change, ...] = (-0.25, 0.25)
    capacity_factor_change: tuple[_Change, ...] = (-0.1, 0.1)
    backup_share: tuple[Fraction, ...] = (0.25, 0.5, 0.75, 1.0)


class _Costs(StrictModel):
    capital_cost_usd_per_kw: Amount | None = None
    fixed_om_usd_per_kw_year: Amount | None = None
    variable_om_usd_per_mwh: Number | None = None
    capacity_factor: Fraction | None = None


class _Backup(_Costs):
    standalone_capacity_factor: PositiveFraction | None = None


class _Technology(_Costs):
    based_on: str | None = None
    life_years: Life | None = None
    cost_of_capital: Rate | None = None
    construction_years: Annotated[float, Field(ge=0, le=50)] | None = None
    extra_capital_share: Fraction | None = None
    transmission_usd_per_mwh: Amount | None = None
    fuel: Name | None = None
    heat_rate_gj_per_mwh: Annotated[float, Field(ge=0, le=100)] | None = None
    biomass_cofire_share: Fraction | None = None
    carbon_kg_per_gj: Amount | None = None
    capture_rate: Fraction | None = None
    co2_storage_usd_per_t: Number | None = None
    priced_emissions_share: Fraction | None = None
    backup: _Backup | None = None
    backup_share: Fraction | None = None


class _Region(StrictModel):
    based_on: str | None = None
    electricity_usd_per_mwh: Number | None = None
    fuel_usd_per_gj: dict[Name, Number] = Field(default={})
    capital_scalar: Amount | None = None
    carbon_price_usd_per_t: Amount | None = None


class MarkupInput(StrictModel):
    name: str | None = None
    technologies: dict[Name, _Technology] = Field(default={})
    regions: dict[Name, _Region] = Field(default={})
    sensitivity: Sensitivity = Sensitivity()


@dataclass(frozen=True)
class Catalogue:
    given: MarkupInput
    technologies: dict[str, Technology]
    regions: dict[str, Region]
    warnings: list[str]


def read_catalogue(path: Path | None) -> Catalogue:
    """A table named after a published entry changes it. Any other adds one."""
    technologies, regions = morris.technologies(), morris.regions()
    if path is None:
        return Catalogue(MarkupInput(), technologies, regions, [])
    given, warnings = validate(MarkupInput, read_toml(path), path.name), []
    if not (given.technologies or given.regions or given.sensitivity.model_fields_set):
        raise InputError(
            f"{path.name}: the file has no [technologies], [regions] or [sensitivity]. Add one, or leave the "
            "file out to get the published table. --save-example writes a file to start from."
        )
    paper_terms = {key: getattr(technologies["coal"], key) for key in _PAPER_TERMS}
    for name, region in given.regions.items():
        place = f"{path.name}: regions.{name}"
        keys = _laid_over(name, region, regions, place)
        _require(keys, place, "electricity_usd_per_mwh")
        keys.setdefault("fuel_usd_per_gj", {})
        regions[name] = Region(**keys)
        if 0 < regions[name].electricity_usd_per_mwh < 1:
            warnings.append(f"{place}.electricity_usd_per_mwh: this looks like a price per kWh.")
    fuels = {fuel for region in regions.values() for fuel in region.fuel_usd_per_gj}
    for name, technology in given.technologies.items():
        place = f"{path.name}: technologies.{name}"
        keys = paper_terms | _laid_over(name, technology, technologies, place)
        technologies[name] = _technology(keys, sorted(fuels), place)
        warnings += capital_warnings(technologies[name].capital_cost_usd_per_kw, place)
        if technology.backup_share is not None and technologies[name].backup is None:
            raise InputError(f"{place}.backup_share: this technology has no backup.")
    return Catalogue(given, technologies, regions, warnings)


def _laid_over(name: str, table: _Technology | _Region, known: dict[str, Any], place: str) -> dict[str, Any]:
    if table.based_on is not None and table.based_on not in known:
        raise InputError(
            f"{place}.based_on: unknown name {table.based_on!r}. {suggest(table.based_on, known)}"
        )
    base = known.get(table.based_on or name)
    keys = {} if base is None else asdict(base)
    for key, value in table.model_dump(exclude_unset=True, exclude={"based_on"}).items():
        keys[key] = (keys.get(key) or {}) | value if isinstance(value, dict) else value
    return keys


def _require(keys: dict[str, Any], place: str, *required: str) -> None:
    if missing := [key for key in required if not keys.get(key) and keys.get(key) != 0]:
        raise InputError(*(f"{place}.{key}: this key is required." for key in missing))


def _technology(keys: dict[str, Any], fuels: list[str], place: str) -> Technology:
    _require(keys, place, "capital_cost_usd_per_kw", "capacity_factor")
    fuel = keys.get("fuel")
    if bool(fuel) != bool(keys.get("heat_rate_gj_per_mwh")):
        raise InputError(f"{place}: give fuel and heat_rate_gj_per_mwh together.")
    if fuel and fuel not in fuels:
        raise InputError(f"{place}.fuel: no region has a price for {fuel!r}. {suggest(fuel, fuels)}")
    if keys.get("backup") is not None:
        _require(keys["backup"], f"{place}.backup", *_Backup.model_fields)
        keys = keys | {"backup": Backup(**keys["backup"])}
    return Technology(**keys)


def sensitivity_with(base: Sensitivity, options: list[str]) -> Sensitivity:
    """`base` with the values of each PARAMETER=V1,V2 option, and no other parameter if there are any."""
    if not options:
        return base
    values: dict[str, list[float]] = {}
    for option in options:
        parameter, _, listed = option.partition("=")
        try:
            values.setdefault(parameter.strip(), []).extend(float(value) for value in listed.split(","))
        except ValueError:
            raise InputError(
                f"--vary: {option!r} is not a parameter and its numbers, such as capital_change=-0.25,0.25."
            ) from None
    chosen = stated(validate(Sensitivity, values, "--vary"))
    return Sensitivity(**dict.fromkeys(Sensitivity.model_fields, ()) | chosen)
