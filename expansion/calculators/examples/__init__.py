"""Example inputs. Their hourly series is made up, and is written when it is asked for."""

from importlib.resources import files

import numpy as np

from expansion.arrays import Floats

_FILES = {
    "lpm": ("wind.toml", "wind_years.csv", "gas_hourly.toml", "battery.toml", "hourly.csv"),
    "covariation": ("one_year.csv", "tariff.toml"),
    "lace": ("eia_wind.toml", "eia_slices.csv", "three_plants.toml", "one_year.csv"),
    "markup": ("own_plants.toml",),
}
_SERIES_FIRST_YEAR = {"hourly.csv": 2021, "one_year.csv": 2023}
_LAST_YEAR = 2023


def example_files(command: str) -> dict[str, str]:
    """The text of each file, by name. The first is the one to run."""
    return {
        name: _made_up_hours(_SERIES_FIRST_YEAR[name])
        if name in _SERIES_FIRST_YEAR
        else (files(__name__) / name).read_text("utf-8")
        for name in _FILES[command]
    }


def _made_up_hours(first_year: int) -> str:
    """A market with a summer peak, in which solar lowers the midday price a little more each year."""
    stamps = np.arange(f"{first_year}-01-01T00", f"{_LAST_YEAR + 1}-01-01T00", dtype="datetime64[h]")
    count = (stamps - np.datetime64("2021-01-01T00")).astype(float)
    hour, day = count % 24, count // 24

    def wave(position: Floats, period: float, crest: float = 0.0) -> Floats:
        return np.cos(2 * np.pi * (position - crest) / period)

    summer = wave(day, 365, crest=200)
    clear_sky = 0.85 + 0.15 * wave(day, 5.3) * wave(day, 17)
    solar = np.clip(0.8 * wave(hour, 24, crest=12) + 0.15 * summer, 0, 1) * clear_sky
    weather = wave(count, 103) + wave(count, 247)
    wind = np.clip(0.38 + 0.1 * wave(hour, 24, crest=1) - 0.06 * summer + 0.17 * weather, 0, 1)
    demand = 0.7 + 0.14 * wave(hour, 24, crest=17) + 0.1 * summer
    net_demand = demand - 0.3 * wind - (0.14 + 0.02 * day / 365) * solar
    price = -12 + 85 * net_demand + 3000 * np.maximum(net_demand - 0.7, 0) ** 2
    rows = zip(stamps.astype(str).tolist(), price.tolist(), wind.tolist(), solar.tolist(), strict=True)
    lines = (f"{stamp}:00,{usd:.2f},{wind_cf:.3f},{solar_cf:.3f}\n" for stamp, usd, wind_cf, solar_cf in rows)
    return "timestamp,price_usd_per_mwh,wind_cf,solar_cf\n" + "".join(lines)
