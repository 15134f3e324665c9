"""Systems of planning size, each run as a whole process with its results and report saved.

    python benchmarks/planning.py year europe_12 wecc_6 --released FOLDER
    python benchmarks/planning.py days europe_12 wecc_6
    python benchmarks/planning.py growth
    python benchmarks/planning.py variants
    python benchmarks/planning.py cut europe_12 ring_8 --weeks 4 --out FOLDER

The systems are those in $EXPANSION_TEST_DATA/planning, under their scenario `co2_cap`; ring_N is the made-up
one of N zones. `--released` is a checkout of the first release, whose time T for 13 weeks of `europe_12` is
the yardstick. `cut` writes cases for against_pypsa.py. Exits 1 unless every run ends in an equilibrium.
"""

import argparse
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from measure import measure, measure_expansion, print_table

import expansion
from expansion.case.saving import write_case

PLANNING = Path(os.environ.get("EXPANSION_TEST_DATA", "."), "planning")
HOURS_PER_WEEK, WEEKS = 168, 52
STAGES = ("solve", "ties", "full_year")
LEAST_MW = 100
START_UPS = {"min_stable_output": 0.4, "start_cost_usd_per_mw": 80, "min_up_hours": 4, "min_down_hours": 4}
ADDED_ROWS = """
import pyomo.environ as pyo

def customize(m):
    m.land = pyo.Constraint(expr=m.capacity_mw["DE_wind_on"] + 2 * m.capacity_mw["DE_pv"] <= 330_000)
    m.pipeline = pyo.Constraint(m.steps, rule=lambda m, t: m.output_mw["DE_CCGT", t] <= 15_000)
"""


def case_folder(name, weeks, out):
    """With fewer than 52 weeks, evenly spaced ones are joined end to end."""
    folder = out / f"{name}_{weeks}_weeks"
    if name.startswith("ring_"):
        subprocess.run(
            [sys.executable, PLANNING / "ring_case.py", name.removeprefix("ring_"), folder], check=True
        )
        case = expansion.load_case(folder)
    else:
        case = expansion.load_case(PLANNING / name, "co2_cap")
    if weeks < WEEKS:
        rows = (
            np.arange(weeks)[:, None] * (WEEKS // weeks) * HOURS_PER_WEEK + np.arange(HOURS_PER_WEEK)
        ).ravel()
        series = {column: values[rows] for column, values in case.series.items()}
        case = replace(case, series=series, timestamps=None, hours=len(rows))
    folder.mkdir(parents=True, exist_ok=True)
    write_case(case, folder)
    return folder


def run(name, out, weeks=WEEKS, days="all"):
    """The measurement, the summary and the folder of the results."""
    results = out / f"{name}_{weeks}_weeks_{days}_days"
    measured = measure_expansion("run", case_folder(name, weeks, out), "--days", days, "--out", results)
    (out / f"{results.name}.txt").write_text(measured.output, encoding="utf-8")
    return measured, json.loads((results / "summary.json").read_text("utf-8")), results


def year(options):
    yardstick_s = None
    if options.released:
        folder = case_folder("europe_12", 13, options.out)
        command = [sys.executable, "-m", "expansion", "run", folder, "--out", options.out / "released"]
        released = measure(command, options.released)
        yardstick_s = released.wall_s
        print(f"T = {yardstick_s:.0f} s, in {released.peak_mb:,.0f} MB\n")

    def row(name):
        measured, summary, results = run(name, options.out)
        stages = [summary["timings"].get(f"{stage}_s", 0.0) for stage in STAGES[:2]]
        return (
            f"`{name}`",
            f"{measured.wall_s:.0f}",
            f"{measured.wall_s / yardstick_s:.2f}" if yardstick_s else "",
            f"{measured.peak_mb:,.0f}",
            *(f"{seconds:.0f}" for seconds in stages),
            f"{summary['total_cost_usd']:,.0f}",
            f"{max(summary['optimality'].values()):.0e}",
            f"{summary['equilibrium']['max_abs_lpm_usd_per_mwh']:.0e}",
            f"{measure_expansion('verify', results).wall_s:.0f}",
        )

    header = (
        "System",
        "Time, s",
        "Over T",
        "MB",
        "Solve, s",
        "Ties, s",
        "Cost, $",
        "Optimality",
        "LPM",
        "Verify, s",
    )
    print_table(header, map(row, options.systems))


def days(options):
    def row(name):
        exact_folder = options.out / f"{name}_{WEEKS}_weeks_all_days"
        exact_s = "" if exact_folder.exists() else f"{run(name, options.out)[0].wall_s:.0f}"
        measured, summary, folder = run(name, options.out, days=24)
        optimum_usd = json.loads((exact_folder / "summary.json").read_text("utf-8"))["total_cost_usd"]
        plants, policies = (
            [pd.read_csv(each / f"{table}.csv", index_col=index) for each in (folder, exact_folder)]
            for table, index in (("resources", "resource"), ("policies", "policy"))
        )
        is_large = (plants[0]["capacity_mw"] > LEAST_MW) & (plants[1]["capacity_mw"] > LEAST_MW)
        is_large &= plants[1]["kind"] == "generator"
        lace = (plants[0]["lace_usd_per_mwh"] / plants[1]["lace_usd_per_mwh"] - 1)[is_large].abs().dropna()
        return (
            f"`{name}`",
            summary["representative_days"],
            f"{measured.wall_s:.0f}",
            exact_s,
            f"{measured.peak_mb:,.0f}",
            f"{summary['full_year']['total_cost_usd'] / optimum_usd - 1:+.2%}",
            f"{summary['full_year']['emissions_t'] / policies[0].loc['co2_cap', 'limit'] - 1:+.1%}",
            f"{lace.median():.0%}, {lace.quantile(0.9):.0%}, {lace.max():.0%}",
            f"{(policies[0]['shadow_price'] / policies[1]['shadow_price'])['co2_cap'] - 1:+.0%}",
        )

    header = (
        "System",
        "Days",
        "Time, s",
        "All hours, s",
        "MB",
        "Cost",
        "CO2",
        "LACE: median, 90%, most",
        "CO2 price",
    )
    print_table(header, map(row, options.systems))


def growth(options):
    def row(zones, weeks):
        measured, summary, _ = run(f"ring_{zones}", options.out, weeks)
        return (
            zones,
            weeks,
            f"{measured.wall_s:.1f}",
            f"{measured.peak_mb:,.0f}",
            f"{summary['timings']['solve_s']:.1f}",
        )

    sizes = [(zones, weeks) for zones in options.zones for weeks in options.weeks]
    print_table(("Zones", "Weeks", "Time, s", "MB", "Solve, s"), (row(*size) for size in sizes))


def variants(options):
    """On all hours: with added rows, with start-ups, and with no solution."""
    plain, added = case_folder("europe_12", WEEKS, options.out), options.out / "added.py"
    added.write_text(ADDED_ROWS, encoding="utf-8")
    wecc = expansion.load_case(PLANNING / "wecc_6", "co2_cap")
    gas = [name for name, plant in wecc.spec.generators.items() if "naturalgas" in (plant.fuel or "").lower()]
    starting = {f"generators.{name}.{key}": value for name in gas for key, value in START_UPS.items()}
    (starts := options.out / "start_ups").mkdir(exist_ok=True)
    write_case(wecc.replace(starting), starts)
    europe = expansion.load_case(plain)
    new = [name for name, plant in europe.spec.generators.items() if plant.existing_mw is None]
    too_few = {f"generators.{name}.{key}": 1000 for name in new for key in ("min_new_mw", "max_new_mw")}
    (infeasible := options.out / "infeasible").mkdir(exist_ok=True)
    write_case(europe.replace(too_few | {"allow_lost_load": False}), infeasible)
    runs = {
        "`europe_12` with two added constraints": (plain, "--customize", added),
        f"`wecc_6` with start-ups on {len(gas)} gas plants": (starts,),
        "`europe_12`, infeasible": (infeasible,),
    }

    def row(index, name):
        out = options.out / f"variant_{index}"
        measured = measure_expansion("run", *runs[name], "--out", out, may_fail="infeasible" in name)
        (options.out / f"{out.name}.txt").write_text(measured.output, encoding="utf-8")
        return name, f"{measured.wall_s:.0f}", f"{measured.peak_mb:,.0f}"

    print_table(("Run", "Time, s", "MB"), (row(*each) for each in enumerate(runs)))


def cut(options):
    for name in options.systems:
        print(case_folder(name, options.weeks[0], options.out))


def main():
    tasks = {task.__name__: task for task in (year, days, growth, variants, cut)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("task", choices=tasks)
    parser.add_argument("systems", nargs="*", metavar="SYSTEM")
    parser.add_argument("--released", type=Path, metavar="FOLDER")
    parser.add_argument("--zones", type=int, nargs="+", default=[3, 6, 12, 24])
    parser.add_argument("--weeks", type=int, nargs="+", default=[1, 4, 13, 52])
    parser.add_argument("--out", type=Path, metavar="FOLDER", help="keep the cases, results and output here")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        options.out = (options.out or Path(scratch)).resolve()
        tasks[options.task](options)


if __name__ == "__main__":
    main()
