"""HiGHS, behind a small interface that returns an optimum or raises."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np

from expansion.arrays import Floats
from expansion.errors import SolveError
from expansion.solving.program import ROUNDING, Program
from expansion.timeline.periods import Period

Failure = Literal["infeasible", "unbounded", "infeasible or unbounded", "out of time", "numerical trouble"]

_SECONDS_TO_STOP = 2.0
_STATUS = highspy.HighsModelStatus
_FAILURES: dict[Any, Failure] = {
    _STATUS.kInfeasible: "infeasible",
    _STATUS.kUnbounded: "unbounded",
    _STATUS.kUnboundedOrInfeasible: "infeasible or unbounded",
    _STATUS.kTimeLimit: "out of time",
}
_solving_by_thread: dict[int, Any] = {}


class NoOptimum(SolveError):
    def __init__(self, failure: Failure) -> None:
        super().__init__(failure)
        self.failure = failure
        self.myopic_step: tuple[Period, Floats] | None = None
        """The period that failed, and the quantities that the periods before it chose."""

    def __str__(self) -> str:
        return f"the solve found no optimum: {self.failure}"


@dataclass(frozen=True, eq=False)
class Optimum:
    objective: float
    quantities: Floats
    duals: Floats
    """The rise in the objective per unit rise of each row's bound."""


class Solver:
    """One LP inside HiGHS. Change it through `highs` and run again to start from the last basis."""

    def __init__(self, program: Program, deadline: float = math.inf, **options: Any) -> None:
        """`deadline` is a reading of `time.monotonic`; `options` are HiGHS's own."""
        self.deadline = deadline
        self.highs = highspy.Highs()
        self.set_options(**{"output_flag": False} | options)
        matrix = program.matrix.tocsc()
        rows, columns = matrix.shape
        status = self.highs.passModel(
            columns,
            rows,
            matrix.nnz,
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            program.costs,
            program.lower,
            program.upper,
            program.row_lower,
            program.row_upper,
            matrix.indptr,
            matrix.indices,
            matrix.data,
            np.zeros(columns, np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise SolveError("HiGHS refused the model: some number in the case is far too large")

    def set_options(self, **options: Any) -> None:
        for name, value in options.items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS has no option {name} = {value!r}")

    def cross_over(self, point: highspy.HighsSolution) -> None:
        """From an optimum between vertices to a basis, from which `run` then starts."""
        _run_interruptibly(self.highs, lambda: self.highs.crossover(point))
        if not self.highs.getBasis().valid:
            raise NoOptimum("numerical trouble")

    def run(self) -> Optimum:
        seconds_left = self.deadline - time.monotonic()
        if seconds_left <= 0:
            raise NoOptimum("out of time")
        # HiGHS's clock runs on from one solve to the next.
        self.set_options(time_limit=self.highs.getRunTime() + seconds_left)
        _run_interruptibly(self.highs, self.highs.run)
        status = self.highs.getModelStatus()
        if status == _STATUS.kModelEmpty:
            return self._without_columns()
        if status != _STATUS.kOptimal:
            raise NoOptimum(_FAILURES.get(status, "numerical trouble"))
        solution = self.highs.getSolution()
        return Optimum(
            self.highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual)
        )

    def _without_columns(self) -> Optimum:
        """HiGHS does not look at the rows of such a model."""
        model = self.highs.getLp()
        if max(model.row_lower_, default=0.0) > ROUNDING or min(model.row_upper_, default=0.0) < -ROUNDING:
            raise NoOptimum("infeasible")
        return Optimum(0.0, np.zeros(0), np.zeros(model.num_row_))


def stop_solves_in(threads: Iterable[int]) -> None:
    for highs in map(_solving_by_thread.get, threads):
        if highs is not None:
            _stop(highs)


def _stop(highs: Any) -> None:
    """The simplex method reads its time limit as it goes, which costs less than a callback at each step."""
    highs.setOptionValue("time_limit", 0.0)


def _run_and_release(work: Callable[[], object]) -> None:
    """As in highspy's own threaded solve: on Windows a thread that ends with a live scheduler may hang."""
    try:
        work()
    finally:
        highspy.Highs.resetThreadScheduler(False)


def _run_interruptibly(highs: Any, work: Callable[[], object]) -> None:
    """Python sees Ctrl-C only between its own steps, so it waits here while another thread solves."""
    if threading.current_thread() is not threading.main_thread():
        _solving_by_thread[threading.get_ident()] = highs
        try:
            _run_and_release(work)
        finally:
            del _solving_by_thread[threading.get_ident()]
        return
    done, errors = threading.Event(), list[Exception]()

    def run() -> None:
        try:
            _run_and_release(work)
        except Exception as error:
            errors.append(error)
        finally:
            done.set()

    try:
        threading.Thread(target=run, daemon=True).start()
        # Windows does not interrupt a wait that has no timeout.
        while not done.wait(0.2):
            pass
    except BaseException:
        _stop(highs)
        done.wait(_SECONDS_TO_STOP)
        raise
    if errors:
        raise errors[0]
