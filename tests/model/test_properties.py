"""Invariants of random small cases under random mixes of features and policies."""

import numpy as np
import pytest
from hypothesis import assume, given, settings

from tests.model.by_hand import policy, rows
from tests.random_cases import drafts
from tests.tied_cases import differences_when_rewritten, differences_when_split, tied_draft

FIXED_DAYS = {"time.representative_days": 2, "time.refine": False}


def examples(count):
    return settings(max_examples=count, phases=["generate"])


def assert_equilibrium(results):
    """The run's own verdict, and the same conditions read from its tables."""
    assert results.equilibrium.holds, results.equilibrium.problems
    candidates = results.vintages if results.case.is_pathway else results.resources
    lpm = "expected_lpm_usd_per_mwh" if results.case.is_pathway else "lpm_usd_per_mwh"
    margins = {status: table[lpm].dropna() for status, table in candidates.groupby("status")}
    for status, lowest, highest in (
        ("built", -1e-4, 1e-4),
        ("not_built", -np.inf, 1e-4),
        ("forced", -np.inf, 1e-4),
        ("at_limit", -1e-4, np.inf),
    ):
        assert status not in margins or margins[status].between(lowest, highest).all(), status
    accounts, totals = results.accounts, results.totals
    weights = accounts["period"].map(totals.set_index("period")["weight_years"]) if "period" in totals else 1
    assert -(accounts["usd_per_year"] * weights).sum() == pytest.approx(results.total_cost_usd, rel=1e-7)


@examples(20)
@given(drafts())
def test_the_equilibrium_holds_on_all_hours(draft):
    results = draft.solve()
    assert_equilibrium(results)
    for plant in rows(results.resources, kind="generator").query("generation_mwh > 1").itertuples():
        hours = rows(results.prices, zone=plant.zone)
        mwh = hours["weight_hours"].to_numpy() * rows(results.dispatch, resource=plant.resource)["output_mw"]
        assert plant.generation_mwh == pytest.approx(mwh.sum())
        captured_price = np.average(hours["price_usd_per_mwh"], weights=mwh)
        assert plant.lace_energy_usd_per_mwh == pytest.approx(captured_price, abs=1e-6)


@examples(8)
@given(drafts(days=(3, 6)))
def test_the_equilibrium_holds_on_representative_days(draft):
    assert_equilibrium(draft.solve(FIXED_DAYS))


@examples(8)
@given(drafts(days=(1, 1), pathway=True))
def test_the_equilibrium_holds_on_pathways_and_foresight_is_never_dearer(draft):
    wise, myopic = draft.solve(), draft.solve({"time.myopic": True})
    assert_equilibrium(wise)
    assert_equilibrium(myopic)
    assert rows(wise.vintages, status="built")["lpm_usd_per_mwh"].abs().fillna(0).max() < 1e-4
    assert myopic.total_cost_usd >= wise.total_cost_usd - 1e-8 * abs(wise.total_cost_usd)


@examples(6)
@given(drafts(days=(2, 2), ramps=False))
def test_splitting_a_day_into_two_half_weight_copies_changes_no_cost(draft):
    draft.tables["time"]["weight"] = "hours"
    split = draft.copy()
    draft.series["hours"] = np.repeat([100.0, 265.0], 24)
    split.series = {name: np.concatenate([values[:24], values]) for name, values in draft.series.items()}
    split.series["hours"] = np.repeat([50.0, 50.0, 265.0], 24)
    assert split.solve().total_cost_usd == pytest.approx(draft.solve().total_cost_usd, rel=1e-8)


def times_1000(tables, is_money=False):
    if isinstance(tables, dict):
        return {key: times_1000(value, is_money or "usd" in key) for key, value in tables.items()}
    return 1000 * tables if is_money and not isinstance(tables, str) else tables


@examples(6)
@given(drafts())
def test_costs_a_thousand_times_as_high_give_a_thousand_times_the_optimum(draft):
    scaled = draft.copy()
    scaled.tables = times_1000(draft.tables)
    scaled.series["gas_price"] *= 1000
    results = scaled.solve()
    assert results.total_cost_usd == pytest.approx(1000 * draft.solve().total_cost_usd, rel=1e-8)
    assert results.equilibrium.holds, results.equilibrium.problems


@examples(6)
@given(drafts())
def test_a_carbon_price_at_the_caps_dual_costs_the_capped_cost_plus_price_times_cap(draft):
    rules, cap_t = draft.tables["policy"], 10_000
    rules["co2_cap_t"] = cap_t
    capped = draft.solve()
    dual = policy(capped, "co2_cap").shadow_price
    assume(dual > 1)
    del rules["co2_cap_t"]
    rules["carbon_price_usd_per_t"] = rules.get("carbon_price_usd_per_t", 0) + dual
    assert draft.solve().total_cost_usd == pytest.approx(capped.total_cost_usd + dual * cap_t, rel=1e-8)


@examples(6)
@given(drafts(days=(5, 9)))
def test_storage_rebuilt_over_the_calendar_stays_within_bounds_and_closes_the_year(draft):
    cheap = {"zone": "north", "life_years": 20, "capital_cost_usd_per_kw": 20, "round_trip_efficiency": 0.7}
    draft.tables["storage"] = {
        "cavern": cheap | {"capital_cost_usd_per_kwh": 0.5, "min_new_mw": 5},
        "pumped": {"zone": "north", "existing_mw": 5, "duration_hours": 30, "round_trip_efficiency": 0.9},
    }
    results = draft.solve(FIXED_DAYS | {"time.representative_days": 3})
    assume(results.storage["level_mwh"].max() > 1)

    def over_the_calendar(store, quantity):
        saved = rows(results.quantities, resource=store, quantity=quantity)
        return np.bincount(saved["index"], saved["value"], 72)[results.timeline.calendar_steps()]

    for store in rows(results.resources, kind="storage").itertuples():
        efficiency = draft.tables["storage"][store.resource]["round_trip_efficiency"]
        charge, discharge = (
            over_the_calendar(store.resource, name) for name in ("charge_mw", "discharge_mw")
        )
        saved = rows(results.storage, resource=store.resource)["level_mwh"].to_numpy()
        level = saved[-1] + np.cumsum(efficiency * charge - discharge)
        assert level == pytest.approx(saved, abs=1e-5)
        assert level.min() >= -1e-5
        assert level.max() <= store.energy_capacity_mwh + 1e-5
        assert discharge.mean() * 8760 == pytest.approx(store.generation_mwh, abs=1e-4)


@examples(6)
@given(drafts(days=(2, 4), ramps=False))
def test_as_many_representative_days_as_days_give_the_all_hours_optimum(draft):
    days = len(draft.series["wind_cf"]) // 24
    on_days = draft.solve(FIXED_DAYS | {"time.representative_days": days})
    assert on_days.summary["representative_days"] == days
    assert on_days.total_cost_usd == pytest.approx(draft.solve().total_cost_usd, rel=1e-8)


@examples(6)
@given(drafts(days=(1, 2)))
def test_one_period_gives_the_one_year_result(draft):
    year = draft.solve()
    period = draft.solve({"time.periods": [2030], "time.end_year": 2034, "finance.discount_rate": 0.03})
    assert period.totals["total_cost_usd"].item() == pytest.approx(year.total_cost_usd, rel=1e-8)
    assert period.total_cost_usd == pytest.approx(year.total_cost_usd * sum(1.03**-i for i in range(5)))
    assert period.totals["emissions_t"].item() == pytest.approx(year.summary["emissions_t"], rel=1e-6)


TIMELINES = {
    "all hours": ({"days": (1, 2)}, {}),
    "refined days": ({"days": (5, 5)}, {"time.representative_days": 1}),
    "foresight": ({"days": (1, 1), "pathway": True}, {}),
    "myopic": ({"days": (1, 1), "pathway": True}, {"time.myopic": True}),
}


@pytest.mark.parametrize(
    ("timeline", "seed"),
    [
        ("all hours", 4),
        pytest.param("all hours", 13, id="redundant rows"),
        ("refined days", 1),
        ("foresight", 3),
        pytest.param("foresight", 6, id="targets of very different sizes"),
        pytest.param("foresight", 48, id="many columns without weight"),
        ("myopic", 3),
        pytest.param("myopic", 10, id="a line whose cost is rounding"),
    ],
)
def test_order_names_method_and_splitting_a_plant_change_no_figure(timeline, seed):
    shape, overrides = TIMELINES[timeline]
    draft = tied_draft(seed, **shape)
    results = draft.solve(overrides, method="direct")
    assert_equilibrium(results)
    assert not differences_when_rewritten(draft, overrides, results, method="fast")
    assert not differences_when_split(draft, overrides, results, seed)


@pytest.mark.parametrize("seed", range(2))
def test_the_ends_of_a_caps_range_of_prices_are_what_two_further_solves_give(seed):
    draft = tied_draft(seed, days=(1, 1))
    draft.tables["policy"] = {}
    # A cap at the level that a carbon price gives stands at a kink in the cost.
    cap_t = draft.solve({"policy.carbon_price_usd_per_t": 80}).summary["emissions_t"]
    at, eased, tightened = (draft.solve({"policy.co2_cap_t": cap_t + t}) for t in (0, 0.1, -0.1))
    row = policy(at, "co2_cap")
    assert row.shadow_price_low < 80 < row.shadow_price_high
    assert row.shadow_price_low == pytest.approx((at.total_cost_usd - eased.total_cost_usd) / 0.1, abs=1e-3)
    assert row.shadow_price_high == pytest.approx(
        (tightened.total_cost_usd - at.total_cost_usd) / 0.1, abs=1e-3
    )
