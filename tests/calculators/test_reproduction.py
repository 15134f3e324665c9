from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from expansion.calculators.reproduction import calculate
from expansion.cli.answers.printing import as_markdown
from expansion.economics import finance


@pytest.fixture(scope="module")
def compared():
    return calculate.comparisons()


def test_every_published_cell_is_compared_and_none_misses(compared):
    assert Counter(each.table for each in compared) == {
        "Glenk 2-7": 6 * 176,
        "Reichelstein": 3,
        "EIA 1-2": 36 + 3,
        "Morris 1": 60,
        "Morris 2": 87,
        "Morris 4": 36,
        "Morris 5": 26,
        "Morris 6": 39,
        "Morris 7": 8,
        "Morris C1": 2 * 234,
    }
    assert [each for each in compared if each.result == "MISS"] == []


def test_only_the_known_errata_are_excepted_and_each_does_differ(compared):
    errata = [each for each in compared if each.erratum]
    assert Counter(each.table for each in errata) == {
        "Reichelstein": 1,
        "EIA 1-2": 1,
        "Morris 6": 2,
        "Morris C1": 13,
    }
    assert all(each.error > each.tolerance for each in errata)
    assert [each.computed for each in errata[:4]] == pytest.approx([0.0744, 0.9096, 1.51, 1.94], rel=0.004)


def test_a_wrong_formula_makes_the_command_fail(cli, monkeypatch):
    right = finance.degradation_factors
    monkeypatch.setattr(finance, "degradation_factors", lambda rate, life: right(rate, life) * (1 - rate))
    outcome = cli("reproduce")
    assert outcome.status == 1
    assert "MISS" in outcome.out


def test_a_figure_that_could_not_be_computed_is_a_miss(compared):
    assert replace(compared[0], computed=float("nan")).result == "MISS"


def test_the_validation_page_is_current(compared):
    page = (Path(__file__).parents[2] / "docs/validation.md").read_text("utf-8")
    assert as_markdown(calculate.reproduction(compared)) in page, (
        "paste in `expansion reproduce --out FILE.md`"
    )
