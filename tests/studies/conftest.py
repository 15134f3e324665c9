import numpy as np
import pandas as pd
import pytest

# 100 MW of steady load: 20 from free hydro, and 80 from coal at 20 $/MWh and 1 t/MWh or nuclear at 50 $/MWh.
STEADY = """
finance.cost_of_capital = 0
zones.town.load = 100
fuels.coal = { price_usd_per_mmbtu = 2, co2_t_per_mmbtu = 0.1 }
generators.hydro.existing_mw = 20
generators.coal = { existing_mw = 150, fuel = "coal", heat_rate_mmbtu_per_mwh = 10 }
generators.nuclear = { capital_cost_usd_per_kw = 4380, life_years = 10 }

[scenarios]
low_tax.policy.carbon_price_usd_per_t = 10
high_tax = { description = "=1+1", policy.carbon_price_usd_per_t = 40 }
cap.policy.co2_cap_t = 350400
credit.generators.nuclear.ptc_usd_per_mwh = 40
"""

WINDY = """
timeseries = "hourly.csv"
time.representative_days = 3
finance.cost_of_capital = 0.06
zones.town.load = "load"
fuels.gas = { price_usd_per_mmbtu = 4, co2_t_per_mmbtu = 0.053 }
generators.gas = { capital_cost_usd_per_kw = 900, life_years = 30, fuel = "gas", heat_rate_mmbtu_per_mwh = 7 }
generators.wind = { capital_cost_usd_per_kw = 2000, life_years = 30, availability = "wind" }
storage.battery = { capital_cost_usd_per_kw = 500, life_years = 15, round_trip_efficiency = 0.9, duration_hours = 4 }

[scenarios]
tax.policy.carbon_price_usd_per_t = 100
other_load.zones.town.load = "other_load"
more_days.time.representative_days = 5
every_hour.time.representative_days = "all"
"""  # noqa: E501


def write_case(folder, text):
    folder.mkdir()
    (folder / "case.toml").write_text(text, encoding="utf-8")
    return folder


@pytest.fixture
def steady(tmp_path):
    return write_case(tmp_path / "steady", STEADY)


@pytest.fixture
def windy(tmp_path):
    """Two weeks. `load` peaks on day 4, and `other_load` on day 11."""
    folder, hours = write_case(tmp_path / "windy", WINDY), np.arange(14 * 24)
    random = np.random.default_rng(1)
    load = 100 + 20 * np.sin(hours * np.pi / 12) + random.uniform(0, 10, hours.size)
    series = {
        "load": load + 15 * (hours // 24 == 4),
        "other_load": load + 15 * (hours // 24 == 11),
        "wind": np.clip(0.4 + 0.35 * np.sin(hours / 9) + random.normal(0, 0.08, hours.size), 0, 1),
    }
    pd.DataFrame(series).round(3).to_csv(folder / "hourly.csv", index=False)
    return folder


@pytest.fixture
def assert_same_tables():
    def check(study, other):
        assert study.notes == other.notes
        assert study.tables.keys() == other.tables.keys()
        for name, table in study.tables.items():
            own, others = (
                each.drop(columns="folder", errors="ignore") for each in (table, other.tables[name])
            )
            pd.testing.assert_frame_equal(own, others, check_exact=True, obj=name)

    return check
