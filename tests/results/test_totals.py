"""The bill, the yearly costs, and the views that add up or widen the tables."""

import numpy as np
import pandas as pd
import pytest

import expansion
from tests.model.by_hand import account, burning, candidate, existing, near, plant, policy, row, solve


def test_the_bill_has_all_that_load_buys():
    generators = {
        "gas": candidate(50, 30, capacity_credit=1, max_reserve_share=1),
        "green": candidate(438, tags=["green"]),
    }
    results = solve(
        generators,
        reserves={"planning_margin": 0.2},
        policy={"shares": {"rps": {"tag": "green", "min": 0.1}}},
    )
    # Gas sets the price of energy and of capacity. Green power costs 50 USD/MWh, so a certificate is 20.
    totals, capacity = results.totals.iloc[0], 120 * 50_000 / 876_000
    parts = ("energy", "capacity", "reserves", "certificates", "other")
    assert [totals[f"bill_{part}_usd_per_mwh"] for part in parts] == near([30, capacity, 0, 2, 0])
    assert results.summary["all_in_price_usd_per_mwh"] == near(32 + capacity)
    assert results.summary["load_mwh"] == near(876_000)
    assert (plant(results, "gas").capacity_value, plant(results, "green").capacity_value) == near((1, 0))


def test_lost_load_is_no_part_of_the_bill_and_is_told_as_a_share():
    results = solve({"small": existing(25, 10)})
    assert results.summary["all_in_price_usd_per_mwh"] == near(9000)
    assert "(75% of load)" in results.summary["notes"][0]
    nothing = solve({"dear": existing(100, 12_000)}).summary
    assert nothing["all_in_price_usd_per_mwh"] is None
    assert "(100% of load)" in nothing["notes"][0]


def test_a_periods_cost_leaves_out_trade_in_allowances():
    results = solve(
        {"coal": existing(100, 20, **burning(10, "coal")), "clean": existing(100, 60)},
        fuels={"coal": {"price_usd_per_mmbtu": 0, "co2_t_per_mmbtu": 0.1}},
        policy={"co2_budget_t": 5 * (876_000 + 292_000)},
        time={"periods": [2030, 2035], "end_year": 2039},
        finance={"discount_rate": 0.05},
    )
    costs = [876_000 * 20, 292_000 * 20 + 584_000 * 60]
    assert results.totals["total_cost_usd"].tolist() == near(costs)
    assert results.totals["resource_cost_usd"].tolist() == near(costs)
    assert account(results, "policy:co2_budget", period=2035) == near({"co2_budget": 292_000 * 40})


def test_a_price_that_is_not_unique_has_its_range_and_a_note():
    # The cap lets gas serve all load. A tonne less costs 40 USD, and a tonne more is not needed.
    results = solve(
        {"gas": existing(150, **burning(10)), "clean": existing(100, 50)}, policy={"co2_cap_t": 438_000}
    )
    cap = policy(results, "co2_cap")
    assert (cap.shadow_price_low, cap.shadow_price_high) == near((0, 40))
    assert "not unique for co2_cap (from 0 to 40 $/t)" in " ".join(results.summary["notes"])


@pytest.mark.parametrize(
    ("plant_keys", "store_keys", "cause"),
    [
        ({}, {"ptc_usd_per_mwh": 27.5, "ptc_years": 20}, "passes through cell earns its ptc_usd_per_mwh"),
        ({"min_output": 1}, {}, "zero or below, as through generators.old.min_output"),
    ],
)
def test_the_note_on_waste_in_a_store_names_the_cause(plant_keys, store_keys, cause):
    cell = candidate(1, round_trip_efficiency=0.8, duration_hours=1, max_new_mw=50, **store_keys)
    results = solve({"old": existing(104, 40, **plant_keys)}, storage={"cell": cell})
    assert cause in " ".join(results.summary["notes"])


@pytest.fixture(scope="module")
def two_zones(tmp_path_factory):
    """North makes 60 MW of wind in every other hour, and sends it south on a line that loses a tenth."""
    folder = tmp_path_factory.mktemp("two_zones")
    stamps = pd.date_range("2030-01-01", periods=24, freq="h")
    pd.DataFrame({"time": stamps, "breeze": np.arange(24) % 2}).to_csv(folder / "hourly.csv", index=False)
    wind = {"zone": "north", "technology": "<wind>", "availability": "breeze"}
    keys = {
        "timeseries": str(folder / "hourly.csv"),
        "finance": {"cost_of_capital": 0.0},
        "zones": {"north": {"load": 0}, "south": {"load": 100}},
        "lines": {"link": {"from": "north", "to": "south", "existing_mw": 500, "loss_rate": 0.1}},
        "generators": {
            "east": existing(20, 1, **wind),
            "west": existing(40, 4, **wind),
            "gas": existing(200, 50, zone="south"),
            "dear": candidate(900, zone="south", technology="atom"),
            "dearer": candidate(990, zone="south", technology="atom"),
        },
    }
    return expansion.solve(expansion.make_case(keys))


def test_totals_by_technology(two_zones):
    wind, atom = (row(two_zones.by_technology, technology=name) for name in ("<wind>", "atom"))
    assert (wind.capacity_mw, wind.generation_mwh) == near((60, 60 * 4380))
    assert (wind.lcoe_usd_per_mwh, wind.lace_usd_per_mwh, wind.value_cost_ratio) == near((3, 45, 15))
    assert (atom.on_trial, atom.margin_usd_per_kw_year) == ("dear", near(438 - 900))


def test_totals_by_zone(two_zones):
    north, south = two_zones.by_zone.itertuples()
    assert (north.net_imports_mwh, south.net_imports_mwh) == near((-60 * 4380, 54 * 4380))
    assert (south.load_mwh, south.generation_mwh) == near((876_000, 876_000 - 54 * 4380))
    assert south.load_weighted_price_usd_per_mwh == near(50)


def test_wide_tables_have_a_time_index(two_zones):
    output = two_zones.hourly("dispatch", by="technology")
    assert output.loc["2030-01-01 01:00"].to_dict() == near({"<wind>": 60, "gas": 46, "atom": 0})
    assert two_zones.hourly("flows")["link"].tolist() == near([0, 60] * 12)
    assert two_zones.hourly("storage").shape == (24, 0)
    with pytest.raises(expansion.InputError, match="prices"):
        two_zones.hourly("price")
    with pytest.raises(expansion.InputError, match="cannot be grouped"):
        two_zones.hourly("prices", by="technology")


def test_wide_tables_of_a_pathway_on_days_cover_every_hour():
    load = np.repeat([50.0, 90, 50], 24)
    time = {"representative_days": 2, "periods": [2030, 2035], "end_year": 2039}
    results = solve({"old": existing(100, 10)}, {"load": load}, time=time)
    assert results.hourly("dispatch").loc[2035, "old"].tolist() == near(load.tolist())
    assert results.hourly("load", period=2030)["main"].tolist() == near(load.tolist())


def test_a_notebook_shows_the_totals_with_users_text_as_text(two_zones):
    html = two_zones._repr_html_()
    assert "&lt;wind&gt;" in html
    assert "<wind>" not in html
    assert "Equilibrium holds" in html
