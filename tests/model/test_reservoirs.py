"""Unless a test says otherwise, a series of N rows repeats 8760 / N times a year."""

import numpy as np
import pytest

from tests.model.by_hand import account, candidate, existing, near, output, plant, policy, prices, rows, solve

FLEET = {"cheap": existing(100, 20), "dear": existing(100, 100)}
DAM = existing(30, duration_hours=10, charge_mw_per_mw=0)
LOW_THEN_HIGH = {"load": [60, 150]}
DAYS = {"representative_days": 2}


def levels(results):
    return results.storage["level_mwh"].tolist()


def water_values(results):
    return results.storage["value_usd_per_mwh"].tolist()


@pytest.mark.parametrize(
    ("inflow_mw", "released_mw", "value", "spill_mwh"),
    [(10, [0, 20], 100, 0), (15, [0, 30], 20, 0), (20, [10, 30], 20, 0), (35, [30, 30], 0, 5 * 8760)],
)
def test_water_goes_to_the_dearest_hours_and_is_worth_the_price_of_its_next_use(
    inflow_mw, released_mw, value, spill_mwh
):
    results = solve(FLEET, LOW_THEN_HIGH, storage={"dam": DAM | {"inflow_mw": inflow_mw}})
    assert output(results, "dam") == near(released_mw)
    assert water_values(results) == near([value] * 2)
    assert plant(results, "dam").spill_mwh == near(spill_mwh)


def test_a_full_reservoir_makes_early_water_cheap_and_a_least_level_leaves_less_room():
    # It holds 6 MWh, of which 3 must stay.
    dam = DAM | {"inflow_mw": 10, "duration_hours": 0.2, "min_level": 0.5}
    results = solve(FLEET, LOW_THEN_HIGH, storage={"dam": dam})
    assert (output(results, "dam"), levels(results)) == (near([7, 13]), near([6, 3]))
    assert water_values(results) == near([20, 100])


def test_a_least_release_is_generated_where_it_can_be_and_else_spilled():
    dam = DAM | {"inflow_mw": 10, "min_release_mw": 4, "availability": "open"}
    results = solve(FLEET, {"load": [60, 60, 150], "open": [1, 0, 1]}, storage={"dam": dam})
    assert output(results, "dam") == near([4, 0, 22])
    assert plant(results, "dam").spill_mwh == near(4 * 2920)


def test_a_standing_loss_compounds_over_the_length_of_a_step():
    # 10 MW for two hours put in 20 MWh, of which 0.9² are left for the next two.
    store = existing(10, round_trip_efficiency=1.0, duration_hours=10, standing_loss_per_hour=0.1)
    results = solve(FLEET, LOW_THEN_HIGH, storage={"store": store}, time={"step_hours": 2})
    assert output(results, "store") == near([-10, 8.1])


def test_a_given_first_level_need_not_be_restored_unless_a_later_level_is_set():
    dam = DAM | {"initial_level_mwh": 25}
    assert output(solve(FLEET, LOW_THEN_HIGH, storage={"dam": dam}), "dam") == near([0, 25])
    results = solve(FLEET, LOW_THEN_HIGH, storage={"dam": dam | {"set_levels_mwh": [[1, 20], [2, 8]]}})
    assert (output(results, "dam"), levels(results)) == (near([5, 12]), near([20, 8]))


def test_an_empty_start_stops_the_last_hours_energy_from_serving_the_first():
    store = existing(10, round_trip_efficiency=1.0, duration_hours=10, initial_level_mwh=0)
    assert output(solve(FLEET, {"load": [150, 60]}, storage={"store": store}), "store") == near([0, 0])


def test_charging_has_mw_of_its_own():
    series, store = {"load": [60, 60, 60, 150]}, {"round_trip_efficiency": 0.8}
    pumped = existing(20, duration_hours=10, charge_mw_per_mw=0.25, **store)
    assert output(solve(FLEET, series, storage={"store": pumped}), "store") == near([-5, -5, -5, 12])
    # To stop the dear plant takes 50 MW for an hour, put in as 62.5 MWh over three.
    cavern = candidate(10, capital_cost_usd_per_kwh=20, charge_capital_cost_usd_per_kw=600, **store)
    results = solve(FLEET, series, storage={"store": cavern})
    assert plant(results, "store").charge_capacity_mw == near(62.5 / 3)
    assert account(results, "store")["capital"] == near(-(50 * 10_000 + 50 * 1000 + 62.5 / 3 * 30_000))


@pytest.mark.parametrize(
    ("limit", "size"), [({"min_duration_hours": 3}, (25, 75)), ({"max_duration_hours": 0.5}, (50, 25))]
)
def test_limits_on_duration(limit, size):
    cavern = candidate(10, round_trip_efficiency=1.0, capital_cost_usd_per_kwh=20, **limit)
    store = plant(solve(FLEET, {"load": [60, 125]}, storage={"store": cavern}), "store")
    assert (store.capacity_mw, store.energy_capacity_mwh) == near(size)


def test_charging_spilling_and_holding_have_costs():
    costs = {"charge_cost_usd_per_mwh": 3, "holding_cost_usd_per_mwh_hour": 2}
    stores = {
        "store": existing(10, round_trip_efficiency=1.0, duration_hours=1, **costs),
        "dam": DAM | {"inflow_mw": 34, "spill_cost_usd_per_mwh": 5},
    }
    results = solve(FLEET, LOW_THEN_HIGH, storage=stores)
    assert account(results, "store")["variable_om"] == near(-10 * (3 + 2) * 4380)
    assert account(results, "dam")["variable_om"] == near(-4 * 5 * 8760)


def test_a_new_dam_earns_the_rent_of_its_river():
    # A MW costs 87,600 a year, or 20 USD/MWh in the dear hour. Water is worth the other 80.
    dam = {"capital_cost_usd_per_kw_year": 87.6, "duration_hours": 10, "charge_mw_per_mw": 0, "inflow_mw": 10}
    results = solve(FLEET, LOW_THEN_HIGH, storage={"dam": dam})
    dam = plant(results, "dam")
    assert (dam.capacity_mw, dam.lcoe_usd_per_mwh, dam.lpm_usd_per_mwh) == near((20, 20, 80))
    assert (dam.status, dam.rent_usd_per_kw_year) == ("at_limit", near(80 * 4.38))


def test_vintages_share_one_river():
    dam = candidate(87.6, duration_hours=10, charge_mw_per_mw=0, inflow_mw={"2030": 10, "2035": 15})
    time = {"periods": [2030, 2035], "end_year": 2039}
    dam = rows(solve(FLEET, LOW_THEN_HIGH, storage={"dam": dam}, time=time).resources, resource="dam")
    assert dam["capacity_mw"].tolist() == near([20, 20, 10])
    assert dam.groupby("period")["generation_mwh"].sum().tolist() == near([10 * 8760, 15 * 8760])


@pytest.mark.parametrize(("tags", "green_mw"), [(["green"], 15), ([], 25)])
def test_a_rivers_energy_counts_in_a_share_only_if_it_is_tagged(tags, green_mw):
    generators = {"gas": existing(200, 20), "green": existing(200, 50, tags=["green"])}
    results = solve(
        generators,
        {"load": [100]},
        storage={"dam": DAM | {"inflow_mw": 10, "tags": tags}},
        policy={"shares": {"rps": {"tag": "green", "min": 0.25}}},
    )
    assert (output(results, "green"), policy(results, "rps").shadow_price) == (near([green_mw]), near(30))


def test_on_days_a_reservoir_carries_water_from_wet_days_to_a_dry_one():
    series = {"load": [60] * 72 + [150] * 24, "river": [8] * 72 + [0] * 24}
    dam = DAM | {"inflow_mw": "river", "duration_hours": 20, "initial_level_mwh": 0}
    results = solve(FLEET, series, storage={"dam": dam}, time=DAYS)
    assert results.summary["steps"] == 48
    assert levels(results)[23::24] == near([192, 384, 576, 0])
    assert water_values(results) == near([100] * 96)


@pytest.mark.parametrize("start", [{}, {"initial_level_mwh": 600, "set_levels_mwh": [[17, 300]]}])
def test_on_days_the_level_keeps_its_equation_and_its_bounds_through_the_calendar(start):
    series = {"load": [60] * 36 + [150] * 12, "river": [20] * 36 + [0] * 12, "room": [1, 0.9] * 24}
    keys = {"duration_hours": 20, "standing_loss_per_hour": 0.01, "min_level": 0.1, "max_level": "room"}
    store = existing(30, round_trip_efficiency=1.0, inflow_mw="river", **keys, **start)
    tables = {"storage": {"dam": store}, "time": {"step_hours": 2}}
    on_days = solve(FLEET, series, **tables | {"time": DAYS | {"step_hours": 2}})
    spill = rows(on_days.quantities, quantity="spill_mw")
    released = np.bincount(spill["index"], spill["value"], 24) + output(on_days, "dam")
    gain = 2 * (series["river"] - released[on_days.timeline.calendar_steps()])
    level = np.array(levels(on_days))
    before = 0.99**2 * np.roll(level, 1)
    before[0] = start.get("initial_level_mwh", before[0])
    assert level == pytest.approx(before + gain, abs=1e-5)
    assert (level >= 60 - 1e-6).all()
    assert (level <= 600 * np.array(series["room"]) + 1e-6).all()
    every_day = solve(FLEET, series, **tables | {"time": {"step_hours": 2, "representative_days": 4}})
    assert every_day.total_cost_usd == near(solve(FLEET, series, **tables).total_cost_usd)


@pytest.mark.parametrize("time", [{}, {"representative_days": 1}])
def test_a_stores_reserve_needs_stored_energy(time):
    # 10 MW for an hour, at 15 USD/kW-year and 15 USD/kWh-year.
    store = candidate(15, capital_cost_usd_per_kwh=300, round_trip_efficiency=0.85, max_reserve_share=1)
    results = solve(
        {"gas": candidate(50, 40, max_reserve_share=0.5)},
        storage={"battery": store},
        reserves={"spinning_share_of_load": 0.1},
        time=time,
    )
    assert results.total_cost_usd == near(40.04e6 + 10 * 30_000)
    assert policy(results, "spinning_reserve").shadow_price == near(30_000 / 8760)
    assert min(levels(results)) == near(10)


def test_reserve_energy_lies_above_the_least_level_and_lasts_the_hours_asked():
    # 4 of its 20 MWh must stay, and 16 keep up 4 MW for four hours. The rest comes from backing off.
    store = existing(10, round_trip_efficiency=0.8, duration_hours=2, min_level=0.2, max_reserve_share=1)
    generators = {"cheap": existing(100, 20, max_reserve_share=1), "dear": existing(100, 100)}
    reserves = {"spinning_share_of_load": 0.1, "spinning_hours": 4}
    results = solve(generators, {"load": [100]}, storage={"store": store}, reserves=reserves)
    assert output(results, "dear") == near([6])


def test_a_credit_does_not_pay_a_store_to_charge_and_discharge_at_full_power_at_once():
    battery = candidate(100, life_years=10, duration_hours=4, round_trip_efficiency=0.85, max_new_mw=100)
    results = solve({"gas": existing(200, 40)}, storage={"battery": battery | {"ptc_usd_per_mwh": 27.5}})
    assert (results.total_cost_usd, plant(results, "battery").capacity_mw) == near((35.04e6, 0))
    assert prices(results) == near([40] * 24)
    assert any("ptc_usd_per_mwh: is paid on all that is discharged" in line for line in results.case.warnings)
