import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from expansion.economics.covariation import adjusted_lcoe, mean_of_daily_values, spans_by
from expansion.economics.metrics import covariation, duty_cycle_lcoe, levelize, value_cost_ratio

positive_series = st.lists(st.floats(0.01, 1000), min_size=1, max_size=48)


@given(positive_series, st.floats(0.01, 100))
def test_covariation_is_one_for_flat_output_or_flat_prices(series, level):
    flat = np.full(len(series), level)
    assert covariation(series, flat) == pytest.approx(1)
    assert covariation(flat, series) == pytest.approx(1)
    assert covariation(-flat, series, weight_hours=series[::-1]) == pytest.approx(1)


def test_a_weight_counts_as_that_many_equal_hours():
    # Captured (3 × 0.2 × 10 + 50) / 1.6 = 35 against a mean of 20.
    assert covariation([10, 50], [0.2, 1], weight_hours=[3, 1]) == pytest.approx(1.75)
    assert covariation([10, 10, 10, 50], [0.2, 0.2, 0.2, 1]) == pytest.approx(1.75)


def test_output_at_negative_prices_gives_a_negative_covariation():
    assert covariation([-10, 30], [1, 0]) == pytest.approx(-1)


@pytest.mark.parametrize(
    ("price", "output"),
    [([10, 20], [0, 0]), ([-5, 5], [1, 2]), ([0.1, 0.2, -0.3], [1, 0, 0]), ([0, 0], [1, 1])],
)
def test_covariation_is_undefined_without_output_or_a_mean_price(price, output):
    assert covariation(price, output) is None


def test_the_daily_mean_misses_what_differs_between_days():
    price, output = np.array([60.0, 60, 20, 20]), np.array([0.3, 0.3, 0.1, 0.1])
    assert mean_of_daily_values(spans_by("aabb", price, output).values()) == pytest.approx(1)
    assert covariation(price, output) == pytest.approx(1.25)


def test_one_day_without_output_leaves_the_daily_mean_undefined():
    assert mean_of_daily_values(spans_by("ab", np.array([1.0, 2]), np.array([1.0, 0])).values()) is None


def test_no_mean_price_breaks_even_unless_covariation_is_positive():
    assert [adjusted_lcoe(60, gamma) for gamma in (1.2, 0, -1, None)] == [50, None, None, None]


def test_levelize():
    found = levelize(energy_mwh=10, cost_usd=500, value_usd=300, credits_usd=100)
    assert (found.lcoe_usd_per_mwh, found.lace_usd_per_mwh, found.lroe_usd_per_mwh) == (50, 30, 40)
    assert (found.lpm_usd_per_mwh, found.break_even_subsidy_usd_per_mwh) == (-10, 10)
    assert found.value_cost_ratio == 0.75
    assert levelize(energy_mwh=0, cost_usd=500, value_usd=0) is None


def test_the_ratio_is_undefined_when_credits_cancel_the_cost():
    assert value_cost_ratio(5, 0.1 + 0.2, credits=0.3) is None
    assert value_cost_ratio(5, 0) is None
    assert value_cost_ratio(-25, 12, credits=25) is None


def test_duty_cycle_lcoe_of_the_eia_example():
    assert duty_cycle_lcoe(220_000, 0, 0.3) == pytest.approx(83.714, abs=5e-4)


def test_economics_offers_its_names_and_loads_neither_pyomo_nor_pandas():
    program = (
        "import importlib, pkgutil, sys, expansion.economics as package\n"
        "for each in pkgutil.iter_modules(package.__path__, 'expansion.economics.'):\n"
        "    importlib.import_module(each.name)\n"
        "assert all(callable(getattr(package, name)) for name in package.__all__)\n"
        "assert not {'pyomo', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
