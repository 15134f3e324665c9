"""Other carriers, power flow, flexible load, regional reserves and limits, for the random cases.

None can make a case infeasible: nothing here must run, and each region gets a turbine without limits.
"""

import numpy as np


def add_network(dice, tables, series, links_days=True):
    """Changes both in place. Without `links_days`, no load shifts, since that can cross midnight."""
    zones = list(tables["zones"])
    for chance, add in (
        (0.6, _add_power_flow),
        (0.25, _add_regions),
        (0.25, _add_flexible_loads),
        (0.25, _add_hydrogen),
        (0.25, _add_limit),
    ):
        if dice.rng.random() < chance:
            add(dice, tables, series, zones)
    if "planning_margin" in tables["reserves"] or "regions" in tables["reserves"]:
        tables["reserves"] |= dice.maybe(0.3, hourly_planning=True)
    if not links_days and "flexible_loads" in tables:
        del tables["flexible_loads"]["cars"]


def _add_power_flow(dice, tables, series, zones):
    if len(zones) == 3:
        tables["lines"]["ring"] = {"from": zones[1], "to": zones[2], "existing_mw": dice.between(5, 50)}
        for line in tables["lines"].values():
            line |= {"reactance_pu": dice.between(0.02, 0.3)} | dice.maybe(availability=dice.between(0.6, 1))


def _add_regions(dice, tables, series, zones):
    regions = {}
    for zone in zones[: dice.pick(1, 2)]:
        planning, spinning = {"planning_margin": dice.trend(0, 0.2)}, {"spinning_share_of_load": 0.04}
        regions[f"{zone}_region"] = {"zones": [zone]} | dice.pick(planning, spinning, planning | spinning)
        tables["generators"][f"{zone}_turbine"] = _candidate(dice, 700, 1000) | {
            "zone": zone,
            "variable_om_usd_per_mwh": dice.between(80, 120),
            "capacity_credit": 0.9,
            "max_reserve_share": 0.5,
        }
    tables["reserves"]["regions"] = regions


def _add_flexible_loads(dice, tables, series, zones):
    block = {"load_mw": dice.between(1, 10), "drop_above_usd_per_mwh": dice.trend(40, 250)}
    shift = {"share_of_load": dice.trend(0.05, 0.3), "delay_hours": dice.pick(1, 2.5, 6)}
    shift |= dice.maybe(advance_hours=3) | dice.maybe(max_mw=45) | dice.maybe(capacity_credit=0.5)
    tables["flexible_loads"] = {
        "smelter": block | {"zone": dice.pick(*zones)},
        "cars": shift | {"zone": dice.pick(*zones), "shift_cost_usd_per_mwh": dice.between(0.5, 5)},
    }


def _add_hydrogen(dice, tables, series, zones):
    series["electrolysis"] = np.round(dice.rng.uniform(0.6, 0.7, len(series["wind_cf"])), 4)
    tables["zones"]["h2"] = {
        "carrier": "hydrogen",
        "load": dice.pick(0, dice.between(5, 20)),
        "value_of_lost_load_usd_per_mwh": dice.between(150, 400),
    }
    tables["storage"]["h2_store"] = _candidate(dice, 10, 50) | {
        "zone": "h2",
        "capital_cost_usd_per_kwh": dice.between(0.5, 5),
        "round_trip_efficiency": 0.95,
    }
    electrolyser = {"from": dice.pick(*zones), "to": "h2", "efficiency": dice.pick(0.65, "electrolysis")}
    electrolyser |= {"rated_on": dice.pick("input", "output")} | dice.maybe(0.3, reverse_efficiency=0.4)
    turbine = {"from": "h2", "to": dice.pick(*zones), "efficiency": dice.trend(0.35, 0.55)}
    turbine |= {"capacity_credit": 0.9} | dice.maybe(max_reserve_share=0.3)
    old = {"existing_mw": 10, "fixed_om_usd_per_kw_year": 15, "can_retire": dice.pick(True, False)}
    tables["converters"] = {
        "electrolyser": electrolyser | _candidate(dice, 300, 900) | dice.maybe(degradation_per_year=0.01),
        "h2_turbine": turbine | dice.pick(old, _candidate(dice, 400, 900)),
    }


def _add_limit(dice, tables, series, zones):
    land = {"unit": "MW", "tag": "variable", "max": dice.trend(20, 150), "new_only": True}
    permit = {"unit": "MWh", "weights": {"ngcc": 1.0}, "max": dice.trend(5e4, 4e5)}
    target = {"unit": "MW", "weights": {"wood": 1.0, "wind": 0.5}, "min": dice.between(5, 30)}
    tables["policy"]["limits"] = {"group": dice.pick(land, permit, target)}


def _candidate(dice, low, high):
    return {
        "capital_cost_usd_per_kw": dice.trend(low, high),
        "life_years": dice.pick(12, 25),
        "fixed_om_usd_per_kw_year": dice.between(1, 10),
    }
