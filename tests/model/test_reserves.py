import math

from tests.model.by_hand import (
    account,
    candidate,
    existing,
    near,
    output,
    plant,
    policy,
    prices,
    solve,
)


def test_the_planning_reserve_is_priced_by_the_cheapest_credited_mw():
    # 120 MW are due. The old plant counts for 75, and the turbine for 0.9 of the 50 that are built.
    generators = {
        "old": existing(150, 20, capacity_credit=0.5),
        "turbine": candidate(45, 80, capacity_credit=0.9),
    }
    results = solve(generators, {"load": [100, 60]}, reserves={"planning_margin": 0.2})
    turbine, reserve = plant(results, "turbine"), policy(results, "planning_reserve")
    assert (reserve.level, reserve.shadow_price) == near((0.2, 45_000 / 0.9))
    assert (turbine.status, turbine.capacity_mw, turbine.margin_usd_per_kw_year) == (
        "built",
        near(50),
        near(0),
    )
    assert math.isnan(turbine.lcoe_usd_per_mwh)
    assert plant(results, "old").lace_capacity_usd_per_mwh == near(75 * 50_000 / (80 * 8760))
    assert account(results, "load:main")["capacity"] == near(-120 * 50_000)


def test_the_peak_is_the_systems_and_zones_pay_by_their_load_in_it():
    results = solve(
        {"turbine": candidate(10, zone="north", capacity_credit=1)},
        {"north": [100, 40], "south": [10, 40]},
        zones={"north": {"load": "north"}, "south": {"load": "south", "load_scale": 2}},
        lines={"tie": {"from": "north", "to": "south", "existing_mw": 100}},
        reserves={"planning_margin": 0.5},
    )
    assert plant(results, "turbine").capacity_mw == near(1.5 * 120)
    assert sum(account(results, f"load:{zone}")["capacity"] for zone in ("north", "south")) == near(-180e4)
    assert account(results, "load:south")["capacity"] == near(-1.5 * 20 * 10_000)


def test_a_store_counts_towards_the_planning_reserve():
    store = candidate(30, round_trip_efficiency=0.8, duration_hours=4, capacity_credit=0.5)
    results = solve({"old": existing(200, 20)}, storage={"store": store}, reserves={"planning_margin": 0})
    assert plant(results, "store").capacity_mw == near(200)


SPINNERS = {
    "wind": existing(20, reserve_requirement=0.25),
    "cheap": existing(100, 20, availability=0.8, max_reserve_share=0.3),
    "dear": existing(100, 50, max_reserve_share=0.04),
}


def test_spinning_reserve_costs_the_output_that_is_held_back():
    # 10 MW for load and 5 for wind. The dear plant offers its 4, and the cheap one holds back 11 of its 80.
    results = solve(SPINNERS, {"load": [100]}, reserves={"spinning_share_of_load": 0.1})
    assert [*output(results, "cheap"), *output(results, "dear")] == near([69, 11])
    assert prices(results) == near([50])
    assert results.prices["spinning_reserve_usd_per_mwh"].item() == near(50 - 20)
    wind = plant(results, "wind")
    assert (wind.lace_spinning_reserve_usd_per_mwh, wind.lace_usd_per_mwh) == near((-7.5, 42.5))
    paid = {name: account(results, name)["spinning_reserve"] for name in ("cheap", "dear", "load:main")}
    assert paid == near({"cheap": 11 * 30 * 8760, "dear": 4 * 30 * 8760, "load:main": -10 * 30 * 8760})


def test_spinning_reserve_applies_only_if_its_key_is_given():
    assert output(solve(SPINNERS, {"load": [100]}), "cheap") == near([80])
    results = solve(SPINNERS, {"load": [100]}, reserves={"spinning_share_of_load": 0})
    assert output(results, "cheap") == near([79])


def test_a_store_offers_reserve_from_its_unused_mw_alone_if_no_hours_are_asked():
    store = existing(10, round_trip_efficiency=0.8, duration_hours=0.001, max_reserve_share=0.6)
    reserves = {"spinning_share_of_load": 0.1, "spinning_hours": 0}
    results = solve(SPINNERS, {"load": [100]}, storage={"store": store}, reserves=reserves)
    assert output(results, "cheap") == near([75])
    assert account(results, "store") == near({"spinning_reserve": 6 * 30 * 8760})


def test_the_reserve_share_is_of_nameplate_mw():
    # Each keeps 0.9 of its MW, and alone offers the 10 MW that are due.
    worn = candidate(10, 500, life_years=2, degradation_per_year=0.2, max_reserve_share=0.5)
    old, reserves = {"old": existing(200, 20)}, {"spinning_share_of_load": 0.1}
    store = worn | {"round_trip_efficiency": 0.8, "duration_hours": 1}
    for results in (
        solve(old | {"new": worn}, reserves=reserves),
        solve(old, storage={"new": store}, reserves=reserves),
    ):
        assert plant(results, "new").capacity_mw == near(20)


def test_a_stores_reserve_takes_the_place_of_discharge():
    store = existing(10, round_trip_efficiency=1.0, duration_hours=4, max_reserve_share=1.0)
    results = solve(
        {"cheap": existing(120, 20), "dear": existing(100, 200)},
        {"load": [50, 150]},
        storage={"store": store},
        reserves={"spinning_share_of_load": 0.04},
    )
    assert output(results, "store") == near([-4, 10 - 0.04 * 150])
