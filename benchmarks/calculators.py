"""Times each calculator as a whole process on a year of hours, and exits 1 if any takes over 2 s.

python benchmarks/calculators.py
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from expansion.calculators.examples import example_files

LIMIT_SECONDS = 2.0
RUNS = 5
COMMANDS = (
    "lpm wind.toml",
    "lpm gas_hourly.toml",
    "lpm battery.toml",
    "covariation one_year.csv --price price_usd_per_mwh --output solar_cf",
    "covariation one_year.csv --tariff tariff.toml --output solar_cf",
    "lace three_plants.toml",
    "markup --region all --sensitivity --out markups",
    "reproduce",
)


def write_inputs(folder: Path) -> None:
    """The shipped examples, with those of three years cut to the last one."""
    for command in ("lpm", "covariation", "lace"):
        for name, text in example_files(command).items():
            text = text.replace("hourly.csv", "one_year.csv").replace("[years.2022]", "[years.2023]")
            (folder / name).write_text(text, "utf-8")


def seconds(command: str, folder: Path) -> tuple[float, float]:
    """By the clock, and of processor time, which other work on the machine moves less."""
    start, before = time.perf_counter(), os.times()
    program = [sys.executable, "-m", "expansion", *command.split()]
    subprocess.run(program, cwd=folder, check=True, capture_output=True)
    after = os.times()
    used = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - start, used


def main() -> int:
    slowest = 0.0
    with TemporaryDirectory() as name:
        write_inputs(Path(name))
        for command in COMMANDS:
            runs = [seconds(command, Path(name)) for _ in range(RUNS)]
            elapsed, used = map(median, zip(*runs, strict=True))
            print(f"{elapsed:5.2f} s  {used:5.2f} s of CPU  expansion {command}", flush=True)
            slowest = max(slowest, elapsed)
    return int(slowest > LIMIT_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
