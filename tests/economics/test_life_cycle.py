import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from expansion.economics.finance import depreciation_shares
from expansion.economics.life_cycle import OperatingYears, Plant, life_cycle
from expansion.errors import InputError

schedules = st.sampled_from(["bonus_100", "macrs_5", "macrs_20", "declining_balance_20", "straight_line_7"])
plants = st.builds(
    Plant,
    capital_cost_usd_per_kw=st.floats(0, 8000),
    life_years=st.integers(1, 50),
    cost_of_capital=st.floats(0, 0.15),
    construction_years=st.integers(0, 6),
    fixed_om_usd_per_kw_year=st.floats(0, 150),
    degradation_per_year=st.floats(0, 0.03),
    federal_tax_rate=st.floats(0, 0.4),
    state_tax_rate=st.floats(0, 0.12),
    federal_depreciation=schedules,
    state_depreciation=schedules,
    itc=st.floats(0, 0.5),
    itc_basis_reduction=st.floats(0, 1),
    ptc_usd_per_mwh=st.floats(0, 30),
    ptc_years=st.integers(0, 15),
    capture_credit_usd_per_t=st.floats(0, 90),
    capture_credit_years=st.integers(0, 15),
    captured_t_per_mwh=st.floats(0, 1),
)


def cash_flow_npv(plant, capacity_factors, prices, variable_costs):
    """Files both tax returns year by year, with no tax factor and nothing levelized."""
    investment = plant.capital_cost_usd_per_kw * (1 + 0.04 * plant.construction_years)
    state_shares = dict(enumerate(depreciation_shares(plant.state_depreciation)))
    federal_shares = dict(enumerate(depreciation_shares(plant.federal_depreciation)))
    federal_basis = investment * (1 - plant.itc_basis_reduction * plant.itc)
    npv = -investment * (1 - plant.itc)
    for year in range(60):
        income = credits = 0.0
        if 1 <= year <= plant.life_years:
            mwh = 8.76 * capacity_factors[year - 1] * (1 - plant.degradation_per_year) ** (year - 1)
            income = mwh * (prices[year - 1] - variable_costs[year - 1]) - plant.fixed_om_usd_per_kw_year
            credits += mwh * plant.ptc_usd_per_mwh if year <= plant.ptc_years else 0
            tonnes = mwh * plant.captured_t_per_mwh
            credits += tonnes * plant.capture_credit_usd_per_t if year <= plant.capture_credit_years else 0
        state_tax = plant.state_tax_rate * (income - investment * state_shares.get(year, 0))
        federal_tax = plant.federal_tax_rate * (
            income - state_tax - federal_basis * federal_shares.get(year, 0)
        )
        npv += (income - state_tax - federal_tax + credits) / (1 + plant.cost_of_capital) ** year
    return npv


@given(plants, st.integers(0, 1000))
def test_the_cash_flow_is_worth_the_margin_after_tax_on_the_discounted_energy(plant, seed):
    factors, prices, costs = (
        np.random.default_rng(seed).uniform([0.05, -20, 0], [1, 120, 60], (plant.life_years, 3)).T
    )
    found = life_cycle(
        plant,
        OperatingYears(capacity_factor=factors, value_usd_per_mwh=prices, variable_cost_usd_per_mwh=costs),
    )
    expected = pytest.approx(cash_flow_npv(plant, factors, prices, costs), rel=1e-9, abs=1e-7)
    after_tax = (1 - plant.federal_tax_rate) * (1 - plant.state_tax_rate)
    assert after_tax * found.levelized.lpm_usd_per_mwh * found.discounted_energy_mwh_per_kw == expected
    assert found.npv_usd_per_kw == expected


def test_without_a_cost_of_capital_the_investment_is_spread_evenly():
    plant = Plant(
        capital_cost_usd_per_kw=876, life_years=10, cost_of_capital=0, fixed_om_usd_per_kw_year=43.8
    )
    found = life_cycle(plant, OperatingYears(capacity_factor=0.5, value_usd_per_mwh=35))
    assert found.parts.capacity_cost_usd_per_mwh == pytest.approx(20)
    assert found.parts.fixed_cost_usd_per_mwh == pytest.approx(10)
    assert found.levelized.lpm_usd_per_mwh == pytest.approx(5)


def test_a_plant_that_never_runs_has_only_an_npv():
    plant = Plant(capital_cost_usd_per_kw=1000, life_years=2, cost_of_capital=0, fixed_om_usd_per_kw_year=10)
    found = life_cycle(
        plant, OperatingYears(capacity_factor=0, value_usd_per_mwh=0, value_usd_per_kw_year=60)
    )
    assert (found.levelized, found.parts) == (None, None)
    assert found.npv_usd_per_kw == pytest.approx(-1000 - 20 + 120)


def test_year_weights_charge_the_annuity_in_the_years_that_count():
    # The annuity of 2100 over two years at 10% is 1210.
    plant = Plant(capital_cost_usd_per_kw=2100, life_years=2, cost_of_capital=0.1)
    years = OperatingYears(capacity_factor=1, value_usd_per_mwh=[100, 200])
    found = life_cycle(plant, years, year_weights=[3, 1]).levelized
    assert found.lcoe_usd_per_mwh == pytest.approx(1210 / 8.76)
    assert found.lace_usd_per_mwh == pytest.approx(125)


def test_figures_for_the_wrong_number_of_years_are_refused():
    plant = Plant(capital_cost_usd_per_kw=1, life_years=3, cost_of_capital=0)
    with pytest.raises(InputError, match=r"value_usd_per_mwh.*3 years"):
        life_cycle(plant, OperatingYears(capacity_factor=1, value_usd_per_mwh=[1, 2]))
