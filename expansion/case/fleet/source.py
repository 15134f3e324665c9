"""A file of plants and the options that say how to take them from it."""

from typing import Any

from pydantic import Field, field_validator, model_validator

from expansion.case.fields import Name, key
from expansion.case.keys import ANY_NAME, fields_of, holds_names
from expansion.case.schema.spec import RESOURCE_TABLES
from expansion.errors import suggest
from expansion.reading.cells import folded
from expansion.reading.validation import StrictModel

IGNORE = "ignore"
PLANT_KEYS = {
    name: field
    for table in reversed(RESOURCE_TABLES)
    for name, field in fields_of((table, ANY_NAME)).items()
    if not holds_names((table, ANY_NAME, name))
}
COLUMNS = ("name", "resource", "kind", *PLANT_KEYS)
LABELS = ("name", "technology", "zone")
"""The keys that may be made of several columns."""


def _as_texts(values: Any) -> Any:
    listed = values if isinstance(values, list | tuple) else [values]
    return [str(value).lower() if isinstance(value, int | float) else value for value in listed]


class Condition(StrictModel):
    """What a cell must be for its row to be kept. An empty cell passes `not`, `min` and `max`."""

    among: tuple[str, ...] = key("The values to keep.", (), alias="in")
    other_than: tuple[str, ...] = key("The values to leave out.", (), alias="not")
    min: float | None = key("The least number to keep.", None)
    max: float | None = key("The largest number to keep.", None)

    @model_validator(mode="before")
    @classmethod
    def _from_values(cls, given: Any) -> Any:
        table = given if isinstance(given, dict) else {"in": given}
        if table.get("in") in ([], ()):
            raise ValueError("an empty list keeps no row")
        return {name: _as_texts(value) if name in ("in", "not") else value for name, value in table.items()}


class FleetSource(StrictModel):
    """A list of plants in its publisher's own layout. Columns that give no key are ignored."""

    file: str = Field(min_length=1, description="A CSV, TSV, xlsx or Parquet file, relative to the case.")
    sheet: str | None = key("The sheet of a workbook. By default, the one that has the columns.", None)
    where: dict[str, Condition] = key(
        "Keeps the rows in which each column has this value, or one of a list, or meets a table of `not`, "
        "`min` and `max`.",
        {},
    )
    rename: dict[str, str] = key('The key that a column gives, as `{ Capacity = "existing_mw" }`.', {})
    technologies: dict[str, Name] = key(
        'The technology that each label in the file means, or `"ignore"`.', {}
    )
    zones: dict[str, Name] = key('The zone that each label in the file means, or `"ignore"`.', {})
    group_by: tuple[str, ...] = key(
        "Joins the units that agree in these keys or columns into one plant, such as `technology`.",
        (),
    )

    @field_validator("group_by", mode="before")
    @classmethod
    def _one_name_as_list(cls, names: Any) -> Any:
        return [names] if isinstance(names, str) else names

    @field_validator("sheet", mode="before")
    @classmethod
    def _year_as_text(cls, name: Any) -> Any:
        return str(name) if type(name) is int else name

    @field_validator("rename")
    @classmethod
    def _are_keys(cls, rename: dict[str, str]) -> dict[str, str]:
        spelling = {folded(name): name for name in (*COLUMNS, IGNORE)} | {"resource": "name"}
        found: dict[str, str] = {}
        for column, target in rename.items():
            if (name := spelling.get(folded(target))) is None:
                raise ValueError(f"{target!r} is not a key of a plant. {suggest(target, COLUMNS)}")
            if name in found.values() and name not in (*LABELS, IGNORE):
                raise ValueError(f"two columns are renamed to {name!r}")
            found[column] = name
        return found

    @field_validator("technologies", "zones")
    @classmethod
    def _are_distinct(cls, mapping: dict[str, str]) -> dict[str, str]:
        first: dict[str, str] = {}
        for label, meaning in mapping.items():
            if mapping[other := first.setdefault(folded(label), label)] != meaning:
                raise ValueError(
                    f"{label!r} and {other!r} differ only in case or spacing, so they are one label"
                )
        return mapping
