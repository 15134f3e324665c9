"""Filling in what a study that an earlier release saved lacks."""

from collections.abc import Callable
from contextlib import suppress

import pandas as pd

from expansion.dtypes import TEXT
from expansion.errors import ExpansionError
from expansion.results.results import Results
from expansion.studies.columns import COLUMNS
from expansion.studies.figures import figures_of

_KEYS = {"comparison": [], "periods": ["period"], "technologies": ["period", "resource"]}


def completed(
    tables: dict[str, pd.DataFrame], results_of: Callable[[str], Results]
) -> dict[str, pd.DataFrame]:
    """With today's columns, taken from the runs' own results. They stay empty for a run that is gone."""
    lacking = {
        name: [column for column in COLUMNS[name] if column not in (*tables[name], "period")]
        for name in _KEYS
        if name in tables
    }
    if not any(lacking.values()):
        return tables
    found: dict[str, list[pd.DataFrame]] = {name: [] for name in _KEYS}
    for scenario in tables["comparison"]["scenario"].dropna():
        with suppress(ExpansionError):
            run = figures_of(results_of(scenario))
            for name, rows in zip(
                _KEYS, (pd.DataFrame([run.row]), run.periods, run.technologies), strict=True
            ):
                found[name].append(rows.assign(scenario=scenario))
    whole = dict(tables)
    for name, columns in lacking.items():
        keys = [key for key in ("scenario", *_KEYS[name]) if key in tables[name]]
        if found[name]:
            whole[name] = tables[name].merge(pd.concat(found[name])[[*keys, *columns]], "left", keys)
        else:
            whole[name] = tables[name].reindex(columns=[*tables[name], *columns])
    plants = whole["technologies"]
    for column, otherwise in (("technology", plants["resource"]), ("carrier", "electricity")):
        known = plants[column].astype(TEXT).groupby(plants["resource"]).transform("first")
        plants[column] = known.fillna(otherwise)
    return whole
