"""Cases that are made to have many optima, and other ways of writing the same case."""

import copy

import numpy as np
import pandas as pd

from tests.random_cases import random_draft

_PLANT_TABLES = ("generators", "storage")
_SIZE_KEYS = (
    "existing_mw",
    "existing_reverse_mw",
    "min_new_mw",
    "max_new_mw",
    "max_build_mw_per_year",
    "growth_seed_mw",
    "inflow_mw",
    "min_release_mw",
    "initial_level_mwh",
)


def tied_draft(seed, days=(1, 2), pathway=False):
    """A random case with a surplus of wind and sun, plants of equal cost, twins, and loads that repeat."""
    draft, rng = random_draft(seed, days, pathway), np.random.default_rng(seed)
    tables, plants = draft.tables, draft.tables["generators"]
    for name, values in draft.series.items():
        if name.startswith("load_"):
            draft.series[name] = (values / 20).round() * 20
    green = {"zone": "north", "tags": ["green"], "fixed_om_usd_per_kw_year": 10}
    plants["old_wind"] = green | {"existing_mw": 120, "availability": "wind_cf"}
    plants["old_solar"] = green | {"existing_mw": 100, "availability": "solar_cf"}
    for name, mw in (("diesel", 20), ("more_diesel", 40)):
        plants[name] = {"zone": "north", "existing_mw": mw, "variable_om_usd_per_mwh": 90, "can_retire": True}
    plants |= {f"{zone}_wood": plants["wood"] | {"zone": zone} for zone in list(tables["zones"])[1:]}
    plants["twin"] = copy.deepcopy(plants["wood" if seed % 2 else "turbine"])
    store = {"zone": "north", "existing_mw": 20, "duration_hours": 3, "round_trip_efficiency": 0.8}
    tables["storage"] |= {"old_store": store, "long_store": store | {"duration_hours": 6}}
    tables["policy"]["shares"]["rps"] = {"tag": "green", "min": float(rng.choice([0.5, 0.8, 0.9]))}
    return draft


def reversed_and_renamed(tables):
    """Every table in reverse order, and each plant's name spelt backwards."""
    tables = {
        key: dict(reversed(value.items())) if isinstance(value, dict) else value
        for key, value in copy.deepcopy(tables).items()
    }
    for table in _PLANT_TABLES:
        tables[table] = {
            name[::-1]: keys | {key: keys[key][::-1] for key in ("backup", "retrofit_of") if key in keys}
            for name, keys in tables[table].items()
        }
    return tables


def splittable(tables):
    """A retrofit names one host, and a backup one plant, so those stay whole."""
    named = {keys.get(key) for keys in tables["generators"].values() for key in ("backup", "retrofit_of")}
    return [
        (table, name)
        for table in (*_PLANT_TABLES, "lines")
        for name, keys in tables[table].items()
        if name not in named and not any(isinstance(keys.get(key), str | dict) for key in _SIZE_KEYS)
    ]


def split(tables, table, name):
    tables = copy.deepcopy(tables)
    half = tables[table][name] = dict(tables[table][name])
    half |= {key: half[key] / 2 for key in _SIZE_KEYS if key in half}
    tables[table][f"other_{name}"] = copy.deepcopy(half)
    return tables


def differences(table, other, keys, tolerance=1e-4):
    """The cells that differ by more than the tolerance, as a share of the figure or of 1."""
    keys = [key for key in keys if key in table]
    table, other = (each.sort_values(keys).set_index(keys) for each in (table, other))
    assert table.index.equals(other.index)
    found = []
    for column in table:
        ours, theirs = table[column], other[column]
        if pd.api.types.is_float_dtype(ours):
            is_same = np.isclose(ours, theirs, rtol=tolerance, atol=tolerance, equal_nan=True)
        else:
            is_same = (ours.astype(str).fillna("") == theirs.astype(str).fillna("")).to_numpy()
        found += zip(
            ours.index[~is_same], [column] * len(ours), ours[~is_same], theirs[~is_same], strict=False
        )
    return found
