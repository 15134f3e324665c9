"""A simplex basis as arrays, so that it can be carried from one LP to another."""

from dataclasses import dataclass

import highspy
import numpy as np

from expansion.arrays import Booleans
from expansion.solving.highs import Optimum, Solver
from expansion.solving.program import Program

DUAL = {"simplex_strategy": 1, "simplex_dual_edge_weight_strategy": 1}
"""HiGHS's options, with Devex weights: from a given basis, steepest-edge ones can take minutes to set up."""
PRIMAL = DUAL | {"simplex_strategy": 4}

_STATUS = highspy.HighsBasisStatus
_STATUSES = np.array([_STATUS.kLower, _STATUS.kUpper, _STATUS.kBasic], object)


@dataclass(frozen=True, eq=False)
class Basis:
    basic: Booleans
    at_upper: Booleans
    """Columns that are neither basic nor at their upper bound are at their lower."""
    binding: Booleans
    """The rows that are not basic. They are at their lower bound, and there is one for each basic column."""

    @staticmethod
    def slack(program: Program) -> "Basis":
        rows, columns = program.matrix.shape
        return Basis(np.zeros(columns, bool), np.zeros(columns, bool), np.zeros(rows, bool))

    @staticmethod
    def of(solver: Solver, program: Program, optimum: Optimum) -> "Basis":
        """The basis at which the solver found this optimum."""
        basis = Basis.slack(program)
        if program.matrix.nnz:
            members = solver.highs.getBasicVariables()[1]
            basis.basic[members[members >= 0]] = basis.binding[:] = True
            basis.binding[-1 - members[members < 0]] = False
        would_rise = program.priced(optimum.duals).costs < 0
        is_high = optimum.quantities > (program.lower + program.upper) / 2
        basis.at_upper[:] = ~basis.basic & np.where(program.is_fixed(), would_rise, is_high)
        return basis

    def load_into(self, solver: Solver) -> None:
        basis = highspy.HighsBasis()
        basis.col_status = _STATUSES[np.where(self.basic, 2, self.at_upper)].tolist()
        basis.row_status = _STATUSES[np.where(self.binding, 0, 2)].tolist()
        # An alien basis would be factored once more, to check it.
        basis.alien = False
        solver.highs.setBasis(basis)
