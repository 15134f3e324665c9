import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from expansion.economics.price_shape import forecast_shape, price_shape

MONTH, HOUR = np.repeat(np.arange(1, 13), 24), np.tile(np.arange(24), 12)


@given(st.integers(0, 1000), st.integers(2, 10), st.integers(2020, 2049))
def test_the_forecast_recovers_a_trend_that_was_put_in(seed, years_observed, year):
    random = np.random.default_rng(seed)
    start, growth = random.uniform(0.5, 1.5, (12, 24)), random.uniform(0.985, 1.015, (12, 24))
    history = {past: start * growth ** (past - 2019) for past in range(2020 - years_observed, 2020)}
    expected = start * growth ** (year - 2019)
    assert forecast_shape(history).shape(year) == pytest.approx(expected / expected.mean(), rel=1e-9)


def with_first_cell(values):
    history = {year: np.ones((12, 24)) for year in range(2020 - len(values), 2020)}
    for shape, value in zip(history.values(), values, strict=True):
        shape[0, 0] = value
    return history


def test_a_steep_trend_is_held_within_the_limits_around_the_recent_mean():
    forecast = forecast_shape(with_first_cell([8, 4, 2, 1]))
    assert (forecast.first[0, 0], forecast.last[0, 0]) == pytest.approx((0.9 * 7 / 3, 0.2 * 7 / 3))
    assert forecast.shape(2070) == pytest.approx(forecast.shape(2049))


def test_a_cell_that_was_not_positive_follows_a_straight_line():
    forecast = forecast_shape(with_first_cell([-1.00, -1.01, -1.02]))
    shape = forecast.shape(2030)
    assert shape[0, 0] / shape[1, 1] == pytest.approx(-1.13)


def test_one_year_of_history_keeps_its_shape():
    shape = np.linspace(0.5, 1.5, 288).reshape(12, 24)
    assert forecast_shape({2019: shape}).shape(2040) == pytest.approx(shape)


def test_a_shape_needs_every_cell_and_a_positive_mean():
    assert price_shape(HOUR + 1.0, MONTH, HOUR)[5, 23] == pytest.approx(24 / 12.5)
    assert price_shape(HOUR - 11.5, MONTH, HOUR) is None
    assert price_shape(np.ones(287), MONTH[1:], HOUR[1:]) is None
