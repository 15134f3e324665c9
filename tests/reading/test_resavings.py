"""The same numbers, saved in other ways."""

import datetime as dt
import gzip
import io
import zipfile

import pandas as pd
import pytest

STAMPS = pd.date_range("2019-01-01", periods=3, freq="h")
CLEAN = "time,load\n2019-01-01 00:00,1234.5\n2019-01-01 01:00,-0.1727\n2019-01-01 02:00,20\n"
VALUES = [1234.5, -0.1727, 20]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def zipped(text):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("download.csv", text)
    return packed.getvalue()


SAVINGS = {
    "utf16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf16_unmarked": CLEAN.encode("utf-16-le"),
    "code_page": ("Année, région\n" + CLEAN).encode("cp1252"),
    "old_mac": CLEAN.replace("\n", "\r"),
    "stated_separator": "sep=;\n" + GERMAN,
    "thousands_point": GERMAN.replace("1234", "1.234"),
    "thousands_space": GERMAN.replace("1234", "1\u202f234"),
    "thousands_comma": CLEAN.replace("1234.5", '"1,234.50"'),
    "thousands_apostrophe": CLEAN.replace("1234.5", "1'234.5"),
    "unicode_minus": CLEAN.replace(",-", ",−"),
    "accounting": CLEAN.replace("-0.1727", "($0.1727)"),
    "percent": CLEAN.replace("-0.1727", "-17.27%"),
    "titles": "Load, hourly, for Texas\nSource: a; b; c\nload\n\n" + CLEAN,
    "comments": "# time, load\n" + CLEAN.replace("5\n", "5\n# checked\n\n,\n"),
    "commented_header": "# " + CLEAN,
    "units": CLEAN.replace("load\n", "load\n,MW\n"),
    "total": CLEAN + "Total,1254.3273\n\nSource: the operator, 2020\n",
    "row_count": CLEAN + "3 lines\n",
    "credit": CLEAN + "\nP: power (W)\nPVGIS (c) European Union, 2001-2024\n",
    "title_with_the_name": "Load, Texas\n" + CLEAN,
    "bare_total": CLEAN + ",1254.3273\n",
    "header_again": CLEAN.replace("5\n", "5\ntime,load\n"),
    "retyped_header": CLEAN.replace("time,load", " Time , LOAD "),
    "padded_quotes": '"time", "load"\n' + CLEAN.partition("\n")[2],
    "junk_elsewhere": CLEAN.replace("\n", ',"a\nb"\n'),
    "spaces": CLEAN.replace(" ", "T").replace(",", "   "),
    "zip": zipped(CLEAN),
    "gzip": gzip.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_text(read, saving):
    series = read(SAVINGS[saving])
    assert list(series.values["load"]) == VALUES
    assert list(series.timestamps) == list(STAMPS)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("load\n1,5\n2,25\n", [1.5, 2.25]),
        ("Load, in MW\n\nload\nMW\n1\n2\n\n\n", [1, 2]),
        ("load\n\n1\n\n2\n\n3\n", [1, 2, 3]),
        ("load;wind\n1.234;0,5\n2.345;0,25\n", [1234, 2345]),
        ("load;wind\n1.234;0.5\n2.345;0.25\n", [1.234, 2.345]),
        ("load,wind\n1.234,1\n2.345,1\n", [1.234, 2.345]),
        ("load\n987\n1.230\n", [987, 1230]),
        ("name,load\nTotal,3\na,1\nb,2\nTotal,6\n", [3, 1, 2]),
        ("load\n" + "2\n" * 24 + "48\n", [2] * 24),
        ("load\n" + "2\n" * 12 + "\n" + "2\n" * 12, [2] * 24),
    ],
)
def test_text_without_stamps(read, text, values):
    assert list(read(text).values["load"]) == values


def test_a_mark_that_nothing_settles(read, refusal):
    text = "load\n38.974\n38.136\n"
    assert "line 2, column 'load': '38.974' could have a decimal mark or a thousands" in refusal(text)
    assert list(read(text, decimal=",").values["load"]) == [38974, 38136]
    assert list(read(text, decimal=".").values["load"]) == [38.974, 38.136]


def test_quoted_thousands_between_commas_are_read_aloud(read):
    series = read('area,load\na,"38,974"\na,"38,136"\n')
    assert list(series.values["load"]) == [38974, 38136]
    assert "taken for a thousands separator" in series.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "the file is empty"),
        ("time,load\n", "no rows under the header"),
        ("1,2\n3,4\n", "seems to have no header"),
        ("time,lod\n1,2\n", "zones.a.load: no column 'load' in f.csv. Did you mean 'lod'?"),
        ("kind,value\nload,1\nwind,2\n", '--where "kind=load"'),
        ("load,load\n1,2\n", "columns 1 and 2 are both named 'load'"),
        ("load\n1\n\n3\n4\n", "line 3, column 'load': no value"),
        ("load\n1\n#N/A\n3\n", "line 3, column 'load': no value ('#N/A')"),
        ("load\n1\n#DIV/0!\n3\n", "line 3, column 'load': '#DIV/0!' is not a number"),
        ("load\n1\n#####\n3\n", "line 3, column 'load': '#####' is not a number"),
        ("load\nabc\n2\n", "line 2, column 'load': 'abc' is not a number"),
        ("load\n1\n2\nabout 3 MW\n", "line 4, column 'load': 'about 3 MW' is not a number"),
        (CLEAN.replace(",20", ",inf"), "line 4, column 'load': 'inf' is not a number"),
        (CLEAN.replace(",20", ",1e999"), "'1e999' is not a number"),
        (CLEAN.replace(",20", ",10²"), "'10²' is not a number"),
        (CLEAN.replace(",20", ",NaN"), "line 4, column 'load': no value ('NaN')"),
        (CLEAN.replace("1234.5", "1,234.5"), "line 2: 3 cells under a header of 2"),
        (GERMAN.replace(";20", ";20.5"), "'20.5' is not a number with ',' as the decimal mark"),
        ('load,note\n1,"a\n2,b\n3,c\n', "line 2: a quotation mark is not closed"),
        ("<!DOCTYPE html>\n<p>Sign in</p>", "this is a web page"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"PAR1 cut short", "damaged"),
    ],
)
def test_refusals(refusal, text, cause):
    assert cause in refusal(text)


def test_a_total_may_add_up_the_hours_too(read):
    text = "date,hour,load\n2019-01-01,1E+00,5\n2019-01-01,2E+00,6\nTotal,3E+00,11\n"
    assert list(read(text).values["load"]) == [5, 6]


def test_long_format(read, refusal):
    rows = [f"{stamp},{node},{value}" for stamp in STAMPS for node, value in (("North", 1.5), ("West", 2.5))]
    text = "\n".join(["time,node,load", *rows])
    assert """differ in 'node' ('North', 'West'): choose with where (--where "node=North")""" in refusal(text)
    assert list(read(text, where={"Node": "west"}).values["load"]) == [2.5] * 3
    assert "no row has 'Wst' in column 'node'. Did you mean 'West'?" in refusal(text, where={"node": "Wst"})


def test_a_workbook_with_noisy_dates_away_from_the_corner(read, workbook):
    noise = dt.timedelta(milliseconds=3)
    rows = [
        [stamp.to_pydatetime() - noise, value] for stamp, value in zip(STAMPS, [1.234, "2,5", 3], strict=True)
    ]
    path = workbook(2, 1, notes=[["About"]], data=[["Title"], [], ["time", "load"], *rows, ["Total", 6.734]])
    series = read(path.read_bytes())
    assert list(series.values["load"]) == [1.234, 2.5, 3]
    assert list(series.timestamps) == list(STAMPS)
    assert series.place("load", 1) == "f.csv, sheet 'data', row 7, column 'load'"


def test_a_workbook_with_the_date_once_a_day(read, workbook):
    rows = [[dt.date(2019, 1, 1) if hour == 0 else None, dt.time(hour), hour] for hour in range(3)]
    assert list(read(workbook(a=[["date", "time", "load"], *rows]).read_bytes()).timestamps) == list(STAMPS)


def test_sheets_follow_one_another_or_must_be_chosen(read, refusal, workbook):
    def sheet(hours, value):
        return [["time", "load"], *([f"2019-01-01 0{hour}:00", value] for hour in hours)]

    months = workbook(b=sheet((2, 3), 2), a=sheet((0, 1), 1)).read_bytes()
    assert list(read(months).values["load"]) == [1, 1, 2, 2]
    zones = workbook(north=sheet((0, 1), 1), west=sheet((0, 1), 2)).read_bytes()
    assert "Choose one with sheet (--sheet)" in refusal(zones)
    assert list(read(zones, sheet="West").values["load"]) == [2, 2]
    assert "no sheet 'est'. Did you mean 'west'?" in refusal(zones, sheet="est")


def test_parquet_with_its_index_in_a_zone(read):
    index = pd.date_range("2019-11-03", periods=3, freq="h", tz="America/Chicago")
    frame = pd.DataFrame({"load": [1.234, 0.1 + 0.2, 3], "junk": [[1], [2], []], "area": "a"}, index)
    series = read(frame.to_parquet(), where={"area": "a"})
    assert list(series.values["load"]) == [1.234, 0.1 + 0.2, 3]
    assert [t.isoformat() for t in series.timestamps] == [t.isoformat() for t in index]
    assert series.place("load", 0) == "f.csv, row 1, column 'load'"
