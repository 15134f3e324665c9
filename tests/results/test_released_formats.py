"""Results that a release saved open, whole, in this one. `tests/saved` is never rewritten.

The folders lack only their report pages, which are large and are made anew here.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import expansion
from expansion.results.storing import FORMAT_VERSION, write_results
from tests.results.test_verifying import add_to_cell

SAVED = Path(__file__).parents[1] / "saved"
CORRECTED = SAVED / "corrected_since_1"
NOT_TABLES = {"hourly", "steps", "calendar"}


def folders(marker):
    found = sorted(file.parent for file in SAVED.glob(f"format_*/*/{marker}"))
    return pytest.mark.parametrize("folder", found, ids=lambda path: f"{path.parent.name}/{path.name}")


def assert_whole(tables, folder):
    for file in folder.glob("*.csv"):
        if file.stem not in NOT_TABLES:
            written = pd.read_csv(file)
            loaded = tables[file.stem][written.columns]
            assert loaded.isna().equals(written.isna()), file
            for column in written.dropna(axis="columns", how="all"):
                values, expected = loaded[column].dropna().tolist(), written[column].dropna().tolist()
                assert values == expected, (file, column)


def test_every_format_has_its_saved_results():
    for version in range(1, FORMAT_VERSION + 1):
        assert {path.name for path in (SAVED / f"format_{version}").iterdir()} == {"run", "pathway", "sweep"}


@folders("summary.json")
def test_a_saved_run_opens_verifies_and_repeats(folder):
    results, summary = expansion.load_results(folder), json.loads((folder / "summary.json").read_bytes())
    del summary["format_version"]
    assert {key: results.summary[key] for key in summary} == summary
    assert_whole(results.tables, folder)
    assert expansion.verify(folder).problems == ()
    again = expansion.solve(expansion.load_case(folder))
    assert again.total_cost_usd == pytest.approx(summary["total_cost_usd"], rel=1e-7)


def test_format_1_gets_its_labels_and_its_bill_and_can_be_saved_again(tmp_path):
    results = expansion.load_results(CORRECTED / "empty_store_reserve")
    # Load paid for gas, and 15,000 USD a year for each of 10 MW of reserve.
    totals = results.totals.iloc[0]
    assert totals["bill_reserves_usd_per_mwh"] == pytest.approx(150_000 / 876_000)
    assert results.summary["all_in_price_usd_per_mwh"] == pytest.approx(results.total_cost_usd / 876_000)
    assert results.by_technology["capacity_mw"].sum() == pytest.approx(110)
    write_results(results, tmp_path)
    assert expansion.verify(tmp_path).problems == ()


@pytest.mark.parametrize(
    ("name", "correction"),
    [
        ("clean_share_100", "measured on the load that is served"),
        ("empty_store_reserve", "reserve now needs stored energy"),
        ("line_burn_ptc", "where it could only be wasted"),
    ],
)
def test_verify_names_a_correction_to_the_model_and_does_not_call_the_files_altered(name, correction):
    verdict = expansion.verify(CORRECTED / name)
    assert (verdict.holds, verdict.problems) == (True, ())
    (note,) = verdict.notes
    assert correction in note


def test_verify_leaves_out_the_yearly_costs_that_had_trade_in_allowances():
    verdict = expansion.verify(CORRECTED / "budget_yearly_cost")
    assert (verdict.problems, verdict.notes) == ((), ())


@pytest.mark.parametrize(
    ("file", "column", "where"),
    [("resources.csv", "lcoe_usd_per_mwh", {"kind": "generator"}), ("totals.csv", "total_cost_usd", {})],
)
def test_a_correction_excuses_no_other_alteration(tmp_path, file, column, where):
    folder = shutil.copytree(CORRECTED / "empty_store_reserve", tmp_path / "copy")
    add_to_cell(folder / file, column, where, 1000)
    assert any(file in problem for problem in expansion.verify(folder).problems)


@folders("study.json")
def test_a_saved_study_opens_with_its_runs(folder):
    study = expansion.load_study(folder)
    assert_whole(study.tables, folder)
    for run in study.comparison.itertuples():
        assert study.results(run.scenario).total_cost_usd == pytest.approx(run.total_cost_usd)


@folders("*.json")
def test_the_report_is_made_from_what_was_saved(cli, folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    assert cli("report", copy).status == 0
    assert "plotly" in (copy / "report.html").read_text("utf-8")
