"""The interior-point method on its own, and as a model of planning size meets it."""

import numpy as np
import pytest
from scipy.sparse import csr_array

import expansion
from expansion.model import size
from expansion.solving import interior, methods
from expansion.solving.failures import conflicts, subject
from expansion.solving.highs import NoOptimum, Solver
from expansion.solving.interior import path, progress, solve_interior
from expansion.solving.interior.form import Translation
from expansion.solving.job import Job
from expansion.solving.program import Program
from tests.model.by_hand import burning, candidate, draft, existing
from tests.model.test_properties import assert_equilibrium
from tests.random_cases import random_draft


def random_program(seed):
    """With every kind of bound and row. Built around a primal and a dual point, it has an optimum."""
    rng = np.random.default_rng(seed)
    matrix = rng.normal(size=(25, 40)) * (rng.random((25, 40)) < 0.2)

    def bounds_and_multipliers(values):
        has_lower, has_upper = rng.random((2, len(values))) < 0.6
        below, above = rng.random((2, len(values))) * (rng.random((2, len(values))) < 0.7)
        multipliers = has_lower * rng.random(len(values)) - has_upper * rng.random(len(values))
        return (
            np.where(has_lower, values - below, -np.inf),
            np.where(has_upper, values + above, np.inf),
            multipliers,
        )

    point = rng.normal(size=40)
    *bounds, reduced_costs = bounds_and_multipliers(point)
    *row_bounds, duals = bounds_and_multipliers(matrix @ point)
    return Program(matrix.T @ duals + reduced_costs, csr_array(matrix), *row_bounds, *bounds)


@pytest.mark.parametrize("seed", range(12))
def test_any_program_has_highs_optimum_and_duals_that_prove_it(seed):
    program = random_program(seed)
    optimum = solve_interior(program, np.zeros(40, bool), Job())
    assert optimum.objective == pytest.approx(Solver(program).run().objective, abs=1e-7)
    for values, lower, upper, multipliers in (
        (optimum.quantities, program.lower, program.upper, program.priced(optimum.duals).costs),
        (program.matrix @ optimum.quantities, program.row_lower, program.row_upper, optimum.duals),
    ):
        assert np.clip(values - multipliers, lower, upper) == pytest.approx(values, abs=1e-7)


@pytest.fixture
def as_if_large(monkeypatch):
    for module, name in (
        (methods, "MOST_COLUMNS_FOR_BASIS"),
        (methods, "MOST_COLUMNS_FOR_SIMPLEX"),
        (subject, "MOST_COLUMNS_FOR_SIMPLEX"),
        (progress, "_LEAST_COLUMNS_FOR_NOTE"),
    ):
        monkeypatch.setattr(module, name, 0)


LOAD = {"load": np.linspace(80, 120, 48)}


def test_what_is_not_built_is_exactly_zero(as_if_large):
    results = draft({"cheap": candidate(100), "dear": candidate(101)}, LOAD).solve(method="fast")
    assert results.resources.set_index("resource")["capacity_mw"].to_dict() == {
        "cheap": pytest.approx(120),
        "dear": 0,
    }
    assert "dear" not in set(results.quantities["resource"])


def test_zones_that_differ_ten_thousandfold_are_solved(as_if_large):
    case = random_draft(3, days=(4, 4))
    first, *others = case.tables["zones"].values()
    first["load_scale"] = 1e4
    fast, direct = (case.solve(method=method) for method in ("fast", "direct"))
    assert others
    assert fast.summary["method"] == "fast"
    assert fast.total_cost_usd == pytest.approx(direct.total_cost_usd, rel=1e-9)
    assert_equilibrium(fast)


def test_a_finish_that_fails_is_tried_again_from_further_inside(as_if_large, monkeypatch):
    finish, failures = interior.finish, [np.inf] * interior._MOST_FINISHES

    def failing_at_first(*arguments):
        point, error = finish(*arguments)
        return point, failures.pop() if failures else error

    monkeypatch.setattr(interior, "finish", failing_at_first)
    results = random_draft(1).solve(method="fast")
    assert results.summary["method"] == "fast"
    assert_equilibrium(results)


def test_a_long_solve_tells_its_size_gap_and_time(as_if_large):
    phrases = []
    draft({"new": candidate(100)}, LOAD).solve(method="fast", progress=phrases.append)
    assert sum(phrase.startswith("Note: the LP has") and "GB of memory" in phrase for phrase in phrases) == 1
    assert any("gap" in phrase and phrase.endswith("s left") for phrase in phrases)


def test_a_model_too_large_for_the_machine_is_refused(as_if_large, monkeypatch):
    monkeypatch.setattr(size, "_memory_bytes", lambda: (2_000_000_000, 1_500_000_000))
    with pytest.raises(
        expansion.InputError, match=r"needs about 2.0 GB of memory, and this machine has 1.5 GB"
    ):
        draft({"new": candidate(100)}, LOAD).solve(method="fast")


def test_an_infeasible_large_model_is_explained(as_if_large):
    # The least load is 80 MW, which is 0.16 of the plant.
    generators = {"old": existing(500, min_output=0.9), "new": candidate(100)}
    with pytest.raises(
        expansion.SolveError, match=r"old\.min_output = 0.9: it would be enough if it fell to 0.16"
    ):
        draft(generators, LOAD).solve(method="fast")


def over_its_cap():
    """100 MW for a year at 0.5 t/MWh is 438,000 t."""
    generators = {"gas": existing(200, **burning(10))}
    return draft(generators, LOAD, allow_lost_load=False, policy={"co2_cap_t": 1000})


def test_a_large_conflict_leads_with_the_policy(as_if_large):
    with pytest.raises(expansion.SolveError, match=r"met:\n  policy\.co2_cap_t = 1,000: .* rose to 438,000"):
        over_its_cap().solve(method="fast")


def test_a_conflict_is_named_even_if_its_remedy_takes_too_long(as_if_large, monkeypatch):
    allow = conflicts._ElasticProgram.allow
    monkeypatch.setattr(conflicts._ElasticProgram, "allow", lambda elastic, seconds: allow(elastic, 0))
    with pytest.raises(expansion.SolveError, match=r"co2_cap_t = 1,000\n  zones\.main\.load"):
        over_its_cap().solve(method="fast")


def test_a_ray_that_stalls_short_of_a_proof_still_means_infeasible(monkeypatch):
    """Two values of at most 1 cannot add up to 3."""
    monkeypatch.setattr(path, "_DIVERGENCE", np.inf)
    three, matrix = np.array([3.0]), csr_array(np.ones((1, 2)))
    program = Program(np.array([1.0, 2.0]), matrix, three, three, np.zeros(2), np.ones(2))
    with pytest.raises(NoOptimum) as raised:
        solve_interior(program, np.zeros(2, bool), Job())
    assert raised.value.failure == "infeasible"


def test_without_running_costs_a_years_prices_are_still_near_the_unit_of_cost():
    """One capacity at 8,760 serves a flat load, so an hour's price is 1."""
    hours = 8760
    matrix, load = csr_array(np.ones((hours, 1))), np.ones(hours)
    program = Program(np.array([8760.0]), matrix, load, load * np.inf, np.zeros(1), np.full(1, np.inf))
    assert 0.01 < Translation(program, np.ones(1, bool)).cost_unit < 100


def test_limits_a_billionth_of_the_load_do_not_stall_it():
    """Each hour has a free plant with next to nothing available, and one that costs 1."""
    hours, dust = 500, np.geomspace(1e-11, 1e-6, 500)
    load = np.ones(hours)
    matrix = csr_array(np.hstack([np.eye(hours)] * 2))
    upper = np.concatenate([dust, np.full(hours, np.inf)])
    program = Program(np.repeat([0.0, 1.0], hours), matrix, load, load, np.zeros(2 * hours), upper)
    optimum = solve_interior(program, np.zeros(2 * hours, bool), Job())
    assert optimum.objective == pytest.approx(hours - dust.sum(), rel=interior._FINISHING_GAP)
    assert optimum.duals == pytest.approx(1.0)
