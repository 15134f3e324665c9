import pytest

import expansion
from tests.model.by_hand import account, candidate, draft, existing, near, plant, policy, solve

ZONES = {"west": {"load": 100}, "east": {"load": 100}}
TIE = {"from": "west", "to": "east", "existing_mw": 30}


def regions(**keys):
    return {"regions": {zone: {"zones": [zone]} | keys for zone in ZONES}}


def planned(reserves, **tie):
    """Energy is plentiful, so the two candidates are built for the reserve alone."""
    plants = {f"old_{zone}": existing(100, zone=zone) for zone in ZONES} | {
        "cheap": candidate(20, 99, zone="west", capacity_credit=1),
        "dear": candidate(50, 99, zone="east", capacity_credit=1),
    }
    return solve(plants, zones=ZONES, lines={"tie": TIE | tie}, reserves=reserves)


def built(results):
    return [plant(results, name).capacity_mw for name in ("cheap", "dear")]


@pytest.mark.parametrize("hourly", [False, True])
def test_a_region_imports_firm_capacity_as_far_as_its_line_allows(hourly):
    results = planned(regions(planning_margin=0.1) | {"hourly_planning": hourly}, loss_rate=0.1)
    assert built(results) == near([110 + 30, 110 - 27])
    assert account(results, "tie") == near({"capacity": 27 * 50_000 - 30 * 20_000})
    assert policy(results, "planning_reserve.east").shadow_price == near(50_000 / 8760 if hourly else 50_000)


def test_a_line_is_reinforced_for_the_reserve_that_it_carries():
    results = planned(regions(planning_margin=0.1), reinforcement_usd_per_mw_year=10_000)
    assert built(results) == near([220, 0])
    assert plant(results, "tie:reinforcement").capacity_mw == near(80)


def test_a_zone_outside_the_regions_only_sells_and_the_systems_margin_holds_beside_them():
    east = {"regions": {"east": {"zones": ["east"], "planning_margin": 0.1}}}
    assert built(planned(east)) == near([30, 80])
    results = planned(east | {"planning_margin": 0.2})
    assert built(results) == near([160, 80])
    assert results.policies["shadow_price"].tolist() == near([20_000, 30_000])


def test_imported_spinning_reserve_takes_the_place_of_imported_energy():
    plants = {
        "hydro": existing(500, 20, zone="west", max_reserve_share=1),
        "gas": existing(500, 50, zone="east"),
    }
    results = solve(plants, zones=ZONES, lines={"tie": TIE}, reserves=regions(spinning_share_of_load=0.1))
    assert plant(results, "gas").generation_mwh == near((100 - 20) * 8760)
    assert [policy(results, f"spinning_reserve.{zone}").shadow_price for zone in ZONES] == near([0, 30])
    assert account(results, "tie")["spinning_reserve"] == near(10 * 30 * 8760)


HOURLY = {"planning_margin": 0.0, "hourly_planning": True}
FIRM = {"old": existing(500), "turbine": candidate(50, 99, capacity_credit=1)}


@pytest.mark.parametrize(("solar_mw", "turbine_mw", "value"), [(10, 92, 0.8), (40, 76, 0.1), (400, 60, 0)])
def test_the_capacity_value_of_solar_falls_as_the_tightest_hour_moves_to_the_night(
    solar_mw, turbine_mw, value
):
    series = {"load": [100, 80, 60], "sun": [0.8, 0.1, 0]}
    results = solve(FIRM | {"solar": existing(solar_mw, availability="sun")}, series, reserves=HOURLY)
    assert plant(results, "turbine").capacity_mw == near(turbine_mw)
    assert plant(results, "solar").capacity_value == near(value)


@pytest.mark.parametrize(("battery_mw", "turbine_mw", "value"), [(5, 95, 1), (20, 85, 0.5)])
def test_a_store_counts_only_as_long_as_its_energy_lasts(battery_mw, turbine_mw, value):
    # Above 90 MW the peak lasts one hour, and below that two.
    battery = existing(battery_mw, duration_hours=1, round_trip_efficiency=0.8)
    results = solve(FIRM, {"load": [40, 40, 100, 90]}, storage={"battery": battery}, reserves=HOURLY)
    assert plant(results, "turbine").capacity_mw == near(turbine_mw)
    assert plant(results, "battery").capacity_value == near(value)


def test_a_zone_has_one_regional_margin():
    reserves = regions(planning_margin=0.1)
    reserves["regions"]["east"]["zones"].append("west")
    with pytest.raises(expansion.InputError, match="'west' already has the planning_margin of the region"):
        draft({"gas": existing(1, zone="west")}, zones=ZONES, reserves=reserves).load()
