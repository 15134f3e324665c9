"""The keys of a case, as tables."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from expansion.case.case import Case
from expansion.case.schema.spec import Spec
from expansion.report.document import Column, Table
from expansion.report.units import setting, with_unit

_NOT_ASSUMPTIONS = {"format_version", "name", "description", "timeseries", "technologies"}
_TITLES = {"zones": "Zones", "storage": "Storage", "converters": "Converters", "lines": "Lines"} | {
    "flexible_loads": "Flexible loads"
}
_ALWAYS_SHOWN = "value_of_lost_load_usd_per_mwh"


def assumption_tables(case: Case) -> list[Table]:
    """A key that is left out has its default."""
    specs = list(case.specs.values())
    years = [str(year) for year in case.specs]
    system = [_system_keys(spec) for spec in specs]
    keys = list(dict.fromkeys(key for each in system for key in each))
    values = [_over_time([each.get(key) for each in system], years) for key in keys]
    tables = [Table("System, finance and policy", [Column("Key", keys), Column("Value", values)])]
    plants = [_plant_keys(spec) for spec in specs]
    for title in plants[0]:
        names = list(plants[0][title])
        columns = [Column("Name", names)]
        for key in dict.fromkeys(key for each in plants for plant in each[title].values() for key in plant):
            cells = [
                _over_time([each[title].get(name, {}).get(key) for each in plants], years) for name in names
            ]
            columns.append(Column(with_unit(key).replace("_", " "), cells, ""))
        tables.append(Table(title, columns, "An empty cell has the default.", is_folded=True))
    return tables


def _system_keys(spec: Spec) -> dict[str, Any]:
    stated = spec.model_dump(exclude={*_NOT_ASSUMPTIONS, "generators", *_TITLES}, exclude_defaults=True)
    return {_ALWAYS_SHOWN: getattr(spec, _ALWAYS_SHOWN)} | dict(_flattened(stated))


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _plant_keys(spec: Spec) -> dict[str, dict[str, dict[str, Any]]]:
    def stated(parts: Mapping[str, BaseModel]) -> dict[str, dict[str, Any]]:
        return {
            name: dict(_flattened(part.model_dump(exclude_unset=True, by_alias=True)))
            for name, part in parts.items()
        }

    generators = spec.generators_in_use()
    return {
        "Candidate generators": stated(
            {n: plant for n, plant in generators.items() if plant.existing_mw is None}
        ),
        "Existing generators": stated(
            {n: plant for n, plant in generators.items() if plant.existing_mw is not None}
        ),
    } | {
        title: stated(
            {name: part for name, part in getattr(spec, table).items() if getattr(part, "enabled", True)}
        )
        for table, title in _TITLES.items()
    }


def _over_time(values: list[Any], years: list[str]) -> str:
    if all(value == values[0] for value in values):
        return setting(values[0])
    return "\n".join(f"{year}: {setting(value) or 'none'}" for year, value in zip(years, values, strict=True))
