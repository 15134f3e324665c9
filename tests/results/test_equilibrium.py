"""Each condition of the check, broken on purpose."""

from dataclasses import astuple, replace

import numpy as np
import pytest

from expansion.model.build import build_ledger
from expansion.results.accounts import Outcome
from expansion.results.equilibrium import check_equilibrium
from expansion.results.optimality import optimality_of, reduced_costs
from expansion.results.responses import gain_per_unit
from expansion.results.solution_tables import saved_duals, saved_prices, saved_quantities
from expansion.results.standings import standings_of
from tests.model.by_hand import burning, candidate, existing, near, solve

ENERGY, CAP = ("zones.main.load", None), ("policy.co2_cap_t", None)


@pytest.fixture(scope="module")
def optimum():
    """Base load of 90 MW and a peaker of 40, at prices of 180, 60 and 20 USD/MWh."""
    generators = {
        "base": candidate(200, 5, **burning(5)),
        "peaker": candidate(50, 80),
        "unbuilt": candidate(100, 50),
        "old": existing(10, 10, fixed_om_usd_per_kw_year=250, can_retire=True),
        "idle": existing(5, 300),
    }
    series = {"hours": [500, 3000, 5260], "load": [140, 100, 60]}
    results = solve(generators, series, policy={"co2_cap_t": 1e6})
    ledger = build_ledger(results.case, results.timeline)
    return Outcome(ledger, saved_quantities(results, ledger), saved_prices(results, ledger)), results


def problems(optimum, prices=None, quantities=None, extra_usd=0):
    outcome, results = optimum
    changed = outcome.quantities.copy()
    for variable in outcome.ledger.variables:
        changed[variable.columns] += (quantities or {}).get((variable.owner.name, variable.name), 0.0)
    new_prices = outcome.prices | {key: np.array(values, float) for key, values in (prices or {}).items()}
    outcome = replace(outcome, quantities=changed, prices=new_prices)
    verdict = check_equilibrium(outcome, standings_of(outcome), results.total_cost_usd + extra_usd).verdict()
    assert verdict.holds == (not verdict.problems)
    return "\n".join(verdict.problems)


def test_the_optimum_passes(optimum):
    assert problems(optimum, {ENERGY: [180, 60, 20]}) == ""


@pytest.mark.parametrize(
    ("prices", "expected"),
    [
        ([180.001, 60, 20], "peaker is built, yet earns a profit of 0.0005 USD/kW-year (0.001 USD/MWh)"),
        ([180, 59, 20], "base is built, yet makes a loss of 3 USD/kW-year"),
        ([180, 70, 20], "unbuilt is left out, yet earns a profit of 25 USD/kW-year"),
        ([180, 59, 20], "old is kept, yet makes a loss of 3 USD/kW-year"),
        ([400, 60, 20], "idle would gain 250,000 USD a year"),
        ([180, 60, 9], "old would gain 52,600 USD a year"),
        ([9001, 60, 20], "load:main would gain 70,000 USD a year"),
    ],
)
def test_other_prices_fail(optimum, prices, expected):
    assert expected in problems(optimum, {ENERGY: prices})


@pytest.mark.parametrize(
    ("price", "expected"), [(5, "what is paid and what is received differ"), (-5, "has a negative price")]
)
def test_a_price_on_a_loose_cap_fails(optimum, price, expected):
    assert expected in problems(optimum, {CAP: [price]})


@pytest.mark.parametrize(
    ("quantity", "change", "expected"),
    [
        (("peaker", "capacity_mw"), 1, "peaker is built, yet makes a loss"),
        (("peaker", "capacity_mw"), -1, "peaker breaks its limit on available output by 1"),
        (("idle", "capacity_mw"), 1, "idle has 6 MW, where the case has 5"),
        (("idle", "output_mw"), -1, "idle has a negative output_mw"),
        (("base", "output_mw"), -1, "zones.main.load is missed by 1"),
        (("old", "capacity_mw"), 1, "generators.old.existing_mw is missed by 1"),
    ],
)
def test_other_quantities_fail(optimum, quantity, change, expected):
    assert expected in problems(optimum, quantities={quantity: change})


def test_optimality_measures_a_known_distance_from_the_optimum(optimum):
    outcome, results = optimum
    outcome = replace(outcome, own_duals=saved_duals(results, outcome.ledger))

    def measures(**changes):
        changed = replace(outcome, **changes)
        return optimality_of(changed, reduced_costs(changed, gain_per_unit(changed)), results.total_cost_usd)

    assert max(astuple(measures())) < 1e-12
    # A price on the cap takes price × cap off the dual objective, and keeps every reduced cost ≥ 0.
    priced = measures(prices=outcome.prices | {CAP: np.array([5.0])})
    assert (priced.relative_gap, priced.dual_residual) == near((5e6 / (1 + results.total_cost_usd), 0))
    # Without any quantities, 140 MW of load are missed, and the largest bound is the cap.
    assert measures(quantities=0 * outcome.quantities).primal_residual == pytest.approx(140 / (1 + 1e6))
    # At 1 USD/MWh more in the last row, a running plant's reduced cost is −5,260. Lost load costs the most.
    dearer = measures(prices=outcome.prices | {ENERGY: np.array([180.0, 60, 21])})
    assert dearer.dual_residual == pytest.approx(5260 / (1 + 9000 * 5260))


def test_accounts_that_miss_the_objective_fail(optimum):
    assert "the accounts sum to a cost of" in problems(optimum, extra_usd=100)
