"""Reading, building and reporting `southwest` at ten times its plants, and at ten times its hours.

    python benchmarks/scaling.py

Each stage runs once for its time and once, traced, for the memory that Python and NumPy allocate in it.
The solve is not measured: the results are those of dispatching a plan that was made on a few days.
"""

import copy
import math
import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w
from measure import print_table

import expansion
from expansion.model.build import build_ledger
from expansion.results.summary import results_of
from expansion.solving.dispatch import Dispatcher
from expansion.solving.job import Job
from expansion.solving.optimise import Solution, capacity_mask, optimise, program_of
from expansion.solving.plan import Plan
from expansion.timeline.days import choose_timeline, representative_days

SOUTHWEST = expansion.load_case(Path(__file__).parents[1] / "cases/southwest")
STAGES = ("read", "build", "report")


def write_case(folder, days, plant_copies, years):
    tables = copy.deepcopy(SOUTHWEST.tables) | {"timeseries": "hourly.csv"}
    tables["time"]["representative_days"] = days
    for kind in ("generators", "storage"):
        for name, keys in list(tables[kind].items()):
            if "existing_mw" in keys:
                keys["existing_mw"] /= plant_copies
            for index in range(1, plant_copies):
                cost = keys.get("variable_om_usd_per_mwh", 0) + index / 10
                tables[kind][f"{name}_{index}"] = keys | {"variable_om_usd_per_mwh": cost}
    series = {
        column: np.concatenate([np.roll(values, 24 * year) for year in range(years)])
        for column, values in SOUTHWEST.series.items()
    }
    stamps = pd.date_range("2020", periods=years * SOUTHWEST.hours, freq="h")
    pd.DataFrame({"timestamp": stamps} | series).to_csv(folder / "hourly.csv", index=False)
    (folder / "case.toml").write_text(tomli_w.dumps(tables), encoding="utf-8")


def measured(work):
    """What it returns, with its seconds and its peak MB."""
    start = time.perf_counter()
    work()
    seconds = time.perf_counter() - start
    tracemalloc.start()
    made = work()
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return made, (seconds, peak_mb)


def dispatched(ledger, program):
    few_days = optimise(build_ledger(ledger.case, representative_days(ledger.case, 6)), Job())
    planned, columns = few_days.ledger.capacity_columns(), ledger.capacity_columns()
    quantities, no_duals = np.zeros(ledger.column_count), np.zeros(len(program.row_lower))
    quantities[list(columns.values())] = few_days.quantities[[planned[key] for key in columns]]
    dispatcher = Dispatcher(program, capacity_mask(ledger), no_duals != 0, math.inf)
    optimum = dispatcher.solve(quantities, program.costs, no_duals)
    return Plan(Solution(ledger, optimum.objective, optimum.quantities, optimum.duals, "dispatch"))


def stages(days, plant_copies=1, years=1):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_case(folder, days, plant_copies, years)
        case, read = measured(lambda: expansion.load_case(folder))

        def build():
            ledger = build_ledger(case, choose_timeline(case))
            return ledger, program_of(ledger, Job())

        model, built = measured(build)
        plan = dispatched(*model)
        _, report = measured(lambda: expansion.save_results(results_of(plan, Job()), folder / "out"))
    return np.array([read, built, report])


def warmed_stages(days, **size):
    stages(2)  # So that no stage pays for imports.
    return stages(days, **size)


def in_new_process(days, **size):
    """In one process, a small case would find the memory that a large one left, and seem too quick."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(warmed_stages, days, **size).result()


def rows():
    for label, days, larger in (
        ("plants, 24 days", 24, {"plant_copies": 10}),
        ("hours, all", "all", {"years": 10}),
    ):
        usual, tenfold = in_new_process(days), in_new_process(days, **larger)
        for stage, small, large in zip(STAGES, usual, tenfold, strict=True):
            seconds, mb = (
                f"{one:.{places}f} → {ten:.{places}f} (×{ten / one:.1f})"
                for one, ten, places in zip(small, large, (2, 0), strict=True)
            )
            yield label, stage, seconds, mb


if __name__ == "__main__":
    print_table(["Ten times the", "Stage", "Seconds", "MB"], rows())
