import numpy as np
import pandas as pd
import pytest
from pytest import approx

import expansion
from expansion.studies.columns import PAYERS

PRICE = "policy.carbon_price_usd_per_t"
LOAD_MWH, HYDRO_MWH, REST_MWH = 876_000, 175_200, 700_800
PATHWAY = {"time.periods": [2030, 2040], "time.end_year": 2049, "finance.discount_rate": 0.05}


def compare(*arguments, **options):
    return expansion.compare(*arguments, workers=1, **options)


def rows_of(study):
    return study.comparison.set_index("scenario")


def paid(row):
    return row[list(PAYERS)].tolist()


def test_texas_matches_the_known_optima_and_the_payers_add_up(shared):
    expected = pd.read_csv(shared / "cases/expected.csv").query("case == 'texas_weeks'").set_index("scenario")
    study = compare(shared / "cases/texas_weeks")
    rows = rows_of(study)
    assert list(rows.index) == list(expected.index)
    assert study.succeeded
    assert rows["total_cost_usd"].to_dict() == approx(expected["total_cost_usd"].to_dict(), rel=1e-9)
    assert rows["emissions_t"].to_dict() == approx(expected["emissions_t"].to_dict(), abs=1)
    assert rows[list(PAYERS)].sum(axis=1).to_dict() == approx(
        rows["resource_cost_change_usd"].to_dict(), abs=1
    )


def test_who_pays_by_hand(steady):
    rows = rows_of(compare(steady))
    # Consumers bear the rise in price on all load, and hydro gains it on its own output.
    for scenario, rise, treasury_usd in (
        ("low_tax", 10, -10 * REST_MWH),
        ("high_tax", 30, 0),
        ("cap", 30, -30 * REST_MWH / 2),
        ("credit", -10, 40 * REST_MWH),
    ):
        row = rows.loc[scenario]
        assert row["price_change_usd_per_mwh"] == approx(rise)
        assert paid(row) == approx([rise * LOAD_MWH, -rise * HYDRO_MWH, 0, treasury_usd], abs=1e-3)
        assert sum(paid(row)) == approx(row["resource_cost_change_usd"], abs=1e-3)
    assert rows["cost_usd_per_t_avoided"].tolist() == approx([np.nan, np.nan, 30, 30, 30], nan_ok=True)
    assert rows["co2_price_usd_per_t"].tolist() == approx([0, 10, 40, 30, 0])
    assert rows["new_capacity_mw"].tolist() == approx([0, 0, 80, 40, 80])


def test_a_congested_line_gains_what_the_prices_part(steady):
    overrides = {
        "zones.lake.load": 0,
        "lines.tie": {"from": "lake", "to": "town", "existing_mw": 15},
        "generators": {"hydro": {"zone": "lake"}, "coal": {"zone": "town"}, "nuclear": {"zone": "town"}},
    }
    row = rows_of(compare(steady, ["low_tax"], overrides=overrides)).loc["low_tax"]
    assert paid(row) == approx([10 * LOAD_MWH, 0, -10 * 15 * 8760, -10 * 85 * 8760], abs=1e-3)


def test_technologies_change_against_the_base_even_if_one_run_lacks_them(steady):
    with (steady / "case.toml").open("a") as file:
        file.write("ban.generators.coal.enabled = false\n")
    table = compare(steady, ["ban"]).tables["technologies"].set_index(["scenario", "resource"])
    assert table.loc["ban", "status"].to_dict() == {"hydro": "existing", "nuclear": "built", "coal": "absent"}
    assert table.loc["ban", "capacity_change_mw"].tolist() == approx([0, 80, -150])
    assert table.loc["ban", "generation_change_mwh"].tolist() == approx([0, REST_MWH, -REST_MWH])
    built = table.loc["ban", "nuclear"]
    assert built[["lcoe_usd_per_mwh", "lace_usd_per_mwh", "value_cost_ratio"]].tolist() == approx([50, 50, 1])


def test_base_comes_first_and_each_run_once(steady):
    study = compare(steady, ["cap + low_tax", "base", "cap+low_tax", "base+cap"])
    assert study.comparison["scenario"].tolist() == ["base", "cap+low_tax", "cap"]
    assert study.results("cap+low_tax").total_cost_usd == approx((20 + 10 + 50) * REST_MWH / 2)


def test_a_pathway_discounts_costs_and_tonnes_alike(steady):
    study = compare(steady, ["high_tax"], overrides=PATHWAY)
    row, years = rows_of(study).loc["high_tax"], sum(1.05**-year for year in range(20))
    assert row["emissions_change_t"] == approx(-20 * REST_MWH)
    assert row["cost_usd_per_t_avoided"] == approx(30)
    assert paid(row) == approx([30 * LOAD_MWH * years, -30 * HYDRO_MWH * years, 0, 0], abs=0.01)
    periods = study.tables["periods"].query("scenario == 'high_tax'")
    assert periods["period"].tolist() == [2030, 2040]
    assert periods["resource_cost_change_usd"].tolist() == approx([30 * REST_MWH] * 2)


def test_vintages_in_service_count_as_one_technology(steady):
    """80 MW at 50 $/MWh are joined by 20 MW at 40."""
    overrides = PATHWAY | {
        "zones.town.load_scale": {2030: 1, 2040: 1.2},
        "generators.coal.enabled": False,
        "generators.nuclear": {"life_years": 20, "capital_cost_usd_per_kw": {2030: 8760, 2040: 7008}},
    }
    table = compare(steady, ["base"], overrides=overrides).tables["technologies"]
    row = table.set_index(["period", "resource"]).loc[2040, "nuclear"]
    figures = ["capacity_mw", "share_of_load", "lcoe_usd_per_mwh", "lace_usd_per_mwh", "value_cost_ratio"]
    assert row[figures].tolist() == approx([100, 100 / 120, 48, 40, 40 / 48])


def test_totals_over_other_years_are_not_compared(steady):
    with (steady / "case.toml").open("a") as file:
        file.write("decades.time = { periods = [2030, 2040], end_year = 2049 }\n")
    study = compare(steady, ["decades"])
    row = rows_of(study).loc["decades"]
    assert row["total_cost_usd"] == approx(20 * 20 * REST_MWH)
    assert row[["against", "total_cost_change_usd", *PAYERS]].isna().all()
    assert "The years in decades are not those in base" in study.notes[-1]


@pytest.mark.parametrize("refine", [False, True])
def test_runs_share_their_days_and_keep_every_peak(windy, refine):
    study = compare(windy, ["tax", "other_load"], overrides={"time.refine": refine})
    base, *others = (study.results(name).timeline for name in study.comparison["scenario"])
    assert all(np.array_equal(base.days[base.calendar], each.days[each.calendar]) for each in others)
    assert {4, 11} <= set(base.days)
    assert (len(base.days) > 3) == refine
    assert study.notes[0].startswith(f"Every run uses the same {len(base.days)} representative days")


def test_runs_on_other_days_are_named_and_measured_on_the_full_year(windy):
    study = compare(windy, ["more_days", "every_hour"], overrides={"time.refine": False, PRICE: 100})
    rows = rows_of(study)
    assert rows["representative_days"].tolist() == [3, 5, pd.NA]
    assert "all but more_days and every_hour" in study.notes[0]
    # No plan can beat the one made for every hour.
    best = rows.at["every_hour", "total_cost_usd"]
    assert (rows["full_year_total_cost_usd"].dropna() > best).sum() == 2
    change = rows.at["every_hour", "full_year_total_cost_change_usd"]
    assert change == approx(best - rows.at["base", "full_year_total_cost_usd"])


def test_a_plan_that_misses_on_the_full_year_says_so(windy):
    """A single day cannot show the lulls that a system of wind and storage must bridge."""
    overrides = {"time.refine": False, "time.representative_days": 1, "policy.co2_cap_t": 50_000}
    study = compare(windy, ["base"], overrides=overrides)
    assert "the days understate its cost" in study.comparison.at[0, "full_year_misses"]
    assert "the plan misses in base" in study.notes[1]
