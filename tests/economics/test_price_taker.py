import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from expansion.economics.price_taker import plant_output, storage_schedule, year_figures


def test_a_plant_runs_when_price_and_credit_cover_its_cost():
    assert plant_output([-30, -20, 0, 40], 0.5, variable_cost=5, credit=25).tolist() == [0, 0.5, 0.5, 0.5]


def test_storage_buys_its_losses_at_the_low_price():
    price = np.array([10.0, 12, 50, 40])
    schedule = storage_schedule(price, round_trip_efficiency=0.8, duration_hours=1)
    assert schedule.charge == pytest.approx([1, 0.25, 0, 0])
    assert schedule.discharge == pytest.approx([0, 0, 1, 0])
    figures = year_figures(price, schedule.discharge, 2, schedule.charge)
    assert figures.variable_cost_usd_per_mwh == pytest.approx(10 + 3 + 2)
    assert (figures.capacity_factor, figures.captured_price_usd_per_mwh) == (0.25, 50)


@pytest.mark.parametrize(
    ("price", "efficiency"), [([30.0] * 6, 1), ([30, 33] * 3, 0.9), ([0.0] * 6, 0.9), ([5], 0.9)]
)
def test_storage_rests_when_no_spread_pays(price, efficiency):
    assert not storage_schedule(price, round_trip_efficiency=efficiency, duration_hours=2).discharge.any()


def test_a_cycle_keeps_energy_from_crossing_days():
    def discharged(cycle):
        terms = {"round_trip_efficiency": 1, "duration_hours": 2, "cycle_hours": cycle}
        return storage_schedule([10, 10, 50, 50], **terms).discharge.sum()

    assert (discharged(None), discharged(2)) == (2, 0)


@given(st.lists(st.integers(-50, 200), min_size=2, max_size=30))
def test_a_lossless_one_hour_store_earns_every_rise_in_price(prices):
    price = np.array(prices, dtype=float)
    schedule = storage_schedule(price, round_trip_efficiency=1, duration_hours=1)
    rises = np.maximum(price - np.roll(price, 1), 0).sum()
    assert price @ (schedule.discharge - schedule.charge) == pytest.approx(rises, abs=1e-6)
