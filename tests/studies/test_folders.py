"""Saving, resuming, and keeping users' text as text."""

import csv
import shutil

import pytest

import expansion
from expansion import ExpansionError, InputError
from expansion.folders import replacing_folder
from expansion.studies import fingerprints
from expansion.studies.grid import grid_of
from expansion.studies.runs import folder_names, scenario_runs, sweep_runs
from expansion.studies.study import is_folder_name

PRICE = "policy.carbon_price_usd_per_t"


def reused_by(function, *arguments, **options):
    states = []
    function(*arguments, workers=1, progress=states.append, **options)
    return [state.doing.removesuffix(": reused") for state in states if state.doing.endswith(": reused")]


def replace_in(file, old, new):
    text = file.read_text()
    assert old in text
    file.write_text(text.replace(old, new, 1))


def test_an_interrupted_sweep_resumes_to_the_same_tables(windy, tmp_path, assert_same_tables):
    def interrupt(progress):
        if progress.done == 2:
            raise KeyboardInterrupt

    vary, out = {PRICE: [0, 50, 100, 150]}, tmp_path / "out"
    with pytest.raises(KeyboardInterrupt):
        expansion.sweep(windy, vary, out=out, workers=1, progress=interrupt)
    with pytest.raises(InputError, match="not finished"):
        expansion.load_study(out)
    assert reused_by(expansion.sweep, windy, vary, out=out) == [f"{PRICE}=0", f"{PRICE}=50"]
    assert_same_tables(expansion.load_study(out), expansion.sweep(windy, vary, workers=1))
    assert expansion.verify(out / f"{PRICE}=100").holds


def test_a_result_is_reused_only_while_case_data_version_and_files_are_unchanged(
    windy, tmp_path, monkeypatch
):
    out = tmp_path / "out"

    def reused(case=windy):
        return reused_by(expansion.compare, case, ["tax"], out=out, overrides={"time.refine": False})

    assert reused() == []
    replace_in(windy / "case.toml", "[scenarios]", "# A comment\n[scenarios]")
    assert reused(shutil.copytree(windy, tmp_path / "moved" / windy.name)) == ["base", "tax"]
    replace_in(windy / "case.toml", "= 100", "= 101")
    assert reused() == ["base"]
    replace_in(out / "base/resources.csv", "generator", "storage")
    assert reused() == ["tax"]
    (out / ".resume/run-tax.npz").write_bytes(b"PK\x03\x04 cut short")
    assert reused() == ["base"]
    replace_in(windy / "hourly.csv", "\n1", "\n2")
    assert reused() == []
    monkeypatch.setattr(fingerprints, "__version__", "99")
    assert reused() == []


def test_a_failed_run_is_a_row_and_leaves_no_earlier_results_behind(cli, steady, tmp_path):
    out = tmp_path / "out"
    assert cli("compare", steady, "cap", "credit", "--out", out, "--workers=1").status == 0
    (out / "cap/mine.txt").write_text("keep")
    replace_in(steady / "case.toml", "350400", "-1")
    outcome = cli("compare", steady, "cap", "low_tax", "--out", out, "--workers=1")
    assert outcome.status == 1
    assert "No equilibrium in 1 of 3 runs" in outcome.out
    assert "Reused 1 of 3" in outcome.out
    assert "not part of this study: credit" in outcome.err
    rows = expansion.load_study(out).comparison
    assert rows["status"].tolist() == ["solved", "infeasible", "solved"]
    assert "co2_cap" in rows.at[1, "reason"]
    assert [file.name for file in (out / "cap").iterdir()] == ["mine.txt"]


def test_a_study_in_which_nothing_is_solved_still_ends_in_a_table(cli, steady, tmp_path):
    outcome = cli("sweep", steady, f"--vary={PRICE}=1,2", "--time-limit=1e-9", "--out", tmp_path / "out")
    assert outcome.status == 1
    assert expansion.load_study(tmp_path / "out").comparison["status"].tolist() == ["out_of_time"] * 2


def test_other_peoples_files_are_left_alone(cli, steady, tmp_path):
    out, elsewhere = tmp_path / "out", tmp_path / "elsewhere"

    def refusal(folder):
        outcome = cli("compare", steady, "cap", "--out", folder, "--workers=1")
        assert outcome.status == 2
        return outcome.err

    assert "holds other files" in refusal(steady)
    expansion.compare(steady, ["base"], out=out)
    assert "holds other files" in refusal(out / "base")
    (out / "cap").mkdir()
    (out / "cap/summary.json").write_text("mine")
    assert "holds other files" in refusal(out)
    assert (out / "cap/summary.json").read_text() == "mine"
    shutil.rmtree(out / "cap")
    elsewhere.mkdir()
    (out / "cap").symlink_to(elsewhere)
    assert "is a link" in refusal(out)
    assert not any(elsewhere.iterdir())
    assert expansion.load_study(out).succeeded


def test_values_stay_text_and_inside_the_folder(cli, steady, tmp_path):
    values = ["=1+1", "../../x", "<script>[red]\x1b[2J", "'@x"]
    typed = ",".join('"' + value.replace("\x1b", r"\u001b") + '"' for value in values)
    out, before = tmp_path / "a/out", {*tmp_path.rglob("*")}
    outcome = cli("sweep", steady, f"--vary=description={typed}", "--out", out)
    assert outcome.status == 0
    assert all(path.is_relative_to(out) for path in {*tmp_path.rglob("*")} - before - {out.parent})
    assert r"<script>[red]\x1b[2J" in outcome.out
    assert "\x1b" not in outcome.out + outcome.err
    study = expansion.load_study(out)
    assert study.comparison["description"].tolist() == values
    assert all((out / folder).parent == out for folder in study.comparison["folder"])
    for file in out.glob("*.csv"):
        cells = [cell for row in csv.reader(file.read_text().splitlines()) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


@pytest.mark.parametrize("name", ["../x", "=1+1", "<script>", "/x", "BASE"])
def test_a_scenario_name_that_could_do_harm_is_refused(cli, steady, tmp_path, name):
    replace_in(steady / "case.toml", "low_tax.", f'"{name}".')
    outcome = cli("compare", steady, "--out", tmp_path / "out")
    assert outcome.status == 2
    assert name in outcome.err
    assert not (tmp_path / "out").exists()


def test_names_that_would_clash_get_folders_of_their_own(steady, tmp_path):
    replace_in(steady / "case.toml", "low_tax.", '"comparison.csv".')
    runs = scenario_runs(steady, ["comparison.csv"], {})
    runs += sweep_runs(steady, grid_of({"name": ["a", "A", "a/", "a?", "é" * 150, "é" * 151]}, {}), None, {})
    folders = folder_names(runs).values()
    assert len({folder.casefold() for folder in folders} - {"comparison.csv"}) == len(runs)
    assert all(is_folder_name(folder) and len(folder.encode()) < 200 for folder in folders)


def test_a_folder_that_another_program_holds_open_loses_neither_the_old_files_nor_the_new(
    tmp_path, monkeypatch
):
    def refuse(draft, target):
        raise PermissionError(13, "Access is denied")

    (tmp_path / "out").mkdir()
    (tmp_path / "out/a.csv").write_text("old")
    monkeypatch.setattr("expansion.folders._exchange", refuse)
    with (
        pytest.raises(ExpansionError, match=r"new files are in .*out\.new-"),
        replacing_folder(tmp_path / "out", ["a.csv"]) as draft,
    ):
        (draft / "a.csv").write_text("new")
    assert [(folder / "a.csv").read_text() for folder in sorted(tmp_path.iterdir())] == ["old", "new"]
