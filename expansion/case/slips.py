"""Values that are valid but probably not meant."""

from collections.abc import Iterator

from expansion.case.case import Case
from expansion.case.document import Problem
from expansion.economics.finance import HOURS_PER_YEAR


def likely_slips(case: Case) -> Iterator[Problem]:
    years = round(case.hours / HOURS_PER_YEAR)
    leap_days, rest = divmod(case.hours - years * HOURS_PER_YEAR, 24)
    if (
        case.series
        and not case.spec.time.weight
        and not (years and rest == 0 and 0 <= leap_days <= -(-years // 4))
    ):
        yield (
            ("timeseries",),
            f"{case.hours:,} rows are not whole years; each stands for {HOURS_PER_YEAR / case.hours:.4g} hours",
        )
