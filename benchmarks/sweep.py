"""A carbon-price sweep of `southwest` against the same points as separate runs.

    python benchmarks/sweep.py [POINTS]

Both sides are whole commands with their defaults, reports included. A separate run refines days of its own,
so the optima are compared with cold solves, by the direct method, on the sweep's days.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure_expansion, print_table

import expansion
from expansion.model.build import build_ledger
from expansion.solving.job import Job
from expansion.solving.optimise import optimise

CASE = Path(__file__).parents[1] / "cases" / "southwest"
KEY = "policy.carbon_price_usd_per_t"
STEP_USD_PER_T = 10
MOST_TIME_SHARE = 1 / 3
MOST_COST_GAP = 1e-7


def cold_cost_usd(results: expansion.Results) -> float:
    return optimise(build_ledger(results.case, results.timeline), Job("direct")).objective_usd


def full_year_cost_usd(results: expansion.Results) -> float:
    return results.summary["full_year"]["total_cost_usd"]


def largest_gap(measure, own, others) -> float:
    return max(abs(measure(results) / other - 1) for results, other in zip(own, others, strict=True))


def main(points: int) -> None:
    prices = [STEP_USD_PER_T * index for index in range(points)]
    with TemporaryDirectory() as scratch:
        out = Path(scratch)
        vary = f"{KEY}={','.join(map(str, prices))}"
        sweep = measure_expansion("sweep", CASE, "--vary", vary, "--out", out / "sweep")
        runs = [
            measure_expansion("run", CASE, "--set", f"{KEY}={price}", "--out", out / str(price))
            for price in prices
        ]
        study = expansion.load_study(out / "sweep")
        swept = [study.results(name) for name in study.comparison["scenario"]]
        separate = [expansion.load_results(out / str(price)) for price in prices]

    wall_s, cpu_s = sum(run.wall_s for run in runs), sum(run.cpu_s for run in runs)
    print_table(
        [f"{points} carbon prices", "Wall, s", "CPU, s"],
        [
            ["Separate runs, one after another", f"{wall_s:.1f}", f"{cpu_s:.1f}"],
            ["One sweep", f"{sweep.wall_s:.1f}", f"{sweep.cpu_s:.1f}"],
            ["Sweep / separate", f"{sweep.wall_s / wall_s:.2f}", f"{sweep.cpu_s / cpu_s:.2f}"],
        ],
    )
    same_days = largest_gap(lambda results: results.total_cost_usd, swept, map(cold_cost_usd, swept))
    own_days = largest_gap(full_year_cost_usd, swept, map(full_year_cost_usd, separate))
    print(f"\nLargest relative gap to a cold solve on the same days: {same_days:.0e}.")
    print(f"Largest gap in full-year cost to a separate run on its own days: {own_days:.3%}.")
    if sweep.wall_s > MOST_TIME_SHARE * wall_s or same_days > MOST_COST_GAP:
        sys.exit("The sweep misses its target: a third of the time, with the same optima.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
