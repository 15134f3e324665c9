import math

import numpy as np
import pytest

from expansion.model.power_flow import cycle_basis
from tests.model.by_hand import account, draft, existing, near, plant, prices, solve

PLANTS = {"cheap": existing(500, 10, zone="a"), "dear": existing(500, 40, zone="b")}


def triangle(reactance=0.1, **direct):
    """Two thirds of what a sends to c takes the direct line, and so does one third of what b sends."""
    lines = {
        name: {"from": name[0], "to": name[1], "existing_mw": 500, "reactance_pu": reactance}
        for name in ("ab", "cb", "ac")
    }
    lines["ac"] |= {"existing_mw": 50} | direct
    return solve(PLANTS, {"load": [120]}, zones={"a": {}, "b": {}, "c": {"load": "load"}}, lines=lines)


def net_flows(results):
    return (results.flows["forward_mw"] - results.flows["reverse_mw"]).tolist()


@pytest.mark.parametrize("reactance", [0.1, 1e-11])
def test_nodal_prices_in_a_triangle(reactance):
    # 2a/3 + b/3 = 50 and a + b = 120. One more MW at c takes 2 more from b and 1 less from a.
    results = triangle(reactance)
    assert results.total_cost_usd == near((30 * 10 + 90 * 40) * 8760)
    assert prices(results) == near([10, 40, 70])
    assert net_flows(results) == near([-20, -70, 50])


def test_only_the_congested_line_earns_a_margin():
    # One more MW on it lets a take 3 MW from b, which saves 90, though its ends differ by only 60.
    results = triangle()
    margins = [plant(results, name).margin_usd_per_kw_year for name in ("ab", "cb", "ac")]
    assert margins == near([0, 0, 90 * 8.76])
    assert account(results, "ac")["loop_flow"] == near(30 * 50 * 8760)


@pytest.mark.parametrize(("usd_per_mwh", "mw", "margin"), [(75, 30, 0), (100, 0, -10 * 8.76)])
def test_reinforcement_is_judged_with_its_loop_flows(usd_per_mwh, mw, margin):
    added = plant(triangle(reinforcement_usd_per_mw_year=usd_per_mwh * 8760), "ac:reinforcement")
    assert (added.capacity_mw, added.margin_usd_per_kw_year) == near((mw, margin))


def test_a_line_that_cannot_choose_its_flow_needs_a_subsidy_per_kw_and_has_none_per_mwh():
    added = plant(triangle(reinforcement_usd_per_mw_year=100 * 8760), "ac:reinforcement")
    assert added.break_even_subsidy_usd_per_kw_year == near(10 * 8.76)
    assert math.isnan(added.break_even_subsidy_usd_per_mwh)


def parallel(first, second):
    line = {"from": "a", "to": "b", "existing_mw": 500}
    lines = {"first": line | first, "second": line | second}
    return solve(PLANTS, {"load": [120]}, zones={"a": {}, "b": {"load": "load"}}, lines=lines)


def test_parallel_lines_share_by_their_reactances_unless_one_has_none():
    assert net_flows(parallel({"reactance_pu": 1}, {"reactance_pu": 3})) == near([90, 30])
    assert net_flows(parallel({"reactance_pu": 1, "existing_mw": 20}, {"existing_mw": 70})) == near([20, 70])


def test_a_phase_shift_holds_flow_back():
    # 0.1 × first = 0.1 × second + 100 × 0.02 radians
    shifted = {"reactance_pu": 0.1, "phase_shift_degrees": math.degrees(0.02)}
    assert net_flows(parallel({"reactance_pu": 0.1}, shifted)) == near([70, 50])


def test_a_reactance_on_a_line_that_may_stay_unbuilt_gets_a_warning():
    line = {"from": "a", "to": "b", "reactance_pu": 1, "reinforcement_usd_per_mw_year": 5}
    case = draft(PLANTS, zones={"a": {}, "b": {"load": 1}}, lines={"new": line}).load()
    assert any("still ties the voltage angles" in warning for warning in case.warnings)


def test_the_cycles_of_a_grid_are_its_meshes():
    nodes = [(x, y) for x in range(12) for y in range(12)]
    pairs = [(a, b) for a in nodes for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in nodes]
    ends = {f"{a}{b}": (str(a), str(b)) for a, b in pairs}
    assert [len(cycle) for _, cycle in cycle_basis(ends)] == [4] * 11 * 11


@pytest.mark.parametrize("seed", range(5))
def test_the_cycles_of_any_network_are_a_basis(seed):
    dice = np.random.default_rng(seed)
    pairs = [dice.choice(20, 2, replace=False) for _ in range(24)]
    incidence = np.array([np.eye(20)[start] - np.eye(20)[end] for start, end in pairs])
    ends = {str(line): (str(start), str(end)) for line, (start, end) in enumerate(pairs)}
    cycles = np.array([[cycle.get(line, 0) for line in ends] for _, cycle in cycle_basis(ends)])
    assert not (cycles @ incidence).any()
    assert len(cycles) == np.linalg.matrix_rank(cycles) == 24 - np.linalg.matrix_rank(incidence)
