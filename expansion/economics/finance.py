"""Discounting, depreciation and tax. A plant is paid for at time 0 and operates in years 1..life."""

import re
from collections.abc import Sequence

import numpy as np

from expansion.arrays import Floats
from expansion.errors import InputError, suggest

HOURS_PER_YEAR = 8760
KW_PER_MW = 1000
LONGEST_LIFE_YEARS = 200

# Morris et al. (2019) add this share of the overnight cost for each year of construction.
_CONSTRUCTION_COST_PER_YEAR = 0.04

# IRS Publication 946, Table A-1 (half-year convention).
_MACRS_PERCENT = {
    "macrs_5": (20.0, 32.0, 19.2, 11.52, 11.52, 5.76),
    "macrs_7": (14.29, 24.49, 17.49, 12.49, 8.93, 8.92, 8.93, 4.46),
    "macrs_15": (5.0, 9.5, 8.55, 7.7, 6.93, 6.23, 5.9, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 2.95),
    "macrs_20": (3.75, 7.219, 6.677, 6.177, 5.713, 5.285, 4.888, 4.522, *(4.462, 4.461) * 6, 2.231),
}

Depreciation = str | Sequence[float]


def discount_factors(rate: float, years: int) -> Floats:
    """g^i for i = 1..years, with g = 1 / (1 + rate)."""
    return (1.0 + rate) ** -np.arange(1.0, years + 1)


def capital_recovery_factor(rate: float, life_years: int) -> float:
    """1 / Σ g^i: the yearly payment that repays one dollar."""
    return 1.0 / float(discount_factors(rate, life_years).sum())


def construction_factor(construction_years: float, construction_finance_factor: float | None = None) -> float:
    """Total capital per dollar of overnight cost: the factor given, or 1 + 0.04 × construction years."""
    if construction_finance_factor is not None and construction_years:
        raise InputError("give construction_years or construction_finance_factor, not both")
    return construction_finance_factor or 1.0 + _CONSTRUCTION_COST_PER_YEAR * construction_years


def degradation_factors(degradation_per_year: float, life_years: int) -> Floats:
    """x_i = (1 − degradation)^(i−1) for i = 1..life."""
    return (1.0 - degradation_per_year) ** np.arange(float(life_years))


def depreciation_shares(depreciation: Depreciation) -> Floats:
    """The share of the investment deducted in each year, from year 0."""
    if not isinstance(depreciation, str):
        shares = np.asarray(depreciation, dtype=float)
        # The slack admits tables that were rounded for print.
        if not (shares >= 0).all() or shares.sum() > 1.001:
            raise InputError("depreciation shares must be fractions that sum to at most 1")
        return shares
    if depreciation == "bonus_100":
        return np.ones(1)
    if depreciation in _MACRS_PERCENT:
        return np.array([0.0, *(percent / 100 for percent in _MACRS_PERCENT[depreciation])])
    if depreciation == "declining_balance_20":
        return _declining_balance_shares(20)
    straight_line = re.fullmatch(r"straight_line(?:_([1-9][0-9]{0,2}))?", depreciation)
    if straight_line:
        years = int(straight_line[1] or 20)
        return np.array([0.0, *[1 / years] * years])
    names = ["bonus_100", *_MACRS_PERCENT, "declining_balance_20", "straight_line_20"]
    raise InputError(f"unknown depreciation {depreciation!r}. {suggest(depreciation, names)}")


def _declining_balance_shares(years: int) -> Floats:
    """150% declining balance from year 1, switching to a straight line once that deducts more."""
    shares, balance = [0.0], 1.0
    for years_left in range(years, 0, -1):
        shares.append(balance * max(1.5 / years, 1 / years_left))
        balance -= shares[-1]
    return np.array(shares)


def combined_tax_rate(federal_tax_rate: float, state_tax_rate: float) -> float:
    """a = a_s + a_f (1 − a_s): state tax is deductible from federal income."""
    return state_tax_rate + federal_tax_rate * (1 - state_tax_rate)


def tax_factor(
    *,
    cost_of_capital: float,
    federal_tax_rate: float = 0.0,
    state_tax_rate: float = 0.0,
    federal_depreciation: Depreciation = "straight_line_20",
    state_depreciation: Depreciation = "straight_line_20",
    itc: float = 0.0,
    itc_basis_reduction: float = 0.5,
    inflation: float = 0.0,
) -> float:
    """Δ = [1 − ITC − a_s (1 − a_f) D_s − a_f (1 − δ·ITC) D_f] / (1 − a), with D = Σ d_k g^k.

    The income before tax that one dollar of investment needs (Glenk and Reichelstein 2021).
    Depreciation is fixed in nominal dollars, so here g = 1 / ((1 + cost of capital) (1 + inflation)).
    """
    nominal_rate = cost_of_capital + inflation * (1 + cost_of_capital)

    def present_value(depreciation: Depreciation) -> float:
        shares = depreciation_shares(depreciation)
        return float(shares[:1].sum() + shares[1:] @ discount_factors(nominal_rate, len(shares) - 1))

    state_shield = state_tax_rate * (1 - federal_tax_rate) * present_value(state_depreciation)
    federal_shield = federal_tax_rate * (1 - itc_basis_reduction * itc) * present_value(federal_depreciation)
    return (1 - itc - state_shield - federal_shield) / (
        1 - combined_tax_rate(federal_tax_rate, state_tax_rate)
    )


def annual_capital_cost(
    overnight_cost: float,
    *,
    cost_of_capital: float,
    life_years: int,
    construction_years: float = 0.0,
    construction_finance_factor: float | None = None,
    tax_factor: float = 1.0,
) -> float:
    """overnight cost × construction factor × Δ / Σ g^i, in the cost's own unit per year."""
    total_cost = overnight_cost * construction_factor(construction_years, construction_finance_factor)
    return total_cost * tax_factor * capital_recovery_factor(cost_of_capital, life_years)


def credit_before_tax(credit: float, tax_rate: float) -> float:
    """credit / (1 − a): the taxable income that is worth as much as a tax credit."""
    return credit / (1 - tax_rate)
