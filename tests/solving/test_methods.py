"""Every route from the one Pyomo model to an optimum gives the same one."""

import numpy as np
import pytest
from hypothesis import given
from pyomo.contrib.solver.solvers.highs import Highs

import expansion
from expansion.model.build import build_ledger
from expansion.model.pyomo_lp import pyomo_model, spelled_out
from expansion.solving.fast import estimate
from expansion.solving.job import Job
from expansion.solving.optimise import optimise
from expansion.timeline.days import choose_timeline
from tests.model.by_hand import candidate, draft, existing
from tests.model.test_properties import FIXED_DAYS, assert_equilibrium, examples
from tests.random_cases import drafts, random_draft


def assert_methods_agree(draft, overrides=None):
    fast, direct = (draft.solve(overrides, method=method) for method in ("fast", "direct"))
    assert (fast.summary["method"], direct.summary["method"]) == ("fast", "direct")
    assert fast.total_cost_usd == pytest.approx(direct.total_cost_usd, rel=1e-8)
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


@examples(4)
@given(drafts(days=(1, 1), pathway=True))
def test_pyomos_own_interface_to_highs_finds_our_optimum(draft):
    case = draft.load()
    ledger = build_ledger(case, choose_timeline(case))
    theirs = Highs().solve(spelled_out(pyomo_model(ledger))).incumbent_objective
    assert optimise(ledger, Job()).objective_usd == pytest.approx(theirs, rel=1e-8)


def test_a_stalled_estimate_falls_back_to_the_direct_method(monkeypatch):
    draft = random_draft(1)
    monkeypatch.setattr(estimate, "_STEPS_TO_HALVE_GAP", 0)
    results = draft.solve(method="fast")
    assert results.summary["method"] == "direct"
    assert results.total_cost_usd == draft.solve(method="direct").total_cost_usd


def test_the_fast_method_explains_a_case_without_an_optimum():
    generators = {"old": existing(500, min_output=0.9), "new": candidate(100)}
    with pytest.raises(expansion.SolveError, match=r"generators\.old\.min_output"):
        draft(generators, {"load": np.linspace(80, 120, 48)}).solve(method="fast")
