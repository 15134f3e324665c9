import pandas as pd
import pytest

from expansion.errors import InputError
from expansion.reading import SeriesSource, read_series


@pytest.fixture
def join(tmp_path):
    """Reads columns from files a.csv, b.csv and so on, each given as its text or as text and options."""

    def run(columns, *files):
        sources = []
        for letter, file in zip("abc", files, strict=False):
            text, options = file if isinstance(file, tuple) else (file, {})
            (tmp_path / f"{letter}.csv").write_text(text)
            sources.append(SeriesSource(file=f"{letter}.csv", **options))
        return read_series(sources, {name: f"key.{name}" for name in columns}, tmp_path)

    return run


def stamped(name, start, *values):
    stamps = pd.date_range(start, periods=len(values), freq="h")
    return f"time,{name}\n" + "".join(f"{t.isoformat()},{v}\n" for t, v in zip(stamps, values, strict=True))


LOAD = stamped("load", "2019-01-01T00:00-06:00", 1, 2)


def test_files_in_different_zones_meet_on_time(join):
    series = join(["load", "wind"], LOAD, "time,wind\n2019-01-01T07:00Z,4\n2019-01-01T06:00Z,3\n")
    assert {name: list(values) for name, values in series.values.items()} == {"load": [1, 2], "wind": [3, 4]}
    assert series.timestamps[0].isoformat() == "2019-01-01T00:00:00-06:00"
    assert series.place("wind", 0) == "b.csv, line 3, column 'wind'"


def test_consecutive_files_are_stacked(join):
    series = join(["load"], stamped("load", "2019-01-01T01:00-06:00", 2, 3), LOAD)
    assert list(series.values["load"]) == [1, 2, 3]
    assert series.place("load", 0) == "b.csv, line 2, column 'load'"


def test_a_file_without_stamps_is_joined_by_position_aloud(join):
    series = join(["wind", "load"], "wind\n3\n4\n", LOAD)
    assert (list(series.values["wind"]), len(series.timestamps)) == ([3, 4], 2)
    assert "joined to those of b.csv by position" in series.warnings[0]


def test_renaming_keeps_columns_of_one_name_apart(join):
    other = (stamped("load", "2019-01-01T06:00Z", 3, 4), {"rename": {"load": "west"}})
    series = join(["load", "west"], LOAD, other)
    assert (list(series.values["load"]), list(series.values["west"])) == ([1, 2], [3, 4])


def test_no_wanted_columns_still_give_the_hours(join):
    assert list(join([], "x\n1\n2\n", LOAD).timestamps) == list(
        pd.date_range("2019-01-01T06:00Z", periods=2, freq="h")
    )
    assert (join([], "x\n1\n2\n").hours, join([], "x\n1\n2\n").values) == (2, {})


@pytest.mark.parametrize(
    ("columns", "second", "cause"),
    [
        (["load", "wind"], stamped("wind", "2019-01-01T00:00Z", 3, 4), "the files cover different hours"),
        (["load", "wind"], stamped("wind", "2019-01-01", 3, 4), "b.csv: the time zone is not stated"),
        (["load", "wind"], "wind\n1\n2\n3\n", "b.csv has 3 rows and no dates"),
        (["load"], stamped("load", "2019-01-01T07:00Z", 9, 3), "on 2019-01-01 01:00-06:00: 2.0 and 9.0"),
        (["load"], stamped("load", "2019-01-01T10:00Z", 9, 3), "a gap of 2 hours"),
        (["load"], "load\n5\n6\n", "both have a column 'load'"),
        (["load"], ("wind\n5\n6\n", {"rename": {"wnd": "x"}}), "no column 'wnd', which rename names"),
    ],
)  # fmt: skip
def test_refusals(join, columns, second, cause):
    with pytest.raises(InputError) as error:
        join(columns, LOAD, second)
    assert cause in str(error.value)


def test_all_missing_columns_are_reported_at_once(join):
    with pytest.raises(InputError) as error:
        join(["laod", "wnd"], LOAD, "wind\n3\n4\n")
    assert error.value.problems == (
        "key.laod: no column 'laod' in a.csv, b.csv. Did you mean 'load'?",
        "key.wnd: no column 'wnd' in a.csv, b.csv. Did you mean 'wind'?",
    )
