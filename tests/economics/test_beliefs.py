import pytest

from expansion.economics.beliefs import believed_years, margin_change, outlook
from expansion.economics.life_cycle import Plant
from expansion.economics.price_taker import YearFigures


def test_the_years_that_each_belief_draws_on():
    observed, recent = range(2015, 2020), (2017, 2018, 2019)
    assert believed_years("stationary", 2018, 3, observed) == [(2018,)] * 3
    assert believed_years("stationary", 2025, 1, observed) == [(2019,)]
    assert believed_years("steady_state", 2018, 4, observed) == [(2018,), (2019,), recent, recent]
    assert believed_years("forecast", 2018, 4, observed) == [(2018,), (2019,), (2020,), (2021,)]


def one_year(lcoe, price, covariation, ptc=0.0):
    plant = Plant(capital_cost_usd_per_kw=8.76 * lcoe, life_years=1, cost_of_capital=0, ptc_usd_per_mwh=ptc)
    return outlook(plant, [[2020]], lambda year, credit: YearFigures(1, price, price * covariation, 0))


def test_the_change_in_margin_is_split_without_remainder():
    change = margin_change(one_year(100, 30, 1.2, ptc=20), one_year(40, 40, 0.8, ptc=5))
    assert change.cost_usd_per_mwh == pytest.approx(60)
    assert change.price_usd_per_mwh == pytest.approx(1.0 * 10)
    assert change.covariation_usd_per_mwh == pytest.approx(35 * -0.4)
    assert change.credits_usd_per_mwh == pytest.approx(-15)
    assert change.lpm_change_usd_per_mwh == pytest.approx(60 + 10 - 14 - 15)


def test_at_a_zero_mean_price_revenue_cannot_be_split():
    change = margin_change(one_year(100, 0, 1), one_year(40, 40, 1))
    assert (change.price_usd_per_mwh, change.covariation_usd_per_mwh) == (None, None)
    assert change.lpm_change_usd_per_mwh == pytest.approx(100)


def test_an_idle_year_lowers_the_mean_capacity_factor_but_not_the_captured_price():
    years = {1: YearFigures(0.4, 30, 50, 20), 2: YearFigures(0, 10, 0, 0)}
    plant = Plant(capital_cost_usd_per_kw=0, life_years=1, cost_of_capital=0)
    assert outlook(plant, [[1, 2]], lambda year, credit: years[year]).years == (YearFigures(0.2, 20, 50, 20),)
