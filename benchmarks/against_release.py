"""Whole runs of the small and shipped cases, beside those of an earlier release.

    python benchmarks/against_release.py CHECKOUT_OF_THE_RELEASE

Each time is the least of three runs, taken in turn. The Texas cases are in $EXPANSION_TEST_DATA/cases.
"""

import argparse
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure, print_table

TODAY = Path(__file__).resolve().parents[1]
TEXAS = Path(os.environ.get("EXPANSION_TEST_DATA", "."), "cases").resolve()
RUNS = [
    ("cases/equilibrium", "base"),
    *(("cases/southwest", scenario) for scenario in ("base", "co2_cap", "net_zero", "renewable_share")),
    *((f"cases/{name}", "base") for name in ("southwest_zones", "southwest_pathway", "low_carbon")),
    *((TEXAS / name, "base") for name in ("texas_weeks", "texas_year", "texas_zones_year")),
]
REPEATS = 3


def seconds(checkout, case, scenario):
    with TemporaryDirectory() as out:
        command = [sys.executable, "-m", "expansion", "run", case, "--scenario", scenario, "--out", out]
        return measure(command, checkout).wall_s


def row(released, case, scenario):
    pairs = [[seconds(checkout, case, scenario) for checkout in (released, TODAY)] for _ in range(REPEATS)]
    then_s, now_s = map(min, zip(*pairs, strict=True))
    name = f"`{Path(case).name}`" + (f", `{scenario}`" if scenario != "base" else "")
    return name, f"{now_s:.1f}", f"{then_s:.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("released", type=Path)
    released = parser.parse_args().released
    print_table(("Run", "Time, s", "The release, s"), (row(released, *run) for run in RUNS))


if __name__ == "__main__":
    main()
