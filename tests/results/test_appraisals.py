"""What it would take: the break-even subsidy, and the figures of a plant that is made to run."""

import math

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_array

from expansion.results import price_taker
from expansion.solving.program import Program
from tests.model.by_hand import candidate, existing, near, plant, solve, vintage
from tests.results.test_metrics import market


@pytest.mark.parametrize(
    ("usd_per_kw_year", "usd_per_mwh", "subsidy"),
    [
        # It runs 1,000 h and loses 50,000. With more than 20 USD/MWh it runs 4,000 h, and loses 110,000.
        (90, 60, 110_000 / 4000),
        # These two never run. The first loses least per MWh in the 1,000 dearest hours, the second all year.
        (20, 500, (20_000 + 1000 * (500 - 100)) / 1000),
        (600, 500, (600_000 + 8760 * 500 - 267_600) / 8760),
    ],
)
def test_the_subsidy_is_the_least_at_which_the_plant_is_built(usd_per_kw_year, usd_per_mwh, subsidy):
    assert plant(
        market(candidate(usd_per_kw_year, usd_per_mwh)), "new"
    ).break_even_subsidy_usd_per_mwh == near(subsidy)
    for share, status in ((0.99, "not_built"), (1.01, "at_limit")):
        paid = candidate(usd_per_kw_year, usd_per_mwh - share * subsidy, max_new_mw=1)
        assert plant(market(paid), "new").status == status


def test_a_ramping_plant_and_a_store_are_built_from_their_subsidy():
    load = 150 + 100 * np.sin(np.arange(12) * np.pi / 6)
    # No hour's load is at a step of the merit order, where its price would not be unique.
    fleet = {"base": existing(105, 10), "middle": existing(90, 40), "peak": existing(100, 100)}

    def newcomers(slow_usd, store_usd):
        slow = candidate(200, 70 - slow_usd, ramp_per_hour=0.2, max_new_mw=1)
        store = candidate(300, -store_usd, round_trip_efficiency=0.5, duration_hours=2, max_new_mw=1)
        results = solve(fleet | {"slow": slow}, {"load": load}, storage={"store": store})
        return results.resources.set_index("resource").loc[["slow", "store"]]

    subsidies = newcomers(0, 0)["break_even_subsidy_usd_per_mwh"]
    assert newcomers(*(0.99 * subsidies))["status"].tolist() == ["not_built"] * 2
    assert newcomers(*(1.01 * subsidies))["status"].tolist() == ["at_limit"] * 2


def test_an_existing_plant_at_a_loss_is_dispatched_again_too():
    old = plant(market(existing(5, 60, fixed_om_usd_per_kw_year=90)), "new")
    assert old.break_even_subsidy_usd_per_mwh == near(110_000 / 4000)


def test_a_trial_on_which_the_solver_stumbles_is_solved_afresh(monkeypatch):
    class Stumbling(price_taker.Solver):
        def __init__(self, program, **options):
            super().__init__(program, **options | ({"simplex_iteration_limit": 0} if options else {}))

    monkeypatch.setattr(price_taker, "Solver", Stumbling)
    store = candidate(500, round_trip_efficiency=0.8, duration_hours=4)
    results = solve(
        {"cheap": existing(100, 20), "dear": existing(100, 60)}, {"load": [50, 150]}, storage={"new": store}
    )
    assert plant(results, "new").margin_usd_per_kw_year == near(4.38 * (0.8 * 60 - 20) - 500)


def test_a_plant_that_can_make_nothing_has_no_subsidy():
    assert math.isnan(plant(market(candidate(20, availability=0)), "new").break_even_subsidy_usd_per_mwh)


def test_a_vintage_has_a_subsidy_for_each_period_and_one_for_its_life():
    results = solve(
        {"old": existing(200, {"2030": 10, "2035": 50}), "new": candidate(87.6, 60)},
        time={"periods": [2030, 2035], "end_year": 2039},
    )
    by_period = [plant(results, "new", vintage=2030, period=year) for year in (2030, 2035)]
    assert [row.break_even_subsidy_usd_per_mwh for row in by_period] == near([60, 20])
    # With 30 USD/MWh it runs in the second period alone, which must pay the capital of both.
    assert vintage(results, "new", 2030).break_even_subsidy_usd_per_mwh == near(30)


@pytest.mark.parametrize(
    ("keys", "hours", "income_usd"),
    [
        ({"duty_cycle_capacity_factor": 0.25}, 2190, 1000 * 100 + 1190 * 40),
        ({"availability": 0.5}, 4380, 0.5 * 267_600),
    ],
    ids=["in the best hours", "as much as it can"],
)
def test_a_plant_that_would_not_run_is_judged_at_its_duty_cycle(keys, hours, income_usd):
    new = plant(market(candidate(150, 500, ptc_usd_per_mwh=20, ptc_years=20, **keys)), "new")
    lcoe, lace = 150_000 / hours + 500, income_usd / hours
    assert new.duty_cycle_capacity_factor == near(hours / 8760)
    assert (new.duty_cycle_lcoe_usd_per_mwh, new.duty_cycle_lace_usd_per_mwh) == near((lcoe, lace))
    assert new.duty_cycle_value_cost_ratio == near(lace / (lcoe - 20))


@pytest.mark.parametrize("seed", range(20))
def test_the_closed_form_and_the_lp_agree_with_another_solver(seed, monkeypatch):
    monkeypatch.setattr(price_taker, "_LEAST_ROWS_OF_A_DENSE_COLUMN", 2)
    dice = np.random.default_rng(seed)
    rows = dice.uniform(0.5, 2, (3, 9)) * (np.arange(9) // 3 == np.arange(3)[:, None])
    joining = dice.uniform(-1, 1, (seed % 3, 9))
    matrix = np.vstack([rows, np.eye(9)[:5], joining])
    room, gain = dice.uniform(0.5, 2, len(matrix)), dice.normal(size=9)
    no_limit = np.full(len(matrix), np.inf)
    program = Program(np.zeros(9), csr_array(-matrix), -room, no_limit, np.zeros(9), np.full(9, np.inf))
    taker = price_taker.PriceTaker(program)
    for each in (gain, -gain):
        best = taker.best(each)
        assert (matrix @ best <= room + 1e-9).all()
        assert each @ best == near(-linprog(-each, matrix, room, method="highs-ipm").fun)
