import pytest

import expansion
from tests.model.by_hand import FLAT_MWH, account, candidate, draft, existing, near, plant, policy, solve

# At a flat load, wind costs 87.6 / 8.76 / 0.5 = 20 USD/MWh and gas 50.
WIND = candidate(87.6, availability=0.5, technology="wind", tags=["green"])
GAS = existing(500, 50, technology="gas")


def limited(plants=None, **limit):
    return solve(plants or {"wind": WIND, "gas": GAS}, policy={"limits": {"land": limit}})


def test_a_most_on_capacity_takes_the_rent_and_leaves_lcoe_alone():
    results = limited(unit="MW", technology="wind", max=80)
    wind, land = plant(results, "wind"), policy(results, "land")
    assert (wind.capacity_mw, wind.lcoe_usd_per_mwh, wind.lpm_usd_per_mwh) == near((80, 20, 0))
    assert wind.lace_policy_limit_usd_per_mwh == near(-30)
    assert (land.level, land.shadow_price) == near((80, 30 * 4380))
    assert account(results, "policy:land") == near({"policy_limit": 80 * 30 * 4380})


def test_a_least_on_output_pays_the_gap_in_cost():
    results = limited(unit="MWh", technology=["gas"], min=FLAT_MWH / 4, max=FLAT_MWH)
    assert results.total_cost_usd == near(FLAT_MWH * (0.25 * 50 + 0.75 * 20))
    assert [policy(results, f"land.{side}").shadow_price for side in ("min", "max")] == near([30, 0])


@pytest.mark.parametrize(
    ("choice", "new_mw"),
    [
        ({"tag": "green"}, 50),
        ({"tag": "green", "new_only": True}, 80),
        ({"weights": {"wind": 2, "old_wind": 1}}, 25),
        ({"technology": "wind", "zone": "main"}, 50),
    ],
)
def test_which_plants_count(choice, new_mw):
    old = existing(30, availability=0.5, technology="wind", tags=["green"])
    results = limited({"wind": WIND, "old_wind": old, "gas": GAS}, unit="MW", max=80, **choice)
    assert plant(results, "wind").capacity_mw == near(new_mw)


def test_a_zone_picks_its_generators_and_lines_are_picked_by_name():
    results = solve(
        {"near": WIND | {"zone": "a"}, "far": WIND | {"zone": "b"}, "gas": GAS | {"zone": "a"}},
        zones={"a": {"load": 100}, "b": {}},
        lines={"ab": {"from": "a", "to": "b", "existing_mw": 5, "reinforcement_usd_per_mw_year": 1000}},
        policy={
            "limits": {
                "sites": {"unit": "MW", "zone": "a", "max": 540},
                "mw_km": {"unit": "MW", "weights": {"ab": 200}, "new_only": True, "max": 2000},
            }
        },
    )
    assert [plant(results, name).capacity_mw for name in ("near", "far")] == near([40, 30])
    assert policy(results, "mw_km").shadow_price == near((30 * 8760 - 1000) / 200)


def test_a_pathway_counts_every_vintage_in_service():
    limits = {"land": {"unit": "MW", "technology": "wind", "max": {"2030": 40, "2035": 100}}}
    time = {"periods": [2030, 2035], "end_year": 2039}
    results = solve({"wind": WIND, "gas": GAS}, time=time, policy={"limits": limits})
    assert results.vintages["capacity_mw"].tolist() == near([40, 60])


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ({"technology": "wnd", "max": 1}, "unknown technology 'wnd'"),
        ({"weights": {"0": 1}, "max": 1}, "unknown plant or line '0'"),
        ({"tag": "green"}, "give min or max"),
        ({"min": 2, "max": 1}, "2 is above max"),
    ],
)
def test_a_limit_that_makes_no_sense(limit, message):
    with pytest.raises(expansion.InputError, match=message):
        draft({"wind": WIND}, policy={"limits": {"land": {"unit": "MW"} | limit}}).load()
