"""The rule that picks one optimum, on cases worked by hand. Its invariance is in the property tests."""

import math

import numpy as np
import pytest
from scipy import sparse

import expansion
from expansion.solving.highs import NoOptimum
from expansion.solving.ties import kkt
from tests.model.by_hand import (
    FLAT_MWH,
    burning,
    candidate,
    draft,
    existing,
    near,
    output,
    plant,
    policy,
    prices,
    solve,
)

ONE_ROW = {"flat": [1]}


def capacities(results):
    return results.resources["capacity_mw"].tolist()


def ends(row):
    return row.shadow_price_low, row.shadow_price_high


def test_curtailment_is_shared_in_proportion_to_what_is_available():
    generators = {"wind": existing(100, availability="wind"), "sun": existing(200, availability="sun")}
    results = solve(generators, {"wind": [0.9, 0.5], "sun": [0.3, 0.75]})
    assert (output(results, "wind"), output(results, "sun")) == (near([60, 25]), near([40, 75]))


def test_no_store_cycles_and_no_line_carries_power_to_even_out_a_surplus():
    results = solve(
        {"wind": existing(1000, zone="main", availability="wind"), "hydro": existing(1000, zone="far")},
        {"wind": [1, 0.11]},
        zones={"main": {"load": 100}, "far": {"load": 1}},
        lines={"tie": {"from": "far", "to": "main", "existing_mw": 500}},
        storage={"store": existing(500, zone="main", duration_hours=4, round_trip_efficiency=1.0)},
    )
    assert (output(results, "wind"), output(results, "store")) == (near([100, 100]), [0, 0])


def test_identical_candidates_share_the_build():
    assert capacities(solve(dict.fromkeys("abcd", candidate(100, 20)), ONE_ROW)) == near([25] * 4)


def test_candidates_that_differ_only_in_their_limits_share_it_by_those():
    generators = {"small": candidate(100, max_new_mw=100), "large": candidate(100, max_new_mw=300)}
    assert capacities(solve(generators, ONE_ROW)) == near([25, 75])


def test_a_candidate_listed_twice_takes_no_more_from_a_rival_that_it_ties_with():
    # Each costs 20 USD/MWh.
    base, rival = candidate(87.6, 10), candidate(43.8, 15)
    assert capacities(solve({"a": base, "rival": rival}, ONE_ROW)) == near([50, 50])
    assert capacities(solve({"a": base, "b": base, "rival": rival}, ONE_ROW)) == near([25, 25, 50])


@pytest.mark.parametrize(("usd_per_kw_year", "kept_mw"), [(10, [25, 75]), (0, [100, 300])])
def test_like_plants_retire_pro_rata_and_only_if_that_saves_something(usd_per_kw_year, kept_mw):
    keys = {"can_retire": True, "fixed_om_usd_per_kw_year": usd_per_kw_year}
    results = solve({"small": existing(100, **keys), "large": existing(300, **keys)}, ONE_ROW)
    assert capacities(results) == near(kept_mw)


def test_a_price_between_two_plants_costs_is_the_one_nearest_zero():
    assert prices(solve({"cheap": existing(100, 10), "dear": existing(100, 50)}, ONE_ROW)) == near([10])


def test_equal_peaks_share_the_cost_of_capacity_by_the_hour():
    results = solve({"new": candidate(40)}, {"hours": [100, 300, 8360], "load": [100, 100, 50]})
    assert prices(results) == near([100, 100, 0])


def test_parallel_lines_that_are_both_full_earn_alike():
    def line(mw):
        return {"from": "far", "to": "main", "existing_mw": mw, "reactance_pu": 1 / mw}

    results = solve(
        {"cheap": existing(200, 10, zone="far"), "dear": existing(200, 50, zone="main")},
        ONE_ROW,
        zones={"main": {"load": 100}, "far": {"load": 0}},
        lines={"thin": line(10), "thick": line(30)},
    )
    assert [plant(results, name).margin_usd_per_kw_year for name in ("thin", "thick")] == near(
        [40 * 8.76] * 2
    )


# Gas costs 30 USD/MWh and emits 0.5 t. The first 50 MW abate at 40 USD/t, and the rest at 100.
ABATING = {"gas": existing(200, **burning(10)), "first": existing(50, 50), "rest": existing(200, 80)}
PATHWAY = {"periods": [2030, 2032], "end_year": 2034}


@pytest.mark.parametrize("time", [{}, PATHWAY, PATHWAY | {"myopic": True}])
@pytest.mark.parametrize(
    ("gas_share", "expected"), [(0.7, (40, 40)), (0.5, (40, 100)), (1, (0, 40)), (0, (100, math.inf))]
)
def test_the_range_of_a_caps_price(time, gas_share, expected):
    cap = {"co2_cap_t": gas_share * 0.5 * FLAT_MWH}
    results = solve(ABATING, ONE_ROW, policy=cap, time=time, finance={"discount_rate": 0.1})
    for row in results.policies.itertuples():
        assert ends(row) == near(expected)
        assert row.shadow_price == near(expected[0])


@pytest.mark.parametrize(("gas_share", "expected"), [(0.5, (40, 100)), (0, (100, math.inf))])
def test_the_range_is_the_same_without_a_basis(monkeypatch, gas_share, expected):
    monkeypatch.setattr("expansion.solving.ties.ranges.MOST_COLUMNS_FOR_BASIS", 0)
    results = solve(ABATING, ONE_ROW, policy={"co2_cap_t": gas_share * 0.5 * FLAT_MWH})
    assert ends(policy(results, "co2_cap")) == near(expected)


def test_the_range_of_an_hourly_reserves_mean_price():
    # In one of the two rows the cheap plant is exactly full, so more reserve would bring on the dear one.
    generators = {"cheap": existing(110, 10, max_reserve_share=1), "dear": existing(100, 50)}
    results = solve(generators, {"load": [100, 50]}, reserves={"spinning_share_of_load": 0.1})
    assert ends(policy(results, "spinning_reserve")) == near((0, 20))


def test_the_range_of_a_full_clean_shares_price_is_what_further_solves_give(shared):
    def solved(share):
        overrides = {"policy.shares.clean": {"tag": "renewable", "min": share}}
        overrides["generators.old_nuclear.enabled"] = False
        return expansion.solve(expansion.load_case(shared / "cases/texas_weeks", overrides=overrides))

    full, eased = solved(1.0), solved(1 - 1e-7)
    saved_usd_per_mwh = (full.total_cost_usd - eased.total_cost_usd) / (
        1e-7 * full.totals["served_mwh"].item()
    )
    assert policy(full, "clean").shadow_price_low == pytest.approx(saved_usd_per_mwh, rel=1e-4)


def test_a_note_says_where_the_rule_could_not_be_applied(monkeypatch):
    def fail(*_):
        raise NoOptimum("numerical trouble")

    monkeypatch.setattr("expansion.solving.ties.nearest_point", fail)
    results = draft({"a": candidate(100), "b": candidate(100)}, ONE_ROW).solve()
    assert results.equilibrium.holds
    assert sum(capacities(results)) == near(100)
    assert any("could not be applied (numerical trouble)" in note for note in results.summary["notes"])


@pytest.mark.parametrize("most_unknowns", [0, 1000])
def test_either_factorisation_projects_on_the_null_space_of_redundant_rows(monkeypatch, most_unknowns):
    monkeypatch.setattr(kkt, "_MOST_UNKNOWNS_OF_SMALL", most_unknowns)
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(30, 60)) * (rng.random((30, 60)) < np.where(np.arange(60) < 2, 1, 0.1))
    rows = np.vstack([rows, rows[0] + rows[1]])
    vector = rng.normal(size=60)
    found = kkt.projected_on_null_space(sparse.csr_array(rows), vector)
    assert found == pytest.approx(vector - np.linalg.pinv(rows) @ rows @ vector, abs=1e-10)
