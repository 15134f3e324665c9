"""The time and peak memory of a whole process, for the benchmarks. Needs Linux or macOS."""

import os
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

_BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Measurement:
    wall_s: float
    cpu_s: float
    peak_mb: float
    """The most resident memory of any one process, children included."""
    output: str


def measure(command: Sequence[object], folder: Path | None = None, *, may_fail: bool = False) -> Measurement:
    """Run a command to its end. If it fails, so does the benchmark, with the command's output."""
    words = [str(word) for word in command]
    with TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(words, cwd=folder, stdout=log, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        output = log.read().decode(errors="replace")
    if process.returncode and not may_fail:
        sys.exit(f"{' '.join(words)} ended with status {process.returncode}:\n{output}")
    peak_mb = usage.ru_maxrss * _BYTES_PER_RSS_UNIT / 1e6
    return Measurement(wall_s, usage.ru_utime + usage.ru_stime, peak_mb, output)


def measure_expansion(*arguments: object, may_fail: bool = False) -> Measurement:
    return measure([sys.executable, "-m", "expansion", *arguments], may_fail=may_fail)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, each row as soon as it is known."""
    print("| " + " | ".join(header) + " |\n|" + "---|" * len(header), flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
