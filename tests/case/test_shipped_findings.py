"""Every shipped scenario is an equilibrium, and shows what its README says."""

from functools import cache

import pytest

import expansion
from expansion.case.loading import scenario_names
from expansion.case.shipped import shipped_cases
from expansion.model.build import build_ledger
from expansion.results.summary import results_of
from expansion.solving.job import Job
from expansion.solving.optimise import optimise
from expansion.solving.plan import Plan
from expansion.timeline.days import choose_timeline

DAYS = {"equilibrium": 12, "low_carbon": 4, "southwest": 8, "southwest_pathway": 4, "southwest_zones": 4}
DAYS["southwest_flexible"] = 4


@cache
def solved(name, scenario):
    """On a few days, and without the full-year check, which would take most of the time."""
    overrides = {"time.representative_days": DAYS[name]}
    case, job = expansion.load_case(shipped_cases()[name], scenario, overrides=overrides), Job()
    return results_of(Plan(optimise(build_ledger(case, choose_timeline(case)), job)), job)


def built(name, scenario):
    resources = solved(name, scenario).resources
    return set(resources.loc[resources["status"].isin(["built", "at_limit"]), "resource"])


def energy_shares(scenario):
    """Of low_carbon's generation over the century."""
    mwh = solved("low_carbon", scenario).resources.groupby("resource")["generation_mwh"].sum()
    return mwh / mwh.sum()


@pytest.mark.parametrize(
    ("name", "scenario"),
    [(name, scenario) for name, folder in shipped_cases().items() for scenario in scenario_names(folder)],
)
def test_every_scenario_is_an_equilibrium(name, scenario):
    equilibrium = solved(name, scenario).equilibrium
    assert equilibrium.holds, equilibrium.problems
    assert equilibrium.max_abs_lpm_usd_per_mwh < 1e-4


@pytest.mark.parametrize(
    ("scenario", "present", "absent"),
    [
        ("base", {"ngcc"}, {"wind", "solar", "ngcc_ccs", "wind_gas"}),
        ("carbon_price", {"ngcc_ccs", "solar"}, {"ngcc"}),
        ("co2_cap", {"ngcc_ccs", "solar"}, {"ngcc", "beccs"}),
        ("net_zero", {"ngcc_ccs", "solar", "beccs"}, {"ngcc"}),
        ("renewable_share", {"wind", "solar", "battery"}, {"wind_gas", "ngcc_ccs"}),
        ("tax_credits", {"ngcc", "solar"}, {"beccs"}),
        ("intermittent_limit", {"solar", "wind_gas"}, {"wind_bio"}),
        ("dear_gas", {"ngcc", "solar"}, {"ngcc_ccs"}),
    ],
)
def test_policy_decides_what_southwest_builds(scenario, present, absent):
    assert built("southwest", scenario) & (present | absent) == present


def test_dear_gas_brings_coal_back():
    base, dear = (solved("southwest", scenario).summary["emissions_t"] for scenario in ("base", "dear_gas"))
    assert dear > 1.5 * base


def test_lines_are_reinforced_when_plant_must_stand_in_one_area():
    assert not [name for name in built("southwest_zones", "base") if "reinforcement" in name]
    assert "area2_area3:reinforcement" in built("southwest_zones", "area3_only")
    with_lines, without = (
        solved("southwest_zones", scenario).total_cost_usd
        for scenario in ("area3_only", "area3_only+no_new_lines")
    )
    assert with_lines < without


def test_foresight_and_a_budget_make_the_pathway_cheaper():
    costs = [
        solved("southwest_pathway", scenario).total_cost_usd
        for scenario in ("no_cap", "co2_budget", "base", "myopic")
    ]
    assert costs == sorted(set(costs))


def test_a_budget_makes_the_co2_price_rise_at_the_discount_rate():
    prices = solved("southwest_pathway", "co2_budget").totals["co2_price_usd_per_t"].to_numpy()
    assert prices[1:] / prices[:-1] == pytest.approx([1.06**5] * 4)


def test_the_arithmetic_of_the_equilibrium_case():
    """Fixed costs from the paper's inputs, with tax factors that round to its 1.03 and 0.66."""
    case = expansion.load_case(shipped_cases()["equilibrium"], overrides={"time.representative_days": "all"})
    results = expansion.solve(case)
    price, hours = results.prices["price_usd_per_mwh"], results.prices["weight_hours"]
    annuity = (1 - 1.045**-30) / 0.045
    gas_usd_per_mwh = 27.70 + 0.80 + 0.32 * 16.84
    gas_surplus = 0.9563 * (price - gas_usd_per_mwh).clip(lower=0) @ hours / 1000
    assert gas_surplus == pytest.approx(1119 * 1.0314 / annuity + 14.89, abs=0.01)
    solar_income = 0.9458 * (case.series["solar_cf"] * price) @ hours / 1000
    assert solar_income == pytest.approx(1343 * 0.6586 / annuity + 8.81, abs=0.01)
    assert list(results.resources["status"]) == ["built", "built", "not_built"]
    assert built("equilibrium", "carbon_price") == {"ngcc", "solar", "wind"}


@pytest.mark.parametrize(
    ("region", "fuel"), [("base", "gas"), ("europe", "gas"), ("china", "coal"), ("india", "gas")]
)
def test_which_fuel_each_region_captures_most(region, fuel):
    shares = energy_shares(region)
    captured = {"gas": shares["gas_ccs"], "coal": shares["coal_ccs"] + shares["coal_bio_ccs"]}
    assert max(captured, key=captured.get) == fuel
    assert shares[["nuclear", "wind_bio"]].sum() == 0
    if region != "europe":  # Its all-hours optimum has some.
        assert shares["wind_gas"] == 0


def test_cheap_ccs_raises_its_share_in_china():
    usual, cheap = (energy_shares(each).filter(like="ccs").sum() for each in ("china", "china+cheap_ccs"))
    assert cheap > usual


def test_advanced_gas_ccs_takes_over_when_it_is_allowed():
    shares = energy_shares("all_technologies")
    assert (shares.idxmax(), shares["beccs"]) == ("gas_advanced_ccs", 0)
