"""Look-alikes of reports: facts in titles, several tables, filled days and uncalculated formulas."""

import datetime as dt

import pandas as pd
import pytest

from expansion.errors import InputError
from expansion.reading import SeriesSource, read_series

NEW_YORK = "America/New_York"


def from_book(path, column="load", **options):
    return read_series([SeriesSource(file=path.name, **options)], {column: "a"}, path.parent)


def test_a_title_may_say_that_stamps_end_their_period(read):
    series = read("Averaging: End of Period\nTime (GMT),load\n2000-01-01 06:00,1\n2000-01-01 07:00,2\n")
    assert series.timestamps[0] == pd.Timestamp("2000-01-01 05:00Z")


@pytest.mark.parametrize(
    ("title", "start"),
    [("07/14/2026", "2026-07-14"), ("Market date:,2026-07-14", "2026-07-14"), ("Created,2026-07-14", None)],
)
def test_a_report_of_one_day_has_its_date_in_a_title(read, title, start):
    series = read(f"{title}\nHour,load\n" + "".join(f"{hour},5\n" for hour in range(1, 25)))
    assert (series.timestamps[0] if start else series.timestamps) == (start and pd.Timestamp(start))


def test_rows_of_one_day_are_not_further_days(read, refusal):
    table = (
        "Value,"
        + ",".join(f"HE {hour}" for hour in range(1, 25))
        + "\nLMP"
        + ",30" * 24
        + "\nMCC"
        + ",1" * 24
    )
    assert '--where "Value=LMP"' in refusal(f"07/04/2026\n{table}", "hourly")
    assert "taken for one day each" in read(table, "hourly").warnings[0]
    assert "date_order" in read(f"07/04/2026\n{table}", "LMP").warnings[0]


def test_two_tables_lined_up_with_tabs(read, refusal):
    first = "\tHour\t\tGEOTHERMAL\tBIOMASS\t\tSMALL HYDRO\tWIND TOTAL\n"
    first += "".join(f"\t{hour}\t\t1\t\t2\t\t3\t\t4\n" for hour in range(1, 25))
    second = "\nTotals (MW)\n\tHour\t\tNUCLEAR\n" + "".join(f"\t{hour}\t\t5\n" for hour in range(1, 25))
    series = read(first + second, "BIOMASS", "WIND TOTAL", "NUCLEAR")
    assert [list(values) for values in series.values.values()] == [[2] * 24, [4] * 24, [5] * 24]
    assert "line 8: 4 values under 5 names" in refusal(first.replace("\t7\t\t1", "\t7\t\t"), "BIOMASS")


def test_energy_in_a_column_per_quarter_hour(workbook):
    clocks = [f"{quarter // 4 % 24}:{quarter % 4 * 15:02}" for quarter in range(1, 97)]
    header = ["Date", "Fuel", "Total", *clocks, *(f"0{clock} (DST)" for clock in clocks[4:8])]
    rows = [
        [dt.date(2021, 11, day), fuel, sum(parts), *parts]
        for day, extra in ((6, []), (7, [7] * 4))
        for fuel, parts in (("Coal", [1] * (96 + len(extra))), ("Wind", [2] * 96 + extra))
    ]
    book = workbook(Sums=[["Month", "Wind"], ["Nov", 412]], Nov=[header, *rows])
    series = from_book(book, "Wind", timezone="America/Chicago")
    assert list(series.values["Wind"]) == [8] * 26 + [28] + [8] * 22
    assert series.timestamps[26] == pd.Timestamp("2021-11-07 01:00-06:00")


def days_of_24_hours(spring_row, autumn_row):
    """Load is 100 + hour², but in hour-ending 2 on the days when the clocks change."""
    special = {"03-12": spring_row, "11-05": autumn_row}
    return "Date,Hr_End,load\n" + "".join(
        f"{day},{hour},{special.get(day[5:], 104) if hour == 2 else 100 + hour**2}\n"
        for day in pd.date_range("2017-03-12", "2017-11-05").strftime("%F")
        for hour in range(1, 25)
    )


@pytest.mark.parametrize(("spring", "autumn"), [(105, 104), (0, 208)], ids=["means", "sums"])
def test_every_day_has_24_hours(read, spring, autumn):
    series = read(days_of_24_hours(spring, autumn), timezone=NEW_YORK)
    load = pd.Series(series.values["load"], series.timestamps)
    assert list(load["2017-03-12"][:3]) == [101, 109, 116]
    assert list(load["2017-07-01"][:3]) == [101, 104, 109]
    assert list(load["2017-11-05"][:4]) == [101, 104, 104, 109]


def test_a_real_value_in_the_skipped_hour_is_no_filler(refusal):
    assert "does not exist" in refusal(days_of_24_hours(103, 104), timezone=NEW_YORK)


def test_scale_and_the_size_in_a_title(read, refusal):
    text = "DC System Size (kW),4\nAC Output (W),other\n1000,1\n3000,1\n"
    assert read(text, "AC Output (W)").rated_output("AC Output (W)") == 4000
    scaled = read(text, "pv", "other", rename={"AC Output (W)": "pv"}, scale={"pv": 0.25e-3})
    assert ([list(each) for each in scaled.values.values()], scaled.rated_output("pv")) == (
        [[0.25, 0.75], [1, 1]],
        None,
    )
    assert "no column 'wind', which scale names" in refusal(text, "other", scale={"wind": 2})


@pytest.mark.parametrize(
    ("cells", "address"), [(["=A2+1/24", 2], "A3"), (["2030-01-01 01:00", "=1+1"], "B3")]
)
def test_a_formula_that_was_never_calculated_is_refused(workbook, cells, address):
    with pytest.raises(InputError, match=f"row 3, .*the formula in cell {address} was never calculated"):
        from_book(workbook(hours=[["time", "load"], ["2030-01-01 00:00", 1], cells]))


def test_formulas_that_are_not_read_do_no_harm(workbook):
    rows = [["load", "other"], [1, "=A2"], [0, "=A3"], ["=SUM(A2:A3)", "Total"]]
    assert list(from_book(workbook(hours=rows)).values["load"]) == [1, 0]
