"""Plants here cost nothing to run and serve a flat load, unless a test says otherwise."""

import pytest

from expansion.model.build import build_ledger
from expansion.solving.handover import standard_form
from expansion.timeline.steps import all_hours
from tests.model.by_hand import (
    FLAT_MWH,
    account,
    burning,
    candidate,
    draft,
    existing,
    near,
    plant,
    policy,
    prices,
    rows,
    solve,
    vintage,
)

TWO = {"periods": [2030, 2032], "end_year": 2034}
# At 25%, 2030 to 2034 weigh 1, 0.8, 0.64, 0.512 and 0.4096.
DISCOUNTED = {"discount_rate": 0.25}
FIRST, SECOND = 1.8, 1.5616
GROWING = {"main": {"load": 100, "load_scale": {"2030": 1, "2032": 1.5}}}
# 100, then 60 USD/MWh.
CHEAPENING = candidate({"2030": 876, "2032": 525.6})


def pathway(generators, time=TWO, **tables):
    return solve(generators, {"flat": [1]}, time=time, **tables)


def built_mw(results, name):
    return rows(results.vintages, resource=name)["capacity_mw"].tolist()


def test_two_periods_with_foresight():
    # The second vintage sets the later price, so the first must recover 40 USD/MWh of it earlier.
    results = pathway({"new": CHEAPENING}, zones=GROWING, finance=DISCOUNTED)
    early_price = 100 + 40 * SECOND / FIRST
    assert built_mw(results, "new") == near([100, 50])
    assert prices(results) == near([early_price, 60])
    assert results.totals["weight_years"].tolist() == near([FIRST, SECOND])
    assert results.totals["total_cost_usd"].tolist() == near([100 * FLAT_MWH, 130 * FLAT_MWH])
    assert results.total_cost_usd == near((FIRST * 100 + SECOND * 130) * FLAT_MWH)
    assert rows(results.resources, vintage=2030)["lpm_usd_per_mwh"].tolist() == near([early_price - 100, -40])
    first = vintage(results, "new", 2030)
    assert (first.status, first.lcoe_usd_per_mwh, first.lace_usd_per_mwh) == ("built", near(100), near(100))
    assert (first.lpm_usd_per_mwh, first.expected_lpm_usd_per_mwh, first.value_cost_ratio) == near((0, 0, 1))


def test_a_myopic_vintage_expects_zero_and_earns_less():
    results = pathway({"new": CHEAPENING}, TWO | {"myopic": True}, zones=GROWING, finance=DISCOUNTED)
    assert prices(results) == near([100, 60])
    first = vintage(results, "new", 2030)
    assert (first.expected_lpm_usd_per_mwh, first.lpm_usd_per_mwh) == near(
        (0, -40 * SECOND / (FIRST + SECOND))
    )


def test_a_myopic_investor_strands_a_plant_that_foresight_avoids():
    # Coal costs 10 + 20 USD/MWh, and 100 more once its carbon is priced. The clean plant costs 40.
    generators = {"coal": candidate(87.6, -40, **burning(20)), "clean": candidate(350.4)}
    rules = {"carbon_price_usd_per_t": {"2030": 0, "2032": 100}}
    wise = pathway(generators, policy=rules)
    myopic = pathway(generators, TWO | {"myopic": True}, policy=rules)
    assert wise.total_cost_usd == near(5 * 40 * FLAT_MWH)
    assert myopic.total_cost_usd == near((2 * 30 + 3 * 50) * FLAT_MWH)
    assert vintage(myopic, "coal", 2030).lpm_usd_per_mwh == near(-10 * 3 / 2)


def test_a_myopic_investor_knows_when_credits_expire():
    # 50 USD/MWh for 2 years of 20 is worth 5 over the life, so 5 × 5 / 2 in the horizon's 2 of 5.
    new = candidate(876, ptc_usd_per_mwh=50, ptc_years=2)
    results = pathway({"new": new}, TWO | {"myopic": True})
    assert prices(results, period=2030) == near([95])
    assert account(results, "new", period=2030)["production_credit"] == near(12.5 * FLAT_MWH)
    assert vintage(results, "new", 2030).expected_lpm_usd_per_mwh == near(0)


def test_tables_by_year_are_interpolated_at_each_periods_first_year():
    results = pathway(
        {"old": existing(500, **burning(10))},
        {"periods": [2030, 2032, 2040], "end_year": 2040},
        zones={"main": {"load": 100, "load_scale": {"2020": 0, "2040": 2}}},
        fuels={"gas": {"price_usd_per_mmbtu": {"2030": 2, "2040": 7}, "co2_t_per_mmbtu": 0.05}},
        policy={"carbon_price_usd_per_t": {"2030": 0, "2050": 200}},
    )
    assert prices(results) == near([20, 30 + 10, 70 + 50])
    assert results.summary["emissions_t"] == near(0.5 * FLAT_MWH * (2 * 1 + 8 * 1.2 + 1 * 2))


def test_a_vintage_keeps_its_heat_rate_and_om_but_pays_each_years_fuel_price():
    new = candidate(876, {"2030": 4, "2032": 1}, **burning({"2030": 8, "2032": 6}))
    new["fixed_om_usd_per_kw_year"] = {"2030": 30, "2032": 10}
    fuels = {"gas": {"price_usd_per_mmbtu": {"2030": 2, "2032": 5}}}
    results = pathway({"new": new}, zones=GROWING, fuels=fuels)
    for year, mw, fuel, variable, fixed in ((2030, 100, 40, 4, 30), (2032, 50, 30, 1, 10)):
        paid = account(results, "new", period=2032, vintage=year)
        assert (paid["fuel"], paid["variable_om"]) == near((-fuel * mw * 8760, -variable * mw * 8760))
        assert paid["fixed_om"] == near(-fixed * 1000 * mw)


def test_a_vintage_keeps_its_credit_for_its_term_and_degrades_with_its_age():
    # The first vintage yields 1, 0.5 | 0.25, 0.125, 0.0625, with its credit in the first three years.
    new = candidate(876, life_years=5, degradation_per_year={"2030": 0.5, "2032": 0}, ptc_years=3)
    results = pathway({"new": new | {"ptc_usd_per_mwh": {"2030": 7, "2032": 0}}})
    first = rows(results.resources, vintage=2030)
    assert first["capacity_factor"].tolist() == near([0.75, 0.4375 / 3])
    assert first["credits_usd_per_mwh"].tolist() == near([7, 7 * 0.25 / 0.4375])
    assert built_mw(results, "new") == near([100 / 0.75, 100 - 100 / 0.75 * 0.4375 / 3])
    assert vintage(results, "new", 2032).credits_usd_per_mwh == 0


def test_a_vintage_retires_when_its_life_ends():
    results = pathway({"new": candidate(876, life_years=2)}, {"periods": [2030, 2032], "end_year": 2033})
    assert built_mw(results, "new") == near([100, 100])
    assert rows(results.resources, period=2032)["vintage"].tolist() == [2032]


def test_a_life_that_ends_inside_a_period_counts_by_its_discounted_share():
    results = pathway({"new": candidate(876, life_years=3)}, finance=DISCOUNTED)
    left_mw = 100 * 0.64 / SECOND
    assert rows(results.resources, period=2032)["capacity_mw"].tolist() == near([left_mw, 100 - left_mw])
    assert prices(results) == near([100, 100])


def test_a_stores_energy_counts_by_that_share_too():
    keys = {"round_trip_efficiency": 0.8, "duration_hours": 4, "fixed_om_usd_per_kwh_year": 6}
    store = candidate(10, life_years=3, min_new_mw={"2030": 10, "2032": 0}, **keys)
    results = pathway({"old": existing(200, 10)}, storage={"store": store})
    assert account(results, "store", period=2032) == near({"capital": -100_000 / 3, "fixed_om": -240_000 / 3})


def test_life_beyond_the_horizon_is_not_charged_and_capital_is_annuitised_at_its_own_cost():
    new = {"capital_cost_usd_per_kw": 5000, "life_years": 30, "cost_of_capital": 0.1}
    annuity_usd = 100 * 5e6 * 0.1 / (1 - 1.1**-30)
    assert pathway({"new": new}, finance=DISCOUNTED).total_cost_usd == near((FIRST + SECOND) * annuity_usd)


def test_the_discount_rate_defaults_to_the_cost_of_capital():
    results = pathway({"old": existing(200, 10)}, finance={"cost_of_capital": 0.25})
    assert results.total_cost_usd == near((FIRST + SECOND) * 10 * FLAT_MWH)


@pytest.mark.parametrize(("year", "kept_mw"), [(2030, [0, 0]), (2032, [60, 0]), (2033, [60, 20])])
def test_the_retirement_year_is_the_first_out_of_service(year, kept_mw):
    old = rows(
        pathway({"old": existing(60, retirement_year=year), "new": CHEAPENING}).resources, resource="old"
    )
    assert old["capacity_mw"].tolist() == near(kept_mw)
    assert old["status"].tolist() == ["existing" if mw else "retired" for mw in kept_mw]


@pytest.mark.parametrize(
    ("rival_usd", "kept_mw"), [((50, 10), [60, 0]), ((10, 40), [60, 60]), ((10, 25), [0, 0])]
)
def test_early_retirement_is_for_good(rival_usd, kept_mw):
    # Keeping it costs 20 USD/MWh. Two years' loss of 10 is worth three years' gain of 20, but not of 5.
    old = existing(60, fixed_om_usd_per_kw_year=175.2, can_retire=True)
    results = pathway(
        {"old": old, "rival": existing(200, dict(zip(("2030", "2032"), rival_usd, strict=True)))}
    )
    assert rows(results.resources, resource="old")["capacity_mw"].tolist() == near(kept_mw)


IMPORTS = existing(200, 50)


def test_min_and_max_new_mw_count_all_vintages_in_service():
    cheap = candidate(87.6, max_new_mw={"2030": 10, "2032": 25})
    dear = candidate(876, min_new_mw={"2030": 5, "2032": 7})
    results = pathway({"cheap": cheap, "dear": dear, "imports": IMPORTS})
    assert results.vintages["capacity_mw"].tolist() == near([10, 15, 5, 2])
    assert results.vintages["status"].tolist() == ["at_limit", "at_limit", "forced", "forced"]
    assert results.vintages["rent_usd_per_kw_year"].tolist() == near([40 * 8.76] * 2 + [-50 * 8.76] * 2)


def test_a_yearly_build_limit_counts_the_years_since_the_period_before():
    time = {"periods": [2030, 2032, 2037], "end_year": 2037}
    results = pathway({"new": candidate(87.6, max_build_mw_per_year=3), "imports": IMPORTS}, time)
    assert built_mw(results, "new") == near([6, 6, 15])


def test_a_growth_limit_compounds_from_what_is_in_service_plus_the_seed():
    new = candidate(87.6, max_growth_per_year=0.5, growth_seed_mw=4)
    results = pathway({"new": new, "imports": IMPORTS})
    assert built_mw(results, "new") == near([2.25 * 4, 2.25 * (9 + 4) - 9])


def test_a_vintage_built_at_a_loss_for_the_sake_of_later_growth_is_forced():
    # The first loses 2 USD/MWh, and each of its MW allows 1.25 more that gain 40.
    new = candidate({"2030": 52 * 8.76, "2032": 87.6}, max_growth_per_year=0.5, growth_seed_mw=4)
    first = vintage(pathway({"new": new, "imports": IMPORTS}), "new", 2030)
    assert (first.status, first.capacity_mw, first.lpm_usd_per_mwh) == ("forced", near(9), near(-2))


def test_a_reinforcement_keeps_its_cost_and_stands_to_the_end():
    line = {"from": "far", "to": "main", "reinforcement_usd_per_mw_year": {"2030": 8760, "2032": 4380}}
    results = pathway(
        {"old": existing(200, zone="far")}, zones=GROWING | {"far": {"load": 0}}, lines={"tie": line}
    )
    assert built_mw(results, "tie:reinforcement") == near([100, 50])
    assert results.total_cost_usd == near(5 * 100 * 8760 + 3 * 50 * 4380)


def test_a_lines_losses_are_those_of_each_period():
    line = {"from": "far", "to": "main", "existing_mw": 500, "loss_rate": {"2030": 0.5, "2032": 0.2}}
    zones = {"main": {"load": 100}, "far": {"load": 0}}
    results = pathway({"old": existing(500, 10, zone="far")}, zones=zones, lines={"tie": line})
    assert prices(results, zone="main") == near([20, 12.5])


# Gas costs 30 USD/MWh and emits 0.5 t, so the clean plant abates at 40 USD/t. The budget lasts 3 years.
ABATING = {"gas": existing(200, **burning(10)), "clean": existing(200, 50)}
BUDGET = {"co2_budget_t": 3 * 0.5 * FLAT_MWH}


def test_a_falling_cap_is_priced_undiscounted_in_the_period_in_which_it_binds():
    results = pathway(ABATING, policy={"co2_cap_t": {"2030": 1e6, "2032": 1e5}}, finance=DISCOUNTED)
    assert results.policies["shadow_price"].tolist() == near([0, 40])


def test_a_co2_budget_is_spent_early_and_its_price_rises_at_the_discount_rate():
    results = pathway(ABATING, policy=BUDGET, finance=DISCOUNTED)
    present_price = 40 * SECOND / 3
    assert results.totals["emissions_t"].tolist() == near([0.5 * FLAT_MWH, 0.5 * FLAT_MWH / 3])
    assert results.summary["emissions_t"] == near(BUDGET["co2_budget_t"])
    assert policy(results, "co2_budget").shadow_price == near(present_price)
    assert results.totals["co2_price_usd_per_t"].tolist() == near([present_price * 2 / FIRST, 40])
    assert plant(results, "gas", period=2032).lcoe_usd_per_mwh == near(50)


def test_a_myopic_run_shares_the_budget_by_years():
    results = pathway(ABATING, TWO | {"myopic": True}, policy=BUDGET, finance=DISCOUNTED)
    assert results.totals["emissions_t"].tolist() == near([0.3 * FLAT_MWH] * 2)
    assert results.totals["co2_price_usd_per_t"].tolist() == near([40, 40])


@pytest.mark.parametrize("periods", [[2030, 2035], [2030, 2033, 2037]])
@pytest.mark.parametrize("myopic", [False, True])
@pytest.mark.parametrize("discount_rate", [0.0, 0.07])
class TestIdenticalPeriodsHaveTheOneYearPrices:
    @pytest.fixture
    def tables(self, periods, myopic, discount_rate):
        time = {"periods": periods, "end_year": 2039, "myopic": myopic}
        return {"time": time, "finance": {"discount_rate": discount_rate}}

    def test_on_a_screening_curve(self, periods, tables):
        generators = {"base": candidate(200, 20), "peaker": candidate(50, 80)}
        results = solve(generators, {"hours": [500, 3000, 5260], "load": [140, 100, 60]}, **tables)
        assert prices(results) == near([180, 60, 20] * len(periods))

    def test_with_a_store_of_free_duration(self, periods, tables):
        # Each row is 4,380 hours. Sun costs 20 USD/MWh; storing it, 10 for power and 5 for energy.
        store = candidate(43.8, round_trip_efficiency=1.0, capital_cost_usd_per_kwh=21.9 * 20)
        sun = candidate(87.6, availability="sun")
        results = solve({"sun": sun}, {"sun": [1, 0]}, storage={"store": store}, **tables)
        assert prices(results) == near([20, 35] * len(periods))


def test_a_vintage_that_limits_forbid_replacing_is_priced_all_the_same():
    new = candidate(876, min_new_mw=100, max_build_mw_per_year={"2030": 100, "2032": 0})
    results = pathway({"new": new, "imports": IMPORTS})
    assert built_mw(results, "new") == near([100, 0])
    assert results.total_cost_usd == near(5 * 100 * FLAT_MWH)


def test_the_model_grows_about_linearly_with_the_periods_where_vintages_operate_alike():
    def size(periods):
        costs = {"2030": 100, "2100": 50}
        generators = {
            "wind": candidate(costs, life_years=80, availability="wind", degradation_per_year=0.01),
            "gas": candidate(costs, life_years=80, ramp_per_hour=0.5, max_new_mw=500, **burning(7)),
        }
        storage = {"battery": candidate(costs, life_years=80, round_trip_efficiency=0.8, duration_hours=4)}
        time = {"periods": list(range(2030, 2030 + 5 * periods, 5)), "end_year": 2100}
        case = draft(generators, {"wind": [0.2, 0.6] * 120}, storage=storage, time=time).load()
        matrix = standard_form(build_ledger(case, all_hours(case))).matrix
        return (*matrix.shape, matrix.nnz)

    assert size(12) == pytest.approx([6 * count for count in size(2)], rel=0.02)


@pytest.mark.parametrize("end_year", [2040, 2044, 2059, 2070])
@pytest.mark.parametrize("discount_rate", [0.06, 0.02])
def test_a_credits_worth_does_not_depend_on_where_the_horizon_ends(end_year, discount_rate):
    keys = {"ptc_usd_per_mwh": 27.5, "capture_credit_usd_per_t": 20, "capture_rate": 1} | burning(2)
    new = candidate(10, life_years=30, max_new_mw=10, degradation_per_year=0.01, **keys)
    time = {"periods": [2030, 2035, 2040], "end_year": end_year}
    finance = {"cost_of_capital": 0.06, "discount_rate": discount_rate, "federal_tax_rate": 0.21}
    results = pathway({"new": new, "imports": IMPORTS}, time, finance=finance)
    ratio = 0.99 / 1.06
    due = (27.5 * (1 - ratio**10) + 2 * (1 - ratio**12)) / (1 - ratio**30) / 0.79
    assert vintage(results, "new", 2030).credits_usd_per_mwh == near(due)


def test_capital_is_repaid_in_the_recovery_period_and_the_plant_runs_on():
    # 3,000 USD/kW over 2030 to 2032, of which the last year is in the second period. The credit is whole.
    new = {"capital_cost_usd_per_kw": 3000, "life_years": 5, "recovery_years": 3, "ptc_usd_per_mwh": 2}
    results = pathway({"new": new})
    assert built_mw(results, "new") == near([100, 0])
    paid = [account(results, "new", period=year, vintage=2030)["capital"] for year in (2030, 2032)]
    assert paid == near([-100e6, -100e6 / 3])
    assert results.total_cost_usd == near(300e6 - 5 * 2 * FLAT_MWH)


def warnings_of(generators, periods, end_year=2039):
    return draft(generators, time={"periods": periods, "end_year": end_year}).load().warnings


def test_a_closure_inside_a_period_gets_a_warning_whose_remedy_gives_the_right_cost():
    generators = {"old": existing(200, 10, retirement_year=2035), "peaker": existing(100, 100)}
    (warning,) = warnings_of(generators, [2030])
    assert "generators.old.retirement_year" in warning
    assert warning.endswith("Add 2035 to time.periods")
    settled = pathway(generators, {"periods": [2030, 2035], "end_year": 2039})
    assert not warnings_of(generators, [2030, 2035])
    assert settled.total_cost_usd == near(FLAT_MWH * (5 * 10 + 5 * 100))
    (warning,) = warnings_of({"new": candidate(100, life_years=7)}, [2030, 2035])
    assert "built in 2030 closes in 2037" in warning


@pytest.mark.parametrize(
    ("table", "year"),
    [
        ({"2030": 27, "2032": 27, "2033": 0, "2040": 0}, 2033),
        ({"2030": 27, "2031": 0, "2040": 0}, 2031),
        ({"2030": 27, "2031": 27, "2033": 20, "2040": 20}, 2033),
        ({"2030": 27, "2035": 27, "2036": 0}, 2036),
        ({"2030": 27, "2038": 27, "2039": 0}, 2039),
        ({"2030": 27, "2034": 27, "2035": 0}, None),
        ({"2030": 27, "2037": 5}, None),
        ({"2020": 40, "2050": 5}, None),
        ({str(year): 27 * 0.9 ** (year - 2030) for year in range(2030, 2051)}, None),
    ],
)
def test_a_table_that_steps_inside_a_period_gets_a_warning_and_a_trend_does_not(table, year):
    warnings = warnings_of({"new": candidate(100, ptc_usd_per_mwh=table)}, [2030, 2035])
    assert [line.rpartition(". ")[2] for line in warnings] == (
        [f"Add {year} to time.periods"] if year else []
    )
