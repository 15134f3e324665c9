"""Cases small enough to work by hand, for the tests of solving and saving."""

import numpy as np

from tests.random_cases import Draft

HOURS = np.arange(24)


def plant(usd_per_mw_year, usd_per_mwh=0.0, **keys):
    """With a life of one year and no interest, the capital cost is the yearly cost."""
    costs = {"capital_cost_usd_per_kw": usd_per_mw_year / 1000, "variable_om_usd_per_mwh": usd_per_mwh}
    return costs | {"life_years": 1} | keys


def gas_plant(usd_per_mw_year=50_000, usd_per_mwh=30.0, **keys):
    """It emits 0.5 t/MWh."""
    return plant(usd_per_mw_year, usd_per_mwh, fuel="gas", heat_rate_mmbtu_per_mwh=10.0, **keys)


def town(load=100.0, series=None, **tables):
    """One zone, with lost load at 1,000 USD/MWh."""
    series = dict(series or {})
    if not np.isscalar(load):
        series["load"], load = np.asarray(load, float), "load"
    base = {
        "name": "town",
        "value_of_lost_load_usd_per_mwh": 1000.0,
        "finance": {"cost_of_capital": 0.0},
        "zones": {"town": {"load": load}},
        "fuels": {"gas": {"price_usd_per_mmbtu": 0.0, "co2_t_per_mmbtu": 0.05}},
        "generators": {"gas": gas_plant()},
    }
    return Draft(base | tables, series)


def weather(days, seed=0):
    """Load, wind and sun, with seasons and spells of calm."""
    dice, hours = np.random.default_rng(seed), np.arange(days * 24)
    season, daily = np.cos(2 * np.pi * hours / len(hours)), np.sin(2 * np.pi * (hours % 24 - 6) / 24)

    def spells(length):
        knots = np.arange(0, len(hours) + length, length)
        return np.interp(hours, knots, dice.uniform(-1, 1, len(knots)))

    return {
        "load": 1000 + 150 * season + 200 * daily + 120 * spells(30),
        "wind": np.clip(0.38 + 0.42 * spells(20) - 0.05 * daily, 0, 1),
        "sun": np.clip(daily, 0, 1) * (0.7 - 0.1 * season + 0.2 * spells(24)),
    }


def windy_town(days, seed=0, **tables):
    """Wind, sun, gas and a battery under a cap, on made-up weather."""
    series = weather(days, seed)
    battery = plant(45_000, round_trip_efficiency=0.85, duration_hours=4.0)
    defaults = {
        "value_of_lost_load_usd_per_mwh": 5000.0,
        "generators": {
            "gas": gas_plant(90_000),
            "wind": plant(130_000, availability="wind"),
            "solar": plant(80_000, availability="sun"),
        },
        "storage": {"battery": battery},
        "policy": {"co2_cap_t": 600_000.0},
    }
    return town(series["load"], series, **defaults | tables)
