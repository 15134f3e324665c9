"""A run's metrics against the life-cycle function, fed with the run's prices alone."""

import numpy as np
import pytest

from expansion.economics.life_cycle import OperatingYears, Plant, life_cycle
from tests.model.by_hand import GAS, burning, existing, near, plant, prices, solve, vintage

HOURS, SUN = np.array([1000, 3000, 4760]), np.array([0.7, 0.5, 0.05])
SERIES = {"hours": HOURS, "load": [950, 720, 430], "sun": SUN}
FLEET = {f"block_{index}": existing(100, 15 + 9 * index) for index in range(15)}
TERMS = {
    "cost_of_capital": 0.06,
    "federal_tax_rate": 0.21,
    "state_tax_rate": 0.07,
    "federal_depreciation": "macrs_5",
    "state_depreciation": "declining_balance_20",
    "life_years": 25,
    "construction_years": 2,
    "fixed_om_usd_per_kw_year": 15,
    "degradation_per_year": 0.01,
    "itc": 0.1,
    "ptc_usd_per_mwh": 9,
    "ptc_years": 7,
}
METRICS = ("lcoe_usd_per_mwh", "lace_usd_per_mwh", "lroe_usd_per_mwh", "lpm_usd_per_mwh", "value_cost_ratio")


def assert_same_metrics(found, life):
    assert [getattr(found, name) for name in METRICS] == near(
        [getattr(life.levelized, name) for name in METRICS]
    )


def solar_years(price_by_year):
    captured = [np.average(price, weights=HOURS * SUN) for price in price_by_year]
    return OperatingYears(capacity_factor=HOURS @ SUN / 8760, value_usd_per_mwh=np.squeeze(captured))


@pytest.mark.parametrize("limits", [{}, {"max_new_mw": 50}], ids=["built", "at_limit"])
def test_solar_with_taxes_credits_and_degradation(limits):
    keys = TERMS | {"capital_cost_usd_per_kw": 1900}
    results = solve(FLEET | {"solar": keys | limits | {"availability": "sun"}}, SERIES)
    solar = plant(results, "solar")
    assert solar.status == ("at_limit" if limits else "built")
    assert_same_metrics(solar, life_cycle(Plant(**keys), solar_years([prices(results)])))


def test_ccs_with_a_capture_credit():
    # It runs at 24 + 0.04 × 50 less its credits, which is below every price.
    keys = TERMS | {"capital_cost_usd_per_kw": 4500, "capture_credit_usd_per_t": 60}
    ccs = keys | burning(8) | {"capture_rate": 0.9, "availability": 0.9}
    results = solve(FLEET | {"ccs": ccs}, SERIES, fuels=GAS, policy={"carbon_price_usd_per_t": 50})
    years = OperatingYears(
        capacity_factor=0.9, value_usd_per_mwh=HOURS @ prices(results) / 8760, variable_cost_usd_per_mwh=26
    )
    assert plant(results, "ccs").status == "built"
    assert_same_metrics(plant(results, "ccs"), life_cycle(Plant(**keys, captured_t_per_mwh=0.36), years))


PERIODS, CAPITAL = np.array([2030, 2035, 2043]), {2030: 1900, 2035: 1800, 2043: 1650}


def solar_pathway(end_year, discount_rate):
    solar = TERMS | {"capital_cost_usd_per_kw": {str(year): usd for year, usd in CAPITAL.items()}}
    return solve(
        FLEET | {"solar": solar | {"availability": "sun"}},
        SERIES,
        zones={"main": {"load": "load", "load_scale": {"2030": 1, "2043": 1.4}}},
        time={"periods": PERIODS.tolist(), "end_year": end_year},
        finance={"discount_rate": discount_rate},
    )


def period_of_each_year(built):
    return PERIODS[np.searchsorted(PERIODS, built + np.arange(25), side="right") - 1]


def test_each_vintage_breaks_even_over_its_life_though_not_in_each_period():
    results = solar_pathway(end_year=2069, discount_rate=0.06)
    for built, capital in CAPITAL.items():
        years = solar_years(prices(results, period=period) for period in period_of_each_year(built))
        life = life_cycle(Plant(**TERMS, capital_cost_usd_per_kw=capital), years)
        assert vintage(results, "solar", built).status == "built"
        assert life.levelized.lpm_usd_per_mwh == near(0)
        assert_same_metrics(vintage(results, "solar", built), life)
    assert abs(plant(results, "solar", vintage=2030, period=2030).lpm_usd_per_mwh) > 1


def test_with_a_short_horizon_and_another_discount_rate_the_years_take_the_periods_weights():
    results = solar_pathway(end_year=2047, discount_rate=0.02)
    weight_years = results.totals.set_index("period")["weight_years"]
    for built, capital in CAPITAL.items():
        periods, own = period_of_each_year(built), 1.06 ** -np.arange(25.0)
        weights = [
            weight_years[each] * g / own[periods == each].sum() for each, g in zip(periods, own, strict=True)
        ]
        years = solar_years(prices(results, period=period) for period in periods)
        solar, found = Plant(**TERMS, capital_cost_usd_per_kw=capital), vintage(results, "solar", built)
        life = life_cycle(solar, years, year_weights=weights).levelized
        assert (found.lcoe_usd_per_mwh, found.lace_usd_per_mwh) == near(
            (life.lcoe_usd_per_mwh, life.lace_usd_per_mwh)
        )
        # The credit alone keeps the worth that it has at the plant's own cost of capital.
        assert found.credits_usd_per_mwh == near(life_cycle(solar, years).levelized.credits_usd_per_mwh)
