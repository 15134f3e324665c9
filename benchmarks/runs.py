"""Whole runs of the shipped cases against their budgets, and how a pathway's model grows with its periods.

python benchmarks/runs.py
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

from measure import measure_expansion, print_table

import expansion
from expansion.model.build import build_ledger
from expansion.solving.job import Job
from expansion.solving.optimise import program_of
from expansion.timeline.days import choose_timeline

CASES = Path(__file__).parents[1] / "cases"
STAGES = ("build", "hand_over", "solve", "ties", "full_year", "choose_days", "results")
BUDGETS = {"southwest": (15, 500), "southwest_pathway": (120, 2000)}
HELP_BUDGET_S = 0.5

over_budget = []


def run_row(case, scenario="base"):
    with tempfile.TemporaryDirectory() as out:
        run = measure_expansion("run", CASES / case, "--scenario", scenario, "--out", out)
        summary = json.loads(Path(out, "summary.json").read_text())
    most_s, most_mb = BUDGETS[case]
    if scenario == "base" and (run.wall_s > most_s or run.peak_mb > most_mb):
        over_budget.append(case)
    stages = [summary["timings"].get(f"{stage}_s", 0.0) for stage in STAGES]
    seconds = [f"{value:.2f}" for value in (*stages, run.wall_s - sum(stages))]
    name = f"`{case}`" if scenario == "base" else f"`{case}`, `{scenario}`"
    return [name, summary["representative_days"], f"{run.wall_s:.1f}", f"{run.peak_mb:.0f}", *seconds]


def growth_row(periods):
    years = list(range(2030, 2050, 20 // periods))
    case = expansion.load_case(CASES / "southwest_pathway", overrides={"time.periods": years})
    timeline, job = choose_timeline(case), Job()
    with job.stage("build", "building the model"):
        ledger = build_ledger(case, timeline)
    matrix = program_of(ledger, job).matrix
    return [
        periods,
        *(f"{count:,}" for count in (*matrix.shape, matrix.nnz)),
        f"{sum(job.seconds.values()):.2f}",
    ]


def main():
    runs = [("southwest",), ("southwest", "co2_cap"), ("southwest", "net_zero"), ("southwest_pathway",)]
    stages = [stage.replace("_", " ") for stage in STAGES]
    print_table(
        ["Run", "Days", "Whole, s", "MB", *stages, "start, read, save"], (run_row(*run) for run in runs)
    )
    help_s = statistics.median(measure_expansion("--help").wall_s for _ in range(7))
    print(f"\n`expansion --help`: {help_s:.2f} s\n")
    if help_s > HELP_BUDGET_S:
        over_budget.append("--help")
    growth_row(1)  # So that no row pays for imports.
    print_table(
        ["Periods", "Rows", "Columns", "Coefficients", "Build, s"], map(growth_row, (1, 2, 5, 10, 20))
    )
    sys.exit(f"Over budget: {', '.join(over_budget)}" if over_budget else 0)


if __name__ == "__main__":
    main()
