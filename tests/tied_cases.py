"""Cases that are made to have many optima, and other ways of writing the same case."""

import copy

import numpy as np
import pandas as pd

from tests.random_cases import random_draft

_TABLES = ("generators", "storage", "converters", "lines")
_NAMING_KEYS = ("backup", "retrofit_of")
_SIZE_KEYS = ("existing_mw", "existing_reverse_mw", "inflow_mw")
_LIMIT_KEYS = ("min_new_mw", "max_new_mw", "max_build_mw_per_year", "growth_seed_mw")
_HALVED = dict.fromkeys((*_SIZE_KEYS, *_LIMIT_KEYS), 0.5) | {"reactance_pu": 2.0}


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
    for zone in sorted({"south", "hub"} & set(tables["zones"])):
        plants[f"{zone}_wood"] = plants["wood"] | {"zone": zone}
    plants["twin"] = copy.deepcopy(plants["wood" if seed % 2 else "turbine"])
    store = {"zone": "north", "existing_mw": 20, "duration_hours": 3, "round_trip_efficiency": 0.8}
    tables["storage"] |= {"old_store": store, "long_store": store | {"duration_hours": 6}}
    tables["policy"]["shares"]["rps"] = {"tag": "green", "min": float(rng.choice([0.5, 0.8, 0.9]))}
    return draft


def differences_when_rewritten(draft, overrides, results, **options):
    """With every table in reverse order, and the name of each plant and line spelt backwards."""
    names = {name: name[::-1] for table in _TABLES for name in draft.tables.get(table, ())}
    other = draft.copy()
    for table, entries in draft.tables.items():
        if isinstance(entries, dict):
            other.tables[table] = dict(reversed(other.tables[table].items()))
        if table in _TABLES:
            other.tables[table] = {
                names[name]: keys | {key: names[keys[key]] for key in _NAMING_KEYS if key in keys}
                for name, keys in other.tables[table].items()
            }
    for limit in _weighted_limits(other):
        limit["weights"] = {names[name]: weight for name, weight in limit["weights"].items()}
    rewritten = other.solve(overrides, **options)
    resources = rewritten.resources.copy()
    resources["resource"] = resources["resource"].str.replace(r"^[^:]+", lambda m: m[0][::-1], regex=True)
    return _all_differences(results, resources, rewritten)


def differences_when_split(draft, overrides, results, seed):
    """With one plant or line as two equal halves, each of which should be the whole at half the scale."""
    choices = _splittable(draft.tables)
    table, name = choices[np.random.default_rng(seed).integers(len(choices))]
    other = draft.copy()
    half = other.tables[table][name] = dict(other.tables[table][name])
    half |= {key: half[key] * factor for key, factor in _HALVED.items() if key in half}
    other.tables[table][f"half_{name}"] = copy.deepcopy(half)
    for limit in _weighted_limits(other):
        limit["weights"] |= {f"half_{name}": limit["weights"][name]} if name in limit["weights"] else {}
    split = other.solve(overrides)
    resources = split.resources[~split.resources["resource"].str.startswith("half_")].copy()
    amounts = resources.filter(regex="(_mw|_mwh|_t)$").columns.difference(
        resources.filter(like="_per_").columns
    )
    resources.loc[resources["resource"].str.split(":").str[0] == name, amounts] *= 2
    return [(name, *found) for found in _all_differences(results, resources, split)]


def _weighted_limits(draft):
    return [limit for limit in draft.tables["policy"].get("limits", {}).values() if "weights" in limit]


def _splittable(tables):
    """Not what another plant names, what has a twin already, or what has a size that varies."""
    named = {keys.get(key) for keys in tables["generators"].values() for key in _NAMING_KEYS}
    return [
        (table, name)
        for table in _TABLES
        for name, keys in tables.get(table, {}).items()
        if name not in named
        and list(tables[table].values()).count(keys) == 1
        and not any(isinstance(keys.get(key), str | dict) for key in _HALVED)
    ]


def _all_differences(results, resources, other):
    assert other.equilibrium.holds, other.equilibrium.problems
    # A technology is guessed from the name.
    ours, theirs = (each.drop(columns="technology") for each in (results.resources, resources))
    return [
        *differences(ours, theirs, ["period", "resource", "vintage"]),
        *differences(results.policies, other.policies, ["period", "policy"]),
    ]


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
