"""The workbook, and `expansion report`."""

import json
import re
import shutil
from zipfile import ZipFile

import pandas as pd
import pytest

import expansion
from expansion.report import REPORT_FILES, page, workbook, write_report


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_the_workbook_holds_every_table_with_text_as_text(each, names):
    file = each.folder / "report.xlsx"
    sheets = pd.read_excel(file, None, engine="calamine")
    assert list(sheets) == ["summary", *each.results.tables, "columns"]
    assert sheets["summary"].columns[0] == names.case
    for name, table in each.results.tables.items():
        pd.testing.assert_frame_equal(sheets[name].astype(table.dtypes), table, rtol=1e-14, atol=0)
    with ZipFile(file) as archive:
        assert not any(re.search(b"<f[ >]|<hyperlink", archive.read(part)) for part in archive.namelist())


def test_a_table_too_long_for_a_sheet_is_named_rather_than_cut(saved, tmp_path, monkeypatch):
    results = saved["run"].results
    monkeypatch.setattr(workbook, "MOST_ROWS", len(results.dispatch) - 1)
    write_report(results, tmp_path, xlsx=True)
    sheets = pd.read_excel(tmp_path / "report.xlsx", None, engine="calamine")
    assert "dispatch" not in sheets
    assert sheets["summary"].iloc[:, 0].str.endswith("It is in dispatch.csv.").any()


def test_the_command_rebuilds_the_same_bytes_and_touches_nothing_else(cli, each, tmp_path):
    folder = shutil.copytree(each.folder, tmp_path / "moved")
    before = contents(tmp_path)
    for name in REPORT_FILES:
        (folder / name).unlink()
    assert cli("report", folder, "--xlsx").status == 0
    after = contents(tmp_path)
    assert [name for name in before | after if before.get(name) != after.get(name)] == []


def test_a_study_links_its_runs_and_outlives_their_folders(cli, saved, tmp_path):
    folder = shutil.copytree(saved["comparison"].folder, tmp_path / "study")

    def links():
        assert cli("report", folder).status == 0
        return re.findall(r'<a href="([^#"][^"]*/report.html)"', (folder / "report.html").read_text("utf-8"))

    assert len({*links()}) == 3
    for run in saved["comparison"].results.comparison["folder"].dropna():
        shutil.rmtree(folder / run)
    assert links() == []


def test_saving_again_drops_a_workbook_that_would_be_stale(saved, run_copy):
    expansion.save_results(saved["pathway"].results, run_copy)
    assert not (run_copy / "report.xlsx").exists()


def test_a_failed_write_leaves_the_old_report(cli, run_copy, monkeypatch):
    def fill_the_disk(_, file):
        file.write_text("half")
        raise OSError(28, "No space left on device")

    before = contents(run_copy)
    monkeypatch.setattr(page, "write_page", fill_the_disk)
    outcome = cli("report", run_copy)
    assert outcome.status == 1
    assert "No space left on device" in outcome.err
    assert contents(run_copy) == before


def test_a_row_added_to_a_study_is_refused(cli, saved, tmp_path):
    folder = shutil.copytree(saved["comparison"].folder, tmp_path / "study")
    with (folder / "comparison.csv").open("a") as file:
        file.write("Total\n")
    assert cli("report", folder).status == 2


def test_a_folder_without_results_is_refused(cli, tmp_path):
    outcome = cli("report", tmp_path)
    assert (outcome.status, contents(tmp_path)) == (2, {})
    assert "summary.json" in outcome.err


@pytest.mark.parametrize("key", ["emissions_t", "full_year", "notes"])
def test_an_edited_summary_is_refused_by_name(cli, run_copy, key):
    summary = json.loads((run_copy / "summary.json").read_text())
    del summary[key]
    (run_copy / "summary.json").write_text(json.dumps(summary))
    outcome = cli("report", run_copy)
    assert outcome.status == 2
    assert key in outcome.err
