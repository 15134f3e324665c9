"""Every route from the one LP to an optimum gives the same one."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given

import expansion
from expansion.solving import interior, methods
from expansion.solving.interior.path import Strategy
from tests.model.by_hand import candidate, draft, existing
from tests.model.test_properties import FIXED_DAYS, assert_equilibrium, examples
from tests.random_cases import drafts, random_draft


def assert_methods_agree(draft, overrides=None):
    case = draft.load(overrides)
    direct, at_basis = (expansion.solve(case, method=method) for method in ("direct", "fast"))
    with patch.object(methods, "MOST_COLUMNS_FOR_BASIS", 0):
        without_basis = expansion.solve(case, method="fast")
    for fast in (at_basis, without_basis):
        assert (fast.summary["method"], direct.summary["method"]) == ("fast", "direct")
        assert fast.total_cost_usd == pytest.approx(direct.total_cost_usd, rel=1e-8)
        assert max(fast.summary["optimality"].values()) <= 1e-8
        assert_equilibrium(fast)
    assert_equilibrium(direct)


@examples(12)
@given(drafts(days=(1, 8)))
def test_fast_and_direct_agree_on_all_hours(draft):
    assert_methods_agree(draft)


@examples(5)
@given(drafts(days=(4, 9)))
def test_fast_and_direct_agree_on_representative_days(draft):
    assert_methods_agree(draft, FIXED_DAYS)


@examples(5)
@given(drafts(days=(1, 2), pathway=True))
def test_fast_and_direct_agree_on_pathways(draft):
    assert_methods_agree(draft)


def test_a_stalled_path_starts_again(monkeypatch):
    hopeless = Strategy(overshoot=0.01, start_scale=1.0, regularisation=1e-10)
    monkeypatch.setattr(interior, "_STRATEGIES", (hopeless, interior._STRATEGIES[-1]))
    assert_methods_agree(random_draft(1))


@pytest.mark.parametrize("is_large", [False, True])
def test_highs_takes_over_from_a_stall(monkeypatch, is_large):
    draft, phrases = random_draft(1), []
    least_usd = draft.solve(method="direct").total_cost_usd
    monkeypatch.setattr(interior, "_STEPS_TO_HALVE_GAP", 0)
    monkeypatch.setattr(methods, "MOST_COLUMNS_FOR_SIMPLEX", 0 if is_large else 10**6)
    results = draft.solve(method="fast", progress=phrases.append)
    assert results.summary["method"] == "direct"
    assert results.total_cost_usd == pytest.approx(least_usd, rel=1e-9)
    assert any("HiGHS's interior-point method takes over" in phrase for phrase in phrases) == is_large
    assert_equilibrium(results)


def test_the_fast_method_explains_a_case_without_an_optimum():
    generators = {"old": existing(500, min_output=0.9), "new": candidate(100)}
    with pytest.raises(expansion.SolveError, match=r"generators\.old\.min_output"):
        draft(generators, {"load": np.linspace(80, 120, 48)}).solve(method="fast")
