"""`build_model` gives an ordinary Pyomo model of the LP that we solve, and other solvers agree with ours."""

import io
import pickle
import shutil

import pyomo.environ as pyo
import pytest

import expansion
from expansion.model.build import build_ledger
from expansion.solving.handover import standard_form
from expansion.timeline.steps import all_hours
from tests.random_cases import random_draft
from tests.small_cases import gas_plant, plant, town, windy_town

needs_glpk = pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")


@pytest.fixture(scope="module", params=[(0, False, None), (2, False, 1), (6, True, None)], ids=str)
def ours(request):
    seed, pathway, days = request.param
    draft = random_draft(seed, (1, 1) if days is None else (2, 2), pathway)
    return draft.solve(days and {"time.representative_days": days, "time.refine": False})


def solved(model):
    pyo.assert_optimal_termination(pyo.SolverFactory("highs").solve(model))
    return model


def test_pyomos_own_solve_finds_our_optimum_and_emissions(ours):
    model = solved(expansion.build_model(ours.case))
    assert pyo.value(model.total_cost_usd) == pytest.approx(ours.total_cost_usd, rel=1e-8)
    years = model.years.extract_values()
    emissions = sum(years.get(index[1], 1) * tonnes() for index, tonnes in model.emissions_t.items())
    assert emissions == pytest.approx(ours.summary["emissions_t"], rel=1e-5, abs=1e-3)


@pytest.mark.parametrize(("solver", "program"), [("glpk", "glpsol"), ("cbc", "cbc")])
def test_a_second_solver_gives_the_same_cost_and_an_equilibrium(ours, solver, program):
    if not shutil.which(program):
        pytest.skip(f"{solver} is not installed")
    theirs = expansion.solve(ours.case, solver=solver)
    assert (theirs.summary["solver"], theirs.summary["method"]) == (solver, "external")
    assert theirs.total_cost_usd == pytest.approx(ours.total_cost_usd, rel=1e-7)
    assert theirs.equilibrium.holds, theirs.equilibrium.problems


@needs_glpk
def test_another_solver_gets_its_options_and_its_failures_are_explained():
    with pytest.raises(expansion.SolveError, match="Invalid option '--zork'"):
        town().solve(solver="glpk", solver_options={"zork": ""})
    with pytest.raises(expansion.SolveError, match=r"(?s)infeasible.*co2_cap_t"):
        town(policy={"co2_cap_t": -1}).solve(solver="glpk")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solver": "zork"}, "knows no solver 'zork'"),
        ({"solver": "highs", "method": "fast"}, "not both"),
        ({"solver_options": {"threads": 1}}, "need a solver"),
    ],
)
def test_a_solver_that_cannot_be_used_is_refused(options, message):
    with pytest.raises(expansion.InputError, match=message):
        town().solve(**options)


def test_the_model_has_the_lps_rows_and_prints_copies_and_writes(tmp_path):
    case = windy_town(1).load()
    model = expansion.build_model(case)
    assert type(model) is pyo.ConcreteModel
    shape = standard_form(build_ledger(case, all_hours(case))).matrix.shape
    assert (model.nconstraints(), model.nvariables(), model.nobjectives()) == (*shape, 1)
    model.pprint(printed := io.StringIO())
    assert "energy_balance" in printed.getvalue()
    for suffix in ("lp", "mps", "nl"):
        model.write(str(tmp_path / f"m.{suffix}"), io_options={"symbolic_solver_labels": suffix != "nl"})
    assert "output_mw(wind_5)" in (tmp_path / "m.lp").read_text()
    copies = (model.clone(), pickle.loads(pickle.dumps(model)))
    assert len({round(solved(each).total_cost_usd()) for each in (model, *copies)}) == 1


def test_changes_to_the_model_take_effect():
    # 100 MW of gas cost 100 × (50,000 + 30 × 8,760), and 100 MW of wind 100 × 438,000.
    case = town(generators={"gas": gas_plant(), "wind": plant(438_000)}, policy={"co2_cap_t": 0}).load()
    model = solved(expansion.build_model(case))
    assert model.total_cost_usd() == pytest.approx(43_800_000)
    model.policy_market["co2_cap"].deactivate()
    assert solved(model).total_cost_usd() == pytest.approx(31_280_000)
    assert model.emissions_t["gas"]() == pytest.approx(438_000)
    assert model.generation_mwh["gas"]() == pytest.approx(876_000)
    model.capacity_mw["gas"].setub(50)
    assert solved(model).total_cost_usd() == pytest.approx(37_540_000)
