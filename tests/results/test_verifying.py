import functools
import json
import shutil
import tomllib

import numpy as np
import pandas as pd
import pytest
import tomli_w

import expansion
from expansion.results import price_taker
from expansion.solving import optimise
from tests.model.by_hand import burning, candidate, existing, rows, solve
from tests.random_cases import random_draft


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Two periods on two of three days, with a binding cap and a store that is built only once."""
    hour = np.arange(72)
    series = {
        "load": 100 + 30 * np.sin(hour * np.pi / 12) + hour / 8,
        "sun": np.clip(np.sin((hour - 3) * np.pi / 12), 0, 1),
        "gas": 3 + hour // 24 / 2,
    }
    generators = {
        "ngcc": candidate(100, **burning(7)),
        "solar": candidate(80, availability="sun"),
        "nuclear": candidate(2000, 10),
        "diesel": existing(5, 8000),
    }
    store = {"round_trip_efficiency": 0.85, "duration_hours": 4}
    results = solve(
        generators,
        series,
        fuels={"gas": {"price_usd_per_mmbtu": "gas", "co2_t_per_mmbtu": 0.05}},
        storage={
            "battery": candidate({"2030": 40, "2035": 900}, **store),
            "flywheel": candidate(900, **store),
        },
        policy={"co2_cap_t": 120_000},
        time={"representative_days": 2, "periods": [2030, 2035], "end_year": 2039},
    )
    folder = tmp_path_factory.mktemp("verify") / "results"
    expansion.save_results(results, folder)
    return folder


@pytest.fixture
def folder(saved, tmp_path):
    return shutil.copytree(saved, tmp_path / "results")


def edit_table(file, change):
    change(pd.read_csv(file, dtype=str, keep_default_na=False)).to_csv(file, index=False)


def add_to_cell(file, column, where, amount=1.0):
    def change(table):
        index = rows(table, **where).index[0]
        table.loc[index, column] = repr(float(table.loc[index, column]) + amount)
        return table

    edit_table(file, change)


def assert_fails(outcome, *words):
    text = " ".join(outcome.out.split())
    assert outcome.status == 1, outcome.err
    assert all(word in text for word in words), text


def test_untouched_results_pass_without_solving_the_model(cli, folder, monkeypatch):
    # Only the trial MW are dispatched, and they have a solver of their own.
    monkeypatch.delattr(optimise, "solve_program")
    edit_table(folder / "prices.csv", lambda table: table[::-1])
    outcome = cli("verify", folder)
    assert (outcome.status, outcome.err) == (0, "")
    assert "Equilibrium holds" in outcome.out


@pytest.mark.parametrize(
    ("file", "column", "where", "named"),
    [
        ("prices.csv", "price_usd_per_mwh", {"step": "9"}, "solar (2030) is built, yet earns a profit"),
        ("policies.csv", "shadow_price", {"policy": "co2_cap"}, "ngcc (2030) is built, yet makes a loss"),
        ("accounts.csv", "usd_per_year", {"resource": "ngcc", "item": "fuel"}, "accounts.csv, ngcc"),
        ("accounts.csv", "usd_per_kw_year", {"resource": "flywheel"}, "accounts.csv, flywheel"),
        ("resources.csv", "lcoe_usd_per_mwh", {"resource": "battery"}, "resources.csv, battery"),
        ("vintages.csv", "lcoe_usd_per_mwh", {"resource": "nuclear"}, "vintages.csv, nuclear"),
        ("dispatch.csv", "output_mw", {"resource": "solar"}, "dispatch.csv, solar"),
        ("quantities.csv", "value", {"resource": "solar"}, "solar (2030) is built, yet makes a loss"),
        ("totals.csv", "total_cost_usd", {}, "totals.csv, 2030"),
        ("totals.csv", "all_in_price_usd_per_mwh", {}, "totals.csv, 2030"),
        (
            "resources.csv",
            "break_even_subsidy_usd_per_mwh",
            {"resource": "nuclear"},
            "resources.csv, nuclear",
        ),
        ("steps.csv", "series:gas", {}, "ngcc"),
        ("hourly.csv", "gas", {}, "gas, used by ngcc"),
    ],
)
def test_an_altered_table_fails_and_names_the_plant(cli, folder, file, column, where, named):
    add_to_cell(folder / file, column, where)
    assert_fails(cli("verify", folder), named)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("ngcc", "capital_cost_usd_per_kw"),
        ("nuclear", "capital_cost_usd_per_kw"),
        ("diesel", "variable_om_usd_per_mwh"),
    ],
    ids=["built", "unbuilt", "never runs"],
)
def test_an_altered_cost_in_the_case_fails_and_names_the_plant(cli, folder, name, key):
    tables = tomllib.loads((folder / "case.toml").read_text(encoding="utf-8"))
    tables["generators"][name][key] += 1
    (folder / "case.toml").write_text(tomli_w.dumps(tables), encoding="utf-8")
    assert_fails(cli("verify", folder), f"resources.csv, {name}")


@pytest.mark.parametrize("key", ["total_cost_usd", "resource_cost_usd"])
def test_an_altered_summary_fails(cli, folder, key):
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    (folder / "summary.json").write_text(
        json.dumps(summary | {key: summary[key] * 1.00001}), encoding="utf-8"
    )
    assert_fails(cli("verify", folder), f"summary.json: {key}")


def test_missing_and_repeated_rows_fail(cli, folder):
    edit_table(folder / "resources.csv", lambda table: table[table["resource"] != "nuclear"])
    for file in ("accounts.csv", "quantities.csv"):
        edit_table(folder / file, lambda table: pd.concat([table, rows(table, resource="ngcc")[:1]]))
    assert_fails(cli("verify", folder), "a row is missing", "a row is extra", "quantities.csv: 1 of its rows")


def test_optimality_is_computed_again_from_the_saved_duals(folder):
    saved = json.loads((folder / "summary.json").read_bytes())["optimality"]
    assert max(saved.values()) < 1e-9
    duals = pd.read_parquet(folder / "duals.parquet")
    duals.assign(value=duals["value"].mask(duals["resource"] == "battery", 0.0)).to_parquet(
        folder / "duals.parquet"
    )
    problems = " ".join(expansion.verify(folder).problems)
    assert "battery (2030) is not shown to run at its best" in problems
    assert "summary.json: dual_residual is" in problems


def test_a_shadow_price_outside_its_range_fails(folder):
    add_to_cell(folder / "policies.csv", "shadow_price_low", {"policy": "co2_cap"}, 1e4)
    assert "co2_cap: shadow_price is outside" in " ".join(expansion.verify(folder).problems)


def test_files_that_lack_a_column_open_and_verify_says_so(folder):
    edit_table(folder / "resources.csv", lambda table: table.drop(columns="lace_energy_usd_per_mwh"))
    results = expansion.load_results(folder)
    assert results.resources["lace_energy_usd_per_mwh"].isna().all()
    verdict = expansion.verify(results)
    assert verdict.holds
    assert "lace_energy_usd_per_mwh in resources.csv" in verdict.notes[0]


def test_a_missing_price_is_bad_input(cli, folder):
    edit_table(folder / "prices.csv", lambda table: table[1:])
    outcome = cli("verify", folder)
    assert outcome.status == 2
    assert "prices.csv: main needs 48 rows" in " ".join(outcome.err.split())


@pytest.mark.parametrize("seed", [168, 178], ids=["energy ties with reserve", "rent ties with running"])
def test_results_pass_if_the_solver_takes_another_path_through_the_trials(seed, monkeypatch):
    results = random_draft(seed, days=(1, 2), pathway=True).solve()
    other = functools.partial(price_taker.Solver, presolve="off", simplex_strategy=4, random_seed=7)
    monkeypatch.setattr(price_taker, "Solver", other)
    assert expansion.verify(results).problems == ()
