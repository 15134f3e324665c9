"""The smallest sets of limits that cannot hold together, and how far one of them must move."""

import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array, hstack

from expansion.solving.failures.limits import Limit, limits_in
from expansion.solving.failures.subject import Subject
from expansion.solving.highs import NoOptimum, Optimum
from expansion.solving.job import Job
from expansion.solving.program import Program

_MOST_CONFLICTS = 5
_MOST_REMEDIES = 12
_LEAST_VIOLATION = 1e-6
_LEAST_SECONDS_FOR_REMEDY = 30.0


class _ElasticProgram:
    """The LP without its costs, and with a variable per limit that eases it."""

    def __init__(self, subject: Subject, limits: list[Limit], job: Job) -> None:
        program = subject.program
        self.limits, self._first = limits, len(program.costs)
        self._subject, self._job, self._last = subject, job, dict[object, Optimum]()
        # Each variable is in its rows' own unit: MW, MWh or tonnes.
        self.scale = {limit: float(limit.easing.max()) for limit in limits}
        starts = np.cumsum([0, *(len(limit.rows) for limit in limits)])
        entries = np.concatenate([limit.easing / self.scale[limit] for limit in limits])
        rows = np.concatenate([limit.rows for limit in limits])
        easing = csc_array((entries, rows, starts), shape=(program.matrix.shape[0], len(limits)))
        self._program = Program(
            np.zeros(self._first + len(limits)),
            hstack([program.matrix, easing], format="csr"),
            program.row_lower,
            program.row_upper,
            np.append(program.lower, np.zeros(len(limits))),
            np.append(program.upper, np.zeros(len(limits))),
        )

    def least(self, costs: Mapping[Limit, float], held: Collection[Limit] = ()) -> Optimum:
        """The least easing of some limits, with others held and the rest ignored."""
        own_costs = tuple(costs.get(limit, 0.0) for limit in self.limits)
        upper = tuple(0.0 if limit in held else np.inf for limit in self.limits)
        if (own_costs, upper) not in self._last:
            program = replace(
                self._program,
                costs=np.append(np.zeros(self._first), own_costs),
                upper=np.append(self._program.upper[: self._first], upper),
            )
            self._last = {(own_costs, upper): self._subject.solve(program, self._job)}
        return self._last[own_costs, upper]

    def allow(self, seconds: float) -> None:
        """For all further solves."""
        self._job = replace(self._job, deadline=min(self._job.deadline, time.monotonic() + seconds))

    def at_fault(self, limits: Collection[Limit]) -> list[Limit]:
        """Empty if these can hold together. Else those of them that the proof of the conflict uses."""
        optimum = self.least(dict.fromkeys(limits, 1.0))
        if optimum.objective <= _LEAST_VIOLATION:
            return []
        return [limit for limit in limits if np.abs(optimum.duals[limit.rows]).max() > 1e-12]


def describe_conflicts(subject: Subject, job: Job) -> list[str]:
    """A paragraph for each conflict. Empty if the LP is feasible."""
    subject, limits = limits_in(subject)
    if not limits:
        return []
    elastic = _ElasticProgram(subject, limits, job)
    if subject.is_large:
        return _describe_briefly(elastic, subject)
    conflicts: list[list[Limit]] = []
    while conflict := _irreducible(elastic, limits):
        if len(conflicts) == _MOST_CONFLICTS:
            break
        conflicts.append(conflict)
        # Setting aside one limit of each conflict lets the next come to light.
        culprit = _likeliest(conflict)
        limits = [limit for limit in limits if limit is not culprit]
    paragraphs = ["\n".join(_describe(elastic, subject, each, limits)) for each in conflicts]
    return [*paragraphs, "There are further conflicts."] if conflict else paragraphs


def _likeliest(conflict: list[Limit]) -> Limit:
    """A limit on the whole system, if there is one."""
    return max(conflict, key=lambda limit: not limit.name.startswith(("generators", "storage", "lines")))


def _describe_briefly(elastic: _ElasticProgram, subject: Subject) -> list[str]:
    """In two solves, where each takes minutes: the limits at fault, and the remedy in one of them.

    The remedy gets as long as the conflict took, or `_LEAST_SECONDS_FOR_REMEDY`, and is then left out.
    """
    start = time.monotonic()
    conflict = elastic.at_fault(elastic.limits)
    if not conflict:
        return []
    # Only some are shown, and a policy must not be lost among the zones' loads.
    conflict.sort(key=lambda limit: not limit.name.startswith("policy"))
    culprit = _likeliest(conflict)
    elastic.allow(max(time.monotonic() - start, _LEAST_SECONDS_FOR_REMEDY))
    try:
        first = _remedy_line(culprit, _remedy(elastic, subject, culprit, set(elastic.limits) - {culprit}))
    except NoOptimum:
        first = f"  {culprit}"
    others = [f"  {limit}" for limit in conflict if limit is not culprit]
    more = [f"  and {len(others) - _MOST_REMEDIES} more"] if len(others) > _MOST_REMEDIES else []
    return [_heading(conflict), first, *others[:_MOST_REMEDIES], *more]


def _heading(conflict: list[Limit]) -> str:
    return "This limit cannot be met:" if len(conflict) == 1 else "These limits cannot all be met:"


def _remedy_line(limit: Limit, remedy: str | None) -> str:
    return f"  {limit}: " + (
        f"it would be enough if {remedy}" if remedy else "no change in it alone would be enough"
    )


def _irreducible(elastic: _ElasticProgram, limits: list[Limit]) -> list[Limit]:
    """A conflict from which no limit can be left out."""
    conflict = elastic.at_fault(limits)
    for limit in reversed(conflict.copy()):
        if limit in conflict and len(conflict) > 1:
            conflict = elastic.at_fault([other for other in conflict if other is not limit]) or conflict
    return conflict


def _describe(
    elastic: _ElasticProgram, subject: Subject, conflict: list[Limit], consistent: list[Limit]
) -> Iterator[str]:
    """Each remedy keeps every other limit, but for those set aside in other conflicts."""
    yield _heading(conflict)
    ordered = sorted(conflict, key=lambda limit: limit in consistent)
    for index, limit in enumerate(ordered):
        if index >= _MOST_REMEDIES:
            yield f"  {limit}"
        else:
            yield _remedy_line(limit, _remedy(elastic, subject, limit, {*consistent, *conflict} - {limit}))


def _remedy(elastic: _ElasticProgram, subject: Subject, limit: Limit, held: set[Limit]) -> str | None:
    try:
        optimum = elastic.least({limit: 1.0}, held)
    except NoOptimum as error:
        if error.failure == "out of time":
            raise
        return None
    quantities = optimum.quantities[: subject.ledger.column_count]
    return limit.remedy(optimum.objective / elastic.scale[limit], subject, quantities)
