"""From an estimate of the optimum to a basis of the whole LP that is optimal, or a few pivots from it.

A pivot costs milliseconds once capacities are in the basis, since they touch every hour. So nearly all
pivots are made in LPs whose capacities are held.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from expansion.arrays import Booleans, Floats, Integers
from expansion.solving.basis import DUAL, PRIMAL, Basis
from expansion.solving.fast.estimate import Estimate
from expansion.solving.fast.form import is_annual
from expansion.solving.highs import NoOptimum, Optimum, Solver
from expansion.solving.job import Job
from expansion.solving.program import Program
from expansion.solving.reduction import Reduction, forced_columns

# Each time a capacity presses on the ceiling that its estimate gave it, the room grows to this many errors.
_WIDENINGS = (30.0, 1e3, np.inf)


def near_optimal_basis(program: Program, is_capacity: Booleans, estimate: Estimate, job: Job) -> Basis:
    """What is not built is set aside: its hours are all degenerate, and would each take a pivot."""
    is_idle = forced_columns(program, program.is_fixed() | estimate.is_unbuilt)
    built = Reduction(program, is_idle).at(program.lower[is_idle])
    rows, columns = built.reduction.kept_rows, ~is_idle
    own_estimate = Estimate(
        estimate.quantities[columns],
        estimate.quantity_errors[columns],
        estimate.is_unbuilt[columns],
        estimate.duals[rows],
        estimate.dual_errors[rows],
    )
    optimum, basis = _solve_built(built.program, is_capacity[columns], own_estimate, job)
    optimum, basis = built.whole_optimum(optimum), built.whole_basis(basis)

    # The basis of an unbuilt plant is that of one MW of it, dispatched against the prices.
    is_unbuilt = is_idle & is_capacity & ~program.is_fixed()
    is_hourly = np.diff(program.matrix[:, ~is_capacity].indptr) > 0
    duals = optimum.duals.copy()
    for own_rows, own_columns, held in (
        (is_hourly, is_idle & ~is_capacity, optimum.quantities + is_unbuilt),
        (~is_hourly, is_unbuilt, optimum.quantities),
    ):
        own_rows = own_rows & built.reduction.is_dropped
        part = program.priced(duals).restricted(own_rows, own_columns, held)
        duals[own_rows], own = _solve_apart(part, job)
        basis.basic[own_columns], basis.at_upper[own_columns] = own.basic, own.at_upper
        basis.binding[own_rows] = own.binding
    return basis


def _solve_built(
    program: Program, is_capacity: Booleans, estimate: Estimate, job: Job
) -> tuple[Optimum, Basis]:
    """Dispatch a little more than the estimated capacities, and let the simplex method bring them down."""
    annual = np.flatnonzero(is_annual(program.matrix[:, ~is_capacity]) & np.isinf(program.row_upper))
    columns, elastic = len(is_capacity), _with_tradable_rows(program, annual, estimate)

    def ceilings(errors: float) -> Floats:
        upper = np.concatenate([program.upper, np.full(2 * len(annual), np.inf if errors == 1 else 0.0)])
        room = estimate.quantities[is_capacity] + errors * estimate.quantity_errors[is_capacity]
        upper[:columns][is_capacity] = np.clip(room, program.lower[is_capacity], program.upper[is_capacity])
        return upper

    boxed = replace(elastic, upper=ceilings(1))
    job.report("dispatching the plants")
    basis = _dispatch(boxed, np.pad(is_capacity, (0, 2 * len(annual))), len(annual), estimate, job)
    job.report("settling the capacities")
    solver = Solver(boxed, job.deadline, **PRIMAL)
    basis.load_into(solver)
    optimum = solver.run()
    for errors in _WIDENINGS:
        basis = Basis.of(solver, boxed, optimum)
        is_pressed = basis.at_upper[:columns] & (boxed.upper[:columns] < program.upper)
        if not is_pressed.any() and not optimum.quantities[columns:].any():
            break
        boxed = replace(boxed, upper=ceilings(errors))
        _set_bounds(solver, boxed, np.append(np.flatnonzero(is_capacity), range(columns, len(boxed.upper))))
        solver.set_options(**DUAL)
        optimum = solver.run()
    basis = Basis.of(solver, boxed, optimum)
    basis.binding[annual] &= ~basis.basic[columns:].reshape(2, -1).any(axis=0)
    return (
        replace(optimum, quantities=optimum.quantities[:columns]),
        Basis(basis.basic[:columns], basis.at_upper[:columns], basis.binding),
    )


def _with_tradable_rows(program: Program, rows: Integers, estimate: Estimate) -> Program:
    """Columns that miss each row, then columns that beat it, at prices either side of its estimated dual.

    With capacities held, an annual limit's dual is far from unique. These keep it where it belongs.
    """
    unit = sparse.eye_array(len(program.row_lower), format="csc")[:, rows]
    prices, errors = np.maximum(estimate.duals[rows], 0.0), estimate.dual_errors[rows]
    return replace(
        program,
        costs=np.concatenate([program.costs, prices + errors, np.minimum(errors - prices, 0.0)]),
        matrix=sparse.hstack([program.matrix, unit, -unit], format="csr"),
        lower=np.pad(program.lower, (0, 2 * len(rows))),
        upper=np.pad(program.upper, (0, 2 * len(rows)), constant_values=np.inf),
    )


def _dispatch(program: Program, is_capacity: Booleans, annual: int, estimate: Estimate, job: Job) -> Basis:
    """The basis with capacities at their ceilings. The annual rows, which slow every pivot, come in last."""
    reduced = Reduction(program, is_capacity).at(program.upper[is_capacity])
    dispatch = reduced.program
    beaten = np.arange(len(dispatch.costs) - annual, len(dispatch.costs))
    lower = dispatch.lower.copy()
    lower[beaten] = -np.inf
    solver = Solver(replace(dispatch, lower=lower), job.deadline, **DUAL)
    try:
        optimum = solver.run()
    except NoOptimum:
        # More capacity can be too much, if it must run.
        solver.set_options(primal_feasibility_tolerance=10 * estimate.quantity_errors.max(), presolve="off")
        optimum = solver.run()
    if (optimum.quantities[beaten] < 0).any():
        _set_bounds(solver, dispatch, beaten)
        optimum = solver.run()
    return reduced.whole_basis(Basis.of(solver, dispatch, optimum))


def _set_bounds(solver: Solver, program: Program, columns: Integers) -> None:
    columns32 = columns.astype(np.int32)
    solver.highs.changeColsBounds(len(columns), columns32, program.lower[columns32], program.upper[columns32])


def _solve_apart(program: Program, job: Job) -> tuple[Floats, Basis]:
    """The duals and the basis or, if there is no optimum, those of slacks, for the last solve to mend."""
    reduced = Reduction(program, np.zeros(len(program.costs), bool)).at(np.zeros(0))
    try:
        solver = Solver(reduced.program, job.deadline, **DUAL)
        optimum = solver.run()
    except NoOptimum:
        return np.zeros(len(program.row_lower)), Basis.slack(program)
    return reduced.whole_optimum(optimum).duals, reduced.whole_basis(
        Basis.of(solver, reduced.program, optimum)
    )
