"""Random small cases with every feature, for property tests.

`drafts()` gives a Draft, whose `tables` and `series` a test may change before `draft.load()`.
Every draft is feasible and bounded.
"""

import copy
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w
from hypothesis import strategies as st

import expansion
from tests.random_network import add_network
from tests.random_plants import add_plant_features

PERIODS = ([2030, 2035], [2030, 2033, 2041], [2030, 2040, 2045])


@dataclass
class Draft:
    tables: dict
    series: dict

    def copy(self):
        return copy.deepcopy(self)

    def write(self, folder):
        folder = Path(folder)
        folder.mkdir(parents=True, exist_ok=True)
        tables = self.tables | ({"timeseries": "hourly.csv"} if self.series else {})
        (folder / "case.toml").write_text(tomli_w.dumps(tables), encoding="utf-8")
        if self.series:
            pd.DataFrame(self.series).to_csv(folder / "hourly.csv", index=False)
        return folder

    def load(self, overrides=None):
        with tempfile.TemporaryDirectory() as folder:
            return expansion.load_case(self.write(folder), overrides=overrides)

    def solve(self, overrides=None, **options):
        return expansion.solve(self.load(overrides), **options)


def drafts(days=(1, 3), pathway=False, ramps=True, step_hours=1):
    """Hypothesis draws the seed, so that the mixes of features are even rather than drawn to its extremes.

    Without `ramps` there are no start-ups or given levels either. A day is always 24 rows of `step_hours`.
    """
    return st.integers(0, 2**32).map(lambda seed: random_draft(seed, days, pathway, ramps, step_hours))


def random_draft(seed, days=(1, 3), pathway=False, ramps=True, step_hours=1):
    dice = _Dice(seed, PERIODS[seed % len(PERIODS)] if pathway else None)
    zones = ["north", "south", "hub"][: dice.pick(1, 1, 2, 3)]
    tables = {
        "name": f"random {seed}",
        "value_of_lost_load_usd_per_mwh": dice.between(300, 9000),
        "time": {},
        "finance": {"cost_of_capital": dice.pick(0.0, dice.between(0.02, 0.1), dice.between(0.02, 0.1))}
        | dice.maybe(federal_tax_rate=0.21, state_tax_rate=0.06, state_depreciation="declining_balance_20"),
        "zones": {zone: {"load": f"load_{zone}", "load_scale": dice.trend(0.8, 1.5)} for zone in zones},
        "fuels": {
            "gas": {
                "price_usd_per_mmbtu": dice.pick(dice.trend(2, 9), "gas_price"),
                "co2_t_per_mmbtu": 0.053,
            },
            "wood": {
                "price_usd_per_mmbtu": dice.between(2, 6),
                "co2_t_per_mmbtu": 0.095,
                "biogenic_share": 0.9,
            },
        },
        "generators": _generators(dice, zones, ramps),
        "storage": _stores(dice, zones),
        "lines": {f"to_{zone}": _line(dice, zone) for zone in zones[1:]},
        "reserves": dice.maybe(planning_margin=dice.between(0, 0.3))
        | dice.maybe(spinning_share_of_load=dice.between(0, 0.05)),
        "policy": _policy(dice),
    }
    if pathway:
        tables["time"] = {"periods": dice.periods, "end_year": dice.periods[-1] + dice.pick(0, 4, 19)}
        tables["finance"] |= dice.maybe(discount_rate=dice.between(0, 0.08))
    if step_hours != 1:
        tables["time"]["step_hours"] = step_hours
    series = _series(dice, zones, 24 * int(dice.rng.integers(days[0], days[1] + 1)))
    add_plant_features(dice, tables, series, links_days=ramps)
    add_network(dice, tables, series, links_days=ramps)
    return Draft(tables, series)


class _Dice:
    def __init__(self, seed, periods):
        self.rng, self.periods = np.random.default_rng(seed), periods

    def between(self, low, high):
        return round(float(self.rng.uniform(low, high)), 4)

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def maybe(self, chance=0.4, **keys):
        return keys if self.rng.random() < chance else {}

    def over_time(self, chance=0.3, **keys):
        return self.maybe(chance, **keys) if self.periods else {}

    def trend(self, low, high):
        """A number or, in a pathway, sometimes a table by year."""
        if self.periods and self.rng.random() < 0.5:
            return {"2030": self.between(low, high), "2045": self.between(low, high)}
        return self.between(low, high)


def _series(dice, zones, hours):
    rng, hour = dice.rng, np.arange(hours)

    def daily(low, high):
        return np.repeat(rng.uniform(low, high, hours // 24), 24)

    shape = 1 + 0.25 * np.sin((hour - 10) * np.pi / 12)
    series = {f"load_{zone}": daily(60, 120) * shape + rng.uniform(0, 10, hours) for zone in zones}
    series["wind_cf"] = np.clip(daily(0.1, 0.7) + rng.normal(0, 0.15, hours), 0, 1)
    series["solar_cf"] = np.clip(np.sin((hour % 24 - 6) * np.pi / 12), 0, 1) * daily(0.4, 1)
    series["gas_price"] = daily(2, 8)
    return {name: values.round(4) for name, values in series.items()}


def _candidate(dice, zones, low, high):
    return {
        "zone": dice.pick(*zones),
        "capital_cost_usd_per_kw": dice.trend(low, high),
        "life_years": dice.pick(7, 12, 20, 30),
        "fixed_om_usd_per_kw_year": dice.between(5, 40),
        "capacity_credit": dice.between(0.1, 0.95),
        **dice.maybe(construction_years=dice.between(0, 4)),
        **dice.maybe(degradation_per_year=dice.between(0, 0.015)),
        **dice.maybe(0.2, itc=0.3, federal_depreciation="macrs_5"),
        **dice.maybe(0.2, cost_of_capital=dice.between(0.03, 0.12)),
    }


def _limits(dice):
    return dice.pick(
        dice.maybe(0.5, max_new_mw=dice.pick(0, dice.between(20, 80))),
        dice.maybe(0.4, min_new_mw=dice.between(1, 15)),
        dice.over_time(0.7, max_build_mw_per_year=dice.between(1, 10)),
        dice.over_time(0.7, max_growth_per_year=dice.between(0.02, 0.2), growth_seed_mw=dice.between(5, 20)),
    )


def _generators(dice, zones, ramps):
    def gas(low, high):
        return {"fuel": "gas", "heat_rate_mmbtu_per_mwh": dice.trend(low, high), "variable_om_usd_per_mwh": 3}

    def ramp():
        return dice.maybe(0.3 if ramps else 0, ramp_per_hour=dice.between(0.05, 0.5))

    def existing(low, high, fixed_om):
        keys = {"zone": dice.pick(*zones), "existing_mw": dice.between(low, high), "capacity_credit": 0.8}
        keys |= {"fixed_om_usd_per_kw_year": dice.between(5, fixed_om), "can_retire": dice.pick(True, False)}
        return keys | dice.over_time(retirement_year=dice.pick(2030, 2034, 2040))

    def variable(column):
        keys = {
            "availability": column,
            "tags": ["green", "variable"],
            "reserve_requirement": dice.between(0, 0.2),
        }
        return _candidate(dice, zones, 700, 1800) | keys

    capture = {"capture_rate": 0.9, "co2_storage_usd_per_t": 10}
    # The turbine and the wood plant have no limits, so that reserves and shares can always be met.
    plants = {
        "turbine": _candidate(dice, zones, 500, 900) | gas(9, 11) | {"max_reserve_share": 0.5},
        "wood": _candidate(dice, zones[:1], 2500, 5000)
        | {"fuel": "wood", "heat_rate_mmbtu_per_mwh": 13, "tags": ["green"]}
        | dice.maybe(**capture),
        "ngcc": _candidate(dice, zones, 900, 1400)
        | gas(6, 7)
        | ramp()
        | _limits(dice)
        | {"availability": 0.9},
        "wind": variable("wind_cf") | _limits(dice) | dice.maybe(0.3, ptc_usd_per_mwh=dice.trend(0, 8)),
    }
    optional = {
        "solar": variable("solar_cf") | _limits(dice),
        "wind_gas": variable("wind_cf")
        | {"backup": "turbine", "backup_share": dice.between(0.2, 1), "tags": ["green"]},
        "ccs": _candidate(dice, zones, 1500, 2500)
        | gas(7, 8)
        | capture
        | dice.maybe(capture_credit_usd_per_t=50),
        "old_gas": existing(10, 80, 120) | gas(8, 12) | ramp() | dice.maybe(max_reserve_share=0.2),
        "hydro": existing(5, 30, 60) | {"max_capacity_factor": dice.between(0.1, 0.5), "tags": ["green"]},
        "nuclear": existing(3, 20, 250)
        | {"variable_om_usd_per_mwh": 10, "min_output": 0.8, "availability": 0.9},
    }
    plants |= {name: keys for name, keys in optional.items() if dice.rng.random() < 0.5}
    host = "old_gas" if "old_gas" in plants else "ngcc"
    retrofit = _candidate(dice, [plants[host]["zone"]], 300, 1000) | gas(8, 9) | capture
    return plants | dice.maybe(0.3, retrofit=retrofit | {"retrofit_of": host, "retrofit_output_share": 0.87})


def _stores(dice, zones):
    battery = _candidate(dice, zones, 50, 300) | _limits(dice) | dice.maybe(max_reserve_share=0.3)
    battery |= {"capital_cost_usd_per_kwh": dice.trend(20, 200), "duration_hours": dice.pick(2, 4)}
    cavern = _candidate(dice, zones, 200, 900) | {"capital_cost_usd_per_kwh": dice.between(1, 30)}
    pumped = {"zone": zones[0], "existing_mw": 10, "duration_hours": 8, "can_retire": dice.pick(True, False)}
    return {
        **dice.maybe(0.6, battery=battery | {"round_trip_efficiency": 0.85, "variable_om_usd_per_mwh": 1}),
        **dice.maybe(cavern=cavern | {"round_trip_efficiency": dice.between(0.4, 0.8)}),
        **dice.maybe(0.2, pumped=pumped | {"round_trip_efficiency": 0.75, "fixed_om_usd_per_kw_year": 20}),
    }


def _line(dice, zone):
    keys = {"from": "north", "to": zone, "existing_mw": dice.pick(0, dice.between(5, 50))}
    keys |= dice.maybe(loss_rate=dice.between(0, 0.05)) | dice.maybe(existing_reverse_mw=dice.between(0, 50))
    reinforcement = {"reinforcement_usd_per_mw_year": dice.trend(5_000, 60_000)} | dice.maybe(max_new_mw=20)
    return keys | dice.maybe(0.7, **reinforcement)


def _policy(dice):
    shares = dice.maybe(rps={"tag": "green", "min": dice.trend(0.05, 0.2)})
    shares |= dice.maybe(0.3, limit={"tag": "variable", "max": dice.between(0.2, 0.5)})
    return {
        "shares": shares,
        **dice.maybe(carbon_price_usd_per_t=dice.trend(0, 60)),
        **dice.maybe(co2_cap_t=dice.trend(20_000, 200_000)),
        **dice.over_time(co2_budget_t=dice.between(5e5, 3e6)),
    }
