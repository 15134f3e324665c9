"""Steps that are not an hour long, and rows that do not follow each other."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

from tests.model.by_hand import draft, existing, near, output, plant, solve
from tests.random_cases import drafts

FLEET = {"base": existing(100, 10), "peak": existing(100, 100)}
STORE = {"b": existing(20, duration_hours=2, round_trip_efficiency=1.0)}
# 40 of the peak's 120 MWh above the base plant come from the store.
DAILY_COST_USD = 2040 * 10 + 80 * 100


def peaky(hours):
    return np.where((hours % 24 >= 16) & (hours % 24 < 20), 130.0, 80.0)


def stamped(hours, start="2030-01-01"):
    return {"time": pd.Timestamp(start) + pd.to_timedelta(hours, "h")}


def assert_store_holds_40_mwh(results):
    assert results.total_cost_usd == near(365 * DAILY_COST_USD)
    assert plant(results, "b").margin_usd_per_kw_year == near(40 * 90 * 365 / 20_000)


@pytest.mark.parametrize("step_hours", [2, 0.5])
def test_a_weighted_rows_length_comes_from_its_stamps(step_hours):
    hours = np.arange(0, 24, step_hours)
    series = stamped(hours) | {"load": peaky(hours), "hours": np.full(len(hours), 365 * step_hours)}
    assert_store_holds_40_mwh(solve(FLEET, series, storage=STORE))


@pytest.mark.parametrize("days", ["all", 2])
@pytest.mark.parametrize(("step_hours", "is_stamped"), [(4, True), (4, False), (0.25, True)])
def test_rows_without_weights_have_the_length_of_their_stamps_or_of_the_key(step_hours, is_stamped, days):
    hours = np.arange(0, 72, step_hours)
    time = {"representative_days": days} | (
        {} if is_stamped and step_hours > 1 else {"step_hours": step_hours}
    )
    results = solve(
        FLEET, (stamped(hours) if is_stamped else {}) | {"load": peaky(hours)}, storage=STORE, time=time
    )
    assert results.summary["steps"] == (3 if days == "all" else 2) * 24 / step_hours
    assert_store_holds_40_mwh(results)


def test_rows_of_unequal_length_are_one_cycle():
    hours, lengths = np.array([0, 10, 16, 20]), np.array([10, 6, 4, 4])
    by_stamps = stamped(hours) | {"load": peaky(hours), "hours": 365 * lengths}
    assert_store_holds_40_mwh(solve(FLEET, by_stamps, storage=STORE))
    by_key = {"load": peaky(hours), "length": lengths}
    assert_store_holds_40_mwh(solve(FLEET, by_key, storage=STORE, time={"step_hours": "length"}))


@pytest.mark.parametrize(
    ("first", "second", "time", "cost_usd"),
    [
        ("2030-01-15", "2030-07-15", {}, 21.9e6),
        ("2030-01-15", "2030-07-15", {"consecutive": True}, 10.95e6),
        ("2030-01-15", "2030-01-16", {}, 10.95e6),
        ("2032-02-28", "2032-03-01", {}, 10.95e6),
    ],
)
def test_days_of_equal_weight_share_a_cycle_only_if_they_follow_each_other(first, second, time, cost_usd):
    stamps = [stamp for day in (first, second) for stamp in pd.date_range(day, periods=24, freq="h")]
    results = solve(
        {"gas": existing(100, 50), "wind": existing(200, availability="wind")},
        {"time": stamps, "wind": [1] * 24 + [0] * 24, "hours": [182.5] * 48},
        storage={"b": existing(100, duration_hours=12, round_trip_efficiency=1.0)},
        time=time,
    )
    assert results.total_cost_usd == near(cost_usd)


@pytest.mark.parametrize(("step_hours", "due_mw"), [(0.5, [0, 10, 0]), (2, [0, 40, 0]), (6, [0, 100, 0])])
def test_a_ramp_grows_with_the_step(step_hours, due_mw):
    generators = FLEET | {"base": existing(100, 10, ramp_per_hour=0.2)}
    results = solve(generators, {"load": [0, 100, 0]}, time={"step_hours": step_hours})
    assert output(results, "base") == near(due_mw)


def test_a_ramp_above_one_an_hour_limits_shorter_steps():
    generators = FLEET | {"base": existing(100, 10, ramp_per_hour=2)}
    assert output(solve(generators, {"load": [0, 100]}, time={"step_hours": 0.25}), "base") == near([0, 50])


def test_a_fall_may_have_a_ramp_of_its_own():
    generators = FLEET | {"base": existing(100, 10, ramp_per_hour=0.2, ramp_down_per_hour=0.5)}
    assert output(solve(generators, {"load": [0, 100, 100, 100, 0]}), "base") == near([0, 20, 40, 50, 0])


def test_running_costs_and_least_output_may_be_columns():
    generators = FLEET | {"peak": existing(100, "cost", min_output="least")}
    results = solve(generators, {"load": [50, 50, 50], "cost": [5, 30, 30], "least": [0, 0, 0.2]})
    assert output(results, "peak") == near([50, 0, 20])
    assert results.total_cost_usd == near((50 * 5 + 50 * 10 + 20 * 30 + 30 * 10) * 2920)


def test_a_store_on_rows_that_are_far_apart_gets_a_warning():
    series = stamped(np.array([0, 1, 2000, 5000])) | {"load": [80, 130, 80, 130], "hours": [2190] * 4}
    warnings = draft(FLEET, series, storage=STORE).load({"time.step_hours": 1}).warnings
    assert any("storage.b: 2 of 4 rows" in line for line in warnings)


@settings(max_examples=2, phases=["generate"])
@given(drafts(days=(1, 1), ramps=False, step_hours=2))
def test_a_step_of_two_hours_costs_what_two_equal_hours_do(long_steps):
    # Within a long step, nothing compounds, and the level is not seen halfway.
    for store in long_steps.tables["storage"].values():
        for key in ("standing_loss_per_hour", "holding_cost_usd_per_mwh_hour", "max_reserve_share"):
            store.pop(key, None)
    long_steps.tables.pop("flexible_loads", None)
    hourly = long_steps.copy()
    del hourly.tables["time"]["step_hours"]
    hourly.series = {name: np.repeat(values, 2) for name, values in long_steps.series.items()}
    results = long_steps.solve()
    assert results.equilibrium.holds, results.equilibrium.problems
    assert results.total_cost_usd == pytest.approx(hourly.solve().total_cost_usd, rel=1e-7)
