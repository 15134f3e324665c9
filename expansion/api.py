"""Solving, saving and verifying one run."""

import math
import time
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import get_args

from expansion.case.case import Case
from expansion.errors import InputError, suggest
from expansion.folders import check_destination, replacing_folder
from expansion.report import REPORT_FILES, write_report
from expansion.results.equilibrium import Equilibrium
from expansion.results.results import Results
from expansion.results.storing import RESULT_FILES, holds_results, load_results, write_results
from expansion.results.summary import results_of
from expansion.results.verifying import recheck
from expansion.solving.job import Job, Method
from expansion.solving.lp_file import check_lp_file
from expansion.solving.plan import make_plan


def solve(
    case: Case,
    *,
    method: Method = "auto",
    time_limit_s: float | None = None,
    write_lp: str | PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Results:
    """Find the least-cost plan, price it and check the equilibrium.

    `write_lp` names a file for the LP, and `progress` is called with a phrase at each stage.
    Raises `SolveError` if there is no optimum within the time limit.
    """
    job = new_job(method, time_limit_s)
    if write_lp is not None:
        job.lp_file = Path(write_lp)
        check_lp_file(job.lp_file)
    job.report = progress or job.report
    return results_of(make_plan(case, job), job)


def new_job(method: Method, time_limit_s: float | None) -> Job:
    if method not in get_args(Method):
        raise InputError(f"unknown method {method!r}. {suggest(method, get_args(Method))}")
    if time_limit_s is not None and not time_limit_s > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {time_limit_s:g}")
    return Job(method, time.monotonic() + (time_limit_s or math.inf))


def save_results(results: Results, folder: str | PathLike[str], *, xlsx: bool = False) -> None:
    """Write the tables, the resolved case and the report, whole or not at all.

    The folder must be new, empty or hold earlier results. With `xlsx`, also write the tables as a workbook.
    """
    path = Path(folder)
    check_destination(path, holds_results)
    with replacing_folder(path, (*RESULT_FILES, *REPORT_FILES)) as draft:
        write_results(results, draft)
        write_report(results, draft, xlsx)


def verify(results: Results | str | PathLike[str]) -> Equilibrium:
    """Check results, or a folder of them, against their own case, prices and quantities, without a solve."""
    return recheck(results if isinstance(results, Results) else load_results(results))
