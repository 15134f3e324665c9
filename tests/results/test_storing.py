import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import expansion
from expansion.dtypes import TEXT
from expansion.results import storing
from expansion.results.table_files import read_table, write_table
from tests.small_cases import gas_plant, town, windy_town

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.fixture(scope="module")
def saved_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("storing") / "out"
    expansion.save_results(town().solve(), folder)
    return folder


@pytest.fixture
def saved(saved_once, tmp_path):
    return shutil.copytree(saved_once, tmp_path / "out")


def run_with(preparation, case, out, **environment):
    program = f"{preparation}\nfrom expansion.cli.main import main\nmain()"
    command = [sys.executable, "-B", "-c", program, "run", case, "--out", out]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment, check=False)


def test_results_come_back_as_they_were(tmp_path):
    draft = windy_town(6, time={"representative_days": 2})
    draft.tables["generators"]["NA"] = gas_plant(60_000, 60.0)
    results = draft.solve()
    expansion.save_results(results, tmp_path)
    loaded = expansion.load_results(tmp_path)
    assert loaded.summary == results.summary
    for name, table in results.tables.items():
        pd.testing.assert_frame_equal(loaded.tables[name], table, check_exact=True)
    assert expansion.solve(expansion.load_case(tmp_path)).total_cost_usd == results.total_cost_usd


@pytest.mark.parametrize("name", ["007", 'a, "b"\nc', "NA"])
def test_a_long_table_keeps_its_text_and_every_digit(tmp_path, name):
    types = {"resource": TEXT, "vintage": "Int64", "value": "float64"}
    cells = {
        "resource": [name, None] * 1500,
        "vintage": [2030, None] * 1500,
        "value": np.exp(np.linspace(-40, 40, 3000)),
    }
    table = pd.DataFrame(cells).astype(types)
    write_table(table, tmp_path / "long.csv")
    pd.testing.assert_frame_equal(read_table(tmp_path / "long.csv", types), table, check_exact=True)


def test_the_same_case_gives_the_same_tables(tmp_path):
    case = windy_town(6, time={"representative_days": 2}).write(tmp_path / "case")
    for seed in "12":
        assert run_with("", case, tmp_path / seed, PYTHONHASHSEED=seed).returncode == 0
    first, second = ({f.name: f.read_bytes() for f in (tmp_path / seed).glob("*.csv")} for seed in "12")
    assert "prices.csv" in first
    assert first == second


@posix_only
def test_a_kill_during_saving_leaves_the_earlier_results(saved, tmp_path):
    before, case = contents(saved), town(70.0).write(tmp_path / "case")
    kill_midway = """
import os, signal, sys
def watch(event, arguments):
    if event == "open" and str(arguments[0]).endswith("dispatch.csv"):
        os.kill(os.getpid(), signal.SIGKILL)
sys.addaudithook(watch)
"""
    assert run_with(kill_midway, case, saved).returncode == -signal.SIGKILL
    assert contents(saved) == before
    assert any(tmp_path.glob(".out.draft-*/prices.csv"))
    expansion.save_results(town(70.0).solve(), saved)
    assert not any(tmp_path.glob(".out.*"))


@posix_only
def test_a_write_that_the_system_cuts_short_leaves_the_earlier_results(saved, tmp_path):
    before, case = contents(saved), town(70.0).write(tmp_path / "case")
    run = run_with("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (900, 900))", case, saved)
    assert run.returncode == 1
    assert "What was there is intact" in run.stderr
    assert "Traceback" not in run.stderr
    assert contents(saved) == before


def test_a_disk_found_full_on_flushing_leaves_the_earlier_results(saved, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before, results = contents(saved), town(70.0).solve()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(expansion.ExpansionError, match="No space left"):
        expansion.save_results(results, saved)
    assert contents(saved) == before
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


@pytest.mark.parametrize("name", ["thesis.docx", "summary.json", "case.toml"])
def test_a_folder_that_is_not_ours_is_left_alone(cli, tmp_path, name):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / name).write_text('{"format_version": 1}')
    run = cli("run", town().write(tmp_path / "case"), "--out", tmp_path / "mine")
    assert run.status == 2
    assert contents(tmp_path / "mine") == {Path(name): b'{"format_version": 1}'}


def test_a_users_additions_outlive_a_new_run(saved):
    (saved / "notes").mkdir()
    (saved / "notes/prices.csv").write_text("mine")
    expansion.save_results(town(70.0).solve(), saved)
    assert (saved / "notes/prices.csv").read_text() == "mine"
    assert expansion.load_results(saved).resources["capacity_mw"].item() == pytest.approx(70)


def test_a_newer_format_gets_a_clear_message_and_is_not_overwritten(cli, saved, tmp_path):
    summary = json.loads((saved / "summary.json").read_text())
    (saved / "summary.json").write_text(json.dumps(summary | {"format_version": storing.FORMAT_VERSION + 1}))
    run = cli("verify", saved)
    assert run.status == 2
    assert "newer than this release reads" in run.err
    assert cli("run", town().write(tmp_path / "case"), "--out", saved).status == 2


def test_a_cost_that_is_not_a_number_is_refused(saved):
    summary = json.loads((saved / "summary.json").read_text())
    (saved / "summary.json").write_text(json.dumps(summary | {"total_cost_usd": float("nan")}))
    with pytest.raises(expansion.InputError, match="NaN"):
        expansion.load_results(saved)


@pytest.mark.parametrize(
    "name", ["summary.json", "prices.csv", "quantities.csv", "case.toml", "duals.parquet"]
)
@pytest.mark.parametrize("damage", [None, b"", b"\xff\x00;;\n1"])
def test_a_missing_or_damaged_file_is_named(cli, saved, name, damage):
    (saved / name).unlink() if damage is None else (saved / name).write_bytes(damage)
    run = cli("verify", saved)
    assert run.status == 2
    assert name in run.err
