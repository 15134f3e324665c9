"""A case as DataFrames, and as a notebook shows it."""

from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from expansion.case.keys import keys_of
from expansion.case.schema.spec import RESOURCE_TABLES
from expansion.case.technologies import technologies_of
from expansion.economics.finance import HOURS_PER_YEAR
from expansion.errors import InputError
from expansion.wording import large

if TYPE_CHECKING:
    from expansion.case.case import Case

_KIND_OF_TABLE = {"generators": "generator", "storage": "storage", "converters": "converter"}
_MOST_ROWS = 40


def plant_table(case: "Case", year: int | None) -> pd.DataFrame:
    if year not in case.specs:
        raise InputError(f"no period starts in {year}. The periods are {list(case.spec.time.periods)}.")
    spec = case.specs[year]
    technologies = technologies_of(spec)
    rows = {
        name: {"kind": _KIND_OF_TABLE[table], "technology": technologies[name]}
        | ({"zone": spec.zone_of(keys)} if "zone" in keys_of((table, name)) else {})
        | keys.model_dump(exclude_unset=True, by_alias=True)
        for table in RESOURCE_TABLES
        for name, keys in getattr(spec, table).items()
    }
    table = pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name="name"))
    first = ["kind", "technology", "zone", "existing_mw"]
    return table.reindex(columns=[*first, *(column for column in table.columns if column not in first)])


def series_table(case: "Case") -> pd.DataFrame:
    index = (
        pd.RangeIndex(case.hours, name="hour") if case.timestamps is None else case.timestamps.rename("time")
    )
    return pd.DataFrame(dict(case.series), index=index, copy=True)


def zone_table(case: "Case") -> pd.DataFrame:
    spec, weights = case.spec, case.hourly(case.spec.time.weight or 1.0)
    existing_mw = dict.fromkeys(spec.zones, 0.0)
    for _, _, keys in spec.resources():
        existing_mw[spec.zone_of(keys)] += keys.existing_mw or 0.0
    loads_mw = [case.hourly(zone.load) * zone.load_scale for zone in spec.zones.values()]
    columns = {
        "peak MW": [load.max() for load in loads_mw],
        "GWh/year": [np.average(load, weights=weights) * HOURS_PER_YEAR / 1000 for load in loads_mw],
        "existing MW": list(existing_mw.values()),
    }
    return pd.DataFrame(columns, index=pd.Index(list(spec.zones), name="zone"))


def technology_table(case: "Case") -> pd.DataFrame:
    technologies = technologies_of(case.spec)
    rows = [
        (technologies[name], keys.existing_mw or 0.0, keys.existing_mw is not None, keys.existing_mw is None)
        for _, name, keys in case.spec.resources()
    ]
    table = pd.DataFrame(rows, columns=["technology", "existing MW", "existing plants", "candidates"])
    return table.groupby("technology", sort=False).sum()


def as_html(case: "Case") -> str:
    title = case.name if case.scenario == "base" else f"{case.name}: {case.scenario}"
    facts = {
        "Series": f"{case.hours:,} rows of {case.step_hours:g} h" if case.series else "",
        "Periods": ", ".join(map(str, case.spec.time.periods)),
        "Scenarios": ", ".join(case.scenarios),
    }
    lines = [case.spec.description, *(f"{label}: {fact}" for label, fact in facts.items() if fact)]
    lines += [f"Warning: {warning}" for warning in case.warnings]
    options: dict[str, Any] = {"float_format": large, "max_rows": _MOST_ROWS, "border": 0}
    tables = (table.to_html(**options) for table in (zone_table(case), technology_table(case)))
    text = "<br>".join(escape(line) for line in lines if line)
    # The classes keep a notebook from reading two dollar signs as a formula.
    opening = '<div class="tex2jax_ignore mathjax_ignore">'
    return f"{opening}<h4>{escape(title)}</h4><p>{text}</p>{''.join(tables)}</div>"
