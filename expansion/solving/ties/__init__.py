"""One answer where the LP has many: the optimum that a stated rule picks, whichever one the solver found."""

from dataclasses import dataclass, replace

import numpy as np

from expansion.arrays import Floats
from expansion.solving.highs import NoOptimum, Optimum
from expansion.solving.job import Job
from expansion.solving.program import Program
from expansion.solving.ties import rule
from expansion.solving.ties.faces import Face, OptimalFaces
from expansion.solving.ties.kkt import TooCostly
from expansion.solving.ties.nearest import nearest_point
from expansion.solving.ties.presolve import movable, simplified


@dataclass(frozen=True, eq=False)
class Choice:
    quantities: Floats
    duals: Floats
    dual_face: Face
    """All the optimal duals."""
    notes: tuple[str, ...]


def choose(
    program: Program,
    optimum: Optimum,
    columns: rule.ColumnTerms,
    rows: rule.RowTerms,
    preferred_duals: Floats,
    job: Job,
) -> Choice:
    """Where the rule cannot be applied, the solver's own optimum stands, with a note."""
    faces = OptimalFaces(program, optimum)
    quantities, duals, notes = optimum.quantities, optimum.duals, []
    try:
        quantities = _quantities(faces, program, columns, rows, job)
    except NoOptimum as error:
        notes.append(_note("plans", "capacities, curtailment and figures per MWh", error))
    dual = simplified(faces.of_duals())
    del faces
    try:
        dual = movable(dual, rows.is_reported)
        if len(dual.columns):
            shared, single = rule.price_distances(program, columns, rows, quantities, preferred_duals)
            rest = dual.at(nearest_point(dual, shared, job)).holding(shared.weights > 0)
            duals = nearest_point(simplified(rest), single, job)
    except NoOptimum as error:
        notes.append(_note("prices", "prices and margins", error))
        dual = replace(dual, is_tractable=not isinstance(error, TooCostly))
    return Choice(quantities, duals, dual, tuple(notes))


def _quantities(
    faces: OptimalFaces, program: Program, columns: rule.ColumnTerms, rows: rule.RowTerms, job: Job
) -> Floats:
    face = movable(simplified(faces.of_quantities()), np.ones(len(program.costs), bool))
    if not len(face.columns):
        return face.point
    if columns.is_capacity[face.columns].any():
        face = face.at(nearest_point(face, rule.capacity_distance(columns), job))
    available = rule.available_mw(program, columns, rows, face.point)
    face = simplified(face.holding(columns.is_capacity | (available == 0)))
    return nearest_point(face, rule.operating_distance(columns, available), job)


def _note(tied: str, figures: str, error: NoOptimum) -> str:
    cause = "it would take too long" if isinstance(error, TooCostly) else error.failure
    return (
        f"The rule that picks among equally good {tied} could not be applied ({cause}). The result "
        f"is optimal, but its {figures} may depend on the order of the plants and on the method."
    )
