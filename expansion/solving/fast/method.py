"""The fast method from end to end."""

from expansion.arrays import Booleans
from expansion.solving.basis import PRIMAL
from expansion.solving.fast.estimate import Stalled, estimate
from expansion.solving.fast.vertex import near_optimal_basis
from expansion.solving.highs import NoOptimum, Optimum, Solver
from expansion.solving.job import Job
from expansion.solving.program import Program


def solve_fast(program: Program, is_capacity: Booleans, job: Job) -> tuple[Solver, Optimum] | None:
    """The optimum, and the solver that holds the whole LP at it. None if the method stalls.

    Whatever comes before, the answer is that of HiGHS's simplex method on the program as it was given.
    """
    try:
        basis = near_optimal_basis(program, is_capacity, estimate(program, is_capacity, job), job)
        job.report("proving the optimum on the whole model")
        solver = Solver(program, job.deadline, **PRIMAL)
        basis.load_into(solver)
        return solver, solver.run()
    except Stalled:
        return None
    except NoOptimum as error:
        if error.failure == "out of time":
            raise
        return None
