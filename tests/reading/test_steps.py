"""Rows that are not hours: shorter and longer steps, days, months and typical years."""

import numpy as np
import pandas as pd
import pytest

from expansion.errors import InputError
from expansion.reading import SeriesSource, read_series


def stamped(start, step, values, name="load", spelling="%F %H:%M"):
    times = pd.date_range(start, periods=len(values), freq=step)
    return f"time,{name}\n" + "".join(f"{t:{spelling}},{v}\n" for t, v in zip(times, values, strict=True))


@pytest.fixture
def beside(tmp_path):
    """Reads `gas` from the later files, beside `load` from the first. A file is text, or text and options."""

    def run(*files, **how):
        sources = []
        for index, file in enumerate(files):
            text, options = (file, {}) if isinstance(file, str) else file
            (tmp_path / f"{index}.csv").write_text(text)
            sources.append(SeriesSource(file=f"{index}.csv", **options))
        return read_series(sources, {"load": "a", "gas": "b"}, tmp_path, **how)

    return run


@pytest.mark.parametrize(
    ("step", "asked", "step_hours", "values"),
    [
        ("15min", None, 1, [2.5, 6.5]),
        ("15min", 0.25, 0.25, [1, 2, 3, 4, 5, 6, 7, 8]),
        ("15min", 0.5, 0.5, [1.5, 3.5, 5.5, 7.5]),
        ("3h", None, 3, [1, 2, 3, 4, 5, 6, 7, 8]),
        ("3h", 1, 1, np.repeat(range(1, 9), 3)),
        ("3h", 12, 12, [2.5, 6.5]),
        ("90min", 1.5, 1.5, [1, 2, 3, 4, 5, 6, 7, 8]),
    ],
)
def test_steps(read, step, asked, step_hours, values):
    series = read(stamped("2030-01-01", step, range(1, 9)), step_hours=asked)
    assert (series.step_hours, list(series.values["load"])) == (step_hours, list(values))
    assert list(series.timestamps) == list(pd.date_range("2030", periods=len(values), freq=f"{step_hours}h"))


def test_a_step_that_does_not_fit_is_refused(refusal):
    assert "3 hours apart, which does not make steps of 2 hours" in refusal(
        stamped("2030", "3h", range(8)), step_hours=2
    )


def test_a_longer_step_holds_beside_a_finer_file(beside):
    series = beside(stamped("2030", "h", range(6)), stamped("2030", "3h", [7, 8], "gas"))
    assert (series.step_hours, list(series.values["gas"])) == (1, [7, 7, 7, 8, 8, 8])


def test_times_without_dates_need_their_step_stated(read, refusal):
    text = stamped("2030", "30min", range(48), spelling="%H:%M")
    assert "time.step_hours = 0.5" in refusal(text)
    assert list(read(text, step_hours=0.5).values["load"]) == list(range(48))


def test_slices_report_the_step_that_their_stamps_keep(read):
    two_days = stamped("2030-01-15", "2h", range(12)) + stamped("2030-07-15", "2h", range(12))
    assert read(two_days, hourly=False).step_hours == 2
    assert read("load\n1\n2\n", hourly=False).step_hours is None


def test_stray_rows_in_real_time_data_are_left_out_or_stand_in(read):
    text = stamped("2030", "5min", [12] * 24, spelling="%F %T").replace("01:05:00,12", "01:04:10,24")
    series = read(text + "2030-01-01 00:07:34,999\n2030-01-01 00:09:40,999\n")
    assert list(series.values["load"]) == [12, 13]
    assert any("out of step with the other rows (3 in all)" in note for note in series.notes)


TRADING_DAYS = "Day,gas\n03/11/2024,4\n03/08/2024,3\n03/07/2024,\n03/06/2024,2\n02/29/2024,1\n"


def test_trading_days_hold_on_the_clock_of_the_hourly_file(beside):
    load = stamped("2024-03-07 06:00Z", "h", range(119), spelling="%FT%H:%MZ")
    series = beside((load, {"timezone": "America/Chicago"}), TRADING_DAYS)
    assert list(series.values["gas"]) == [2] * 24 + [3] * 71 + [4] * 24
    assert series.warnings == ()
    assert series.place("gas", 30) == "1.csv, line 3, column 'gas'"


def test_a_long_gap_is_a_warning_and_a_short_file_an_error(beside):
    assert (
        "from 2024-03-01 to 2024-03-05"
        in beside(stamped("2024-03-01", "h", range(144)), TRADING_DAYS).warnings[0]
    )
    with pytest.raises(
        InputError, match="runs from 2024-02-29 to 2024-03-11, but the other files from 2024-04"
    ):
        beside(stamped("2024-04-01", "h", range(24)), TRADING_DAYS)


def test_daily_files_are_put_end_to_end_and_serve_weighted_rows(beside):
    slices = "time,load\n2024-03-09 12:00,1\n2024-03-13 18:00,2\n"
    series = beside(slices, TRADING_DAYS, "Day,gas\n2024-03-13,6\n2024-03-12,5\n", hourly=False)
    assert list(series.values["gas"]) == [3, 6]


@pytest.mark.parametrize(
    ("header", "spelling", "day"),
    [
        *(("Month", spelling, 1) for spelling in ("%Y-%m", "%b %Y", "%b-%y", "%Y%m", "%m/%Y", "%YM%m")),
        *(("Date", spelling, 1) for spelling in ("%F", "%d/%m/%Y", "%m/%d/%Y")),
        ("Date", "%F", 15),
        ("Year,Month", "%Y,%m", 1),
        ("Month", "%B", 1),
    ],
)
def test_months_hold_their_value(beside, header, spelling, day):
    rows = "".join(f"{pd.Timestamp(2023, month, day):{spelling}},{month}\n" for month in range(1, 13))
    series = beside(stamped("2023-02-28 22:00", "h", range(4)), f"{header},gas\n{rows}")
    assert (list(series.values["gas"]), series.warnings) == ([2, 2, 3, 3], ())


def test_periods_alone_become_hours(read, refusal):
    assert list(read("month,load\n2024-01,1\n2024-02,2\n").values["load"]) == [1] * 744 + [2] * 696
    assert read("year,load\n2023,1\n2024,2\n").values["load"].sum() == 8760 + 2 * 8784
    weeks = read("week ending,load\n2024-01-07,1\n2024-01-14,2\n", hour_ending=True)
    assert (weeks.timestamps[0], weeks.values["load"].sum()) == (pd.Timestamp("2024-01-01"), 3 * 168)
    assert "begins after this day" in read("date,load\n2024-01-01,\n2024-01-02,2\n").warnings[0]
    assert "date_order" in refusal("date,load\n01/01/2024,1\n01/02/2024,2\n01/03/2024,3\n")


def test_a_typical_year_is_joined_by_the_calendar_across_zones(beside):
    hours = pd.date_range("2019", periods=8760, freq="h")
    rows = "".join(f"{2005 + t.month % 5}{t:%m%d:%H%M},{index}\n" for index, t in enumerate(hours))
    load = stamped("2023-12-31 17:00", "h", range(2))
    series = beside((load, {"timezone": "America/Chicago"}), f"time(UTC),gas\n{rows}")
    assert list(series.values["gas"]) == [8759, 0]


def test_any_file_may_stand_for_a_typical_year(beside):
    load, wind = stamped("2024-02-28", "12h", range(6)), stamped("2021-02-28", "12h", range(4), "gas")
    assert list(beside(load, (wind, {"typical_year": True})).values["gas"]) == [0, 1, 0, 1, 2, 3]
    with pytest.raises(InputError, match="typical_year = true"):
        beside(load, wind)
    with pytest.raises(InputError, match="no row for the date and time of 2024-03-02"):
        beside(stamped("2024-03-01", "12h", range(4)), (wind, {"typical_year": True}))
