"""Where a case's LP differs from the one that saved results of format 1, because that one was wrong."""

from collections.abc import Iterator

import numpy as np

from expansion.case import chronology
from expansion.case.case import Case
from expansion.case.schema.resources import Resource
from expansion.model.capacity import vintage_service
from expansion.model.finance import Life
from expansion.timeline.periods import Period, periods_of


def corrections_to(case: Case) -> dict[str, set[str]]:
    """Each correction that applies, in words, with the resources whose rows or costs it changes."""
    found: dict[str, set[str]] = {}
    for correction, name in _corrected(case):
        found.setdefault(correction, set()).add(name)
    return found


def _corrected(case: Case) -> Iterator[tuple[str, str]]:
    periods, has_new_steps = periods_of(case), _has_new_steps(case)
    for index, period in enumerate(periods):
        spec = case.specs[period.year]
        holds_reserve = spec.reserves.spinning_share_of_load is not None and spec.reserves.spinning_hours
        for table, name, keys in spec.resources():
            if _is_credit_corrected(Life.of(spec, keys), keys, periods[index:]):
                yield "a tax credit's worth no longer depends on where the horizon ends", name
            if table == "storage" and keys.max_reserve_share and holds_reserve:
                yield "a store's spinning reserve now needs stored energy", name
            if table == "storage" and keys.ptc_usd_per_mwh:
                yield (
                    "a store with a production credit now shares each hour between charge and discharge",
                    name,
                )
            if has_new_steps and (table == "storage" or getattr(keys, "ramp_per_hour", None) is not None):
                yield "stores and ramps now take each row's length, and any break, from the stamps", name


def _is_credit_corrected(life: Life | None, keys: Resource, periods: tuple[Period, ...]) -> bool:
    """A vintage of the last period always had its credit levelized over its whole life."""
    if life is None or len(periods) == 1:
        return False
    service = vintage_service(keys, periods)
    outlasts = sum(period.years for period in periods) < len(life.output)
    credits = zip((keys.ptc_usd_per_mwh, keys.capture_credit_usd_per_t), life.credit_terms, strict=True)
    terms = [term for credit, term in credits if credit and term]
    return any(
        (outlasts and term < len(life.output)) or life.credit_scale(periods[0], service, term) != 1
        for term in terms
    )


def _has_new_steps(case: Case) -> bool:
    """Each row was an hour, and a run ended only where the weight changed."""
    old_starts = np.flatnonzero(np.diff(chronology.weight_hours(case), prepend=np.nan) != 0)
    are_hours = bool((chronology.length_hours(case) == 1).all())
    return not (are_hours and np.array_equal(old_starts, chronology.run_starts(case)))
