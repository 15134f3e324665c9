"""What an infeasible case is told about the limits of its network and its regions."""

import pytest

from tests.model.by_hand import draft, existing
from tests.solving.test_failures import failure

PAIR = {"a": {"load": 60}, "b": {"load": 40}}
TIE = {"from": "a", "to": "b", "existing_mw": 10}


def test_load_that_may_not_be_lost_names_its_zone():
    message = failure(
        draft({"gas": existing(500, zone="a")}, zones=PAIR, lines={"ab": TIE}, allow_lost_load=False)
    )
    assert "zones.b.load, with allow_lost_load = false: it would be enough if up to 75% of it" in message
    assert "zones.a" not in message


def test_a_fixed_supply_above_the_load():
    case = draft({}, {"load": [100, 20]}, zones={"a": {"load": "load", "fixed_supply_mw": 50}})
    assert "zones.a.fixed_supply_mw: it would be enough if up to 60% of it could be curtailed" in failure(
        case
    )


def test_a_surplus_cannot_be_lost_in_a_line():
    # (60 + 40 / 0.95) / 130 = 0.78543
    lines = {"ab": TIE | {"existing_mw": 1000, "loss_rate": 0.05}}
    case = draft({"nuclear": existing(130, 10, zone="a", min_output=1)}, zones=PAIR, lines=lines)
    assert "generators.nuclear.min_output = 1: it would be enough if it fell to 0.7854" in failure(case)


def test_a_converter_that_must_run():
    zones = {"a": {"load": 60}, "heat": {"carrier": "heat", "load": 10}}
    boiler = existing(40, efficiency=1, min_output=0.5, to="heat") | {"from": "a"}
    case = draft({"gas": existing(500, zone="a")}, zones=zones, converters={"boiler": boiler})
    assert "converters.boiler.min_output = 0.5: it would be enough if it fell to 0.25" in failure(case)


@pytest.mark.parametrize("hourly", [False, True])
def test_a_regions_planning_margin(hourly):
    # 34 MW of its own and 10 over the line, against a load of 40.
    plants = {zone: existing(mw, zone=zone, capacity_credit=1) for zone, mw in (("a", 500), ("b", 34))}
    reserves = {"hourly_planning": hourly, "regions": {"east": {"zones": ["b"], "planning_margin": 0.3}}}
    message = failure(draft(plants, zones=PAIR, lines={"ab": TIE}, reserves=reserves))
    assert "reserves.regions.east.planning_margin = 0.3: it would be enough if it fell to 0.1" in message


def test_a_regions_spinning_reserve_is_eased_on_its_own_load():
    reserves = {"regions": {"east": {"zones": ["b"], "spinning_share_of_load": 0.4}}}
    plants = {"gas": existing(500, zone="a", max_reserve_share=1)}
    message = failure(draft(plants, zones=PAIR, lines={"ab": TIE}, reserves=reserves))
    assert "east.spinning_share_of_load = 0.4: it would be enough if it fell to 0.25" in message


def test_a_phase_shift_that_overloads_its_lines():
    shifter = TIE | {"reactance_pu": 0.1, "phase_shift_degrees": 30}
    lines = {"ab": TIE | {"reactance_pu": 0.1}, "shifter": shifter}
    message = failure(draft({"gas": existing(500, zone="a")}, zones=PAIR, lines=lines))
    # 30° is 523.6 MW on 0.1 per unit, and the two lines can circulate 10 MW each.
    assert (
        "the phase shifts in the cycle closed by shifter: it would be enough if it could be missed by 503.6"
        in message
    )


def test_a_share_is_eased_on_the_load_that_is_then_served():
    # Shedding 30 MW leaves 50 MW that must run and 20 of wind.
    plants = {"coal": existing(50, min_output=1), "wind": existing(20, tags=["green"])}
    message = failure(draft(plants, policy={"shares": {"rps": {"tag": "green", "min": 0.6}}}))
    assert "policy.shares.rps.min = 0.6: it would be enough if it fell to 0.2857" in message


def test_a_limit_on_a_group_of_plants():
    limits = {"target": {"unit": "MW", "min": 80}}
    message = failure(draft({"wind": existing(50)}, policy={"limits": limits}))
    assert "policy.limits.target.min = 80: it would be enough if it fell to 50" in message
