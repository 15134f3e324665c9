"""Follows docs/ercot.md, on ERCOT's own download."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

PAGE = (Path(__file__).parents[1] / "docs" / "ercot.md").read_text(encoding="utf-8")


def edit_case(block):
    """The first block is the case, an indented one is another series file, and the last adds plants."""
    file = Path("case.toml")
    text = file.read_text() if file.exists() else ""
    file.write_text(text.replace("},\n]", f"}},\n{block}]") if block.startswith(" ") else f"{text}\n{block}")


def screening_curve_mw(load_mw):
    """A MW is worth building if it runs for more hours than repay its extra fixed cost."""
    recovery = 0.06 / (1 - 1.06**-30)
    fixed_ngcc, fixed_ct = (
        1000 * (capital * recovery + om) for capital, om in ((1159.3, 31.8), (1040.1, 25))
    )
    running_ngcc, running_ct = 2.04 + 4 * 6.238, 6.94 + 4 * 9.717
    duration_curve = np.sort(load_mw)[::-1]
    ngcc = duration_curve[int((fixed_ngcc - fixed_ct) / (running_ct - running_ngcc))]
    both = duration_curve[int(fixed_ct / (9000 - running_ct))]
    return {"ngcc": ngcc, "gas_ct": both - ngcc, "ngcc_ccs": 0}


def test_the_page_leads_from_the_download_to_a_report(cli, shared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(shared / "wild" / "Native_Load_2019.xlsx", tmp_path)
    shutil.copy(shared / "data" / "ercot" / "ercot_2019.csv", "weather.csv")
    for language, block in re.findall(r"```(\w+)\n(.*?)```", PAGE, re.DOTALL):
        if language == "toml":
            edit_case(block)
            continue
        command, *shown = block.splitlines()
        outcome = cli(*shlex.split(command.removeprefix("$ expansion ")))
        assert outcome.status == 0, outcome.err
        assert "warning" not in outcome.err
        printed = [line.split() for line in outcome.out.splitlines()]
        assert [line for line in shown if line.split() not in printed] == []

    load_mw = pd.read_excel("Native_Load_2019.xlsx", engine="calamine")["ERCOT"].to_numpy()
    built_mw = pd.read_csv("results/base/resources.csv", index_col="resource")["capacity_mw"].to_dict()
    assert built_mw == pytest.approx(screening_curve_mw(load_mw))
    reports = re.findall(r"`(results/\S+\.html)`", PAGE)
    assert len(reports) == 2
    assert all("Texas on the load of 2019" in Path(report).read_text(encoding="utf-8") for report in reports)
    assert "solar" in set(pd.read_csv("results/compare/carbon_price/resources.csv")["resource"])
