"""Input over a limit is refused within caps on memory and processor time."""

import json
import subprocess
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from expansion.reading import limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")

READ_UNDER_CAPS = """
import json, resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_DATA, (1_500_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from expansion.reading import SeriesSource, read_series, read_toml
from expansion.errors import InputError
messages = {}
for path in map(Path, sys.argv[1:]):
    try:
        if path.suffix == ".toml":
            read_toml(path)
        else:
            read_series([SeriesSource(file=path.name, fill_gaps_hours=10**9)], {"load": "key"}, path.parent)
    except InputError as error:
        messages[path.name] = str(error)
print(json.dumps(messages))
"""
LIMIT_OF = {
    "large.toml": "10 MB",
    "arrays.toml": "20 levels",
    "tables.toml": "20 levels",
    "dotted.toml": "20 levels",
    "large.csv": "250 MB",
    "long.csv": "3,000,000 rows",
    "wide.csv": "16,384 columns",
    "wide_quoted.csv": "16,384 columns",
    "cells.csv": "30,000,000 cells",
    "century.csv": "1,000,000 hours",
    "padded.xlsx": "250 MB when unpacked",
    "sparse.xlsx": "30,000,000 cells",
    "shared_text.xlsx": "250 MB when unpacked",
    "long.parquet": "3,000,000 rows",
    "shared_text.parquet": "250 MB when unpacked",
}


def write_text_files(folder):
    for name, size in (("large.toml", limits.TOML_BYTES + 1), ("large.csv", 100 * limits.TABLE_BYTES)):
        with (folder / name).open("wb") as file:
            file.truncate(size)
    texts = {
        "arrays.toml": "a = " + "[" * 100_000,
        "tables.toml": "a = " + "{a = " * 25 + "1" + "}" * 25,
        "dotted.toml": "a." * 1_000_000 + "a = 1",
        "long.csv": "load\n" + "1\n" * (limits.ROWS + 1),
        "wide.csv": "load" + ",a" * 1_000_000,
        "wide_quoted.csv": "load" + ',"a"' * 1_000_000,
        "cells.csv": "load" + "," * 999 + ("\n1" + "," * 999) * 31_000,
        "century.csv": "time,load\n1900-01-01 00:00,1\n1900-01-01 01:00,1\n2200-01-01 00:00,1",
    }
    for name, text in texts.items():
        (folder / name).write_text(text)


def write_workbooks(folder, workbook):
    workbook(a=[["load"], *[["x" * 32_000] * 10] * 1_000]).rename(folder / "shared_text.xlsx")
    workbook(a=[["load"], *[[]] * 100_000, [*[None] * 16_000, 1]]).rename(folder / "sparse.xlsx")
    padded = workbook(a=[["load"], [1]]).rename(folder / "padded.xlsx")
    with (
        zipfile.ZipFile(padded, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w") as part,
    ):
        for _ in range(251):
            part.write(b" " * limits.MEGABYTE)


def write_parquet_files(folder):
    pq.write_table(pa.table({"load": np.zeros(limits.ROWS + 1, np.int8)}), folder / "long.parquet")
    text = pa.DictionaryArray.from_arrays(np.zeros(100_000, np.int32), ["x" * 500_000])
    pq.write_table(pa.table({"load": text}), folder / "shared_text.parquet", store_schema=False)


def test_over_limit_input_is_refused_under_caps(tmp_path, workbook):
    write_text_files(tmp_path)
    write_workbooks(tmp_path, workbook)
    write_parquet_files(tmp_path)
    paths = [tmp_path / name for name in LIMIT_OF]
    run = subprocess.run([sys.executable, "-c", READ_UNDER_CAPS, *paths], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    messages = json.loads(run.stdout)
    for name, limit in LIMIT_OF.items():
        assert messages[name].startswith(name)
        assert f"limit of {limit}" in messages[name]
