"""Building, solving, saving and verifying one run."""

import math
import time
import warnings
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal, get_args

from expansion.case.case import Case
from expansion.case.loading import CaseSource, as_case, load_case
from expansion.customization import Customize, customized
from expansion.errors import InputError, suggest
from expansion.folders import check_destination, replacing_folder
from expansion.model.build import rebuild_ledger
from expansion.report import REPORT_FILES, write_report
from expansion.results.equilibrium import Equilibrium
from expansion.results.results import Results
from expansion.results.storing import RESULT_FILES, holds_results, load_results, write_results
from expansion.results.summary import results_of
from expansion.results.verifying import recheck
from expansion.solving.external import find_solver
from expansion.solving.job import Job, Method
from expansion.solving.lp_file import check_lp_file
from expansion.solving.plan import make_plan
from expansion.timeline.days import choose_timeline

Days = int | Literal["all"]


def solve(
    case: CaseSource,
    *,
    days: Days | None = None,
    customize: Customize | None = None,
    method: Method = "auto",
    solver: str | None = None,
    solver_options: Mapping[str, Any] | None = None,
    time_limit_s: float | None = None,
    write_lp: str | PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Results:
    """Find the least-cost plan, price it and check the equilibrium.

    `case` is a Case, or anything that `load_case` takes. `days` is a number of representative days, or "all".
    `customize` is a function that adds to the Pyomo model, or a Python file that defines `customize(m)`.
    `solver` names an LP solver that Pyomo drives, and `solver_options` are that solver's own.
    `write_lp` names a file for the LP, and `progress` is called with a phrase at each stage.
    Raises `SolveError` if there is no optimum within the time limit.
    """
    job = new_job(method, time_limit_s, solver, solver_options)
    if write_lp is not None:
        job.lp_file = Path(write_lp)
        check_lp_file(job.lp_file)
    job.report = progress or job.report
    return results_of(make_plan(_prepared(case, days, customize), job), job)


def build_model(case: CaseSource, *, days: Days | None = None, customize: Customize | None = None) -> Any:
    """The case's LP as an ordinary Pyomo `ConcreteModel`, whose objective is `total_cost_usd`.

    The arguments are those of `solve`. Representative days are those first chosen, before any refinement.
    """
    from expansion.model.pyomo_model.customizing import call
    from expansion.model.pyomo_model.mirror import pyomo_model

    prepared = _prepared(case, days, customize)
    if prepared.spec.time.myopic:
        warnings.warn("One LP decides all periods together, so this model ignores time.myopic.", stacklevel=2)
    model = pyomo_model(rebuild_ledger(prepared, choose_timeline(prepared), None))
    if prepared.customize is not None:
        call(prepared.customize, model)
    return model


def _prepared(case: CaseSource, days: Days | None, customize: Customize | None) -> Case:
    return customized(
        as_case(case) if days is None else load_case(case, overrides=with_days({}, days)), customize
    )


def with_days(overrides: Mapping[str, Any] | None, days: Days | None) -> dict[str, Any]:
    return dict(overrides or {}) | ({} if days is None else {"time.representative_days": days})


def new_job(
    method: Method,
    time_limit_s: float | None,
    solver: str | None = None,
    solver_options: Mapping[str, Any] | None = None,
) -> Job:
    if method not in get_args(Method):
        raise InputError(f"unknown method {method!r}. {suggest(method, get_args(Method))}")
    if time_limit_s is not None and not time_limit_s > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {time_limit_s:g}")
    if solver is None and solver_options:
        raise InputError("solver options need a solver: name it, such as highs or gurobi")
    if solver is not None:
        if method != "auto":
            raise InputError(f"give the solver {solver!r} or the method {method!r}, and not both")
        find_solver(solver)
    deadline = time.monotonic() + (time_limit_s or math.inf)
    return Job(method, deadline, solver=solver, solver_options=dict(solver_options or {}))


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
