import math

import pytest

from tests.model.by_hand import burning, candidate, existing, near, plant, prices, rows, solve

PER_MWH = [f"{name}_usd_per_mwh" for name in ("lcoe", "lace", "lroe", "lpm")]


def market(newcomer=None, **tables):
    """Prices of 100, 40 and 10 USD/MWh for 1,000, 3,000 and 4,760 hours, whatever 10 MW more may do."""
    fleet = {"base": existing(100, 10), "middle": existing(100, 40), "peak": existing(100, 100)}
    series = {"hours": [1000, 3000, 4760], "load": [250, 150, 50], "sun": [0.8, 0.5, 0.0]}
    return solve(fleet | ({"new": newcomer} if newcomer else {}), series, **tables)


def test_an_existing_plant_earns_a_rent():
    middle = plant(market(), "middle")
    mwh, income = 100 * 1000 + 50 * 3000, 100 * 1000 * 100 + 50 * 3000 * 40
    assert (middle.status, middle.lcoe_usd_per_mwh) == ("existing", near(40))
    assert (middle.lace_usd_per_mwh, middle.value_cost_ratio) == near((income / mwh, income / mwh / 40))
    assert (middle.margin_usd_per_kw_year, middle.rent_usd_per_kw_year) == near((60, 60))
    assert middle.covariation == near(income / mwh / (267_600 / 8760))


def test_an_unbuilt_candidate_is_one_mw_dispatched_against_the_prices():
    # At 30 USD/MWh it runs for 4,000 h and earns 220,000, against 120,000 + 150,000.
    results = market(candidate(150, 30))
    new = plant(results, "new")
    assert (new.status, new.capacity_mw, new.generation_mwh) == ("not_built", 0, 0)
    assert (new.capacity_factor, new.lcoe_usd_per_mwh, new.lace_usd_per_mwh) == near((4000 / 8760, 67.5, 55))
    assert (new.lpm_usd_per_mwh, new.margin_usd_per_kw_year, new.rent_usd_per_kw_year) == near(
        (-12.5, -50, 0)
    )
    assert (new.break_even_subsidy_usd_per_mwh, new.break_even_subsidy_usd_per_kw_year) == near((12.5, 50))
    items = rows(results.accounts, resource="new").set_index("item")
    assert items["usd_per_kw_year"].to_dict() == near({"capital": -150, "variable_om": -120, "energy": 220})
    assert not items["usd_per_year"].any()


def test_the_break_even_subsidy_is_where_it_starts_to_be_built():
    for subsidy, status in ((49.9, "not_built"), (50.1, "built")):
        assert plant(market(candidate(150 - subsidy, 30)), "new").status == status


def test_a_trial_mw_runs_when_the_price_just_covers_its_cost_and_keeps_its_own_limits():
    assert plant(market(candidate(150, 40)), "new").capacity_factor == near(4000 / 8760)
    must_run = plant(market(candidate(150, 30, min_output=0.5)), "new")
    assert must_run.margin_usd_per_kw_year == near(-50 - 0.5 * 4.76 * 20)


def test_a_trial_store_buys_low_and_sells_high():
    store = candidate(500, round_trip_efficiency=0.8, duration_hours=4)
    results = solve(
        {"cheap": existing(100, 20), "dear": existing(100, 60)}, {"load": [50, 150]}, storage={"new": store}
    )
    new = plant(results, "new")
    assert (new.status, new.capacity_factor, new.lace_usd_per_mwh) == ("not_built", near(0.4), near(60))
    assert new.lcoe_usd_per_mwh == near(500_000 / (0.8 * 4380) + 25)


def test_a_candidate_that_would_never_run_has_a_margin_but_no_figures_per_mwh():
    new = plant(market(candidate(20, 500)), "new")
    assert all(math.isnan(getattr(new, name)) for name in (*PER_MWH, "value_cost_ratio", "covariation"))
    assert (new.status, new.capacity_factor, new.margin_usd_per_kw_year) == ("not_built", 0, near(-20))


def test_a_candidate_that_cannot_keep_its_own_limits_is_left_empty_and_spoils_no_other():
    generators = {
        "old": existing(200, 10),
        "odd": candidate(20, min_output=0.8, max_capacity_factor=0.5),
        "sound": candidate(100),
    }
    results = solve(generators)
    assert math.isnan(plant(results, "odd").margin_usd_per_kw_year)
    assert "A trial MW of odd" in results.summary["notes"][0]
    assert plant(results, "sound").margin_usd_per_kw_year == near(87.6 - 100)


@pytest.mark.parametrize(
    ("usd", "limits", "status", "mw"),
    [
        (100, {"max_new_mw": 10}, "at_limit", 10),
        (100, {"max_new_mw": 0}, "at_limit", 0),
        (100, {"min_new_mw": 10, "max_new_mw": 10}, "at_limit", 10),
        (200, {"min_new_mw": 10}, "forced", 10),
        (200, {"min_new_mw": 10, "max_new_mw": 10}, "forced", 10),
    ],
)
def test_a_limit_explains_the_whole_margin(usd, limits, status, mw):
    # A MW of solar earns 0.8 × 100,000 + 0.5 × 120,000 with 2,300 MWh.
    new = plant(market(candidate(usd, availability="sun", **limits)), "new")
    assert (new.status, new.capacity_mw) == (status, near(mw))
    assert (new.margin_usd_per_kw_year, new.rent_usd_per_kw_year) == near((140 - usd,) * 2)
    assert new.break_even_subsidy_usd_per_mwh == near(max(usd - 140, 0) / 2.3)


def test_a_limit_that_keeps_out_a_loss_maker_earns_nothing():
    new = plant(market(candidate(200, availability="sun", max_new_mw=0)), "new")
    assert (new.status, new.rent_usd_per_kw_year) == ("not_built", 0)


def test_a_limit_has_its_rent_as_its_shadow_price():
    (limit,) = market(candidate(100, availability="sun", max_new_mw=10)).limits.itertuples()
    assert (limit.key, limit.level, limit.shadow_price) == (
        "generators.new.max_new_mw",
        near(10),
        near(40_000),
    )


def test_cost_less_other_income_over_covariation_is_the_mean_price():
    solar = candidate(150, availability="sun", ptc_usd_per_mwh=5, capacity_credit=0.3, tags=["green"])
    results = market(solar, policy={"shares": {"rps": {"tag": "green", "min": 0.02}}})
    new = plant(results, "new")
    other_income = new.credits_usd_per_mwh + new.lace_usd_per_mwh - new.lace_energy_usd_per_mwh
    assert (new.status, new.lace_certificates_usd_per_mwh) == ("built", near(10 / 2.3 - 2.5))
    assert (new.lcoe_usd_per_mwh - other_income) / new.covariation == near(267_600 / 8760)


@pytest.mark.parametrize("low_price", [-30, -50])
def test_covariation_is_empty_unless_the_mean_price_is_positive(low_price):
    results = solve({"paid": existing(100, low_price), "gas": existing(100, 30)}, {"load": [50, 150]})
    assert prices(results) == near([low_price, 30])
    assert results.resources["covariation"].isna().all()


@pytest.mark.parametrize("variable_om", [0, 500], ids=["runs", "never runs"])
def test_lcoe_at_the_duty_cycle_capacity_factor(variable_om):
    new = candidate(150, variable_om, fixed_om_usd_per_kw_year=25.2, duty_cycle_capacity_factor=0.1)
    results = market(new | burning(8), policy={"carbon_price_usd_per_t": 20})
    running_usd = variable_om + 24 + 8
    assert plant(results, "new").duty_cycle_lcoe_usd_per_mwh == near(175_200 / 876 + running_usd)
    assert plant(results, "new").marginal_cost_usd_per_mwh == near(running_usd)
    assert math.isnan(plant(results, "base").duty_cycle_lcoe_usd_per_mwh)
