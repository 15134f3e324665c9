"""Results that a release saved open, whole, in this one. `tests/saved` is never rewritten.

The folders lack only their report pages, which are large and are made anew here.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import expansion
from expansion.results.storing import FORMAT_VERSION

SAVED = Path(__file__).parents[1] / "saved"
NOT_TABLES = {"hourly", "steps", "calendar"}


def folders(marker):
    found = sorted(file.parent for file in SAVED.glob(f"*/*/{marker}"))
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
    for version in range(1, FORMAT_VERSION):
        assert {path.name for path in (SAVED / f"format_{version}").iterdir()} == {"run", "pathway", "sweep"}


@folders("summary.json")
def test_a_saved_run_opens_verifies_and_repeats(folder):
    results, summary = expansion.load_results(folder), json.loads((folder / "summary.json").read_bytes())
    del summary["format_version"]
    assert {key: results.summary[key] for key in summary} == summary
    assert_whole(results.tables, folder)
    assert expansion.verify(folder).holds
    again = expansion.solve(expansion.load_case(folder))
    assert again.total_cost_usd == pytest.approx(summary["total_cost_usd"], rel=1e-7)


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
