"""A fleet of 100 MW at 20 USD/MWh, which must run at half of what is online. A peaker costs 100 USD/MWh."""

import pytest

from tests.model.by_hand import (
    account,
    burning,
    candidate,
    existing,
    near,
    output,
    plant,
    prices,
    rows,
    solve,
)

PEAKER = {"peaker": existing(200, 100)}
STEAM = existing(100, 20, min_stable_output=0.5)


def steam(load, time=None, **keys):
    return solve(PEAKER | {"steam": STEAM | keys}, {"load": load}, time=time or {})


def test_a_start_is_paid_for_in_the_peak_and_its_saving_lowers_the_price_before():
    # 40 MW stay online for a load of 20. One more MW of that load keeps two online, and saves their starts.
    results = steam([20, 90], start_cost_usd_per_mw=30)
    assert prices(results) == near([20 - 2 * 30, 20 + 30])
    assert account(results, "steam")["start_up"] == near(-50 * 30 * 4380)
    fleet = plant(results, "steam")
    assert (fleet.started_mw, fleet.lcoe_usd_per_mwh) == near((50 * 4380, 20 + 50 * 30 / 110))


def test_a_start_that_costs_more_than_it_saves_is_not_made():
    assert output(steam([20, 90], start_cost_usd_per_mw=81), "steam") == near([20, 40])


def test_a_longer_step_has_fewer_starts_in_a_year_and_more_energy_for_each():
    results = steam([20, 90], {"step_hours": 3}, start_cost_usd_per_mw=81)
    assert output(results, "steam") == near([20, 90])
    assert account(results, "steam")["start_up"] == near(-50 * 81 * 1460)


def test_the_fuel_of_a_start_costs_and_emits_and_is_not_captured():
    results = steam([20, 90], start_fuel_mmbtu_per_mw=4, capture_rate=0.9, **burning(10))
    assert account(results, "steam")["start_up"] == near(-50 * 4 * 3 * 4380)
    assert plant(results, "steam").emissions_t == near((110 * 10 * 0.1 + 50 * 4) * 0.05 * 4380)


@pytest.mark.parametrize(
    ("key", "load", "hours", "step_hours", "due_mw"),
    [
        # What starts for the peak must run on, and only 20 MW can be online beside it.
        ("min_up_hours", [10, 100, 10, 10], 2, 1, [10, 40, 10, 10]),
        ("min_up_hours", [10, 100, 10, 10], 2, 2, [10, 100, 10, 10]),
        ("min_up_hours", [10, 100, 50, 10], 2, 1, [10, 100, 50, 10]),
        ("min_up_hours", [100, 50, 10, 10], 1.5, 0.5, [40, 40, 10, 10]),
        # The 80 MW that stop for the trough miss an hour on one side of it, or part of each.
        ("min_down_hours", [100, 10, 60, 100], 2, 1, [60, 10, 60, 100]),
        ("min_down_hours", [100, 10, 10, 100], 2, 1, [100, 10, 10, 100]),
    ],
)
def test_least_times_up_and_down(key, load, hours, step_hours, due_mw):
    results = steam(load, {"step_hours": step_hours}, **{key: hours})
    assert sum(output(results, "steam")) == near(sum(due_mw))


def test_only_what_is_online_offers_reserve():
    # 30 MW of reserve take 150 online, which must make 75. Wind, which is free, makes way.
    generators = {"steam": STEAM | {"existing_mw": 200, "max_reserve_share": 0.2}, "wind": existing(100)}
    results = solve(generators, {"load": [100]}, reserves={"spinning_share_of_load": 0.3})
    assert output(results, "steam") == near([75])


@pytest.mark.parametrize(
    "time", [{}, {"representative_days": 1}, {"periods": [2030, 2035], "end_year": 2039}]
)
def test_a_new_plant_recovers_its_starts(time):
    # It runs 12 hours a day: 10 USD/MWh of capital, 20 to run, and a start of 60 over those hours.
    new = candidate(43.8, 20, min_stable_output=0.5, start_cost_usd_per_mw=60)
    results = solve(PEAKER | {"new": new}, {"load": ([0] * 12 + [100] * 12) * 2}, time=time)
    built = rows(results.resources, resource="new").iloc[0]
    assert (built.capacity_mw, built.lcoe_usd_per_mwh, built.lpm_usd_per_mwh) == near((100, 35, 0))
