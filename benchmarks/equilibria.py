"""Solves every scenario on representative days and on all hours, and prints a Markdown table per case.

    python benchmarks/equilibria.py [CASE]... [--scenario NAME]... [--days N] [--time-limit SECONDS]

The cases are the shipped ones and those in $EXPANSION_TEST_DATA/cases. "The plan" is the one chosen on
representative days, run on every hour. It can cost less than the optimum only by missing a limit.
Exits 1 unless every run ends in an equilibrium with |LPM| < 1e-4 $/MWh.
"""

import argparse
import os
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import print_table

import expansion
from expansion.case.case import HOURS_PER_DAY
from expansion.case.loading import CASE_FILE, scenario_names
from expansion.case.shipped import shipped_cases
from expansion.errors import suggest
from expansion.wording import EMPTY, in_year

LPM_LIMIT_USD_PER_MWH = 1e-4
DEFAULT_DAYS = 24
HEADER = (
    "Scenario",
    "Days",
    r"Largest \|LPM\|, $/MWh: days; all hours",
    "Equilibrium: days; all hours",
    "Optimum, $ million",
    "Plan's cost",
    "Optimum's CO2, Mt",
    "Plan's CO2, Mt",
    "Plan's CO2 against the cap, Mt",
    "Plan misses",
    "Seconds: days; all hours",
)


@dataclass(frozen=True)
class Run:
    summary: dict[str, Any] | None
    """None if the solve gave no optimum."""
    seconds: float

    @property
    def verdict(self) -> str:
        if self.summary is None:
            return "**no optimum**"
        found = self.summary["equilibrium"]
        holds = found["holds"] and found["max_abs_lpm_usd_per_mwh"] < LPM_LIMIT_USD_PER_MWH
        return "holds" if holds else "**fails**"

    @property
    def largest_lpm(self) -> str:
        if self.summary is None:
            return EMPTY
        lpm = self.summary["equilibrium"]["max_abs_lpm_usd_per_mwh"]
        return f"{lpm:.0e}" if lpm else "0"


def known_cases() -> dict[str, Path]:
    data = os.environ.get("EXPANSION_TEST_DATA")
    files = sorted(Path(data).glob(f"cases/*/{CASE_FILE}")) if data else []
    return shipped_cases() | {file.parent.name: file.parent for file in files}


def usual_days(case: expansion.Case) -> int:
    """The case's own count. One that asks for all hours gets the default, or a quarter of a short series."""
    asked = case.spec.time.representative_days
    return min(DEFAULT_DAYS, case.hours // HOURS_PER_DAY // 4) if asked == "all" else asked


def solve(folder: Path, scenario: str, days: int | str, time_limit_s: float | None) -> Run:
    case = expansion.load_case(folder, scenario, overrides={"time.representative_days": days})
    start, summary = time.perf_counter(), None
    try:
        summary = expansion.solve(case, time_limit_s=time_limit_s).summary
        problems = summary["equilibrium"]["problems"]
    except expansion.SolveError as error:
        problems = [error]
    for problem in problems:
        print(f"{folder.name}, {scenario}, {days} days: {problem}", file=sys.stderr)
    return Run(summary, time.perf_counter() - start)


def megatonnes(figures: dict[str, Any] | None) -> str:
    return f"{figures['emissions_t'] / 1e6:z,.3f}" if figures else EMPTY


def against_cap(plan: dict[str, Any]) -> str:
    """The cap or budget that the plan exceeds most, or comes nearest to."""
    caps = [limit for limit in plan["limits"] if limit["policy"] in ("co2_cap", "co2_budget")]
    if not caps:
        return EMPTY
    cap = max(caps, key=lambda limit: limit["level"] - limit["limit"])
    return f"{cap['level'] / 1e6:z,.3f} of {cap['limit'] / 1e6:,.3f}{in_year(cap['period'])}"


def row(scenario: str, on_days: Run, on_all_hours: Run) -> list[object]:
    runs, optimum = (on_days, on_all_hours), on_all_hours.summary
    plan = on_days.summary and on_days.summary["full_year"]
    return [
        f"`{scenario}`",
        (on_days.summary and on_days.summary["representative_days"]) or EMPTY,
        "; ".join(run.largest_lpm for run in runs),
        "; ".join(run.verdict for run in runs),
        f"{optimum['total_cost_usd'] / 1e6:,.1f}" if optimum else EMPTY,
        f"{plan['total_cost_usd'] / optimum['total_cost_usd'] - 1:+z.2%}" if plan and optimum else EMPTY,
        megatonnes(optimum),
        megatonnes(plan),
        against_cap(plan) if plan else EMPTY,
        ("; ".join(plan["misses"]) or "nothing") if plan else "not checked",
        "; ".join(f"{run.seconds:.0f}" for run in runs),
    ]


def report_case(folder: Path, scenarios: Sequence[str], days: int | None, limit_s: float | None) -> list[Run]:
    runs: list[Run] = []

    def rows() -> Iterator[list[object]]:
        for scenario in scenarios:
            count = days or usual_days(expansion.load_case(folder, scenario))
            pair = [solve(folder, scenario, hours, limit_s) for hours in (count, "all")]
            runs.extend(pair)
            yield row(scenario, *pair)

    print(f"\n### {folder.name}\n")
    print_table(HEADER, rows())
    return runs


def main() -> int:
    known = known_cases()
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"default: {', '.join(known)}")
    parser.add_argument("--scenario", action="append", metavar="NAME", help="a+b applies both; default: all")
    parser.add_argument("--days", type=int, metavar="N", help="default: the case's own, or at most 24")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each run")
    options = parser.parse_args()
    for name in options.cases:
        if name not in known:
            parser.error(f"there is no case {name!r}. {suggest(name, known)}")
    runs = []
    try:
        for folder in (known[name] for name in options.cases or known):
            scenarios = options.scenario or scenario_names(folder)
            runs += report_case(folder, scenarios, options.days, options.time_limit)
    except expansion.InputError as error:
        parser.error(str(error))
    held = sum(run.verdict == "holds" for run in runs)
    print(f"\nThe equilibrium holds in {held} of {len(runs)} runs.")
    return int(held < len(runs))


if __name__ == "__main__":
    sys.exit(main())
