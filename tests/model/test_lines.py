import math

import pytest

from tests.model.by_hand import account, candidate, existing, near, plant, prices, solve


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


def test_availability_by_direction_and_a_least_reinforcement():
    line = {
        "availability": 0.5,
        "reverse_availability": 0.25,
        "reinforcement_usd_per_mw_year": 1e6,
        "min_new_mw": 20,
    }
    assert two_zones(line).flows["forward_mw"].tolist() == near([30])
    assert two_zones(line, north_usd=80).flows["reverse_mw"].tolist() == near([15])


LOSSY = {"existing_mw": 1000, "loss_rate": 0.05}
SUBSIDISED = candidate(100, life_years=10, min_new_mw=200, max_new_mw=200, ptc_usd_per_mwh=25, zone="a")


def lossy(plants, loads, *lines):
    zones = {zone: {"load": mw} for zone, mw in loads.items()}
    return solve(
        plants, zones=zones, lines={name: LOSSY | {"from": name[0], "to": name[1]} for name in lines}
    )


def waste_notes(results):
    return [note for note in results.summary["notes"] if note.startswith("Lines waste")]


def test_a_zone_that_only_uses_power_sends_none_back_for_a_credit():
    results = lossy({"wind": SUBSIDISED}, {"a": 60, "b": 40}, "ab")
    assert results.total_cost_usd == near(20e6 - 25 * (60 + 40 / 0.95) * 8760)
    assert prices(results, zone="b")[0] == near(-25 / 0.95)
    assert plant(results, "ab").margin_usd_per_kw_year == near(0)
    assert not waste_notes(results)


def test_a_zone_that_only_makes_power_is_sent_none():
    results = lossy({"wind": SUBSIDISED, "gas": existing(50, 40, zone="b")}, {"a": 0, "b": 95}, "ab")
    assert plant(results, "wind").generation_mwh == near(100 * 8760)


@pytest.mark.parametrize("lines", [("ab",), ("ab", "bc", "ca")])
def test_waste_that_remains_is_reported_with_its_cause(lines):
    plants = {"wind": SUBSIDISED, "more_wind": SUBSIDISED | {"zone": "b"}}
    results = lossy(plants, {"a": 60, "b": 40, "c": 0}, *lines)
    made_mwh = sum(plant(results, name).generation_mwh for name in plants)
    assert made_mwh > 150 * 8760
    # Each zone could serve itself, so all beyond the load is waste, but for the losses on the net flow.
    assert results.summary["line_waste_mwh"] == pytest.approx(made_mwh - 100 * 8760, rel=0.05)
    (note,) = waste_notes(results)
    assert "generators.wind.ptc_usd_per_mwh" in note
