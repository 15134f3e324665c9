"""What is settled before the method starts: columns that cannot move, and rows that are only bounds."""

from dataclasses import dataclass

import numpy as np

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.highs import NoOptimum, Optimum
from expansion.solving.program import Program
from expansion.solving.reduction import Reduction, reduce


@dataclass(frozen=True, eq=False)
class _Forcing:
    """Rows that hold only while all their free columns stay at their lower bounds."""

    rows: Integers
    signs: Floats
    """+1 where the row is at its lower bound, so that its dual is positive, and −1 at its upper."""
    columns: Booleans


@dataclass(frozen=True, eq=False)
class Postsolve:
    """The way back from one round of presolve."""

    reduction: Reduction
    forcings: list[_Forcing]
    inner: "Postsolve | None"

    def kept(self, per_column: Booleans) -> Booleans:
        """The entries of the columns that presolve left."""
        kept = per_column[~self.reduction.is_held]
        return self.inner.kept(kept) if self.inner else kept

    def whole_optimum(self, optimum: Optimum) -> Optimum:
        """A forcing row gets the least dual at which none of the columns that it forces would gain."""
        whole = self.reduction.whole
        if self.inner:
            optimum = self.inner.whole_optimum(optimum)
        optimum = self.reduction.whole_optimum(optimum)
        for forcing in reversed(self.forcings):
            gains = np.where(forcing.columns, -whole.priced(optimum.duals).costs, 0.0).clip(0.0)
            rows = whole.matrix[forcing.rows]
            needed = np.maximum.reduceat(gains[rows.indices] / np.abs(rows.data), rows.indptr[:-1])
            optimum.duals[forcing.rows] += forcing.signs * needed
        return optimum


def presolve(whole: Program) -> tuple[Program, Postsolve]:
    """Raises `NoOptimum` if what it settles breaks a row."""
    is_held, forcings = _forced_columns(whole)
    program, reduction = reduce(whole, is_held, whole.lower[is_held])
    if not reduction.may_be_feasible:
        raise NoOptimum("infeasible")
    # Rows that became bounds may have fixed further columns.
    program, inner = presolve(program) if program.is_fixed().any() else (program, None)
    return program, Postsolve(reduction, forcings, inner)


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
