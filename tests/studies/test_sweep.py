import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import expansion
from expansion import InputError
from expansion.solving.highs import Solver
from expansion.studies.grid import parse_variations

PRICE, CAP = "policy.carbon_price_usd_per_t", "policy.co2_cap_t"
REST_MWH = 700_800


def sweep(*arguments, **options):
    return expansion.sweep(*arguments, workers=1, **options)


def test_entry_and_abatement_by_hand(steady):
    """Nuclear costs 30 $/MWh more than coal, which emits a tonne."""
    study = sweep(steady, {PRICE: [45, 0, 10, 20]})
    assert study.comparison[PRICE].tolist() == [0, 10, 20, 45]
    (entry,) = study.tables["entry_points"].to_dict("records")
    assert (entry["resource"], entry["event"]) == ("nuclear", "enters")
    assert [entry[name] for name in ("previous_value", "estimated_value", "value")] == approx([20, 30, 45])
    curve = study.tables["abatement"]
    assert curve["avoided_t"].tolist() == approx([0, 0, 0, REST_MWH])
    assert curve["step_cost_usd_per_t"].tolist() == approx([np.nan] * 3 + [30], nan_ok=True)


def test_a_grid_has_a_curve_for_each_setting_of_the_other_keys(steady):
    """With coal at 4 $/MMBtu, nuclear pays from 10 $/t."""
    study = sweep(
        steady, {"generators.hydro.enabled": [True], PRICE: [0, 20], "fuels.coal.price_usd_per_mmbtu": [2, 4]}
    )
    assert study.comparison["total_cost_usd"].tolist() == approx(np.array([20, 40, 40, 50]) * REST_MWH)
    entries = study.tables["entry_points"]
    assert set(entries["key"]) == {PRICE}
    assert entries["event"].tolist() == ["never", "enters"]
    assert entries.at[1, "held"] == "generators.hydro.enabled=true, fuels.coal.price_usd_per_mmbtu=4"


def test_the_points_after_an_infeasible_one_are_solved(steady):
    study = sweep(steady, {CAP: [-1, 0, "unset"]}, scenario="cap")
    rows = study.comparison
    assert rows["status"].tolist() == ["infeasible", "solved", "solved"]
    assert rows.at[2, "against"] == f"{CAP}=0"
    assert rows.at[2, "resource_cost_change_usd"] == approx(-30 * REST_MWH)
    assert study.tables["entry_points"]["event"].tolist() == ["from_start", "leaves"]
    with pytest.raises(expansion.SolveError, match="has no results"):
        study.results(f"{CAP}=-1")


def test_a_pathway_sweep_has_every_table_by_period(windy):
    overrides = {"time.periods": [2030, 2040], "time.end_year": 2049, "time.refine": False}
    study = sweep(windy, {PRICE: [0, {2030: 0, 2040: 200}]}, overrides=overrides)
    assert study.succeeded
    assert study.tables["periods"]["co2_price_usd_per_t"].tolist() == [0, 0, 0, 200]
    assert study.tables["market_value"]["period"].tolist() == [2030, 2040] * 2
    assert study.tables["entry_points"].set_index("resource").at["wind", "event"] == "enters"


def test_warm_starts_save_work_and_find_the_optima_of_separate_runs(windy, monkeypatch):
    iterations, run = [], Solver.run

    def counted(solver):
        optimum = run(solver)
        iterations.append(solver.highs.getInfo().simplex_iteration_count)
        return optimum

    monkeypatch.setattr(Solver, "run", counted)
    prices, overrides = [50, 100, 200, 400], {"time.representative_days": "all"}
    study = sweep(windy, {PRICE: prices}, overrides=overrides, method="direct")
    warm = sum(iterations)
    iterations.clear()
    cases = [expansion.load_case(windy, overrides=overrides | {PRICE: price}) for price in prices]
    separate = [expansion.solve(case, method="direct").total_cost_usd for case in cases]
    assert study.comparison["total_cost_usd"].tolist() == approx(separate, rel=1e-9)
    assert warm < 0.7 * sum(iterations)

    wind = study.tables["market_value"]
    assert set(wind["resource"]) == {"wind"}
    assert wind["share_of_load"].is_monotonic_increasing
    assert wind["covariation"].is_monotonic_decreasing
    # In an LP, a step's cost per tonne lies between the carbon prices at its ends.
    curve = study.tables["abatement"]
    assert curve["step_cost_usd_per_t"][1:].between(curve["value"].shift()[1:], curve["value"][1:]).all()


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("0, 5e6,.5,unset", [0, 5e6, 0.5, "unset"]),
        ("0:0.3:0.1,1", [0, 0.1, 0.2, 0.3, 1]),
        ("20e6:0:10e6", [20e6, 10e6, 0]),
        ('true,"a,b",[1,2],{2030=1,2040=2}', [True, "a,b", [1, 2], {"2030": 1, "2040": 2}]),
    ],
)
def test_values_as_typed(typed, values):
    assert parse_variations([f"a.b={typed}"]) == {"a.b": values}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([f"--vary={PRICE}"], "write KEY=VALUE"),
        ([f"--vary={PRICE}=1,,2"], "a value is missing"),
        ([f"--vary={CAP}=1,000,2,500"], "thousands"),
        ([f"--vary={PRICE}=10,1e1"], "10 is given twice"),
        ([f"--vary={PRICE}=0:100"], "FIRST:LAST:STEP"),
        ([f"--vary={PRICE}=0:100:30"], "whole steps"),
        ([f"--vary={PRICE}=0:100:0"], "whole steps"),
        ([f"--vary={PRICE}=0:99:1", f"--vary={CAP}=0:99:1"], "10,000 points"),
        ([f"--vary={PRICE}=10,-5"], f"as set: {PRICE}"),
        (["--vary=policy.carbon_price=1,2"], "carbon_price_usd_per_t"),
        ([f"--vary={PRICE}=1,2", f"--vary={PRICE}=3"], "twice"),
        ([f"--vary={PRICE}=1,2", f"--set={PRICE}=3"], "second time"),
        ([f"--vary={PRICE}=1,2", "--workers=0"], "1 or more"),
        ([f"--vary={PRICE}=1,2", "--scenario=kap"], "Did you mean 'cap'"),
    ],
)
def test_bad_input_stops_before_anything_is_written(cli, steady, tmp_path, options, message):
    outcome = cli("sweep", steady, *options, "--out", tmp_path / "out")
    assert outcome.status == 2
    assert message in outcome.err
    assert not (tmp_path / "out").exists()


def test_python_takes_any_iterable_of_values_but_no_single_one(steady):
    assert sweep(steady, {PRICE: np.linspace(0, 40, 2)}).comparison[PRICE].tolist() == [0, 40]
    for values in (50, "0,50", []):
        with pytest.raises(InputError, match="give a list"):
            sweep(steady, {PRICE: values})


def test_a_study_of_the_first_release_gets_the_bill_from_its_runs(tmp_path):
    """It has no reserves, shares or lost load, so energy is the whole bill."""
    folder = shutil.copytree(Path(__file__).parents[1] / "saved" / "format_1" / "sweep", tmp_path / "sweep")
    rows = expansion.load_study(folder).comparison
    assert list(rows["all_in_price_usd_per_mwh"]) == pytest.approx(
        list(rows["load_weighted_price_usd_per_mwh"])
    )
    for name in rows["folder"]:
        shutil.rmtree(folder / name)
    study = expansion.load_study(folder)
    assert study.comparison["all_in_price_usd_per_mwh"].isna().all()
    assert "capacity" in expansion.figures(study)
