import pytest

from tests.model.by_hand import (
    account,
    candidate,
    existing,
    near,
    output,
    plant,
    prices,
    solve,
)

FLEET = {"cheap": existing(120, 20), "dear": existing(100, 200)}
# 100 USD/kW-year for power and 20 USD/kWh-year for energy, a quarter of which is fixed O&M.
STORE = candidate(100, round_trip_efficiency=0.8, capital_cost_usd_per_kwh=300, fixed_om_usd_per_kwh_year=5)


def evening_peak(hours):
    return {"load": [100] * (24 - hours) + [150] * hours}


def test_four_hour_battery():
    # A MW costs 180,000 and saves 4 × 365 × (200 − 20 / 0.8) = 255,500, until the dear plant stops.
    results = solve(FLEET, evening_peak(4), storage={"battery": STORE | {"duration_hours": 4}})
    battery, discharged_mwh = plant(results, "battery"), 30 * 4 * 365
    assert (battery.capacity_mw, battery.energy_capacity_mwh) == near((30, 120))
    assert (battery.generation_mwh, battery.charged_mwh) == near((discharged_mwh, discharged_mwh / 0.8))
    lcos = 180_000 / (4 * 365) + 20 / 0.8
    assert (battery.lcoe_usd_per_mwh, battery.lace_usd_per_mwh) == near((lcos, lcos))
    assert account(results, "battery") == near(
        {
            "capital": -30 * 160_000,
            "fixed_om": -30 * 20_000,
            "energy_purchases": -25 * discharged_mwh,
            "energy": lcos * discharged_mwh,
        }
    )
    assert prices(results)[:20] == near([20] * 20)
    assert sum(output(results, "battery")[:20]) == near(-150)
    assert results.storage["level_mwh"].tolist()[19:] == near([120, 90, 60, 30, 0])
    assert results.summary["simultaneous_storage_mwh"] == 0


def test_a_longer_peak_needs_more_mw_of_a_fixed_duration():
    results = solve(FLEET, evening_peak(6), storage={"battery": STORE | {"duration_hours": 4}})
    assert plant(results, "battery").capacity_mw == near(30 * 6 / 4)


def test_without_a_duration_energy_is_sized_apart():
    results = solve(FLEET, evening_peak(6), storage={"cavern": STORE})
    cavern = plant(results, "cavern")
    assert (cavern.capacity_mw, cavern.energy_capacity_mwh) == near((30, 180))
    assert cavern.lcoe_usd_per_mwh == near((30 * 100_000 + 180 * 20_000) / (180 * 365) + 25)


@pytest.mark.parametrize("duration", [{"duration_hours": 4}, {}])
def test_degradation_shrinks_both_power_and_energy(duration):
    battery = STORE | duration | {"life_years": 2, "degradation_per_year": 0.2}
    battery |= {"capital_cost_usd_per_kw": 20, "capital_cost_usd_per_kwh": 2}
    results = solve(FLEET, evening_peak(4), storage={"battery": battery})
    battery = plant(results, "battery")
    assert (battery.capacity_mw, battery.energy_capacity_mwh) == near((30 / 0.9, 120 / 0.9))


def test_charging_is_limited_to_the_mw_and_the_level_is_cyclic():
    # The only cheap hour is the last, so its energy must carry round to the first.
    store = existing(10, 3, round_trip_efficiency=0.8, duration_hours=10)
    results = solve(FLEET, {"load": [150, 50]}, storage={"store": store})
    assert output(results, "store") == near([8, -10])
    assert plant(results, "store").lcoe_usd_per_mwh == near(20 / 0.8 + 3)


def test_no_energy_moves_between_slices_of_unequal_weight():
    store = existing(10, round_trip_efficiency=1.0, duration_hours=10)
    series = {"hours": [380, 380, 4000, 4000], "load": [50, 50, 150, 50]}
    results = solve(FLEET, series, storage={"store": store})
    mw = output(results, "store")
    assert (mw[0] + mw[1], mw[2], mw[3]) == near((0, 10, -10))


def test_representative_days_carry_the_level_through_the_calendar():
    # Three days with 20 MW to spare fill the store for a day that is 30 MW short.
    cavern = candidate(10, round_trip_efficiency=0.5, capital_cost_usd_per_kwh=20)
    series = {"load": [100] * 72 + [150] * 24}
    results = solve(FLEET, series, storage={"cavern": cavern}, time={"representative_days": 2})
    assert results.summary["steps"] == 48
    assert plant(results, "cavern").energy_capacity_mwh == near(720)
    assert results.storage["level_mwh"].tolist()[23::24] == near([240, 480, 720, 0])


def test_charging_and_discharging_at_once_is_reported():
    # Paid 30 USD/MWh to run, the plant gains by whatever the store wastes: 10 MW in, 8 MW out.
    store = existing(10, round_trip_efficiency=0.8, duration_hours=4)
    results = solve({"paid": existing(200, -30)}, {"load": [100]}, storage={"store": store})
    assert prices(results) == near([-30])
    assert output(results, "store") == near([-2])
    assert plant(results, "store").simultaneous_mwh == near(8 * 8760)
    assert results.summary["simultaneous_storage_mwh"] == near(8 * 8760)
    assert any("70,080 MWh" in note for note in results.summary["notes"])


def test_a_stores_credit_is_per_mwh_discharged():
    battery = STORE | {"duration_hours": 4, "ptc_usd_per_mwh": 6, "ptc_years": 10}
    battery = plant(solve(FLEET, evening_peak(4), storage={"battery": battery}), "battery")
    assert (battery.credits_usd_per_mwh, battery.lace_usd_per_mwh) == near((3, 180_000 / 1460 + 25 - 3))
