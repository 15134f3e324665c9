import re
import tomllib
from pathlib import Path

import pandas as pd

from expansion.reading import SeriesSource, limits, read_series

MANUAL = (Path(__file__).parents[2] / "docs/series.md").read_text("utf-8")


def test_it_names_every_option():
    assert [key for key in SeriesSource.model_fields if f"`{key}`" not in MANUAL] == []


def test_it_states_every_limit():
    sizes = [f"{size // limits.MEGABYTE} MB" for size in (limits.TABLE_BYTES, limits.TOML_BYTES)]
    counts = (limits.ROWS, limits.COLUMNS, limits.CELLS, limits.HOURS, limits.TABLE_ROWS, limits.TOML_DEPTH)
    stated = re.findall(r"\| ([\d,]+(?: MB)?) \|$", MANUAL, re.MULTILINE)
    assert sorted(stated) == sorted([*sizes, *(f"{count:,}" for count in counts)])


def test_its_example_stacks_and_joins(tmp_path):
    (tmp_path / "load_2019.csv").write_text("time,load\n2019-12-31 23:00,1\n")
    (tmp_path / "load_2020.csv").write_text("time,load\n2020-01-01 00:00,2\n")
    (tmp_path / "prices.csv").write_text(
        "time,hub,value\n2020-01-01T05:00Z,north,3\n2020-01-01T05:00Z,west,9\n2020-01-01T06:00Z,north,4\n"
    )
    items = tomllib.loads(re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1])["timeseries"]
    series = read_series([SeriesSource(**item) for item in items], {"load": "a", "price": "b"}, tmp_path)
    assert pd.DataFrame(series.values).to_dict("list") == {"load": [1, 2], "price": [3, 4]}
