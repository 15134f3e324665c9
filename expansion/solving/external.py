"""Any LP solver that Pyomo drives, such as Gurobi, CPLEX, GLPK or CBC."""

import logging
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array

from expansion.arrays import Booleans, Floats
from expansion.errors import InputError, SolveError
from expansion.solving.highs import Failure, NoOptimum, Optimum
from expansion.solving.job import Job
from expansion.solving.program import Program

_FAILURES: dict[str, Failure] = {
    "infeasible": "infeasible",
    "unbounded": "infeasible or unbounded",
    "infeasibleOrUnbounded": "infeasible or unbounded",
    "maxTimeLimit": "out of time",
    # All that GLPK says when its presolver finds that there is no optimum.
    "other": "infeasible or unbounded",
}
_PRINTED_ERROR, _NEGLIGIBLE_ERROR = 1e-7, 1e-11
# Pyomo keeps one stack of temporary files for the whole process.
_ONE_AT_A_TIME = threading.Lock()


def find_solver(name: str) -> Any:
    """Raises `InputError` unless Pyomo knows the solver and it is installed."""
    from pyomo.environ import SolverFactory

    with _quiet():
        solver = SolverFactory(name)
        if solver.available(exception_flag=False):
            return solver
    if name in SolverFactory:
        raise InputError(f"the solver {name!r} is not installed, not on the PATH or not licensed")
    raise InputError(
        f"Pyomo knows no solver {name!r}. Common names are gurobi, cplex, xpress, glpk, cbc and highs."
    )


def solve_externally(program: Program, job: Job) -> Optimum:
    """The optimum by `job.solver`, with its duals. Raises `NoOptimum` as our own methods do."""
    assert job.solver is not None
    has_terms = np.diff(program.matrix.indptr) > 0
    if ((program.row_lower > 1e-7) | (program.row_upper < -1e-7))[~has_terms].any():
        raise NoOptimum("infeasible")
    rows = np.flatnonzero(has_terms & (np.isfinite(program.row_lower) | np.isfinite(program.row_upper)))
    with _ONE_AT_A_TIME:
        model = _model_of(program, rows.tolist())
        _solve(model, job.solver, job)
    if len(rows) and not model.dual:
        raise SolveError(f"the solver {job.solver!r} gave no duals, and without them there are no prices")
    # A solver is not told of a column that is in no row and has no cost.
    quantities = np.array([each.value or 0.0 for each in model.x.values()]).clip(program.lower, program.upper)
    duals = np.zeros(len(program.row_lower))
    duals[rows] = [model.dual.get(row, 0.0) for row in model.row.values()]
    quantities = _sharpened(program.matrix, program.row_lower, quantities, ~program.is_fixed())
    duals = _sharpened(program.matrix.T.tocsr(), program.costs, duals, True)
    return Optimum(float(program.costs @ quantities), quantities, duals)


def _sharpened(matrix: csr_array, targets: Floats, values: Floats, may_move: Booleans | bool) -> Floats:
    """CBC prints eight digits, which is too few for margins to come out as zero.

    The rows of matrix × values = targets that hold to so many digits are made to hold to more, by the least
    relative change in the values. Zeros stay zero.
    """
    from scipy.sparse.linalg import lsqr

    errors, sizes = targets - matrix @ values, abs(matrix) @ np.abs(values)
    is_tight = (sizes > 0) & (np.abs(errors) <= _PRINTED_ERROR * sizes)
    relative = errors[is_tight] / sizes[is_tight]
    if np.abs(relative).max(initial=0.0) < _NEGLIGIBLE_ERROR:
        return values
    scales = values * may_move
    scaled = diags_array(1 / sizes[is_tight]) @ matrix[is_tight] @ diags_array(scales)
    change = lsqr(scaled, relative, atol=1e-8, btol=1e-5, iter_lim=5000)[0]
    return np.asarray(values + scales * change) if np.abs(change).max() < 100 * _PRINTED_ERROR else values


def _model_of(program: Program, rows: list[int]) -> Any:
    import pyomo.environ as pyo
    from pyomo.core.expr import LinearExpression

    model, bounds = (
        pyo.ConcreteModel(),
        list(zip(program.lower.tolist(), program.upper.tolist(), strict=True)),
    )
    model.x = pyo.Var(range(len(bounds)), bounds=lambda _, column: bounds[column])
    variables = list(model.x.values())

    def linear(coefficients: Any, columns: Any) -> Any:
        terms = [variables[column] for column in columns.tolist()]
        return LinearExpression(linear_coefs=coefficients.tolist(), linear_vars=terms)

    def rule(_: Any, row: int) -> tuple[Any, ...]:
        span = slice(*program.matrix.indptr[row : row + 2])
        body = linear(program.matrix.data[span], program.matrix.indices[span])
        lower, upper = float(program.row_lower[row]), float(program.row_upper[row])
        return (body, lower) if lower == upper else (lower, body, upper)

    model.row = pyo.Constraint(rows, rule=rule)
    paid = np.flatnonzero(program.costs)
    model.cost = pyo.Objective(expr=linear(program.costs[paid], paid))
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def _solve(model: Any, name: str, job: Job) -> None:
    solver, seconds_left = find_solver(name), job.deadline - time.monotonic()
    if seconds_left <= 0:
        raise NoOptimum("out of time")
    limit = {"timelimit": math.ceil(seconds_left)} if math.isfinite(seconds_left) else {}
    try:
        with _quiet():
            if hasattr(solver, "set_instance"):
                solver.set_instance(model)
            answer = solver.solve(model, options=dict(job.solver_options), load_solutions=False, **limit)
    except Exception as error:
        if time.monotonic() >= job.deadline:
            raise NoOptimum("out of time") from None
        log = " ".join(str(getattr(solver, "_log", None) or "").splitlines()[-3:])
        raise SolveError(f"the solver {name!r} failed: {error}. {log}".strip()) from None
    ending = str(answer.solver.termination_condition)
    if ending != "optimal":
        if time.monotonic() >= job.deadline:
            raise NoOptimum("out of time")
        if ending in _FAILURES:
            raise NoOptimum(_FAILURES[ending])
        raise SolveError(f"the solver {name!r} stopped without an optimum: {ending}")
    model.solutions.load_from(answer)


@contextmanager
def _quiet() -> Iterator[None]:
    """Pyomo's log would only repeat the error that is raised."""
    log = logging.getLogger("pyomo")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        log.setLevel(level)
