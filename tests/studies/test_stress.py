import json

import numpy as np
import pandas as pd
import pytest

import expansion
from tests.small_cases import HOURS, town, windy_town

PEAKY = np.where(HOURS < 12, 60.0, 100.0)


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    """100 MW of gas, at 50,000 USD/MW-year and 30 USD/MWh."""
    folder = tmp_path_factory.mktemp("plan")
    expansion.save_results(town(PEAKY).solve(), folder)
    return folder


def year_file(file, **columns):
    pd.DataFrame(columns).to_csv(file, index=False)
    return file


def test_a_hot_and_a_mild_year_by_hand(plan, tmp_path):
    hot = year_file(tmp_path / "hot.csv", load=np.where(HOURS == 18, 110, 80))
    mild = year_file(tmp_path / "mild.csv", load=np.full(24, 50))
    found = expansion.stress(plan, [hot, mild])
    hot_mwh = (23 * 80 + 100) * 365
    assert list(found.years["year"]) == ["hot", "mild"]
    assert list(found.years["unserved_mwh"]) == pytest.approx([3650, 0])
    assert list(found.years["emissions_t"]) == pytest.approx([hot_mwh / 2, 50 * 8760 / 2])
    costs_usd = [5e6 + 30 * hot_mwh + 1000 * 3650, 5e6 + 30 * 50 * 8760]
    assert list(found.years["total_cost_usd"]) == pytest.approx(costs_usd)
    # Only the 365 hours of lost load pay more than the running cost.
    assert list(found.plants["margin_usd_per_kw_year"]) == pytest.approx([0.365 * 970 - 50, -50])
    assert found.plants["lpm_usd_per_mwh"][1] == pytest.approx(-50_000 / 4380)


def test_same_load_keeps_the_annual_total(plan, tmp_path):
    found = expansion.stress(plan, [year_file(tmp_path / "big.csv", load=2 * PEAKY)], same_load=True)
    assert found.years["load_mwh"].item() == pytest.approx(80 * 8760)
    assert found.years["unserved_mwh"].item() == pytest.approx(0)


def test_the_plans_own_year_gives_its_own_cost(tmp_path):
    draft = windy_town(10)
    results = draft.solve()
    (year,) = expansion.stress(results, [year_file(tmp_path / "own.csv", **draft.series)]).years.itertuples()
    assert year.total_cost_usd == pytest.approx(results.total_cost_usd, rel=1e-6)
    assert year.emissions_t == pytest.approx(600_000, rel=1e-6)


@pytest.mark.parametrize("start", ["2019-01-01T00:00-06:00", "2019-01-01T06:00Z", "2018-12-31T23:00Z"])
def test_a_file_of_two_years_gives_each(plan, tmp_path, start):
    stamps = pd.date_range(start, periods=8760 + 8784, freq="h")
    file = year_file(tmp_path / "long.csv", timestamp=stamps, load=np.repeat([50, 70], [8760, 8784]))
    years = expansion.stress(plan, [file]).years
    assert list(years["year"]) == ["long 2019", "long 2020"]
    assert list(years["load_mwh"]) == pytest.approx([50 * 8760, 70 * 8760])


def test_the_command_says_which_prices_it_uses_and_saves(cli, plan, tmp_path):
    file = year_file(tmp_path / "=1+1.csv", demand=PEAKY)
    run = cli("stress", plan, file, "--rename", "demand=load", "--out", tmp_path / "out")
    assert run.status == 0
    assert "duals of its dispatch" in run.out
    assert (tmp_path / "out/years.csv").read_text().splitlines()[1].startswith("'=1+1,")
    printed = json.loads(cli("stress", plan, file, "--rename", "demand=load", "--json").out)
    assert printed["years"][0]["emissions_t"] == pytest.approx(80 * 8760 / 2)


def test_bad_files_exit_2_before_any_is_run(cli, plan, tmp_path):
    files = [year_file(tmp_path / "a.csv", laod=PEAKY), year_file(tmp_path / "b.csv", load=-PEAKY)]
    run = cli("stress", plan, *files)
    assert run.status == 2
    assert "no column 'load' in a.csv. Did you mean 'laod'?" in run.err
    assert "b.csv" in run.err
    assert cli("stress", plan, files[0], "--out", plan).status == 2
