import pytest

import expansion
from tests.model.by_hand import (
    FLAT_MWH,
    account,
    candidate,
    draft,
    existing,
    near,
    output,
    plant,
    policy,
    prices,
    row,
    solve,
)

ZONES = {"grid": {"load": 100}, "h2": {"carrier": "hydrogen", "load": 30}}
POWER = {"gas": existing(500, 30, zone="grid", capacity_credit=1, max_reserve_share=1)}


def joining(start, end, efficiency, keys):
    return {"from": start, "to": end, "efficiency": efficiency} | keys


@pytest.mark.parametrize(
    ("rated_on", "mw", "price"), [("output", 30, 50 + 10 + 3), ("input", 50, (30 + 13) / 0.6)]
)
def test_hydrogen_costs_its_power_and_its_electrolyser(rated_on, mw, price):
    electrolyser = joining("grid", "h2", 0.6, candidate(87.6, 3, rated_on=rated_on))
    results = solve(POWER, zones=ZONES, converters={"electrolyser": electrolyser})
    built = plant(results, "electrolyser")
    assert (built.kind, built.status, built.zone) == ("converter", "built", "h2")
    assert (built.capacity_mw, built.capacity_factor, built.input_mwh) == near((mw, 1, 50 * 8760))
    assert (built.lcoe_usd_per_mwh, built.lace_usd_per_mwh) == near((price, price))
    assert account(results, "electrolyser")["energy_purchases"] == near(-30 * 50 * 8760)


def test_shares_reserves_and_the_price_to_load_count_electricity_alone():
    plants = POWER | {
        "wind": candidate(8.76 * 40, zone="grid", tags=["green"]),
        "reformer": existing(50, 5, zone="h2", tags=["green"], capacity_credit=1),
    }
    results = solve(
        plants,
        zones=ZONES,
        reserves={"planning_margin": 0.1, "spinning_share_of_load": 0.1},
        policy={"shares": {"rps": {"tag": "green", "min": 0.2}}},
    )
    assert plant(results, "wind").capacity_mw == near(20)
    assert policy(results, "planning_reserve").level == near(500 / 100 - 1)
    totals = row(results.totals)
    assert (totals.load_mwh, totals.load_weighted_price_usd_per_mwh) == near((FLAT_MWH, 30))
    assert account(results, "load:h2") == near({"energy_purchases": -5 * 30 * 8760})


def test_an_electrolysers_power_is_load_in_a_share():
    results = solve(
        POWER | {"wind": candidate(8.76 * 40, zone="grid", tags=["green"])},
        zones=ZONES,
        converters={"electrolyser": joining("grid", "h2", 0.6, existing(40))},
        policy={"shares": {"rps": {"tag": "green", "min": 0.2}}},
    )
    assert plant(results, "wind").capacity_mw == near(0.2 * (100 + 50))
    assert prices(results, zone="h2")[0] == near((30 + 0.2 * 10) / 0.6)


def test_power_stored_as_hydrogen():
    # 100 MW at night take 200 MWh of hydrogen, and those 400 MWh of sun.
    results = solve(
        {"solar": candidate(43.8, zone="grid", availability="sun")},
        {"sun": [1, 0]},
        zones={"grid": {"load": 100}, "h2": {"carrier": "hydrogen"}},
        storage={"cavern": existing(1000, zone="h2", duration_hours=10, round_trip_efficiency=1)},
        converters={
            "electrolyser": joining("grid", "h2", 0.5, candidate(43.8)),
            "turbine": joining("h2", "grid", 0.5, candidate(43.8)),
        },
    )
    assert [plant(results, name).capacity_mw for name in ("solar", "electrolyser", "turbine")] == near(
        [500, 200, 100]
    )
    assert prices(results, zone="grid") == near([10, (10 / 0.5 + 10) / 0.5 + 10])


def test_a_heat_pump_follows_its_efficiency_and_a_co_product_earns():
    zones = {"grid": {"load": 100}, "heat": {"carrier": "heat", "load": 60}, "fuel": {"carrier": "gas"}}
    chp = joining("fuel", "grid", 0.4, existing(16, co_products={"heat": {"efficiency": 0.5}}))
    results = solve(
        POWER | {"well": existing(500, 8, zone="fuel")},
        {"cop": [2, 4]},
        zones=zones,
        converters={"pump": joining("grid", "heat", "cop", existing(100)), "chp": chp},
    )
    assert prices(results, zone="heat") == near([15, 7.5])
    assert output(results, "gas") == near([84 + 40 / 2, 84 + 40 / 4])
    assert account(results, "chp")["co_products"] == near(20 * (15 + 7.5) * 4380)


def test_a_reversible_converter_runs_the_way_that_pays():
    cell = existing(10, reverse_efficiency=0.5, reverse_availability=0.8)
    results = solve(
        {"gas": existing(500, "cost", zone="grid"), "reformer": existing(100, 40, zone="h2")},
        {"cost": [10, 100]},
        zones=ZONES,
        converters={"cell": joining("grid", "h2", 0.5, cell)},
    )
    assert output(results, "gas") == near([120, 96])
    assert output(results, "reformer") == near([20, 38])


def test_a_converters_ramp():
    results = solve(
        POWER | {"reformer": existing(100, 90, zone="h2")},
        {"need": [0, 30]},
        zones=ZONES | {"h2": {"carrier": "hydrogen", "load": "need"}},
        converters={"electrolyser": joining("grid", "h2", 0.6, existing(40, ramp_per_hour=0.25))},
    )
    assert output(results, "reformer") == near([0, 20])


def test_a_turbine_holds_reserves_in_mw_of_its_output():
    turbine = existing(100, rated_on="input", capacity_credit=0.5, max_reserve_share=0.25)
    results = solve(
        {"gas": candidate(8.76, 30, zone="grid", capacity_credit=1, max_reserve_share=1)},
        zones=ZONES | {"h2": {"carrier": "hydrogen"}},
        converters={"turbine": joining("h2", "grid", 0.4, turbine)},
        reserves={"planning_margin": 0.2, "spinning_share_of_load": 0.15},
    )
    assert plant(results, "gas").capacity_mw == near(100 + 15 - 0.25 * 40)
    assert policy(results, "planning_reserve").level == near((105 + 0.5 * 40) / 100 - 1)


def test_a_zone_has_its_own_value_of_lost_load_and_a_fixed_supply():
    zones = ZONES | {"h2": ZONES["h2"] | {"value_of_lost_load_usd_per_mwh": 200, "fixed_supply_mw": 10}}
    results = solve(POWER, zones=zones)
    assert results.total_cost_usd == near((100 * 30 + 20 * 200) * 8760)
    assert row(results.totals).unserved_mwh == 0


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"lines": {"pipe": {"from": "grid", "to": "h2"}}}, "cannot turn electricity into hydrogen"),
        ({"converters": {"c": joining("grid", "h3", 0.6, existing(1))}}, r"c\.to: unknown zone 'h3'"),
        (
            {"converters": {"c": joining("grid", "h2", 1, existing(1, reverse_availability=1))}},
            "reverse_efficiency",
        ),
        ({"reserves": {"regions": {"r": {"zones": ["h2"], "planning_margin": 0}}}}, "'h2' carries hydrogen"),
    ],
)
def test_keys_that_make_no_sense(tables, message):
    with pytest.raises(expansion.InputError, match=message):
        draft(POWER, zones=ZONES, **tables).load()
