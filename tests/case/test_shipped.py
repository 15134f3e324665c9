import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import expansion
from expansion.case import shipped
from expansion.case.shipped import shipped_cases

NAMES = [
    "equilibrium",
    "low_carbon",
    "southwest",
    "southwest_flexible",
    "southwest_pathway",
    "southwest_zones",
]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_the_index_lists_every_shipped_case():
    assert list(shipped_cases()) == NAMES
    index = (shipped_cases()["southwest"].parent / "README.md").read_text(encoding="utf-8")
    assert all(f"({name}/README.md)" in index for name in NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_a_copy_is_the_same_case_and_needs_no_other_folder(cli, tmp_path, name):
    folder = tmp_path / "studies" / "mine"
    assert cli("new", folder, "--from", name).status == 0
    copy, original = expansion.load_case(folder), expansion.load_case(shipped_cases()[name])
    assert not copy.warnings
    assert [spec.model_dump(exclude={"timeseries"}) for spec in copy.specs.values()] == [
        spec.model_dump(exclude={"timeseries"}) for spec in original.specs.values()
    ]
    assert all(np.array_equal(copy.series[column], values) for column, values in original.series.items())
    files = contents(folder)
    assert files["NREL_NOTICE.md"].startswith(b"DATA USE DISCLAIMER AGREEMENT")
    assert not [file for file, text in files.items() if b"../" in text or b"cases/" in text]


def test_an_installed_wheel_finds_its_cases_inside_the_package(cli, tmp_path, monkeypatch):
    package = tmp_path / "site-packages" / "expansion"
    shutil.copytree(shipped_cases()["southwest"], package / "shipped_cases" / "inside")
    monkeypatch.setattr(shipped, "_PACKAGE", package)
    assert cli("new", tmp_path / "mine", "--from", "inside").status == 0
    assert contents(tmp_path / "mine") == contents(package / "shipped_cases" / "inside")


@pytest.mark.parametrize("folder", ["my [bold]case", "it's", "-x"])
def test_the_next_command_can_be_pasted(cli, tmp_path, monkeypatch, folder):
    monkeypatch.chdir(tmp_path)
    program, command, case, *_ = shlex.split(cli("new", "--", folder).out.splitlines()[-1])
    assert (program, command) == ("expansion", "run")
    assert Path(case) == Path(folder) and not case.startswith("-")


def test_nothing_is_overwritten_or_half_written(cli, tmp_path):
    (tmp_path / "hourly.csv").write_text("mine")
    outcome = cli("new", tmp_path)
    assert outcome.status == 2
    assert "already has hourly.csv" in outcome.err
    assert contents(tmp_path) == {"hourly.csv": b"mine"}


def test_other_files_in_the_folder_are_no_obstacle(cli, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert cli("new", tmp_path).status == 0
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("target", "cause"),
    [("file", "is not a folder"), ("file/in", "cannot write"), ("x" * 300, "cannot write")],
)
def test_a_place_that_cannot_hold_a_case_is_bad_input(cli, tmp_path, target, cause):
    (tmp_path / "file").write_text("mine")
    outcome = cli("new", tmp_path / target)
    assert (outcome.status, cause in outcome.err) == (2, True)
    assert contents(tmp_path) == {"file": b"mine"}


@pytest.mark.parametrize(
    ("typed", "meant"), [("equilibrum", "equilibrium"), ("cases/low_carbon", "low_carbon")]
)
def test_a_wrong_name_gets_the_nearest(cli, tmp_path, typed, meant):
    outcome = cli("new", tmp_path / "mine", "--from", typed)
    assert outcome.status == 2
    assert f"Did you mean '{meant}'?" in outcome.err
    assert not contents(tmp_path)
