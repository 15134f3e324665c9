import math

import pytest

CASE = """
timeseries = "hourly.csv"

[finance]
cost_of_capital = 0.06

[zones.north]
load = "load_mw"

[fuels.gas]
price_usd_per_mmbtu = 4
co2_t_per_mmbtu = 0.053

[generators.old_gas]
existing_mw = 60
fuel = "gas"
heat_rate_mmbtu_per_mwh = 9

[generators.ngcc]
capital_cost_usd_per_kw = 1100
life_years = 30
fuel = "gas"
heat_rate_mmbtu_per_mwh = 6.4

[generators.solar]
capital_cost_usd_per_kw = 1000
life_years = 30
availability = "solar_cf"
tags = ["renewable"]

[storage.battery]
capital_cost_usd_per_kw = 300
capital_cost_usd_per_kwh = 250
life_years = 15
round_trip_efficiency = 0.85
duration_hours = 4
"""


class Folder:
    """A valid case of one day, for a test to change."""

    def __init__(self, path):
        self.path = path
        path.mkdir()
        self.write()
        self.write_series()

    def write(self, more="", *, top="", replacing=()):
        text = CASE
        for old, new in dict(replacing).items():
            assert old in text
            text = text.replace(old, new)
        (self.path / "case.toml").write_text(f"{top}\n{text}\n{more}", encoding="utf-8")
        return self.path

    def write_series(self, **more):
        """Load is lowest at 04:00, and the sun shines from 07:00 to 18:00."""
        self.columns = {
            "load_mw": [round(100 - 20 * math.cos((hour - 4) * math.pi / 12)) for hour in range(24)],
            "solar_cf": [round(max(math.sin((hour - 6.5) * math.pi / 12), 0), 3) for hour in range(24)],
        } | more
        rows = [self.columns, *zip(*self.columns.values(), strict=False)]
        (self.path / "hourly.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "case")
