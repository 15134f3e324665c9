"""Levelized cost, revenue and profit margin over a plant's life (Glenk and Reichelstein 2021, 2022)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from expansion.arrays import Floats
from expansion.economics import finance
from expansion.economics.metrics import Levelized, levelize
from expansion.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Plant:
    """What is settled on the day of the investment. The names and defaults are those of a case."""

    capital_cost_usd_per_kw: float
    life_years: int
    cost_of_capital: float
    recovery_years: int | None = None
    """The capital is repaid over these years, and the plant is judged on them. Default: its life."""
    inflation: float = 0.0
    construction_years: float = 0.0
    construction_finance_factor: float | None = None
    fixed_om_usd_per_kw_year: float = 0.0
    degradation_per_year: float = 0.0
    federal_tax_rate: float = 0.0
    state_tax_rate: float = 0.0
    federal_depreciation: finance.Depreciation = "straight_line_20"
    state_depreciation: finance.Depreciation = "straight_line_20"
    itc: float = 0.0
    itc_basis_reduction: float = 0.5
    ptc_usd_per_mwh: float = 0.0
    ptc_years: int = 10
    capture_credit_usd_per_t: float = 0.0
    capture_credit_years: int = 12
    captured_t_per_mwh: float = 0.0

    @property
    def tax_rate(self) -> float:
        """The combined rate a."""
        return finance.combined_tax_rate(self.federal_tax_rate, self.state_tax_rate)

    @property
    def tax_factor(self) -> float:
        """Δ."""
        return finance.tax_factor(
            cost_of_capital=self.cost_of_capital,
            federal_tax_rate=self.federal_tax_rate,
            state_tax_rate=self.state_tax_rate,
            federal_depreciation=self.federal_depreciation,
            state_depreciation=self.state_depreciation,
            inflation=self.inflation,
            itc=self.itc,
            itc_basis_reduction=self.itc_basis_reduction,
        )

    @property
    def credits_usd_per_mwh(self) -> Floats:
        """The credits for output and capture in each operating year, as income before tax."""
        age = np.arange(self.life_years)
        for_output = self.ptc_usd_per_mwh * (age < self.ptc_years)
        for_capture = (
            self.capture_credit_usd_per_t * self.captured_t_per_mwh * (age < self.capture_credit_years)
        )
        return (for_output + for_capture) * finance.credit_before_tax(1.0, self.tax_rate)


@dataclass(frozen=True, kw_only=True)
class OperatingYears:
    """What the plant meets in years 1..life. Each field is one number for all years, or one for each."""

    capacity_factor: ArrayLike
    """Before degradation."""
    value_usd_per_mwh: ArrayLike
    """Γ × the mean price, plus any other value of a MWh. Without credits."""
    variable_cost_usd_per_mwh: ArrayLike = 0.0
    value_usd_per_kw_year: ArrayLike = 0.0
    """Income that depends on neither output nor degradation, such as a capacity payment."""


@dataclass(frozen=True)
class CostParts:
    """LCOE = capacity cost × Δ + fixed cost + variable cost."""

    capacity_cost_usd_per_mwh: float
    fixed_cost_usd_per_mwh: float
    variable_cost_usd_per_mwh: float


@dataclass(frozen=True)
class LifeCycle:
    """One kW over its life. `parts` and `levelized` are None if it never produces."""

    tax_factor: float
    discounted_energy_mwh_per_kw: float
    npv_usd_per_kw: float
    parts: CostParts | None
    levelized: Levelized | None


def life_cycle(plant: Plant, years: OperatingYears, *, year_weights: ArrayLike | None = None) -> LifeCycle:
    """E_i = 8760 CF_i x_i g^i and L = Σ E_i;  c = v / L,  f = F Σ g^i / L,  w = Σ w_i E_i / L.

    LCOE = c Δ + f + w,  LROE = Σ (value_i + credit_i) E_i / L,  NPV = (1 − a) × LPM × L.

    With `recovery_years`, the sums end there, as in NREL's ATB, but a credit counts for its whole term.

    `year_weights` replaces g^i as the weight of every year of the life. Capital is then charged as its
    annuity, at the plant's own cost of capital, times the weights of the years in which it is repaid.
    """

    def yearly(name: str, values: ArrayLike) -> Floats:
        numbers = np.asarray(values, dtype=float)
        if numbers.shape not in {(), (plant.life_years,)} or not np.isfinite(numbers).all():
            raise InputError(f"{name} must be one number, or one for each of the {plant.life_years} years")
        return np.broadcast_to(numbers, plant.life_years)

    recovery_years = plant.life_years if plant.recovery_years is None else plant.recovery_years
    if not 1 <= recovery_years <= plant.life_years:
        raise InputError(f"recovery_years must be from 1 to life_years, {plant.life_years}")
    if year_weights is None:
        credit_weights = finance.discount_factors(plant.cost_of_capital, plant.life_years)
        weights = credit_weights * (np.arange(plant.life_years) < recovery_years)
    else:
        weights = credit_weights = yearly("year_weights", year_weights)
    output = yearly("capacity_factor", years.capacity_factor) * finance.HOURS_PER_YEAR / finance.KW_PER_MW
    output = output * finance.degradation_factors(plant.degradation_per_year, plant.life_years)
    energy = output * weights

    capital = float(weights[:recovery_years].sum()) * finance.annual_capital_cost(
        plant.capital_cost_usd_per_kw,
        cost_of_capital=plant.cost_of_capital,
        life_years=recovery_years,
        construction_years=plant.construction_years,
        construction_finance_factor=plant.construction_finance_factor,
    )
    fixed = float(weights.sum()) * plant.fixed_om_usd_per_kw_year
    variable = float(energy @ yearly("variable_cost_usd_per_mwh", years.variable_cost_usd_per_mwh))
    value = float(energy @ yearly("value_usd_per_mwh", years.value_usd_per_mwh))
    value += float(weights @ yearly("value_usd_per_kw_year", years.value_usd_per_kw_year))
    credits = float((output * credit_weights) @ plant.credits_usd_per_mwh)

    tax_factor, total_energy = plant.tax_factor, float(energy.sum())
    cost = capital * tax_factor + fixed + variable
    levelized = levelize(energy_mwh=total_energy, cost_usd=cost, value_usd=value, credits_usd=credits)
    return LifeCycle(
        tax_factor=tax_factor,
        discounted_energy_mwh_per_kw=total_energy,
        npv_usd_per_kw=(1 - plant.tax_rate) * (value + credits - cost),
        parts=CostParts(*(usd / total_energy for usd in (capital, fixed, variable))) if levelized else None,
        levelized=levelized,
    )
