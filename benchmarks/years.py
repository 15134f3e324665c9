"""Time and peak memory of a whole run on 1, 2, 4 and 7 years of hours.

    python benchmarks/years.py CASE FILE...

Each file is a year of the case's series. A run takes the first so many, joined in the order given.
"""

import argparse
import json
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from measure import measure_expansion, print_table

YEARS = (1, 2, 4, 7)
HEADER = ("Years", "Hours", "Time, s", "CPU, s", "Peak memory, MB", "s per year", "MB per year", "Method")


def row(case, files):
    with TemporaryDirectory() as folder:
        series, out = Path(folder, "hourly.csv"), Path(folder, "results")
        pd.concat(map(pd.read_csv, files), join="inner").to_csv(series, index=False)
        setting = f"timeseries={json.dumps(str(series))}"
        run = measure_expansion("run", case, "--days", "all", "--set", setting, "--out", out)
        summary = json.loads((out / "summary.json").read_text("utf-8"))
    years = len(files)
    totals = f"{summary['steps']:,}", f"{run.wall_s:.1f}", f"{run.cpu_s:.1f}", f"{run.peak_mb:,.0f}"
    return years, *totals, f"{run.wall_s / years:.1f}", f"{run.peak_mb / years:,.0f}", summary["method"]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("case", type=Path)
    parser.add_argument("files", nargs="+", type=Path)
    options = parser.parse_args()
    counts = [years for years in YEARS if years <= len(options.files)]
    print_table(HEADER, (row(options.case, options.files[:years]) for years in counts))


if __name__ == "__main__":
    main()
