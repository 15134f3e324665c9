"""`expansion check`."""

import pytest

from expansion.case import columns
from expansion.case.checking import check_case
from expansion.case.shipped import shipped_cases

SCENARIOS = """
[scenarios.dear_gas]
description = "Gas costs more."
fuels.gas.price_usd_per_mmbtu = 8
[scenarios.no_solar]
generators.solar.enabled = false
"""


def lines(text, label):
    return [line for line in text.splitlines() if line.startswith(f"{label}: ")]


def test_it_says_what_it_understood(cli, folder):
    outcome = cli("check", folder.write(SCENARIOS), "--set", "zones.north.load_scale=10")
    said = [" ".join(line.split()) for line in outcome.out.splitlines()]
    assert outcome.status == 0
    assert {"Hours 24", "Existing old_gas", "Candidates ngcc, solar, battery"} <= set(said)
    # The load is 100 ± 20 MW.
    assert {"north 1,200 8,760 60", "load_mw 80.000 100.000 120.000 north"} <= set(said)
    assert "dear_gas Gas costs more." in said
    assert said[-1] == "Checked 3 scenarios: no problems, 1 warning."
    assert len(lines(outcome.err, "warning")) == 1


def test_every_problem_of_every_scenario_is_listed_once(cli, folder):
    (folder.path / "fleet.csv").write_text("name,existing_mw\nhydro,many\n")
    folder.write_series(solar_cf=[40] * 24)
    more = "[scenarios.a]\ngenerators.solr.itc = 0.3\n[scenarios.b]\ngenerators.ngcc.max_new_mw = 1\n"
    faults = {
        "0.06": "6",
        "life_years = 15": "life = 15",
        '"load_mw"': '"load"',
        '60\nfuel = "gas"': '60\nfuel = "gass"',
        "= 1100": "= 1100000\nmin_new_mw = 5",
    }
    outcome = cli("check", folder.write(SCENARIOS + more, top='fleet = "fleet.csv"', replacing=faults))
    expected = [
        "fleet.csv, line 2, column 'existing_mw': 'many' is not a number",
        "finance.cost_of_capital: 6 is out of range",
        "storage.battery.life: unknown key",
        "generators.old_gas.fuel: unknown fuel",
        "zones.north.load: no column 'load'",
        "column 'solar_cf': 40 is out of range",
        "scenarios.a.generators.solr: unknown name",
        "generators.ngcc.min_new_mw: 5 is above max_new_mw, 1 (in scenario b)",
    ]
    errors = lines(outcome.err, "error")
    assert outcome.status == 2
    assert len(errors) == len(expected)
    assert all(words in error for words, error in zip(expected, errors, strict=True))
    assert ["$/MW" in warning for warning in lines(outcome.err, "warning")] == [True]
    assert outcome.out == "Checked 5 scenarios: 8 problems, 1 warning.\n"


def test_a_combination_of_scenarios_can_be_checked(cli, folder):
    folder.write("[scenarios]\na.generators.ngcc.min_new_mw = 2\nb.generators.ngcc.max_new_mw = 1")
    assert cli("check", folder.path).status == 0
    outcome = cli("check", folder.path, "--scenario", "a+b")
    assert outcome.status == 2
    assert "scenarios.a.generators.ngcc.min_new_mw: 2 is above" in outcome.err


def test_series_are_read_once(folder, monkeypatch):
    readings, read_series = [], columns.read_series
    monkeypatch.setattr(columns, "read_series", lambda *a, **k: readings.append(a) or read_series(*a, **k))
    folder.write_series(other_mw=[7] * 24)
    checked = check_case(folder.write(f'{SCENARIOS}[scenarios.other]\nzones.north.load = "other_mw"'))
    assert len(readings) == 1
    assert list(checked.cases["no_solar"].series) == ["load_mw"]
    assert checked.cases["other"].system_load_mw(None).max() == 7


def test_columns_that_no_scenario_joins_need_not_match(folder):
    (folder.path / "short.csv").write_text("other_mw\n5\n6\n7\n")
    other = '[scenarios.other]\nzones.north.load = "other_mw"\ngenerators.solar.enabled = false'
    checked = check_case(folder.write(other, replacing={'"hourly.csv"': '["hourly.csv", "short.csv"]'}))
    assert [case.hours for case in checked.cases.values()] == [24, 3]


@pytest.mark.parametrize("name", shipped_cases())
def test_shipped_cases_draw_no_warning(name):
    checked = check_case(shipped_cases()[name])
    assert checked.problems + checked.warnings == []


def test_shared_cases_draw_only_the_warning_that_weeks_are_not_years(shared):
    files = list(shared.glob("cases/*/case.toml"))
    assert files
    for file in files:
        checked = check_case(file)
        found = ["not whole years" in message for message in checked.problems + checked.warnings]
        assert found == ([True] if file.parent.name.endswith("_weeks") else [])
