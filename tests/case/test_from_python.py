"""Cases made and changed in Python."""

import copy
import pickle
import tomllib

import numpy as np
import pandas as pd
import pytest

import expansion
from expansion.case.loading import load_case, make_case, scenario_names

KEYS = {
    "zones": {"town": {"load": "load"}},
    "technologies": {"peaker": {"variable_om_usd_per_mwh": 50}},
    "scenarios": {
        "dear": {"technologies": {"peaker": {"variable_om_usd_per_mwh": 80}}},
        "calm": {"generators": {"wind": {"availability": "calm"}}},
    },
}
# The clocks go back on this day, so it has 25 hours.
STAMPS = pd.date_range("2021-11-07", periods=25, freq="h", tz="America/Chicago")
SERIES = pd.DataFrame({"load": np.linspace(90, 110, 25) / 3, "wind": 0.5, "calm": 0.125}, index=STAMPS)
PLANTS = pd.DataFrame(
    {
        "existing_mw": [100, 20.125],
        "technology": ["Peaker", None],
        "availability": [0.975, "wind"],
        "tags": [None, ["clean", "local"]],
    },
    index=["gas", "wind"],
)


@pytest.fixture(scope="module")
def case():
    return make_case(KEYS, series=SERIES, fleet=PLANTS)


def test_frames_come_through_exactly(case):
    assert list(map(str, case.timestamps)) == list(map(str, STAMPS))
    assert case.series_table.to_dict("list") == SERIES[["load", "wind"]].to_dict("list")
    assert case.plants["existing_mw"].to_dict() == {"gas": 100, "wind": 20.125}
    assert case.plants.loc["gas", ["technology", "availability"]].tolist() == ["peaker", 0.975]
    assert case.spec.generators["wind"].tags == ("clean", "local")


def test_a_case_from_frames_solves_and_is_saved_whole(case, tmp_path):
    results = expansion.solve(case)
    assert results.summary["total_cost_usd"] == pytest.approx((100 / 3 - 20.125 / 2) * 8760 * 50)
    expansion.save_results(results, tmp_path / "out")
    saved = expansion.load_results(tmp_path / "out").case
    assert saved.plants.equals(case.plants)
    assert (
        saved.replace({"technologies.peaker.variable_om_usd_per_mwh": 1}).plants.at[
            "gas", "variable_om_usd_per_mwh"
        ]
        == 1
    )


def test_its_own_tables_make_the_case_again(case):
    again = make_case(KEYS, case.series_table, case.plants)
    assert again.plants.equals(case.plants)
    assert again.series_table.equals(case.series_table)


def test_changes_and_scenarios_pile_up_on_a_copy(case):
    changed = case.replace({"generators.gas.existing_mw": 70}).replace(scenario="dear")
    calm = pickle.loads(pickle.dumps(changed)).replace(scenario="calm")
    gas = calm.spec.generators["gas"]
    assert (calm.scenario, gas.existing_mw, gas.variable_om_usd_per_mwh) == ("dear+calm", 70, 80)
    assert set(calm.series["calm"]) == {0.125}
    assert list(calm.replace({"generators.wind": None}).plants.index) == ["gas"]
    assert case.spec.generators["gas"].existing_mw == 100
    assert scenario_names(calm) == ["base", "dear", "calm"]


def test_overrides_take_frames_and_arrays(folder):
    doubled = pd.DataFrame(folder.columns) * [2, 1]
    case = load_case(folder.path, overrides={"timeseries": doubled, "fleet": PLANTS.iloc[:1]})
    assert case.series["load_mw"].tolist() == doubled["load_mw"].tolist()
    assert case.spec.generators["gas"].existing_mw == 100
    for prices in (np.arange(24.0), pd.Series(range(1, 25))):
        case = case.replace({"fuels.gas.price_usd_per_mmbtu": prices})
        assert case.hourly(case.spec.fuels["gas"].price_usd_per_mmbtu).tolist() == list(prices)


def test_a_dict_and_a_name_give_what_the_file_gives(folder, monkeypatch):
    monkeypatch.chdir(folder.path)
    keys = tomllib.loads((folder.path / "case.toml").read_text())
    assert load_case(keys).spec == load_case(folder.path).spec
    assert "scenarios" in KEYS
    assert "carbon_price" in scenario_names("southwest")


def test_a_copy_needs_no_file_that_was_read(folder):
    case = load_case(folder.path)
    (folder.path / "hourly.csv").unlink()
    assert case.replace({"zones.north.load_scale": 2}).system_load_mw(None).max() == 240


@pytest.mark.parametrize(
    "change",
    [
        lambda case: case.tables["zones"]["town"].update(load=5),
        lambda case: case.tables["generators"]["wind"]["tags"].append("x"),
        lambda case: case.spec.generators.pop("gas"),
        lambda case: case.spec.policy.shares.setdefault("x"),
        lambda case: case.series.pop("load"),
    ],
)
def test_a_change_in_place_is_refused_with_the_remedy(case, change):
    for each in (case, pickle.loads(pickle.dumps(case))):
        with pytest.raises(TypeError, match=r"case\.replace"):
            change(each)


def test_a_copy_of_the_tables_is_free_to_change(case):
    tables = copy.deepcopy(case.tables)
    tables["generators"]["wind"]["tags"].append("x")
    assert case.tables["generators"]["wind"]["tags"] == ["clean", "local"]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (
            lambda: make_case(KEYS, SERIES.assign(wind=SERIES["wind"].shift()), PLANTS),
            "series DataFrame, row 1.*wind",
        ),
        (lambda: make_case(KEYS, SERIES[["load", "load"]], PLANTS), "two columns named 'load'"),
        (
            lambda: make_case(KEYS, SERIES, PLANTS.assign(existing_mw=-1)),
            "fleet DataFrame, row 1.*existing_mw",
        ),
        (lambda: make_case(KEYS, SERIES, PLANTS.assign(existing=1)), "unknown column 'existing'"),
        (lambda: make_case(KEYS | {"generators": PLANTS}), "generators: takes no DataFrame"),
        (lambda: make_case("folder"), "dict shaped like case.toml, not str"),
        (lambda: load_case(5), "not int"),
        (lambda: load_case("southwes"), "come with the package: .*southwest"),
    ],
)
def test_bad_input_names_its_cause(make, words):
    with pytest.raises(expansion.InputError, match=words):
        make()


def test_a_notebook_shows_names_as_text(case):
    html = case.replace({"name": "<b>", "generators.gas.technology": "<i>"})._repr_html_()
    assert "&lt;b&gt;" in html
    assert "&lt;i&gt;" in html
    assert "<td>100</td>" in html
