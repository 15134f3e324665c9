import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import expansion
from tests.random_cases import drafts
from tests.small_cases import HOURS, gas_plant, plant, town, windy_town

DAY_HOURS = 8760 / 3
"""What each of three days stands for."""


def calm_day_town(**tables):
    """A flat load. Of three days the wind blows on two, so one day scaled to the mean has it at 2/3."""
    generators = {
        "wind": plant(100_000, availability="wind"),
        "gas": {"existing_mw": 60.0, "can_retire": False},
    }
    generators["gas"] |= {"fuel": "gas", "heat_rate_mmbtu_per_mwh": 10.0, "variable_om_usd_per_mwh": 30.0}
    time = {"representative_days": 1, "refine": False}
    series = {"wind": np.repeat([1.0, 1.0, 0.0], 24)}
    return town(series=series, **{"generators": generators, "time": time} | tables)


def test_the_check_by_hand():
    # The day calls for 150 MW of wind. On the calm day gas gives 60 MW, and 40 are lost.
    summary = calm_day_town().solve().summary
    assert summary["total_cost_usd"] == pytest.approx(150 * 100_000)
    year = summary["full_year"]
    assert year["unserved_mwh"] == pytest.approx(40 * DAY_HOURS)
    assert year["emissions_t"] == pytest.approx(60 * 0.5 * DAY_HOURS)
    assert year["total_cost_usd"] == pytest.approx(15e6 + (60 * 30 + 40 * 1000) * DAY_HOURS)
    assert "understate its cost" in year["misses"][0]


def test_a_cap_is_priced_and_its_charge_left_out():
    # Wind costs 300,000 / (8760 × 2/3) = 51.4 USD/MWh against 30 for gas, so the cap binds at 10 MW of gas.
    draft = calm_day_town(policy={"co2_cap_t": 10 * 8760 * 0.5})
    draft.tables["generators"]["wind"] = plant(300_000, availability="wind")
    results = draft.solve()
    year = results.summary["full_year"]
    assert results.summary["emissions_t"] == pytest.approx(43_800)
    assert year["emissions_t"] == pytest.approx(60 * 0.5 * DAY_HOURS)
    assert year["total_cost_usd"] == pytest.approx(135 * 300_000 + (60 * 30 + 40 * 1000) * DAY_HOURS)
    assert "co2_cap comes to 87,600 t/year, against 43,800 t/year" in year["misses"]
    assert results.equilibrium.holds


def test_the_terminal_says_when_the_plan_misses(cli, tmp_path):
    run = cli("run", calm_day_town().write(tmp_path / "case"), "--out", tmp_path / "out")
    assert run.status == 0
    assert "The plan misses" in run.out
    assert "loses 116,800 MWh" in run.out


def test_must_run_output_that_the_days_hid_is_reported():
    load = np.concatenate([100 + HOURS, np.full(24, 100.0), np.full(24, 40.0)])
    coal = {"existing_mw": 100.0, "can_retire": False, "min_output": 0.5}
    draft = town(load, generators={"coal": coal, "gas": gas_plant()})
    misses = draft.solve({"time.representative_days": 1, "time.refine": False}).summary["full_year"]["misses"]
    assert "29,200 MWh of must-run output in town finds no use" in misses


@settings(max_examples=12)
@given(drafts(days=(2, 3), ramps=False) | drafts(days=(2, 2), pathway=True, ramps=False))
def test_on_every_day_the_check_gives_back_the_plan(draft):
    days = len(next(iter(draft.series.values()))) // 24
    summary = draft.solve({"time.representative_days": days}).summary
    assert summary["full_year"]["total_cost_usd"] == pytest.approx(summary["total_cost_usd"], rel=1e-6)
    assert summary["full_year"]["misses"] == []


def test_all_hours_need_no_check():
    assert town().solve().summary["full_year"] is None


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_refinement_brings_the_plan_near_the_optimum(seed):
    draft = windy_town(120, seed)
    optimum_usd = draft.solve().total_cost_usd
    plain = draft.solve({"time.representative_days": 24, "time.refine": False}).summary
    refined = draft.solve({"time.representative_days": 24}).summary
    assert plain["representative_days"] == 24
    assert 24 < refined["representative_days"] <= 48
    assert refined["full_year"]["total_cost_usd"] == pytest.approx(optimum_usd, rel=0.005)
    assert refined["full_year"]["emissions_t"] <= 1.02 * 600_000
    assert refined["equilibrium"]["holds"]


def test_texas_on_24_days_holds_on_the_real_year(shared):
    optima = pd.read_csv(shared / "cases/expected.csv").set_index("case")["total_cost_usd"]
    case = expansion.load_case(shared / "cases/texas_year", overrides={"time.representative_days": 24})
    year = expansion.solve(case).summary["full_year"]
    assert year["total_cost_usd"] == pytest.approx(optima["texas_year"], rel=0.005)
    assert year["emissions_t"] <= 1.02 * case.spec.policy.co2_cap_t
