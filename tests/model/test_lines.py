import math

import pytest

from tests.model.by_hand import account, existing, near, plant, prices, solve


def two_zones(line, north_usd=20, south_usd=50):
    return solve(
        {"hydro": existing(500, north_usd, zone="north"), "gas": existing(500, south_usd, zone="south")},
        {"demand": [100]},
        zones={"north": {"load": "demand"}, "south": {"load": "demand"}},
        lines={"tie": {"from": "north", "to": "south", "existing_mw": 40} | line},
    )


def test_a_congested_line_earns_the_price_gap():
    results = two_zones({})
    assert prices(results) == near([20, 50])
    assert results.total_cost_usd == near((140 * 20 + 60 * 50) * 8760)
    assert account(results, "tie") == near({"energy": 50 * 40 * 8760, "energy_purchases": -20 * 40 * 8760})
    tie = plant(results, "tie")
    assert (tie.status, tie.margin_usd_per_kw_year) == ("existing", near(30 * 8.76))
    assert math.isnan(tie.capacity_factor)
    assert math.isnan(tie.covariation)


def test_the_limit_is_on_what_is_sent_and_losses_come_off_what_arrives():
    results = two_zones({"loss_rate": 0.1})
    assert results.flows[["forward_mw", "reverse_mw"]].to_numpy().tolist() == [near([40, 0])]
    assert plant(results, "gas").generation_mwh == near(64 * 8760)
    assert plant(results, "tie").generation_mwh == near(36 * 8760)


def test_without_congestion_prices_differ_by_the_losses():
    assert prices(two_zones({"loss_rate": 0.2, "existing_mw": 300})) == near([20, 25])


@pytest.mark.parametrize(("line", "sent_mw"), [({}, 40), ({"existing_reverse_mw": 15}, 15)])
def test_the_reverse_limit(line, sent_mw):
    assert two_zones(line, north_usd=80).flows["reverse_mw"].item() == near(sent_mw)


@pytest.mark.parametrize(("north_usd", "expected_prices"), [(20, [20, 30]), (80, [60, 50])])
def test_reinforcement_serves_either_direction_and_pays_for_itself(north_usd, expected_prices):
    results = two_zones({"reinforcement_usd_per_mw_year": 87_600}, north_usd)
    added = plant(results, "tie:reinforcement")
    assert (added.status, added.capacity_mw, added.margin_usd_per_kw_year) == ("built", near(60), near(0))
    assert prices(results) == near(expected_prices)
    assert plant(results, "tie").margin_usd_per_kw_year == near(87.6)


@pytest.mark.parametrize(
    ("line", "status", "mw", "margin"),
    [
        ({"reinforcement_usd_per_mw_year": 87_600, "max_new_mw": 10}, "at_limit", 10, 262.8 - 87.6),
        ({"reinforcement_usd_per_mw_year": 300_000}, "not_built", 0, 262.8 - 300),
    ],
)
def test_reinforcement_that_is_limited_or_too_dear(line, status, mw, margin):
    added = plant(two_zones(line), "tie:reinforcement")
    assert (added.status, added.capacity_mw, added.margin_usd_per_kw_year) == (status, near(mw), near(margin))
