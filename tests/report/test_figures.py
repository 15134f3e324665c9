"""What the charts and sentences say, against hand calculations and the tables."""

import html
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import expansion
from expansion.report import write_report
from expansion.report.runs.document import run_document
from expansion.report.studies.document import study_document
from expansion.report.text import labels
from expansion.timeline.steps import all_hours
from tests.random_cases import Draft, random_draft
from tests.report.reading import bars, traces


def two_plants(**tables):
    """100 MW for 6,570 hours and 200 MW for 2,190. Coal, at 20 $/MWh and 1 t/MWh, has 150 MW.

    Gas burns 40 $/MWh and 0.5 t/MWh and costs 43,800 $/MW-year, which is 20 $/MWh over 2,190 peak hours.
    """
    burning = {"heat_rate_mmbtu_per_mwh": 10}
    case = {
        "finance": {"cost_of_capital": 0.0},
        "time": {"weight": "hours"},
        "zones": {"z": {"load": "load"}},
        "fuels": {
            "coal": {"price_usd_per_mmbtu": 2, "co2_t_per_mmbtu": 0.1},
            "gas": {"price_usd_per_mmbtu": 4, "co2_t_per_mmbtu": 0.05},
        },
        "generators": {
            "coal": burning | {"fuel": "coal", "existing_mw": 150},
            "gas": burning | {"fuel": "gas", "capital_cost_usd_per_kw": 438, "life_years": 10},
            "oil": {"variable_om_usd_per_mwh": 50, "capital_cost_usd_per_kw": 547.5, "life_years": 10},
        },
    }
    return Draft(case | tables, {"load": [100, 200], "hours": [6570, 2190]})


def test_a_run_says_and_draws_what_a_hand_calculation_gives():
    results = two_plants().solve()
    answer, figures = run_document(results).answer, expansion.figures(results)
    assert answer[0] == "The least-cost plan builds 50.0 MW of gas."
    # Oil would earn 60 $/MWh for a cost of 50 + 25.
    assert "oil comes nearest to paying: its value covers 80.0% of its cost. A subsidy of 15.0 " in answer[-1]
    assert bars(figures["capacity"]) == {"coal": 150, "gas": 50}
    assert bars(figures["generation"]) == {"coal": 985.5, "gas": 109.5}
    assert html.unescape(figures["generation"].layout.xaxis.title.text) == "Generation (GWh/year)"
    points = {name: (*trace.x, *trace.y) for name, trace in traces(figures["lace_against_lcoe"]).items()}
    assert points == {"gas": (60, 60), "oil": (75, 60), "coal": (20, pytest.approx(100 / 3, rel=1e-5))}
    assert figures["accounts"].layout.yaxis.ticktext == ("gas", "coal")
    gas = {part: trace.x[0] for part, trace in traces(figures["accounts"]).items()}
    assert gas == {"energy": 131.4, "capital": -43.8, "fuel": -87.6, "margin": 0}
    curve = figures["price_duration"].data[0]
    assert (curve.x, curve.y, curve.line.shape) == ((0, 2190, 8760), (60, 60, 20), "vh")


def test_a_comparison_and_a_sweep_say_what_a_hand_calculation_gives(tmp_path):
    # At 45 $/t gas runs at 62.5 $/MWh, before coal at 65. Its 50 MW take 328.5 GWh from coal off the peak,
    # which saves 164,250 t of 1,040,250 for 20 $/MWh. A further MW would save only 2.5 × 8,760 $ a year.
    tax = {"policy": {"carbon_price_usd_per_t": 45}}
    draft = two_plants(scenarios={"tax": tax})
    del draft.tables["generators"]["oil"]
    case = draft.write(tmp_path)
    answer = study_document(expansion.compare(case, workers=1)).answer
    assert answer[0] == (
        "Against base, tax cuts CO2 by 164 kt (15.8%) and raises resource cost by $6.57 million a year."
    )
    assert "the treasury ($39.4 million)" in answer[3]  # 876,000 t at 45 $/t.
    assert answer[3].startswith("Who gains")
    sweep = expansion.sweep(case, {"policy.carbon_price_usd_per_t": [0, 45]}, workers=1)
    steps = traces(expansion.figures(sweep)["abatement"])["cost of each step"]
    assert (steps.x, steps.y) == ((0, 164.25), (40, 40))
    assert "from 0 to 45, CO2 goes from 1.04 Mt to 876 kt" in study_document(sweep).answer[0]


@settings(max_examples=4)
@given(st.integers(0, 2**32), st.booleans())
def test_the_dispatch_stack_meets_the_load_and_accounts_sum_to_the_margin(seed, is_pathway):
    draft = random_draft(seed, days=(1, 1), pathway=is_pathway)
    for line in draft.tables.get("lines", {}).values():
        line["loss_rate"] = 0.0
    results = draft.solve()
    charts = {chart.name: chart.figure for part in run_document(results).sections for chart in part.drawn}
    data = charts["dispatch"]["data"]
    stacked = np.sum([trace["y"] for trace in data if "stackgroup" in trace], axis=0)
    lines = {trace["name"]: np.array(trace["y"]) for trace in data}
    load = lines["load"]
    if "load after it responds" in lines:
        load = lines["load after it responds"] + lines.get("lost load", 0.0)
    assert stacked == pytest.approx(load, abs=1e-4 * max(load))
    if not is_pathway:
        margins = results.resources.set_index("resource")["margin_usd_per_kw_year"]
        accounts = charts["accounts"]
        expected = list(margins[accounts["layout"]["yaxis"]["ticktext"]])
        assert accounts["data"][-1]["x"] == pytest.approx(expected, rel=1e-5, abs=1e-3)


def test_long_names_that_differ_in_the_middle_stay_apart():
    names = [f"Plant number {index} at Long River Crossing" for index in (10, 11)]
    assert labels([*names, "wind"]) == ["…10 at Long River Crossing", "…11 at Long River Crossing", "wind"]


def test_every_axis_of_numbers_has_a_unit(each):
    for name, figure in each.figures.items():
        for axis in (*figure.select_xaxes(), *figure.select_yaxes()):
            assert axis.visible is False or axis.ticktext or re.search(r"\(.+\)$", axis.title.text), name


def test_a_myopic_pathway_sets_the_expected_margin_beside_the_earned(saved, names):
    results, figures = saved["pathway"].results, saved["pathway"].figures
    assert {"capacity", "generation", "emissions", "energy_price", "covariation", "lpm_by_period"} <= {
        *figures
    }
    solar = results.vintages.set_index(["resource", "vintage"]).loc[names.solar, 2030]
    assert solar["lpm_usd_per_mwh"] < -1  # Solar at half the cost undercuts it in 2040.
    earned = bars(figures["life_cycle_lpm"])
    assert earned[f"{names.solar} 2030"] == pytest.approx(solar["lpm_usd_per_mwh"], rel=1e-5)
    assert figures["life_cycle_lpm"].data[-1].x == pytest.approx([0] * len(earned), abs=1e-4)


def test_a_missed_year_a_broken_equilibrium_and_warnings_are_told_first(saved):
    results = saved["run"].results
    summary = results.summary | {
        "full_year": results.summary["full_year"] | {"misses": ["the cap is broken"]},
        "equilibrium": {"holds": False, "max_abs_lpm_usd_per_mwh": 3.0, "problems": ["gas makes a loss"]},
        "warnings": ["a warning"],
        "notes": ["a note"],
    }
    verdict, full_year, warning, note, _ = run_document(replace(results, summary=summary)).notices
    assert (verdict.tone, verdict.details) == ("bad", ("gas makes a loss",))
    assert full_year.tone == "bad"
    assert "The plan misses: the cap is broken" in full_year.text
    assert (warning.text, note.text) == ("a warning", "a note")
    unchecked = run_document(replace(results, summary=results.summary | {"full_year": None})).notices[1]
    assert "not run on every hour" in unchecked.text


def test_a_failed_run_is_told_with_its_reason(saved):
    study = saved["comparison"].results
    notice = study_document(study).notices[0]
    assert (notice.tone, notice.text) == ("bad", "No equilibrium in 1 of 4 runs:")
    assert notice.details[0].endswith(study.comparison["reason"].iloc[-1])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("time", [{}, {"periods": [2030, 2040], "end_year": 2049}])
@pytest.mark.parametrize("load_mw", [0, 100])
def test_a_system_with_no_plant_has_a_report_without_nan(time, load_mw, tmp_path):
    write_report(two_plants(time=time, zones={"z": {"load": load_mw}}, generators={}).solve(), tmp_path)
    text = (tmp_path / "report.html").read_text(encoding="utf-8").partition("<script")[0]
    assert "builds no new plant" in text
    assert not re.search(r"\b(nan|inf|None|NA)\b", text)


def test_a_study_in_which_nothing_solves_has_a_report(tmp_path):
    study = expansion.sweep(two_plants().write(tmp_path), {"policy.co2_cap_t": [-2, -1]}, workers=1)
    assert study_document(study).answer == ["No run has an optimum."]
    assert expansion.figures(study) == {}


def test_many_plants_over_years_make_a_small_page_that_keeps_the_peak(tmp_path):
    plants = {
        f"Site {index}": {"existing_mw": 1, "fuel": "coal", "heat_rate_mmbtu_per_mwh": 10}
        for index in range(60)
    }
    day = two_plants(generators=plants, time={}, zones={"z": {"load": 60}}).solve()
    hours = 3 * 8760
    case = replace(day.case, hours=hours)
    price = np.random.default_rng(0).uniform(10, 50, hours)
    price[20_000] = 9000
    prices = {"step": range(hours), "weight_hours": 1 / 3, "zone": "z", "price_usd_per_mwh": price}
    dispatch = {
        "step": np.tile(range(hours), 60),
        "resource": pd.Series(list(plants)).repeat(hours),
        "output_mw": 1.0,
    }
    results = replace(
        day,
        case=case,
        timeline=all_hours(case),
        prices=pd.DataFrame(prices | {"load_mw": 60.0, "unserved_mw": 0.0, "served_mw": 60.0}),
        dispatch=pd.DataFrame(dispatch),
    )
    write_report(results, tmp_path)
    assert len((tmp_path / "report.html").read_text(encoding="utf-8").partition("<script>")[0]) < 200_000
    figures = expansion.figures(results)
    assert bars(figures["capacity"]) == {"coal": 60}
    assert max(traces(figures["dispatch"])["price"].y) == 9000
    assert {*traces(figures["dispatch_by_day"])["coal"].y} == {60}
    curve = figures["price_duration"].data[0]
    assert np.diff(curve.x) @ curve.y[1:] / 8760 == pytest.approx(price.mean(), rel=2e-3)
