"""Coefficients that are zero but for rounding reach no solver."""

import pytest

import expansion
from expansion.model.build import build_ledger
from expansion.solving.handover import standard_form
from expansion.timeline.steps import all_hours
from tests.random_cases import random_draft


def test_a_plant_whose_emissions_cancel_meets_a_cap_of_zero(shared):
    # 71,915 MW of geothermal × 290,595.65 USD + 44,813 MWh of lost load × 9,000 USD.
    results = expansion.solve(shared / "faults/rounding_in_cap")
    assert results.total_cost_usd == pytest.approx(71_915 * 290_595.65 + 44_813 * 9000, rel=1e-5)
    assert results.equilibrium.holds


@pytest.mark.parametrize(("seed", "tiny"), [(0, 1e-17), (1, 1e-10), (2, 3e-9)])
def test_coefficients_near_zero_give_the_optimum_of_zero(seed, tiny):
    def with_coefficients(size):
        draft = random_draft(seed, days=(1, 1))
        for column in ("solar_cf", "wind_cf"):
            draft.series[column][::3] = size
        draft.tables["fuels"]["wood"]["biogenic_share"] = 0.1
        draft.tables["generators"]["wood"] |= {"capture_rate": 0.9 - size, "capacity_credit": size}
        draft.tables["generators"]["wind"]["reserve_requirement"] = size
        for line in draft.tables["lines"].values():
            line["loss_rate"] = size
        return draft.load({"policy.co2_cap_t": 1000})

    case, exact_usd = with_coefficients(tiny), expansion.solve(with_coefficients(0.0)).total_cost_usd
    assert abs(standard_form(build_ledger(case, all_hours(case))).matrix.data).min() > 1e-9
    for method in ("fast", "direct"):
        assert expansion.solve(case, method=method).total_cost_usd == pytest.approx(exact_usd, rel=1e-4)
