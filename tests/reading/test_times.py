import pandas as pd
import pytest


def file_of(*stamps, header="time"):
    return f"{header};load\n" + "".join(f"{stamp};{value}\n" for value, stamp in enumerate(stamps, 1))


def hours(start, count, spelling="%Y-%m-%d %H:%M", step="h"):
    return list(pd.date_range(start, periods=count, freq=step).strftime(spelling))


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S.000", "%Y/%m/%d %H:%M", "%d.%m.%Y %H:%M", "%d.%m.%y %H.%M", "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p", "%m/%d/%y %I %p", "%d-%b-%y %H:%M", "%d %B %Y, %H:%M", "%b %d, %Y %I:%M%p",
        "%a, %d %b %Y %H:%M:%S", "%A, %B %d, %Y at %H:%M", "%Y%m%d%H", "%Y%m%d%H%M", "%Y%m%d:%H%M",
        "%Y%m%dT%H%M%S", "%Y-%m-%dT%H", "%Y年%m月%d日 %H:%M", "%d. Mär %Y %H:%M Uhr", "%d%b%Y:%H:%M:%S",
        "%H:%M %d/%m/%Y", "%a %b %d %H:%M:%S %Y",
    ],
)  # fmt: skip
def test_spellings(read, spelling):
    series = read(file_of(*hours("2019-03-04", 48, spelling)))
    assert list(series.timestamps) == list(pd.date_range("2019-03-04", periods=48, freq="h"))


@pytest.mark.parametrize(
    "stamps",
    [
        ("2019-01-01", "2019-01-01 01:00", "2019-01-01 02:00"),
        ("43466", "43466.04167", "43466.08333"),
        ("43466,0000", "43466,0417", "43466,0833"),
        ("2018-12-31 23:59:59.997", "2019-01-01 00:59:59", "2019-01-01 02:00:00"),
        ("2019-01-01 00:59:59", "2019-01-01 01:59:59", "2019-01-01 02:59:59"),
        ("2019-01-01 00:00-01:00", "2019-01-01 01:00-02:00", "2019-01-01 02:00-03:00"),
    ],
)
def test_what_spreadsheets_make_of_three_hours(read, stamps):
    assert list(read(file_of(*stamps)).timestamps) == list(pd.date_range("2019-01-01", periods=3, freq="h"))


def test_a_midnight_that_closes_its_date_is_24_00(read):
    stamps = [f"2019-01-0{day};{hour % 24}:00" for day in (5, 6) for hour in range(1, 25)]
    series = read(file_of(*stamps, header="date;time"))
    assert list(series.values["load"]) == list(range(1, 49))
    assert series.timestamps[0] == pd.Timestamp("2019-01-05")


def test_he_in_a_stamp_ends_the_hour(read):
    assert read(file_of("2019-01-05 HE03", "2019-01-05 HE04")).timestamps[0].hour == 2


@pytest.mark.parametrize(("header", "hour_in_utc"), [("DATETIMEUTC", 12), ("Interval (AEST)", 2)])
def test_a_zone_in_the_header_comes_first(read, header, hour_in_utc):
    series = read(file_of(*hours("2019-01-05 12:00", 2), header=header), timezone="Australia/Sydney")
    assert series.timestamps[0].tz_convert("UTC").hour == hour_in_utc


def test_a_header_that_names_another_zone_is_pointed_out(read):
    text = file_of(*hours("2019-01-05", 2), header="Time (EST)")
    assert "names EST, but is read in America/Chicago" in read(text, timezone="America/Chicago").warnings[0]
    assert read(text, timezone="America/New_York").warnings == ()


def test_a_choice_between_two_columns_of_times_is_made_aloud(read):
    stamps = [f"{a};{b}" for a, b in zip(hours("2019-01-04", 2), hours("2019-01-05", 2), strict=True)]
    assert "'b' has other times" in read(file_of(*stamps, header="a;b")).warnings[0]
    assert read(file_of(*stamps, header="a;b"), time_columns=["b"]).timestamps[0].day == 5
    assert read(file_of(*stamps, header="ref_time;valid_time")).timestamps[0].day == 5


def test_one_day_cannot_tell_day_from_month(read, refusal):
    text = file_of(*hours("2024-02-01", 24, "%d/%m/%Y %H:%M"))
    message = refusal(text)
    assert "line 2, column 'time': '01/02/2024' could be read day first or month first" in message
    assert "--date-order" in message
    assert read(text, date_order="day_first").timestamps[0] == pd.Timestamp("2024-02-01")
    assert read(text, date_order="month_first").timestamps[0] == pd.Timestamp("2024-01-02")


def test_dates_that_a_spreadsheet_half_swapped_are_refused(refusal):
    year = pd.date_range("2019-01-01", periods=8760, freq="h")
    stamps = [t.strftime("%Y-%d-%m %H:%M" if t.day <= 12 else "%d/%m/%Y %H:%M") for t in year]
    assert "swapped day and month" in refusal(file_of(*stamps))


def test_rows_are_sorted_and_keep_their_lines(read):
    series = read(file_of(*reversed(hours("2019-01-01", 3))))
    assert list(series.values["load"]) == [3, 2, 1]
    assert series.place("load", 0) == "f.csv, line 4, column 'load'"


def test_a_descending_file_has_the_repeated_hour_backwards(read):
    text = file_of(*(f"2019-11-03 0{hour}:00" for hour in (2, 1, 1, 0)))
    assert list(read(text, timezone="America/Chicago").values["load"]) == [4, 3, 2, 1]


def test_a_gap_is_refused_or_filled(read, refusal):
    text = "time,load\n2019-01-01 00:00,0\n2019-01-01 01:00,10\n2019-01-01 04:00,40\n2019-01-01 05:00,0\n"
    for message in (refusal(text), refusal(text, fill_gaps_hours=1)):
        assert "f.csv, line 4: a gap of 2 hours before this row, from 2019-01-01 02:00" in message
        assert "--fill-gaps-hours) to 2" in message
    series = read(text, fill_gaps_hours=2)
    assert list(series.values["load"]) == [0, 10, 20, 30, 40, 0]
    assert "filled 2 missing values" in series.warnings[0]


@pytest.mark.parametrize(("rule", "value"), [("mean", 2.5), ("first", 2), ("last", 3)])
def test_a_repeat_is_refused_or_merged(read, refusal, rule, value):
    text = file_of(*(f"2019-01-01 0{hour}:00" for hour in (0, 1, 1, 2)))
    assert "line 4: the time 2019-01-01 01:00 repeats that of line 3" in refusal(text)
    series = read(text, repeats=rule)
    assert list(series.values["load"]) == [1, value, 4]
    assert series.warnings


def test_only_the_leap_day_may_be_missing(read, refusal):
    series = read(file_of(*hours("2012-02-28", 24), *hours("2012-03-01", 24)))
    assert (series.hours, series.timestamps[24]) == (48, pd.Timestamp("2012-03-01"))
    assert "f.csv: 29 February 2012 is left out." in series.notes
    assert "a gap of 24 hours" in refusal(file_of(*hours("2012-02-27", 24), *hours("2012-02-29", 24)))
    assert "a gap of 25 hours" in refusal(file_of(*hours("2012-02-28", 23), *hours("2012-03-01", 24)))


def test_daylight_saving_is_named_as_the_cause(refusal):
    prevailing = file_of(*(f"2019-03-10 0{hour}:00" for hour in (0, 1, 3, 4)))
    assert "looks like daylight saving: set timezone" in refusal(prevailing)
    standard = refusal(file_of(*hours("2019-03-10", 4)), timezone="America/Chicago")
    assert "line 4: this time does not exist in America/Chicago" in standard
    assert "'UTC-06:00'" in standard


def test_offsets_that_change_are_kept(read):
    stamps = [t.isoformat() for t in pd.date_range("2019-04-06", periods=48, freq="h", tz="America/Santiago")]
    assert [t.isoformat() for t in read(file_of(*stamps)).timestamps] == stamps


def test_the_option_shows_stated_times_in_another_zone(read):
    series = read(file_of(*hours("2019-01-01 06:00", 2), header="time_utc"), timezone="america/chicago")
    assert series.timestamps[0].isoformat() == "2019-01-01T00:00:00-06:00"


def test_a_month_from_one_to_midnight_is_taken_as_hour_ending_aloud(read):
    text = file_of(*hours("2019-01-01 01:00", 48))
    assert read(text).timestamps[0] == pd.Timestamp("2019-01-01 00:00")
    assert "--hour-ending" in read(text).warnings[0]
    told = read(text, hour_ending=False)
    assert (told.timestamps[0], told.warnings) == (pd.Timestamp("2019-01-01 01:00"), ())


def test_quarter_hours_are_averaged_and_energy_is_pointed_out(read):
    series = read(file_of(*hours("2019-01-01", 9, step="15min")).replace("load", "load [MWh]"), "load [MWh]")
    assert list(series.values["load [MWh]"]) == [2.5, 6.5]
    assert "left out 1 row in an incomplete" in series.warnings[0]
    assert "multiply it by 4" in series.warnings[1]
    prices = file_of(*hours("2019-01-01", 8, step="15min")).replace("load", "EUR/MWh")
    assert read(prices, "EUR/MWh").warnings == ()


def test_start_and_end_cut_away_faults_too(read):
    text = file_of(*hours("2018-12-31 22:00", 6)).replace(";1\n", ";junk\n")
    assert list(read(text, start="2019-01-01", end="2019-01-01T02:00").values["load"]) == [3, 4]


def test_time_slices_are_taken_as_they_come(read):
    stamps = ["2019-07-01 12:00", "2019-01-01 00:00", "2019-01-01 00:00"]
    series = read(file_of(*stamps), hourly=False)
    assert list(series.values["load"]) == [1, 2, 3]
    assert list(series.timestamps) == list(pd.to_datetime(stamps))
    assert read(file_of("peak", "night", "mean"), hourly=False).hours == 3


def test_a_count_of_hours_orders_the_rows(read):
    assert list(read(file_of(3, 1, 2, header="hour")).values["load"]) == [2, 3, 1]
    assert read(file_of(*range(1, 25), *range(1, 25), header="hour")).hours == 48


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (file_of(1, 2, 4, header="hour"), "line 4, column 'hour': 4 follows 2"),
        (file_of(*(f"1;{period}" for period in range(1, 49)), header="day;period"), "30 minutes apart"),
        (file_of("2019-01", "2019-13", header="month"), "is not understood as a date and time"),
        (file_of("00:00", "00:15", "00:30"), "15 minutes apart, but have no full dates"),
        (file_of("01/01 01:00:00", "01/01 02:00:00"), "is not understood as a date and time"),
        (file_of(*hours("2019-01-01", 48, "%F")), "dates but no times of day"),
        (file_of(*hours("2019-01-01", 3, step="5h")), "5 hours apart"),
        (file_of(*hours("2019-01-01", 4), "2019-01-01 03:10"), "line 6: 2019-01-01 03:10 is out of step"),
        (file_of(*hours("2019-02-28", 2), "2019-02-30 00:00"),
            "line 4, column 'time': '2019-02-30' is not a date"),
        (file_of(*hours("2019-02-28", 2), "2019-02-28 27:00"), "'27:00' is not a time of day"),
        (file_of("2019-01-01 00:00", "", *hours("2019-01-01 02:00", 2)),
            "line 3, column 'time': the time is missing"),
        (file_of(*hours("2019-01-01", 3), ""), "line 5, column 'time': the time is missing"),
        (file_of("2019-01-01 00:00Z", "2019-01-01 01:00"),
            "line 3, column 'time': this time has no UTC offset"),
        (file_of("2019-01-01 00:00 XYZ", "2019-01-01 01:00 XYZ"), "'XYZ' is not a known time zone"),
    ],
)  # fmt: skip
def test_refusals(read, refusal, text, cause):
    assert cause in refusal(text)


def test_stamps_can_be_ignored(read):
    series = read(file_of("1998-01-31 23:00", "2005-02-01 00:00"), time_columns=[])
    assert (series.hours, series.timestamps) == (2, None)
