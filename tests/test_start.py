"""Follows docs/start.md, and holds its figures against the arithmetic that the page gives."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

PAGE = (Path(__file__).parents[1] / "docs" / "start.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"```(\w+)\n(.*?)```", PAGE, re.DOTALL)


@pytest.fixture
def follow(cli, tmp_path, monkeypatch):
    """Runs one of the page's commands, checks what it prints, and gives the saved tables."""
    monkeypatch.chdir(tmp_path)
    Path("town").mkdir()
    for language, name in (("csv", "hours.csv"), ("toml", "case.toml")):
        Path("town", name).write_text(dict(BLOCKS)[language], encoding="utf-8")

    def run(index):
        command, *shown = [text for language, text in BLOCKS if language == "console"][index].splitlines()
        outcome = cli(*shlex.split(command.removeprefix("$ expansion ")))
        assert outcome.status == 0
        assert "warning" not in outcome.err
        printed = [line.split() for line in outcome.out.splitlines()]
        assert [line for line in shown if line != "..." and line.split() not in printed] == []
        prices = pd.read_csv("results/town/prices.csv")["price_usd_per_mwh"]
        return list(prices), pd.read_csv("results/town/resources.csv", index_col="resource")

    return run


def test_the_first_run_has_the_prices_and_margins_that_the_page_works_out(follow):
    prices, plants = follow(0)
    assert prices == pytest.approx([120_000 / 4000, 40, 40 + 50_000 / 100])
    by_hand = {
        "gas": ([0, 80 * 4660, 150 * 100], 150 * 50_000 + 40 * 387_800),
        "solar": ([100 * 4000, 0, 0], 200 * 60_000),
        "wind": ([0.3 * 4000, 0.4 * 4660, 0.2 * 100], 130_000),
    }
    for name, (outputs, cost) in by_hand.items():
        mwh, income = sum(outputs), sum(map(lambda part, price: part * price, outputs, (30, 40, 540)))
        figures = [cost / mwh, income / mwh, (income - cost) / mwh]
        found = plants.loc[name, ["lcoe_usd_per_mwh", "lace_usd_per_mwh", "lpm_usd_per_mwh"]]
        assert list(found) == pytest.approx(figures, abs=1e-6)
        cells = [f"{each:,.0f}" for each in (mwh, cost, income)] + [f"{each:.2f}" for each in figures]
        assert re.search(rf"^\| {name}, [^|]+{re.escape('| ' + ' | '.join(cells))}", PAGE, re.MULTILINE)
    assert plants.loc["wind", "break_even_subsidy_usd_per_mwh"] == pytest.approx(2.80, abs=0.005)


def test_cheaper_wind_is_built_until_it_sets_the_price_at_night(follow):
    prices, plants = follow(1)
    assert plants.loc["wind", "capacity_mw"] == pytest.approx(80 / 0.4)
    assert prices[1] == pytest.approx((120_000 - 1200 * 30 - 20 * 540) / 1864)
