import json
import tomllib

import pandas as pd
import pytest

from expansion.reading import SeriesSource, read_series

# Hours, first hour in UTC, sum, peak and minimum, each computed from the raw cells without parsing dates.
DOWNLOADS = [
    (
        "Native_Load_2019.xlsx", "ERCOT", "America/Chicago",
        (8760, "2019-01-01 06:00Z", 383_845_049.079, 74_665.579, "2019-08-12 21:00Z", 27_612.054),
    ),
    (
        "caiso_lmp_da_hr_zones_2021.csv", "SP-15 LMP", "America/Los_Angeles",
        (8760, "2021-01-01 08:00Z", 436_952.812, 990.017, "2021-02-17 14:00Z", -45.45909),
    ),
    (
        "Gro_handelspreise_202401010000_202501010000_Stunde.csv",
        "Deutschland/Luxemburg [€/MWh] Originalauflösungen", "Europe/Berlin",
        (8784, "2023-12-31 23:00Z", 689_649.70, 936.28, "2024-12-12 16:00Z", -135.45),
    ),
]  # fmt: skip


@pytest.mark.parametrize(("file", "column", "zone", "facts"), DOWNLOADS, ids=["ercot", "caiso", "smard"])
def test_publishers_downloads(cli, shared, file, column, zone, facts):
    run = cli("series", shared / "wild" / file, "--column", column, "--timezone", zone, "--json")
    assert (run.status, run.err) == (0, "")
    found = json.loads(run.out)
    hours, start, total, peak, peak_hour, minimum = facts
    assert found["hours"] == hours
    assert [pd.Timestamp(found[key]) for key in ("start", "peak_hour")] == list(
        pd.to_datetime([start, peak_hour])
    )
    assert [found["sum"], found["peak"], found["minimum"]] == pytest.approx([total, peak, minimum], abs=5e-4)


def test_the_series_of_the_known_cases_need_no_option(shared):
    cases = sorted(shared.glob("cases/*/case.toml"))
    assert cases
    for case in cases:
        files = tomllib.loads(case.read_text())["timeseries"]
        files = [files] if isinstance(files, str) else files
        frame = pd.concat([pd.read_csv(case.parent / file, dtype=str) for file in files], axis=1)
        frame = frame.drop(columns="timestamp", errors="ignore")
        series = read_series(
            [SeriesSource(file=file) for file in files], dict.fromkeys(frame, "key"), case.parent
        )
        assert pd.DataFrame(series.values).equals(frame.map(float))
        assert series.warnings == ()


def test_seven_years_are_stacked(shared):
    sources = [SeriesSource(file=f"ercot_{year}.csv") for year in range(2015, 2022)]
    series = read_series(sources, {"load_mw": "key"}, shared / "data" / "ercot")
    assert series.hours == 7 * 8760 + 2 * 24
    assert series.place("load_mw", 8760) == "ercot_2016.csv, line 2, column 'load_mw'"


@pytest.fixture
def prices(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_text(
        "time,hub,[b]price\n2019-07-01 00:00,a,1\n2019-07-01 00:00,b,9\n"
        "2019-07-01 02:00,a,-3\n2019-07-01 03:00,a,5\n"
    )
    return path, "--column", "[b]price", "--where", "hub=a", "--fill-gaps-hours", "1"


def test_json(cli, prices):
    run = cli("series", *prices, "--timezone", "America/Chicago", "--json")
    expected = {"hours": 4, "start": "2019-07-01T00:00:00-05:00", "sum": 2, "peak": 5, "minimum": -3}
    assert expected.items() <= json.loads(run.out).items()
    assert "warning: prices.csv, line 4" in run.err


def test_the_summary_says_how_the_file_was_read(cli, prices):
    run = cli("series", *prices, "--hour-ending")
    assert "5 at 2019-07-01T02:00:00 (prices.csv, line 5, column '[b]price')" in run.out
    assert "mark the end of each interval" in run.out
    assert json.loads(cli("series", *prices, "--time-column", "none", "--json").out)["start"] is None


@pytest.mark.parametrize(
    ("option", "message"),
    [
        (("--where", "hub"), "--where: write COLUMN=VALUE"),
        (("--timezone", "Texas"), "--timezone: unknown time zone"),
        (("--date-order", "dayfirst"), "Did you mean 'day_first'?"),
        (("--encoding", "rot13"), "--encoding: unknown encoding"),
        (("--separator", '"'), "--separator: "),
        (("--start", "2020-01-01"), "no row lies between"),
    ],
)
def test_bad_options(cli, prices, option, message):
    run = cli("series", *prices, *option)
    assert run.status == 2
    assert message in run.err
