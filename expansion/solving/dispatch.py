"""The LP with its capacities held fixed, which HiGHS solves many times faster than the whole."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from expansion.arrays import Booleans, Floats
from expansion.solving.basis import DUAL, Basis
from expansion.solving.highs import Optimum, Solver
from expansion.solving.program import Program
from expansion.solving.reduction import Reduction

# Where plants tie at a limit's price, this much more on one side and less on the other steers to the limit.
_TIE_BREAK = 1e-4


class Dispatcher:
    """Finds the best operation of given capacities, starting each solve from the last.

    Limits are rows that are priced, not enforced. A row of capacities alone is dropped, and its dual is 0.
    """

    def __init__(self, program: Program, is_capacity: Booleans, is_limit: Booleans, deadline: float) -> None:
        self._is_capacity, self._is_limit, self._deadline = is_capacity, is_limit, deadline
        all_columns, none_held = np.ones(len(is_capacity), bool), np.zeros(len(is_capacity))
        self._limits = program.restricted(is_limit, all_columns, none_held)
        self._reduction = Reduction(program.restricted(~is_limit, all_columns, none_held), is_capacity)
        self._kept_rows = np.flatnonzero(~is_limit)[self._reduction.kept_rows]
        self._solver: Solver | None = None
        self.basis = Basis.slack(program)
        """That of the last solve, in the whole program's numbering. The first solve starts from it."""

    def solve(self, quantities: Floats, costs: Floats, duals: Floats) -> Optimum:
        """Of `quantities` only the capacities count, and of `duals` only the prices of the limits.

        All have the whole program's numbering. Raises `NoOptimum` if these capacities cannot be operated.
        """
        capacities, prices = quantities[self._is_capacity], duals[self._is_limit]
        limits = replace(self._limits, costs=costs)
        dispatch = self._reduction.at(capacities, limits.priced(prices).costs)
        solver = self._load(dispatch.program)
        optimum = solver.run()
        self._keep(Basis.of(solver, dispatch.program, optimum))
        if (is_priced := prices > 0).any():
            targets = limits.restricted(is_priced, ~self._is_capacity, quantities)
            optimum, corrections = _nearest_to(targets, _TIE_BREAK * prices[is_priced], solver)
            prices[is_priced] += corrections
            dispatch = self._reduction.at(capacities, limits.priced(prices).costs)
        optimum, all_duals = dispatch.whole_optimum(optimum), np.empty(len(duals))
        all_duals[self._is_limit], all_duals[~self._is_limit] = prices, optimum.duals
        return Optimum(float((costs * optimum.quantities).sum()), optimum.quantities, all_duals)

    def _keep(self, own: Basis) -> None:
        self.basis.basic[~self._is_capacity], self.basis.at_upper[~self._is_capacity] = (
            own.basic,
            own.at_upper,
        )
        self.basis.binding[self._kept_rows] = own.binding

    def _load(self, dispatch: Program) -> Solver:
        if self._solver is None:
            # The reduction leaves presolve little to find, and presolve's copy of the LP costs memory.
            self._solver = Solver(dispatch, self._deadline, **DUAL, presolve="off")
            is_free, basis = ~self._is_capacity, self.basis
            start = Basis(basis.basic[is_free], basis.at_upper[is_free], basis.binding[self._kept_rows])
            if start.basic.any() and start.basic.sum() == start.binding.sum():
                start.load_into(self._solver)
            return self._solver
        highs = self._solver.highs
        rows, columns = (np.arange(count, dtype=np.int32) for count in dispatch.matrix.shape)
        highs.changeColsCost(len(columns), columns, dispatch.costs)
        highs.changeColsBounds(len(columns), columns, dispatch.lower, dispatch.upper)
        highs.changeRowsBounds(len(rows), rows, dispatch.row_lower, dispatch.row_upper)
        return self._solver


def _nearest_to(limits: Program, penalties: Floats, solver: Solver) -> tuple[Optimum, Floats]:
    """The optimum with a penalty on each unit of distance from each limit, and the duals of the limits.

    These rows span the year and make every pivot ten times slower, so the solver has them only meanwhile.
    """
    highs, count = solver.highs, len(penalties)
    basis, rows, columns = highs.getBasis(), highs.getNumRow(), highs.getNumCol()
    distances = np.arange(columns, columns + 2 * count, dtype=np.int32)
    highs.addVars(len(distances), np.zeros(len(distances)), np.full(len(distances), np.inf))
    highs.changeColsCost(len(distances), distances, np.tile(penalties, 2))
    unit = sparse.eye_array(count)
    matrix, levels = sparse.hstack([limits.matrix, unit, -unit], format="csr"), limits.row_lower
    highs.addRows(count, levels, levels, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    try:
        optimum = solver.run()
    finally:
        highs.deleteRows(count, np.arange(rows, rows + count, dtype=np.int32))
        highs.deleteCols(len(distances), distances)
        highs.setBasis(basis)
    own = replace(optimum, quantities=optimum.quantities[:columns], duals=optimum.duals[:rows])
    return own, optimum.duals[rows:]
