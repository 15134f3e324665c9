import csv
import io
from contextlib import suppress

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from expansion.errors import InputError
from expansion.reading import SeriesSource, read_series, read_table, read_toml

ZONES = ["UTC", "America/Chicago", "Europe/Berlin", "Australia/Sydney", "Asia/Kolkata", "America/Santiago"]
# Each is the eve of a change of the clocks in one of the zones, of a leap day or of a new year.
DAYS = [
    "2024-03-09", "2024-11-02", "2024-03-30", "2024-10-26",
    "2024-04-06", "2024-09-07", "2024-02-28", "2023-12-31",
]  # fmt: skip
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%d-%b-%y", "%B %d, %Y", "%Y%m%d"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p", "%H:%M%z"]
FLOATS = st.floats(allow_nan=False, allow_infinity=False)


def as_csv(rows, **dialect):
    text = io.StringIO(newline="")
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@settings(max_examples=120)
@given(
    zone=st.sampled_from(ZONES),
    day=st.sampled_from(DAYS),
    date=st.sampled_from(DATES),
    clock=st.sampled_from(CLOCKS),
    per_hour=st.sampled_from([1, 2, 4]),
    ending=st.booleans(),
    split=st.booleans(),
    backwards=st.booleans(),
    decimal=st.sampled_from(".,"),
    delimiter=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    titles=st.sampled_from([[], [["Données, 2024"], []], [["# a; b"], ["Unit", "MW"]]]),
    seed=st.integers(0, 99),
)
def test_any_dialect_and_zone_reads_back(
    read, zone, day, date, clock, per_hour, ending, split, backwards, decimal, delimiter, quoting, line_end,
    encoding, titles, seed,
):  # fmt: skip
    values = np.random.default_rng(seed).integers(-(10**6), 10**6, 60) / 100
    edges = pd.date_range(day, periods=60 * per_hour + 1, freq=f"{60 // per_hour}min", tz=zone)
    rows = [
        [*([t.strftime(date), t.strftime(clock)] if split else [t.strftime(f"{date} {clock}")]), number]
        for t, value in zip(edges[1:] if ending else edges[:-1], values.repeat(per_hour), strict=True)
        for number in [f"{value:,.2f}".translate(str.maketrans(",.", ".,") if decimal == "," else {})]
    ]
    header = [*(["Date"] if split else []), "Time (ending)" if ending else "Time", "Coût"]
    rows = [*titles, header, *(rows[::-1] if backwards else rows)]
    text = as_csv(rows, delimiter=delimiter, quoting=quoting, lineterminator=line_end)
    series = read(text.encode(encoding), "Coût", timezone=zone)
    assert np.array_equal(series.values["Coût"], values)
    assert [t.isoformat() for t in series.timestamps] == [t.isoformat() for t in edges[:-1:per_hour]]


@settings(max_examples=120)
@given(
    names=st.lists(
        st.text(st.characters(codec="utf-8", exclude_characters="\0\r\ufeff"), min_size=1)
        | st.sampled_from(["hour", "Date", "2019", "#1", "a;b", "MW", "load", "LOAD", "total", "<b>"]),
        min_size=1,
        max_size=4,
        unique=True,
    ).filter(lambda names: "timestamp" not in names and all(name.strip() for name in names)),
    values=st.lists(FLOATS, min_size=12, max_size=12),
    stamped=st.booleans(),
)
def test_any_names_and_floats_read_back_bit_for_bit(read, names, values, stamped):
    columns = np.array(values).reshape(4, 3)[: len(names)]
    stamps = [t.isoformat() for t in pd.date_range("2019-11-03", periods=3, freq="h", tz="America/Chicago")]
    rows = [
        [label, *map(repr, row.tolist())]
        for label, row in zip(stamps if stamped else "012", columns.T, strict=True)
    ]
    series = read(as_csv([["timestamp" if stamped else "step", *names], *rows]), *names)
    assert [series.values[name].tobytes() for name in names] == [column.tobytes() for column in columns]
    assert not stamped or [t.isoformat() for t in series.timestamps] == stamps


def read_in_every_way(folder, content):
    """Anything but a result or an InputError fails the test."""
    path = folder / "f.csv"
    path.write_bytes(content)
    with suppress(InputError):
        assert isinstance(read_toml(path), dict)
    with suppress(InputError):
        table = read_table(path, ["load"])
        assert all(np.isfinite(row.number("load") or 0) for row in table.rows)
    for columns, options in (
        ({"load": "key"}, {}),
        ({}, {"timezone": "Europe/Berlin", "fill_gaps_hours": 2}),
    ):
        with suppress(InputError):
            series = read_series([SeriesSource(file="f.csv", **options)], columns, folder)
            assert all(
                len(each) == series.hours and np.isfinite(each).all() for each in series.values.values()
            )


PIECES = [
    *',,;\t\n\n\n" #-:.', "load", "time", "hour", "date", "period", "minute", "Total", "2019-03-31", "1/2/19",
    " 02:00", "24:00", "+01:00", "Z", "0", "1", "25", "1.234", "1e999", "43466.5", "9999999999",
    "٣", "é", "\0",
]  # fmt: skip


@settings(max_examples=200)
@given(
    start=st.sampled_from(
        [b"", b"time,load\n", b"date;hour;load\n", b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0"]
    ),
    rest=st.binary()
    | st.lists(st.sampled_from(PIECES), max_size=40).map(lambda pieces: "".join(pieces).encode()),
)
def test_arbitrary_bytes_give_a_result_or_a_message(tmp_path, start, rest):
    read_in_every_way(tmp_path, start + rest)


@settings(max_examples=100)
@given(
    kind=st.sampled_from(["csv", "xlsx", "parquet"]),
    changes=st.lists(
        st.tuples(st.floats(0, 1, exclude_max=True), st.integers(0, 255)), min_size=1, max_size=3
    ),
)
def test_damaged_files_give_a_result_or_a_message(tmp_path, workbook, kind, changes):
    frame = pd.DataFrame({"time": pd.date_range("2019-03-31", periods=4, freq="h"), "load": [1.5, 2, 3, 4]})
    if kind == "xlsx":
        content = bytearray(workbook(a=[frame.columns, *frame.to_numpy()]).read_bytes())
    else:
        content = bytearray(frame.to_csv(index=False).encode() if kind == "csv" else frame.to_parquet())
    for position, byte in changes:
        content[int(position * len(content))] = byte
    read_in_every_way(tmp_path, bytes(content))
