"""Follows docs/comparing.md. Its cluster is started in test_workers.py."""

import re
import shlex
from pathlib import Path

import expansion

GUIDE = (Path(__file__).parents[2] / "docs/comparing.md").read_text(encoding="utf-8")


def test_the_guide_works_and_names_the_files_that_it_makes(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^\$ expansion (.*)", GUIDE, re.MULTILINE)
    assert [command.split()[0] for command in commands] == ["new", "compare", "sweep"]
    for command in commands:
        outcome = cli(*shlex.split(command))
        assert outcome.status == 0, outcome.err
    assert "wind enters between 40 and 80" in outcome.out

    (code,) = re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL)
    names = {}
    exec(code, names)
    assert names["gas"].succeeded
    assert names["study"].comparison["scenario"].tolist() == [
        "base",
        "carbon_price",
        "carbon_price+no_credits",
    ]
    assert expansion.verify("results/policies/carbon_price+no_credits").holds

    made = {file.name for file in Path("results").glob("*/*") if file.is_file()}
    assert {"report.html", "comparison.csv", "abatement.csv"} <= made
    assert made <= set(re.findall(r"`([\w.]+)`", GUIDE))
