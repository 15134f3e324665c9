"""Follows docs/ercot.md, on the publishers' own downloads."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

import expansion

PAGE = (Path(__file__).parents[1] / "docs" / "ercot.md").read_text(encoding="utf-8")
TEXAS, GERMANY = PAGE.split("## Germany")


@pytest.fixture
def follow(cli, shared, tmp_path, monkeypatch):
    """Does what a part of the page says, and returns the plants as `new` wrote them."""
    monkeypatch.chdir(tmp_path)

    def steps(part, name, *run_options):
        file, written = Path(name, "case.toml"), None
        for language, block in re.findall(r"```(\w+)\n(.*?)```", part, re.DOTALL):
            if language == "diff":
                for old, new in re.findall(r"-(.*)\n\+(.*)\n", block):
                    assert old in file.read_text("utf-8")
                    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
                continue
            command, *shown = block.splitlines()
            arguments = shlex.split(command.removeprefix("$ expansion "))
            for download in (word for word in arguments if word.endswith((".xlsx", ".csv"))):
                shutil.copy(shared / "wild" / download, tmp_path)
            outcome = cli(*arguments, *(run_options if arguments[0] == "run" else ()))
            assert outcome.status == 0, outcome.err
            assert "warning" not in outcome.err
            printed = [line.split() for line in outcome.out.splitlines()]
            assert [line for line in shown if line.split() not in printed] == []
            written = expansion.load_case(name).plants if written is None else written
        assert Path(name, "results", "report.html").exists()
        return written

    return steps


def test_texas(follow):
    mw = follow(TEXAS, "texas", "--days", "4")["existing_mw"]
    found = mw.sum(), mw["existing_ngcc"], mw["existing_wind"]
    assert found == pytest.approx((127_239.7, 45_427.2, 17_864.0), abs=0.05)

    plants = expansion.load_case("texas").plants
    firm_mw = (plants["existing_mw"] * plants["capacity_credit"]).sum()
    needed_mw = (1.15 * 1.3 * 74_665.579 - firm_mw) / 0.967
    built_mw = pd.read_csv("texas/results/resources.csv", index_col="resource")["capacity_mw"]
    assert built_mw["new_ngcc"] == pytest.approx(needed_mw)
    assert f"builds {needed_mw:,.0f} MW" in TEXAS


def test_germany(follow):
    mw = follow(GERMANY, "germany")["existing_mw"]
    assert (mw.sum(), mw.filter(regex="ngcc|gas").sum()) == pytest.approx((132_403.6, 28_739.0), abs=0.05)
    assert "existing_nuclear" not in expansion.load_case("germany").plants.index
