"""What is settled before the method starts: columns that cannot move, and rows that are only bounds."""

from dataclasses import dataclass, replace

import numpy as np

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.highs import NoOptimum, Optimum
from expansion.solving.program import Program
from expansion.solving.reduction import Reduction


@dataclass(frozen=True, eq=False)
class _Forcing:
    """Rows that hold only while all their free columns stay at their lower bounds."""

    rows: Integers
    signs: Floats
    """+1 where the row is at its lower bound, so that its dual is positive, and −1 at its upper."""
    columns: Booleans


class Presolve:
    """Raises `NoOptimum` if what it settles breaks a row."""

    def __init__(self, whole: Program) -> None:
        self._whole = whole
        is_held, self._forcings = _forced_columns(whole)
        self._reduced = Reduction(whole, is_held).at(whole.lower[is_held])
        if not self._reduced.may_be_feasible():
            raise NoOptimum("infeasible")
        self.program, self.columns = self._reduced.program, np.flatnonzero(~is_held)
        # Rows that became bounds may have fixed further columns.
        self._next = Presolve(self.program) if self.program.is_fixed().any() else None
        if self._next:
            self.program, self.columns = self._next.program, self.columns[self._next.columns]

    def whole_optimum(self, optimum: Optimum, hessian: Floats | None) -> Optimum:
        """A forcing row gets the least dual at which none of the columns that it forces would gain."""
        whole, reduced = self._whole, self._reduced
        own_hessian = None if hessian is None else hessian[~reduced.reduction.is_held]
        if self._next:
            optimum = self._next.whole_optimum(optimum, own_hessian)
        if own_hessian is not None:
            gradient = reduced.program.costs + own_hessian * optimum.quantities
            reduced = replace(reduced, program=replace(reduced.program, costs=gradient))
        optimum = reduced.whole_optimum(optimum)
        if hessian is not None:
            whole = replace(whole, costs=whole.costs + hessian * optimum.quantities)
        for forcing in reversed(self._forcings):
            gains = np.where(forcing.columns, -whole.priced(optimum.duals).costs, 0.0).clip(0.0)
            rows = whole.matrix[forcing.rows]
            needed = np.maximum.reduceat(gains[rows.indices] / np.abs(rows.data), rows.indptr[:-1])
            optimum.duals[forcing.rows] += forcing.signs * needed
        return optimum


def _forced_columns(program: Program) -> tuple[Booleans, list[_Forcing]]:
    """The fixed columns and all that must then stay at their lower bounds, and the rows that force them."""
    is_held, at_lower, rounds = program.is_fixed(), program.matrix @ program.lower, list[_Forcing]()
    at_floor, at_ceiling = at_lower == program.row_lower, at_lower == program.row_upper
    rows = np.flatnonzero((at_floor | at_ceiling) & np.isfinite(at_lower))
    signs, at_floor, at_ceiling = program.matrix[rows].sign(), at_floor[rows], at_ceiling[rows]
    sizes = abs(signs)
    while True:
        is_free = (~is_held).astype(float)
        terms, balance = sizes @ is_free, signs @ is_free
        is_forcing = (terms > 0) & ((at_floor & (balance == -terms)) | (at_ceiling & (balance == terms)))
        if not is_forcing.any():
            return is_held, rounds
        is_forced = ~is_held & (sizes.T @ is_forcing.astype(float) > 0)
        rounds.append(_Forcing(rows[is_forcing], -np.sign(balance[is_forcing]), is_forced))
        is_held = is_held | is_forced
