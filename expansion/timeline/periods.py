"""Investment periods, and what a vintage is in each of them."""

from dataclasses import dataclass

from expansion.case.case import Case
from expansion.economics.finance import discount_factors


@dataclass(frozen=True)
class Period:
    """Years that operate alike. A one-year case has a single period without a year."""

    year: int | None
    years: int
    discount_rate: float
    weight_years: float
    """Its years, each discounted to the first year of the first period."""
    is_last: bool

    def share_of(self, first_years: int) -> float:
        """The part of the period's weight that falls in its first years."""
        factors = discount_factors(self.discount_rate, self.years)
        return float(factors[: max(first_years, 0)].sum() / factors.sum())

    def share_before(self, year: int | None) -> float:
        return 1.0 if year is None or self.year is None else self.share_of(year - self.year)

    def age_of(self, vintage: "Period") -> int:
        """The years that a plant built at the start of `vintage` has run when this period starts."""
        return (self.year or 0) - (vintage.year or 0)

    def share_within(self, vintage: "Period", years: int) -> float:
        """The part of the period's weight that falls in a plant's first years."""
        return self.share_of(years - self.age_of(vintage))


def periods_of(case: Case) -> tuple[Period, ...]:
    time, finance = case.spec.time, case.spec.finance
    if time.end_year is None:
        return (Period(year=None, years=1, discount_rate=0.0, weight_years=1.0, is_last=True),)
    rate = finance.discount_rate if finance.discount_rate is not None else finance.cost_of_capital or 0.0
    start, stop = time.periods[0], time.end_year + 1
    factors = discount_factors(rate, stop - start) * (1 + rate)
    return tuple(
        Period(first, after - first, rate, float(factors[first - start : after - start].sum()), after == stop)
        for first, after in zip(time.periods, (*time.periods[1:], stop), strict=True)
    )
