import pytest

import expansion
from tests.model.by_hand import account, candidate, draft, existing, near, output, plant, prices, row, solve


def test_a_block_drops_out_above_its_price_and_sets_the_price():
    results = solve(
        {"base": existing(110, 20), "peaker": existing(100, 500)},
        {"load": [100, 120, 200]},
        flexible_loads={"smelter": {"load_mw": 30, "drop_above_usd_per_mwh": 300}},
    )
    assert prices(results) == near([20, 300, 500])
    assert output(results, "peaker") == near([0, 0, 60])
    bill = {"energy_purchases": -(30 * 20 + 20 * 300) * 2920, "dropped_load": -(10 + 30) * 300 * 2920}
    assert account(results, "load:main:smelter") == near(bill)
    assert (row(results.totals).load_mwh, row(results.totals).unserved_mwh) == near((420 * 2920, 0))


def shifted(costs, time=None, **keys):
    """The MW taken in each step by a load of 100 MW, a tenth of which shifts."""
    flexible = {"cars": {"share_of_load": 0.1} | keys}
    results = solve({"gas": existing(500, "cost")}, {"cost": costs}, flexible_loads=flexible, time=time or {})
    return [mw - 90 for mw in output(results, "gas")]


@pytest.mark.parametrize(
    ("keys", "taken"),
    [
        ({"delay_hours": 1}, [20, 0, 10, 10, 10]),
        ({"delay_hours": 2}, [30, 0, 0, 10, 10]),
        ({"advance_hours": 1}, [20, 10, 10, 10, 0]),
        ({"delay_hours": 2, "max_mw": 25}, [25, 0, 0, 10, 15]),
        ({"delay_hours": 100}, [50, 0, 0, 0, 0]),
    ],
)
def test_load_moves_no_further_than_its_window(keys, taken):
    # Prices fall towards the first hour from the side that the load can come from, and the series is a cycle.
    costs = [10, 20, 30, 40, 50] if "advance_hours" in keys else [10, 50, 40, 30, 20]
    assert shifted(costs, **keys) == near(taken)


def test_the_window_is_in_hours_whatever_the_step():
    # Of a step of three hours, only the last hour's load can wait for the next step.
    assert shifted([50, 10], {"step_hours": 3}, delay_hours=1) == near([10 - 10 / 3, 10 + 10 / 3])


@pytest.mark.parametrize(("cost", "taken"), [(39, [0, 20]), (41, [10, 10])])
def test_shifting_must_pay_its_cost(cost, taken):
    assert shifted([50, 10], delay_hours=1, shift_cost_usd_per_mwh=cost) == near(taken)


def test_load_that_is_lost_cannot_be_shifted_as_well():
    flexible = {"cars": {"share_of_load": 1, "delay_hours": 1}}
    results = solve({"sun": existing(150, availability="sun")}, {"sun": [0, 1]}, flexible_loads=flexible)
    assert row(results.totals).unserved_mwh == near(50 * 4380)


def test_a_credited_flexible_load_needs_no_planning_reserve():
    block = {"share_of_load": 0.2, "drop_above_usd_per_mwh": 900, "capacity_credit": 0.5}
    results = solve(
        {"gas": candidate(50, capacity_credit=1)},
        flexible_loads={"mill": block},
        reserves={"planning_margin": 0.2},
    )
    assert plant(results, "gas").capacity_mw == near(1.2 * 90)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"load_mw": 60, "delay_hours": 1}, "in row 2 they come to 60 MW, and all of main to 50 MW"),
        ({"load_mw": 5}, "give drop_above_usd_per_mwh for a block"),
        ({"delay_hours": 1}, "give share_of_load or load_mw"),
        ({"load_mw": 5, "delay_hours": 1, "drop_above_usd_per_mwh": 9}, "is for load that shifts"),
    ],
)
def test_keys_that_make_no_sense(keys, message):
    with pytest.raises(expansion.InputError, match=message):
        draft({"gas": existing(500)}, {"load": [100, 50]}, flexible_loads={"cars": keys}).load()
