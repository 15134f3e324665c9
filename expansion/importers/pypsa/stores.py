"""Storage units and stores. A case counts a store's level and inflow as what they can deliver."""

import math
from typing import Any

import numpy as np

from expansion.arrays import Floats
from expansion.economics.finance import KW_PER_MW
from expansion.importers.pypsa.draft import Draft, tidy, unless
from expansion.importers.pypsa.network import Component, Network
from expansion.importers.pypsa.sizing import Size, headroom, size_of


def add_storage_units(network: Network, draft: Draft) -> None:
    for unit in network.active("StorageUnit"):
        discharge, charge = _at_least_0(unit, "p_max_pu"), -unit.hourly("p_min_pu")
        if charge.min() < 0:
            unit.refuse("p_min_pu", "it is above 0, so the network is infeasible")
        largest, delivered = headroom(unit, "p_max_pu", discharge), unit.constant("efficiency_dispatch")
        if not delivered > 0:
            unit.refuse("efficiency_dispatch", "a case needs it above 0")
            delivered = 1.0
        unit.pass_over("efficiency_store")
        round_trip = delivered * unit.constant("efficiency_store") if charge.any() else None
        if round_trip is not None and not 0 < round_trip <= 1:
            unit.refuse("efficiency_store", "times efficiency_dispatch, it must be above 0 and at most 1")
        hours, inflow = float(unit["max_hours"]), _at_least_0(unit, "inflow")
        if not 0 <= hours < math.inf:
            unit.refuse("max_hours", "a case needs a finite number of at least 0")
            hours = 1.0
        spill_cost = unit.hourly("spill_cost") / delivered
        keys = {
            "zone": draft.zone(unit, "bus"),
            **size_of(unit).plant_keys(largest),
            "duration_hours": hours * delivered / largest or 1.0,
            "max_level": None if hours else 0.0,
            "round_trip_efficiency": round_trip,
            "availability": unless(1, discharge / largest),
            "charge_mw_per_mw": unless(1, charge / largest),
            "variable_om_usd_per_mwh": unless(0, unit.hourly("marginal_cost")),
            "inflow_mw": unless(0, inflow * delivered),
            "spill_cost_usd_per_mwh": unless(0, spill_cost) if inflow.any() else None,
            **_level_keys(unit, "state_of_charge", "cyclic_state_of_charge", delivered),
        }
        draft.add("storage", unit, keys, largest)


def add_stores(network: Network, draft: Draft) -> None:
    """A Store's power has no limit. Here it can empty in the shortest step, which is the same."""
    for store in network.active("Store"):
        least, most = _at_least_0(store, "e_min_pu"), _at_least_0(store, "e_max_pu")
        if (least > most).any():
            store.refuse("e_min_pu", "it is above e_max_pu")
        size, largest = size_of(store), headroom(store, "e_max_pu", most)
        levels, cost = _level_keys(store, "e", "e_cyclic", 1.0), store.hourly("marginal_cost")
        size_keys, mw_per_nominal = _store_size(store, size, largest, levels["initial_level_mwh"] or 0.0)
        keys = {
            "zone": draft.zone(store, "bus"),
            "round_trip_efficiency": 1.0,
            "min_level": unless(0, least / largest) if "max_level" not in size_keys else None,
            "max_level": unless(1, most / largest),
            **size_keys,
            "variable_om_usd_per_mwh": unless(0, cost),
            "charge_cost_usd_per_mwh": unless(0, -cost),
            **levels,
        }
        store.note("e_nom", "only its MWh count. Its MW in the case cost nothing, and never limit it")
        draft.add("storage", store, keys, mw_per_nominal)


def _store_size(
    store: Component, size: Size, largest: float, initial_mwh: float
) -> tuple[dict[str, Any], float]:
    """The keys, and the MW per unit of `e_nom`, or NaN if a first level calls for MW of its own."""
    step_hours = float(store.network.weights("stores").min()) or 1.0
    surely_mwh = largest * (size.least if size.given is None else size.given)
    costs = {
        "capital_cost_usd_per_kwh_year": size.capital_cost / largest / KW_PER_MW,
        "fixed_om_usd_per_kwh_year": unless(0, size.fixed_om / largest / KW_PER_MW),
    }
    if initial_mwh and not surely_mwh:
        most_mwh = largest * (size.most if size.given is None else 0.0)
        if not most_mwh:
            return {
                "existing_mw": initial_mwh / step_hours,
                "duration_hours": step_hours,
                "max_level": 0.0,
            }, math.nan
        most_mw = max(initial_mwh, most_mwh) / step_hours
        limits = (
            {"max_new_mw": most_mw, "max_duration_hours": most_mwh / most_mw} if most_mw < math.inf else {}
        )
        return costs | limits, math.nan
    hours = step_hours * (min(1.0, surely_mwh / initial_mwh) if initial_mwh else 1.0)
    keys = (
        costs | size.limit_keys(largest / hours) if size.given is None else size.plant_keys(largest / hours)
    )
    return keys | {"duration_hours": hours}, largest / hours


def _level_keys(store: Component, level: str, cyclic: str, delivered: float) -> dict[str, Any]:
    loss, initial = store.constant("standing_loss"), float(store[f"{level}_initial"])
    if not 0 <= loss < 1:
        store.refuse("standing_loss", "a case needs it from 0 to below 1")
    if not store[cyclic] and not initial >= 0:
        store.refuse(f"{level}_initial", "a case needs a level of at least 0")
    set_levels = store.hourly(f"{level}_set", may_be_empty=True) * delivered
    if (set_levels < 0).any():
        store.refuse(f"{level}_set", "a case needs a level of at least 0")
    rows = np.flatnonzero(~np.isnan(set_levels))
    return {
        "standing_loss_per_hour": unless(0, loss),
        "holding_cost_usd_per_mwh_hour": unless(0, store.hourly("marginal_cost_storage") / delivered),
        "initial_level_mwh": None if store[cyclic] else initial * delivered,
        "set_levels_mwh": [[int(row) + 1, tidy(set_levels[row])] for row in rows] or None,
    }


def _at_least_0(store: Component, attribute: str) -> Floats:
    values = store.hourly(attribute)
    if values.min() < 0:
        store.refuse(attribute, "a case needs it to be at least 0")
    return values.clip(min=0)
