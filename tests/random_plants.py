"""Adds reservoirs, start-ups and the finer points of finance to a random case, and keeps it feasible."""

import numpy as np


def add_plant_features(dice, tables, series, links_days):
    """Without `links_days`, nothing is added that tells one day's place in the series from another's."""
    generators, stores = tables["generators"], tables["storage"]
    tables["finance"] |= dice.maybe(0.3, inflation=0.025)
    for keys in (*generators.values(), *stores.values()):
        if "life_years" in keys:
            keys |= dice.maybe(0.15, recovery_years=min(keys["life_years"], dice.pick(5, 15)))
            if "construction_years" not in keys:
                keys |= dice.maybe(0.1, construction_finance_factor=dice.between(1, 1.3))
    for name in ("ngcc", "old_gas", "turbine"):
        if name in generators and links_days:
            generators[name] |= dice.maybe(0.25, **_commitment(dice))
    if "nuclear" in generators:
        generators["nuclear"] |= dice.maybe(0.3, min_output="wind_cf", variable_om_usd_per_mwh="gas_price")
    if "battery" in stores:
        stores["battery"] |= dice.maybe(0.3, standing_loss_per_hour=0.002, charge_mw_per_mw=0.5)
    if "cavern" in stores:
        stores["cavern"] |= dice.maybe(0.3, min_duration_hours=6, max_duration_hours=dice.pick(8, 100))
        stores["cavern"] |= dice.maybe(0.3, charge_capital_cost_usd_per_kw=dice.trend(50, 400), min_level=0.1)
    if dice.rng.random() < 0.4:
        rows = len(series["wind_cf"])
        series["river_mw"] = (dice.between(2, 12) * (1.5 + np.sin(np.arange(rows) / 9))).round(4)
        stores["dam"] = _reservoir(dice, rows, links_days)


def _commitment(dice):
    return {
        "min_stable_output": dice.between(0.2, 0.7),
        "start_cost_usd_per_mw": dice.trend(10, 150),
        **dice.maybe(start_fuel_mmbtu_per_mw=2),
        **dice.maybe(min_up_hours=dice.pick(2, 6)),
        **dice.maybe(min_down_hours=dice.pick(3, 5)),
    }


def _reservoir(dice, rows, links_days):
    """It stands where a plant without limits can fill it, and its river always covers the least release."""
    existing = {"existing_mw": dice.between(10, 30), "duration_hours": 20, "fixed_om_usd_per_kw_year": 40}
    new = {"capital_cost_usd_per_kw_year": dice.trend(100, 500), "life_years": dice.pick(12, 60)}
    size = dice.pick(
        existing,
        existing | {"can_retire": True},
        new | {"duration_hours": 12},
        new | {"capital_cost_usd_per_kwh_year": dice.between(0.5, 5), "max_duration_hours": 50},
    )
    keys = {"zone": "north", "inflow_mw": "river_mw", "capacity_credit": 0.7, "tags": ["green"]} | size
    keys |= dice.maybe(min_release_mw=0.2) | dice.maybe(max_reserve_share=0.3)
    keys |= dice.maybe(0.3, standing_loss_per_hour=0.001, min_level=0.05, max_level=0.9)
    keys |= dice.maybe(0.2, spill_cost_usd_per_mwh=2, holding_cost_usd_per_mwh_hour=0.01)
    keys |= dice.maybe(0.3 if links_days else 0, initial_level_mwh=dice.between(30, 60))
    if dice.rng.random() < 0.5:
        return keys | {"charge_mw_per_mw": 0}
    keys |= dice.maybe(0.3 if links_days else 0, set_levels_mwh=[[rows, dice.between(35, 50)]])
    return keys | {"round_trip_efficiency": 0.75}
