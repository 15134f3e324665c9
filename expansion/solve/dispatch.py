"""The LP with its capacities held fixed, which HiGHS solves many times faster than the whole."""

import numpy as np

from expansion.arrays import Booleans, Floats
from expansion.solve.basis import DUAL
from expansion.solve.highs import Optimum, Solver
from expansion.solve.program import Program
from expansion.solve.reduction import Reduction


class Dispatcher:
    """Finds the best operation of given capacities, starting each solve from the last.

    A row left with one operating variable becomes a bound on it. A row left with none is dropped
    unchecked, and its dual is 0.
    """

    def __init__(self, program: Program, is_capacity: Booleans, deadline: float) -> None:
        self._reduction = Reduction(program, is_capacity)
        self._deadline = deadline
        self._solver: Solver | None = None

    def solve(self, capacities: Floats, costs: Floats) -> Optimum:
        """The optimum in the whole program's numbering, with the cost of the capacities included.

        `capacities` has an entry per capacity column. `costs` has one per column of the whole program.
        Raises `NoOptimum` if these capacities cannot be operated.
        """
        dispatch = self._reduction.at(capacities, costs)
        return dispatch.whole_optimum(self._load(dispatch.program).run())

    def _load(self, dispatch: Program) -> Solver:
        if self._solver is None:
            # The reduction leaves presolve little to find, and presolve's copy of the LP costs memory.
            self._solver = Solver(dispatch, self._deadline, **DUAL, presolve="off")
            return self._solver
        highs = self._solver.highs
        rows, columns = (np.arange(count, dtype=np.int32) for count in dispatch.matrix.shape)
        highs.changeColsCost(len(columns), columns, dispatch.costs)
        highs.changeColsBounds(len(columns), columns, dispatch.lower, dispatch.upper)
        highs.changeRowsBounds(len(rows), rows, dispatch.row_lower, dispatch.row_upper)
        return self._solver
