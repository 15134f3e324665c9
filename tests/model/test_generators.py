import pytest

from tests.model.by_hand import (
    FLAT_MWH,
    account,
    burning,
    candidate,
    existing,
    near,
    output,
    plant,
    policy,
    prices,
    solve,
)


def test_screening_curve():
    # Base load beats the peaker above 150,000 / 60 = 2,500 h, and the peaker lost load above 5.6 h.
    results = solve(
        {"base": candidate(200, 20), "peaker": candidate(50, 80)},
        {"hours": [4, 496, 3000, 5260], "load": [160, 140, 100, 60]},
    )
    assert results.resources["capacity_mw"].tolist() == near([100, 40])
    assert results.summary["unserved_mwh"] == near(20 * 4)
    base_mwh, peaker_mwh = 100 * 3500 + 60 * 5260, 40 * 500
    assert results.total_cost_usd == near(20e6 + 2e6 + 20 * base_mwh + 80 * peaker_mwh + 9000 * 80)
    # The peaker recovers 50,000 in the top 500 h. Base load earns that, 60 × 500 more, and 40 × 3,000.
    assert prices(results) == near([9000, 80 + (50_000 - 4 * 8920) / 496, 60, 20])
    base, peaker = plant(results, "base"), plant(results, "peaker")
    assert (base.lcoe_usd_per_mwh, base.lace_usd_per_mwh) == near((20e6 / base_mwh + 20,) * 2)
    assert (peaker.lcoe_usd_per_mwh, peaker.lace_usd_per_mwh) == near((180, 180))
    assert (peaker.status, peaker.lpm_usd_per_mwh, peaker.value_cost_ratio) == ("built", near(0), near(1))
    assert peaker.capacity_factor == near(500 / 8760)
    assert peaker.covariation == near(180 / ((180 * 500 + 60 * 3000 + 20 * 5260) / 8760))


def test_lost_load_is_priced_at_its_value():
    results = solve({"old": existing(70, 30)}, {"load": [100, 50]}, value_of_lost_load_usd_per_mwh=500)
    assert prices(results) == near([500, 30])
    assert results.prices["unserved_mw"].tolist() == near([30, 0])
    assert account(results, "load:main") == near(
        {"lost_load": -500 * 30 * 4380, "energy_purchases": -(500 * 70 + 30 * 50) * 4380}
    )


def test_no_more_than_a_zones_own_load_is_lost():
    zones = {"town": {"load": 10}, "city": {"load": 100}}
    lines = {"tie": {"from": "town", "to": "city", "existing_mw": 500}}
    results = solve({"old": existing(0, zone="town")}, zones=zones, lines=lines)
    assert results.prices.groupby("zone")["unserved_mw"].max().to_dict() == near({"town": 10, "city": 100})


def test_curtailment_is_left_out_of_output_and_lcoe():
    # A MW costs 40,000 and saves 60 × 4,380 × 0.2 = 52,560 in the calm hours alone.
    results = solve(
        {"wind": candidate(40, availability="wind"), "old": existing(200, 60)}, {"wind": [1.0, 0.2]}
    )
    wind = plant(results, "wind")
    assert (wind.capacity_mw, wind.generation_mwh, wind.curtailed_mwh) == near((500, FLAT_MWH, 400 * 4380))
    assert wind.lcoe_usd_per_mwh == near(500 * 40_000 / FLAT_MWH)


def test_must_run_output_is_a_share_of_what_is_available():
    coal = existing(100, 50, availability=0.8, min_output=0.5)
    results = solve({"coal": coal, "cheap": existing(200, 10)})
    assert plant(results, "coal").generation_mwh == near(40 * 8760)
    assert plant(results, "coal").lpm_usd_per_mwh == near(10 - 50)


def test_ramps_bind_both_ways_and_give_negative_prices():
    # A MWh more of load in a low hour lets the slow plant replace a dear one next to it: 10 − (50 − 10).
    generators = {"slow": existing(100, 10, ramp_per_hour=0.2), "fast": existing(100, 50)}
    results = solve(generators, {"load": [20, 100, 100, 100, 100, 30]})
    assert output(results, "slow") == near([20, 40, 60, 70, 50, 30])
    assert prices(results) == near([10 - 2 * 40, 50, 50, 50, 50, 10 - 2 * 40])


def test_a_ramp_is_a_share_of_nameplate_mw():
    slow = candidate(1, life_years=2, degradation_per_year=0.2, ramp_per_hour=0.2, max_new_mw=100)
    assert output(solve({"slow": slow, "fast": existing(100, 50)}, {"load": [20, 100]}), "slow") == near(
        [20, 40]
    )


def test_ramps_do_not_wrap_round_or_cross_unequal_weights():
    generators = {"slow": existing(100, 10, ramp_per_hour=0.2), "fast": existing(100, 50)}
    assert output(solve(generators, {"load": [20, 40, 60, 80]}), "slow") == near([20, 40, 60, 80])
    slices = {"hours": [1000, 1000, 3380, 3380], "load": [20, 100, 100, 100]}
    assert output(solve(generators, slices), "slow") == near([20, 40, 100, 100])


def test_ramps_apply_within_each_representative_day():
    generators = {"slow": existing(100, 10, ramp_per_hour=0.2), "fast": existing(100, 50)}
    load = [20] * 24 + [100] * 23 + [20]
    results = solve(generators, {"load": load}, time={"representative_days": 2})
    assert output(results, "slow") == near([20] * 24 + [100] * 20 + [80, 60, 40, 20])


def test_an_energy_budget_goes_to_the_dearest_hours():
    # 0.3 × 50 × 8,760 MWh is 30 MW for half the year, which does not quite displace the dear plant.
    generators = {
        "hydro": existing(50, max_capacity_factor=0.3),
        "cheap": existing(60, 20),
        "dear": existing(100, 70),
    }
    results = solve(generators, {"load": [100, 50]})
    assert output(results, "hydro") == near([30, 0])
    assert plant(results, "hydro").lace_usd_per_mwh == near(70)


@pytest.mark.parametrize(
    ("fixed_om", "can_retire", "status", "kept_mw", "margin"),
    [
        (80, True, "existing", 60, 87.6 - 80),
        (90, True, "retired", 0, 87.6 - 90),
        (90, False, "existing", 60, 87.6 - 90),
    ],
)
def test_a_plant_retires_if_it_may_and_does_not_pay(fixed_om, can_retire, status, kept_mw, margin):
    # It earns (40 − 30) × 8.76 = 87.6 USD/kW-year.
    coal = existing(60, 30, fixed_om_usd_per_kw_year=fixed_om, can_retire=can_retire)
    results = solve({"coal": coal, "gas": existing(200, 40)})
    coal = plant(results, "coal")
    assert coal.status == status
    assert (coal.capacity_mw, coal.retired_mw) == near((kept_mw, 60 - kept_mw))
    assert coal.margin_usd_per_kw_year == near(margin)
    assert results.total_cost_usd == near(40 * FLAT_MWH - 1000 * margin * kept_mw)


def test_a_plant_that_partly_retires_just_covers_its_fixed_cost():
    results = solve({"coal": existing(150, 30, fixed_om_usd_per_kw_year=87.6, can_retire=True)})
    coal = plant(results, "coal")
    assert (coal.capacity_mw, coal.retired_mw, coal.lpm_usd_per_mwh) == near((100, 50, 0))
    assert coal.lace_usd_per_mwh == near(40)


def test_an_hourly_fuel_price_sets_each_hours_cost():
    fuels = {"gas": {"price_usd_per_mmbtu": "gas"}}
    results = solve({"ngcc": existing(200, 2, **burning(7))}, {"gas": [3, 5]}, fuels=fuels)
    assert prices(results) == near([23, 37])


def backed_up(wind_usd, turbine=None, **keys):
    return {
        "firm_wind": candidate(wind_usd, backup="turbine", **keys),
        "turbine": candidate(50, 30, enabled=False, **burning(10), **(turbine or {})),
    }


def test_backed_up_wind():
    # A MW costs 150,000 and saves 60 × 4,380 × (0.8 + 0.2) until wind alone meets the windy hours, at 125 MW.
    results = solve(backed_up(100, availability="wind"), {"wind": [0.8, 0.2]})
    (wind,) = results.resources.itertuples()
    backup_mwh = (100 - 0.2 * 125) * 4380
    assert (wind.capacity_mw, wind.generation_mwh) == near((125, FLAT_MWH))
    assert (wind.backup_generation_mwh, wind.emissions_t) == near((backup_mwh, 0.5 * backup_mwh))
    assert prices(results) == near([(150_000 / 4380 - 0.2 * 60) / 0.8, 60])
    cost = 125 * 150_000 + 60 * backup_mwh
    assert account(results, "firm_wind") == near(
        {"capital": -125 * 150_000, "variable_om": -30 * backup_mwh, "fuel": -30 * backup_mwh, "energy": cost}
    )
    assert wind.lcoe_usd_per_mwh == near(cost / FLAT_MWH)


def test_wind_and_backup_together_deliver_at_most_the_winds_mw():
    assert plant(solve(backed_up(400, availability=0.5)), "firm_wind").capacity_mw == near(100)


def test_a_backup_has_its_own_share_availability_and_life():
    generators = backed_up(400, {"availability": 0.8, "life_years": 10}, availability=0.5, backup_share=0.25)
    results = solve(generators)
    mw = 100 / (0.5 + 0.25 * 0.8)
    assert plant(results, "firm_wind").capacity_mw == near(mw)
    assert results.total_cost_usd == near(mw * (400_000 + 0.25 * 50_000) + 60 * 0.2 * mw * 8760)


def test_a_backup_keeps_its_own_operating_limits():
    results = solve(backed_up(400, {"max_capacity_factor": 0.3}, availability=0.5))
    assert plant(results, "firm_wind").capacity_mw == near(100 / (0.5 + 0.3))


def test_wind_and_backup_each_carry_their_own_tags():
    generators = backed_up(400, {"tags": ["fossil"]}, availability=0.6, tags=["green"])
    shares = {"rps": {"tag": "green", "min": 0.1}, "limit": {"tag": "fossil", "max": 0.9}}
    results = solve(generators, policy={"shares": shares})
    assert (policy(results, "rps").level, policy(results, "limit").level) == near((0.6, 0.4))


@pytest.mark.parametrize(("backup_share", "mw"), [(1, 110), (0.25, 110 / 0.75)])
def test_a_backed_up_plant_keeps_room_for_its_reserve(backup_share, mw):
    generators = backed_up(400, availability=0.5, backup_share=backup_share, max_reserve_share=0.5)
    assert plant(
        solve(generators, reserves={"spinning_share_of_load": 0.1}), "firm_wind"
    ).capacity_mw == near(mw)


def test_the_winds_credit_is_not_paid_on_its_backups_output():
    results = solve(backed_up(400, availability=0.6, ptc_usd_per_mwh=10, ptc_years=20))
    assert plant(results, "firm_wind").credits_usd_per_mwh == near(6)
