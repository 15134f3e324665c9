"""Solves each case on all its hours with `expansion` and with PyPSA, each as a whole process.

    python benchmarks/against_pypsa.py --python PYPSA_ENV/bin/python CASE...

Exits 1 unless the optima agree within 1e-6. Our time includes pricing the plan and writing the results and
the report; PyPSA's ends when it has its solution in memory.
"""

import argparse
import json
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure, measure_expansion, print_table

TOLERANCE = 1e-6
HEADER = (
    "Case",
    "Program",
    "Time, s",
    "CPU, s",
    "Peak memory, MB",
    "Optimum, $",
    "Difference",
    "Time over ours",
)


def rows(case, options, differences):
    with TemporaryDirectory() as folder:
        out = Path(folder, "results")
        ours = measure_expansion("run", case, "--days", "all", "--out", out)
        our_usd = json.loads((out / "summary.json").read_text("utf-8"))["total_cost_usd"]

    def row(program, run, usd):
        figures = f"{run.wall_s:.1f}", f"{run.cpu_s:.1f}", f"{run.peak_mb:,.0f}", f"{usd:,.1f}"
        return f"`{case.name}`", program, *figures

    yield *row("expansion", ours, our_usd), "", ""
    for method in options.methods:
        theirs = measure([options.python, Path(__file__).with_name("pypsa_case.py"), case, method])
        usd = float(re.search(r"^total_cost_usd (\S+)$", theirs.output, re.MULTILINE)[1])
        differences.append(abs(our_usd / usd - 1))
        ratio = f"{theirs.wall_s / ours.wall_s:.1f}×"
        yield *row(f"PyPSA, {method}", theirs, usd), f"{differences[-1]:.0e}", ratio


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="+", type=Path, metavar="CASE", help="a case's folder")
    parser.add_argument("--python", default=sys.executable, help="a Python with requirements-pypsa.txt")
    parser.add_argument(
        "--method",
        action="append",
        dest="methods",
        choices=("hipo", "simplex", "ipm"),
        help="HiGHS's method in PyPSA; may be repeated (default: hipo, its best on a full year)",
    )
    options, differences = parser.parse_args(), []
    options.methods = options.methods or ["hipo"]
    print_table(HEADER, (row for case in options.cases for row in rows(case.resolve(), options, differences)))
    if not all(difference <= TOLERANCE for difference in differences):
        sys.exit(f"The optima differ by more than {TOLERANCE:g}.")


if __name__ == "__main__":
    main()
