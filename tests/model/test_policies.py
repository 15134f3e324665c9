from tests.model.by_hand import (
    FLAT_MWH,
    GAS,
    account,
    burning,
    candidate,
    existing,
    near,
    plant,
    policy,
    prices,
    solve,
)

# 10 + 21 = 31 USD/MWh and 0.35 t/MWh.
NGCC = candidate(87.6, **burning(7))
# 20 + 24 + 0.36 × 10 = 47.6 USD/MWh and 0.04 t/MWh.
CCS = candidate(175.2, **burning(8), capture_rate=0.9, co2_storage_usd_per_t=10)


def test_ccs_under_a_cap():
    cap_t, dual = FLAT_MWH * (0.35 + 0.04) / 2, (47.6 - 31) / (0.35 - 0.04)
    results = solve({"ngcc": NGCC, "ccs": CCS}, policy={"co2_cap_t": cap_t})
    assert results.resources["capacity_mw"].tolist() == near([50, 50])
    assert results.total_cost_usd == near(FLAT_MWH * (31 + 47.6) / 2)
    cap = policy(results, "co2_cap")
    assert (cap.limit, cap.level, cap.shadow_price, cap.unit) == (cap_t, near(cap_t), near(dual), "USD/t")
    assert results.resources["lcoe_usd_per_mwh"].tolist() == near([31 + 0.35 * dual] * 2)
    assert plant(results, "ccs").captured_t == near(0.36 * FLAT_MWH / 2)
    assert account(results, "ccs")["co2_storage"] == near(-3.6 * FLAT_MWH / 2)
    assert account(results, "policy:co2_cap") == near({"co2_cap": dual * cap_t})


def test_a_cap_and_a_carbon_price_add_up():
    rules = {"co2_cap_t": FLAT_MWH * 0.2, "carbon_price_usd_per_t": 20}
    results = solve({"ngcc": NGCC, "ccs": CCS}, policy=rules)
    assert policy(results, "co2_cap").shadow_price == near(16.6 / 0.31 - 20)
    assert results.totals["co2_price_usd_per_t"].item() == near(16.6 / 0.31)


def test_a_loose_cap_has_no_price():
    cap = policy(solve({"ngcc": NGCC}, policy={"co2_cap_t": 1e6}), "co2_cap")
    assert (cap.level, cap.shadow_price) == near((0.35 * FLAT_MWH, 0))


def test_negative_emissions_meet_a_negative_cap():
    # BECCS costs 40 + 50 + 9 = 99 USD/MWh and emits −0.9 t. 0.35 (1 − s) − 0.9 s = −0.1 gives s = 0.36.
    wood = {"price_usd_per_mmbtu": 5, "co2_t_per_mmbtu": 0.1, "biogenic_share": 1}
    beccs = candidate(350.4, **burning(10, "wood"), capture_rate=0.9, co2_storage_usd_per_t=10)
    results = solve(
        {"ngcc": NGCC, "beccs": beccs}, fuels=GAS | {"wood": wood}, policy={"co2_cap_t": -0.1 * FLAT_MWH}
    )
    dual, beccs = (99 - 31) / (0.35 + 0.9), plant(results, "beccs")
    assert (beccs.capacity_mw, beccs.emissions_t) == near((36, -0.9 * 36 * 8760))
    assert policy(results, "co2_cap").shadow_price == near(dual)
    assert beccs.lcoe_usd_per_mwh == near(99 - 0.9 * dual)
    assert results.summary["emissions_t"] == near(-0.1 * FLAT_MWH)


def test_carbon_payments_are_in_the_total_cost_but_use_no_resources():
    results = solve({"ngcc": NGCC, "ccs": CCS}, policy={"carbon_price_usd_per_t": 40})
    assert plant(results, "ngcc").lcoe_usd_per_mwh == near(31 + 14)
    assert results.total_cost_usd == near(45 * FLAT_MWH)
    assert results.summary["resource_cost_usd"] == near(31 * FLAT_MWH)


def wind(usd_per_mwh):
    return candidate(usd_per_mwh * 4.38, availability=0.5, tags=["green"])


def test_a_minimum_share_pays_certificates():
    results = solve(
        {"ngcc": NGCC, "wind": wind(50)}, policy={"shares": {"rps": {"tag": "green", "min": 0.3}}}
    )
    built, rps = plant(results, "wind"), policy(results, "rps")
    assert (built.capacity_mw, rps.level, rps.shadow_price) == near((60, 0.3, 50 - 31))
    assert (built.lace_energy_usd_per_mwh, built.lace_certificates_usd_per_mwh) == near((31, 19))
    assert account(results, "load:main")["certificates"] == near(-19 * 0.3 * FLAT_MWH)


def test_a_maximum_share_is_a_cost_in_lace():
    results = solve(
        {"ngcc": NGCC, "wind": wind(20)}, policy={"shares": {"most": {"tag": "green", "max": 0.3}}}
    )
    built, most = plant(results, "wind"), policy(results, "most")
    assert (built.capacity_mw, most.level, most.shadow_price) == near((60, 0.3, 31 - 20))
    assert (built.lace_share_limit_usd_per_mwh, built.lace_usd_per_mwh) == near((-11, 20))


def test_a_range_has_a_row_for_each_side():
    shares = {"band": {"tag": "green", "min": 0.1, "max": 0.3}}
    results = solve({"ngcc": NGCC, "wind": wind(50)}, policy={"shares": shares})
    assert results.policies.set_index("policy")["shadow_price"].to_dict() == near(
        {"band.min": 19, "band.max": 0}
    )


def test_line_losses_are_deducted_from_a_minimum_share():
    # 125 MW are sent for 100, so 30 + 25 MW must be green.
    results = solve(
        {"ngcc": NGCC | {"zone": "far"}, "wind": wind(50) | {"zone": "far"}},
        zones={"far": {"load": 0}, "city": {"load": 100}},
        lines={"tie": {"from": "far", "to": "city", "existing_mw": 200, "loss_rate": 0.2}},
        policy={"shares": {"rps": {"tag": "green", "min": 0.3}}},
    )
    assert plant(results, "wind").generation_mwh == near(55 * 8760)
    assert account(results, "tie")["certificates"] == near(-19 * 25 * 8760)


def test_storage_losses_are_deducted_and_its_tags_earn_nothing():
    results = solve(
        {"solar": existing(300, 10, availability="sun", tags=["green"]), "gas": existing(100, 5)},
        {"sun": [1, 0]},
        storage={"store": existing(200, round_trip_efficiency=0.8, duration_hours=4, tags=["green"])},
        policy={"shares": {"rps": {"tag": "green", "min": 0.9}}},
    )
    # 90% of 200 is 100 by day and 80 by night, which takes 100 of charge.
    assert plant(results, "solar").generation_mwh == near(200 * 4380)
    assert plant(results, "store").generation_mwh == near(80 * 4380)
    # A green MWh by night costs 10 / 0.8 in place of 5.
    assert policy(results, "rps").shadow_price == near(7.5)
    assert account(results, "store")["certificates"] == near(-7.5 * 20 * 4380)
    assert prices(results) == near([10 - 7.5, 5])


def test_a_share_is_of_the_load_that_is_served():
    # The hour of 150 MW is not worth 50 MW more, and losing it breaks no share.
    results = solve(
        {"geothermal": candidate(100, tags=["clean"])},
        {"load": [100, 150], "hours": [8759, 1]},
        policy={"shares": {"clean": {"tag": "clean", "min": 1}}},
    )
    assert results.total_cost_usd == near(100 * 100_000 + 50 * 9000)
    assert policy(results, "clean").level == near(1)


def test_a_maximum_share_leaves_no_room_for_load_that_is_lost():
    plants = {"wind": existing(500, tags=["variable"]), "gas": existing(30, 50)}
    results = solve(plants, policy={"shares": {"limit": {"tag": "variable", "max": 0.4}}})
    assert plant(results, "wind").generation_mwh == near(20 * 8760)
    assert policy(results, "limit").level == near(0.4)


def test_the_level_of_a_loose_share_is_of_the_load_that_is_served():
    plants = {"wind": existing(20, tags=["green"]), "gas": existing(30, 50)}
    results = solve(plants, policy={"shares": {"rps": {"tag": "green", "min": 0.1}}})
    assert policy(results, "rps").level == near(20 / 50)
