"""A seeded fuzz of the readers: `python -m tests.reading.fuzz FIRST_SEED COUNT`.

Each input is a good file that is damaged at random and read with random options, under caps on processor time
and memory. Anything but a result or an InputError is printed with its seed, and the exit status is 1.
"""

import gzip
import io
import random
import re
import resource
import signal
import sys
import tempfile
import traceback
import warnings
import zipfile
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from expansion.errors import InputError
from expansion.reading import SeriesSource, read_series, read_table, read_toml, validate

SECONDS_PER_INPUT, MOST_BYTES = 10, 1_500_000_000
CELLS = [
    "", "0", "-1", "1e308", "-1e999", "nan", "1,5", "9" * 30, "24:00", "25", "00:07:34", "0:00", "Total",
    "load", "#", '"', "\t", "\n", "\n\n", "1700-01-01", "2299-12-31 23:00", "0001-01-01", "2024-02-29",
    "2024-13", "Jan", "01/02/03", "2024-03-10 02:00", "+14:00", "Z", "DST", "HE 1", "year", "month", "day",
    "hour", "٣", "²", "\x00",
]  # fmt: skip
OPTIONS = {
    "timezone": ["America/New_York", "UTC+05:30", "Australia/Lord_Howe"],
    "hour_ending": [True, False],
    "date_order": ["day_first", "month_first"],
    "start": ["2024-03-10", "0001-01-01", "2024-03-10T05:30+01:00"],
    "end": ["2024-03-11", "9999-12-31"],
    "fill_gaps_hours": [2, 10**9],
    "repeats": ["mean", "last"],
    "typical_year": [True],
    "scale": [1e13, {"load": 0}],
    "time_columns": [[], ["time"]],
    "where": [{"name": "load"}],
    "decimal": [","],
}


def rows(header, spelling, step, count=30):
    times = pd.date_range("2024-03-09 20:00", periods=count, freq=step)
    return header + "".join(f"\n{time:{spelling}},{index % 7 * 1.5}" for index, time in enumerate(times))


def report(names):
    return f"\tHour\t\t{names}\n" + "".join(f"\t{hour}\t\t{hour}\t\t2\n" for hour in range(1, 25))


QUARTERS = ",".join(f"{quarter // 4}:{quarter % 4 * 15:02}" for quarter in range(1, 97))
HOURS = ",".join(f"HE {hour}" for hour in range(1, 25))
TEXTS = [
    rows("time,load", "%F %H:%M", "h"),
    rows("End of period\ntime (UTC),load", "%m/%d/%Y %T", "5min"),
    rows("time,load", "%FT%H:%M-05:00", "3h"),
    rows("DC System Size (kW),1\nmonth,day,hour,load", "%m,%d,%H", "h"),
    rows("date,hour,name,load", "%d.%m.%Y,%H,load", "h"),
    rows("time,load", "%m/%d/%Y", "B"),
    rows("time,load", "%F", "W", 4),
    rows("month,load", "%b %Y", "MS", 12),
    rows("year,month,load", "%Y,%m", "MS", 12),
    rows("month,load", "%B", "MS", 12),
    f"03/14/2024\nname,{HOURS}\nload{',3' * 24}\nother{',1' * 24}",
    f"date,name,Total,{QUARTERS}\n2024-03-09,load,96{',1' * 96}",
    "03/14/24\n" + report("a\tload") + "\n" + report("b\tc"),
]
TOML = 'a = 1\n[zones."b c"]\nload = { 2030 = 1e3 }\ntags = ["x", """y"""]\nday = 2024-03-09\n'


def damaged_text(dice, text):
    for _ in range(dice.randint(0, 3)):
        parts = re.split(dice.choice(["([,\t\n])", "(\n)", r"(\d+)"]), text)
        at, other = (dice.randrange(0, len(parts)) for _ in range(2))
        move = dice.randrange(5)
        if move < 2:
            parts[at] = dice.choice(CELLS)
        elif move == 2:
            parts[at], parts[other] = parts[other], parts[at]
        elif move == 3:
            parts[at:at] = parts[other : other + dice.randint(1, 6)]
        else:
            del parts[at : at + dice.choice([2, 20, 10_000])]
        text = "".join(parts)
    return text


def damaged_workbook(dice, text):
    """The damage is inside the archive, where no checksum catches it."""
    book, packed = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(book, {"in_memory": True, "strings_to_numbers": True}) as workbook:
        sheet = workbook.add_worksheet()
        for line, row in enumerate(text.splitlines()):
            sheet.write_row(line, 0, [cell if dice.random() < 0.99 else "=1+1" for cell in row.split(",")])
    with zipfile.ZipFile(book) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            part = source.read(name).decode()
            target.writestr(name, damaged_text(dice, part) if "sheet1" in name else part)
    return packed.getvalue()


def damaged_file(dice):
    text, kind = dice.choice(TEXTS), dice.random()
    if kind < 0.1:
        return damaged_workbook(dice, text)
    if kind < 0.8:
        return damaged_text(dice, text).encode(dice.choice(["utf-8", "utf-8", "utf-16"]))
    parquet = kind < 0.9 and pd.read_csv(io.StringIO(TEXTS[0]), parse_dates=["time"]).to_parquet()
    data = bytearray(parquet or dice.choice([bytes, lambda raw: gzip.compress(raw, mtime=0)])(text.encode()))
    for _ in range(dice.randint(0, 3)):
        data[dice.randrange(len(data))] = dice.randrange(256)
    return bytes(data)


def read_one(seed, folder):
    dice, path = random.Random(seed), folder / "f"
    kind = dice.random()
    path.write_bytes(damaged_text(dice, TOML).encode() if kind < 0.05 else damaged_file(dice))
    if kind < 0.05:
        read_toml(path)
    elif kind < 0.15:
        for row in read_table(path, ["name", "load"]).rows:
            row.number("load")
    else:
        options = {key: dice.choice(values) for key, values in OPTIONS.items() if dice.random() < 0.15}
        sources, columns = [validate(SeriesSource, {"file": "f", **options}, "options")], {"load": "key"}
        if dice.random() < 0.3:
            (folder / "g").write_text(dice.choice(TEXTS[:10]).replace("load", "gas"))
            sources, columns = [*sources, SeriesSource(file="g")], {"load": "key", "gas": "key"}
        step_hours = dice.choice([None, None, None, 0.25, 1, 6])
        series = read_series(sources, columns, folder, hourly=dice.random() < 0.85, step_hours=step_hours)
        assert series.hours > 0
        assert series.timestamps is None or len(series.timestamps) == series.hours
        for name, values in series.values.items():
            assert len(values) == series.hours
            assert np.isfinite(values).all()
            assert series.place(name, series.hours - 1)


def give_up(*_):
    raise SystemError(f"over {SECONDS_PER_INPUT} seconds")


def main(first_seed, count):
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    signal.signal(signal.SIGPROF, give_up)
    warnings.simplefilter("error", RuntimeWarning)
    outcomes = Counter(read=0, refused=0, crashed=0)
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first_seed, first_seed + count):
            signal.setitimer(signal.ITIMER_PROF, SECONDS_PER_INPUT)
            try:
                read_one(seed, Path(folder))
                outcomes["read"] += 1
            except InputError:
                outcomes["refused"] += 1
            except Exception:
                outcomes["crashed"] += 1
                print(f"seed {seed}:\n{traceback.format_exc(limit=-2)}", flush=True)
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(dict(outcomes))
    return 1 if outcomes["crashed"] else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2])))
