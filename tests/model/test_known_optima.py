"""A published optimum, and PyPSA's."""

import pandas as pd
import pytest

import expansion

TEXAS_SCENARIOS = (
    "base carbon_price co2_cap rps intermittent_limit build_limits reserves taxes net_zero everything"
)
RUNS = [
    ("san_diego", "base"),
    ("texas_zones_weeks", "base"),
    *(("texas_weeks", scenario) for scenario in TEXAS_SCENARIOS.split()),
]


@pytest.mark.parametrize(("case", "scenario"), RUNS)
def test_total_cost_is_the_known_optimum(shared, case, scenario):
    known = pd.read_csv(shared / "cases" / "expected.csv", index_col=["case", "scenario"])
    results = expansion.solve(expansion.load_case(shared / "cases" / case, scenario))
    assert results.total_cost_usd == pytest.approx(known.loc[(case, scenario), "total_cost_usd"], rel=1e-6)
    assert results.equilibrium.holds, results.equilibrium.problems
    assert results.equilibrium.max_abs_lpm_usd_per_mwh < 1e-4
    assert -results.accounts["usd_per_year"].sum() == pytest.approx(results.total_cost_usd, rel=1e-9)
