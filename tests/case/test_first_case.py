"""`expansion new --fleet`, on small files in the publishers' layouts."""

import numpy as np
import pandas as pd
import pytest

import expansion

FORM_860M = """\
Inventory of Operating Generators
Plant Name,Plant State,Nameplate Capacity (MW),Technology,Status
=Mesa,NM,100,Natural Gas Fired Combined Cycle,(OP) Operating
# 2 Mesa,NM,50,Natural Gas Fired Combined Cycle,(OS) Out of service
Ridge,NM,40,Onshore Wind Turbine,(OP) Operating
Novel,NM,7,Fusion,(OP) Operating
Coast,CA,900,Nuclear,(OP) Operating
""".replace("# 2", "#2")
HOURS = pd.date_range("2019-07-01", periods=48, freq="h", name="time")
SUN = np.maximum(np.sin((HOURS.hour - 6) * np.pi / 12), 0).to_numpy().round(4)


@pytest.fixture
def new(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "860m.csv").write_text(FORM_860M)
    east = np.arange(48.0)
    pd.DataFrame({"EAST": east, "WEST": 70.5, "PNM": east + 70.5}, HOURS).to_csv("areas.csv")
    weather = pd.DataFrame(
        {"Wind speed": 9, "Wind (MW)": 16 + east, "solar_mw": 9 * SUN, "solar_cf": SUN}, HOURS
    )
    weather.to_csv("weather.csv")
    return lambda *options: cli("new", "mine", "--fleet", "860m.csv", *options)


def test_the_columns_are_found_and_what_is_assumed_is_told(new):
    outcome = new("--where", "state=nm", "--series", "weather.csv", "--series", "areas.csv")
    case = expansion.load_case("mine")
    assert case.plants["existing_mw"].dropna().to_dict() == {"existing_ngcc": 150, "existing_wind": 40}
    assert str(case.timestamps[0]) == "2019-07-01 00:00:00-06:00"
    assert case.series["load_mw"].max() == 47 + 70.5
    assert case.series["wind"] == pytest.approx(0.8 * (16 + np.arange(48)) / 63, rel=1e-5)
    assert case.series["solar"].tolist() == SUN.tolist()
    assert "50 MW that are out of service" in outcome.out
    assert "'Fusion' 7 MW" in outcome.err


def test_the_line_that_is_offered_leaves_out_what_no_longer_runs(new, tmp_path):
    outcome = new("--where", "Plant State=NM")
    assert "A constant 89 MW stands in" in outcome.out
    file = tmp_path / "mine" / "case.toml"
    file.write_text(file.read_text("utf-8").replace("# where", "where"), "utf-8")
    plants = expansion.load_case("mine").plants
    assert plants.at["existing_ngcc", "existing_mw"] == 100
    assert not plants.at["new_wind", "enabled"]
    assert "\n=" not in (tmp_path / "mine" / "plants.csv").read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), 'covers NM and CA. Choose a region, as in --where "Plant State=NM"'),
        (("--where", "State=XX"), "no row has 'XX'"),
        (("--where", "NM"), "write COLUMN=VALUE"),
        (("--where", "State=NM", "--series", "860m.csv"), "no column is known for load"),
        (("--where", "State=NM", "--series", "areas.csv", "--load", "NORTH"), "no --series file has"),
        (("--fleet", "areas.csv"), "give it a [fleet] table"),
        (("--from", "southwest"), "Give one"),
    ],
)
def test_bad_input_writes_nothing(new, tmp_path, options, words):
    outcome = new(*options)
    assert outcome.status == 2
    assert words in outcome.err
    assert not (tmp_path / "mine").exists()


def test_two_columns_that_could_be_the_load_are_not_guessed_between(new):
    pd.DataFrame({"load_a": 90, "load_b": 80}, HOURS).to_csv("loads.csv")
    options = ("--where", "State=NM", "--series", "loads.csv")
    assert "Name one with --load" in new(*options).err
    assert new(*options, "--load", "LOAD_B").status == 0
    assert set(expansion.load_case("mine").series["load_mw"]) == {80}
