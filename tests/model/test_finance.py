"""Each plant serves a flat 100 MW alone, so the price is its cost per MWh."""

import pandas as pd
import pytest

from expansion import InputError
from expansion.economics import OperatingYears, Plant, life_cycle
from tests.model.by_hand import FLAT_MWH, account, burning, draft, near, plant, prices, solve

# At 25%, g = 0.8 and g² = 0.64.
PLANT = {"capital_cost_usd_per_kw": 1440, "life_years": 2}
FINANCE = {"cost_of_capital": 0.25}
# a = 0.1 + 0.2 × 0.9 = 0.28, D_s = 1 and D_f = 0.5 × 0.8 + 0.5 × 0.64 = 0.72.
TAXED = FINANCE | {
    "federal_tax_rate": 0.2,
    "state_tax_rate": 0.1,
    "federal_depreciation": "straight_line_2",
    "state_depreciation": "bonus_100",
}
TAX_FACTOR = (1 - 0.1 * 0.8 - 0.2 * 0.72) / 0.72


def test_capital_is_annuitised_and_fixed_om_added():
    results = solve({"new": PLANT | {"fixed_om_usd_per_kw_year": 50}}, finance=FINANCE)
    assert account(results, "new") == near({"capital": -100e6, "fixed_om": -5e6, "energy": 105e6})


def test_each_year_of_construction_adds_four_percent():
    assert solve({"new": PLANT | {"construction_years": 3}}, finance=FINANCE).total_cost_usd == near(112e6)


def test_a_resource_overrides_the_cases_finance():
    own_terms = {"cost_of_capital": 0.0, "federal_tax_rate": 0.0, "state_tax_rate": 0.0}
    assert solve({"new": PLANT | own_terms}, finance=TAXED).total_cost_usd == near(72e6)


def test_income_tax_raises_the_capital_cost_and_stays_in_the_resource_cost():
    summary = solve({"new": PLANT}, finance=TAXED).summary
    assert (summary["total_cost_usd"], summary["resource_cost_usd"]) == near((100e6 * TAX_FACTOR,) * 2)


def test_the_itc_lowers_the_lcoe_and_is_a_transfer():
    results = solve({"new": PLANT | {"itc": 0.3}}, finance=TAXED)
    with_itc = (1 - 0.3 - 0.1 * 0.8 - 0.2 * (1 - 0.5 * 0.3) * 0.72) / 0.72
    assert plant(results, "new").lcoe_usd_per_mwh == near(100e6 * with_itc / FLAT_MWH)
    assert account(results, "new")["investment_credit"] == near(100e6 * (TAX_FACTOR - with_itc))
    assert results.summary["resource_cost_usd"] == near(100e6 * TAX_FACTOR)


def test_degradation_derates_the_output_but_not_the_costs():
    results = solve({"new": PLANT | {"degradation_per_year": 0.25}}, finance=FINANCE)
    derate = (0.8 + 0.75 * 0.64) / 1.44
    assert (plant(results, "new").capacity_mw, results.total_cost_usd) == near((100 / derate, 100e6 / derate))


def test_energy_budgets_and_capacity_credits_are_of_nameplate_mw():
    worn = PLANT | {"degradation_per_year": 0.25}
    results = solve({"new": worn | {"max_capacity_factor": 0.5}}, finance=FINANCE)
    assert plant(results, "new").capacity_mw == near(200)
    results = solve(
        {"new": worn | {"capacity_credit": 1}}, finance=FINANCE, reserves={"planning_margin": 0.5}
    )
    assert plant(results, "new").capacity_mw == near(150)


def test_the_ptc_is_grossed_up_for_tax_and_spread_over_the_life():
    keys = {"ptc_usd_per_mwh": 18, "ptc_years": 1, "degradation_per_year": 0.25}
    results = solve({"new": PLANT | keys}, finance=TAXED)
    credit, lcoe = 18 / 0.72 * 0.8 / 1.28, 1e6 * TAX_FACTOR / (8760 * 1.28 / 1.44)
    new = plant(results, "new")
    assert (new.credits_usd_per_mwh, new.lcoe_usd_per_mwh, new.lroe_usd_per_mwh) == near((credit, lcoe, lcoe))
    assert (new.lace_usd_per_mwh, new.value_cost_ratio) == near((lcoe - credit, 1))
    assert results.summary["resource_cost_usd"] - results.total_cost_usd == near(credit * FLAT_MWH)


def test_the_capture_credit_is_paid_on_captured_tonnes_for_its_term():
    keys = burning(8) | {"capture_rate": 0.9, "capture_credit_usd_per_t": 72, "capture_credit_years": 1}
    results = solve({"new": PLANT | keys}, finance=TAXED)
    assert plant(results, "new").credits_usd_per_mwh == near(72 / 0.72 * 0.36 * 0.8 / 1.44)


def test_a_credit_takes_the_price_below_zero_unclipped():
    # The plant is built for the windless hours, and spills in the others.
    wind = {"capital_cost_usd_per_kw": 876, "life_years": 10, "ptc_usd_per_mwh": 25, "availability": "wind"}
    results = solve({"wind": wind}, {"wind": [1, 0.25]})
    assert prices(results) == near([-25, 87_600 / (0.25 * 4380) - 25])


def test_inflation_erodes_depreciation():
    # At 25% inflation the two years' depreciation is discounted by 0.64 and 0.4096.
    results = solve({"new": PLANT}, finance=TAXED | {"inflation": 0.25})
    assert results.total_cost_usd == near(100e6 * (1 - 0.1 * 0.8 - 0.2 * (0.64 + 0.4096) / 2) / 0.72)


def test_a_shorter_recovery_period_raises_the_yearly_cost():
    new = PLANT | {"life_years": 30, "recovery_years": 2}
    assert solve({"new": new}, finance=FINANCE).total_cost_usd == near(100e6)


def test_capital_may_be_given_as_a_yearly_charge_without_any_finance():
    case = draft({"new": {"capital_cost_usd_per_kw_year": 87.6}})
    del case.tables["finance"]
    assert plant(case.solve(), "new").lcoe_usd_per_mwh == near(10)


def test_the_atb_rows_through_a_case_and_through_the_formulas(shared):
    atb = pd.read_csv(shared / "data/atb/atb_lcoe.csv")
    assert len(atb) == 104
    generators, by_formula = {}, []
    for row in atb.itertuples():
        keys = {
            "capital_cost_usd_per_kw": row.occ_usd_per_kw + row.grid_connection_usd_per_kw,
            "construction_finance_factor": row.construction_finance_factor,
            "life_years": 40,
            "recovery_years": row.recovery_years,
            "fixed_om_usd_per_kw_year": row.fixed_om_usd_per_kw_year,
            "cost_of_capital": row.wacc_real,
            "inflation": row.inflation,
            "federal_tax_rate": row.tax_rate,
            "federal_depreciation": row.depreciation,
            "itc": row.itc,
            "ptc_usd_per_mwh": row.ptc_usd_per_mwh,
        }
        running = row.variable_om_usd_per_mwh + row.fuel_usd_per_mwh
        years = OperatingYears(
            capacity_factor=row.capacity_factor, value_usd_per_mwh=0, variable_cost_usd_per_mwh=running
        )
        by_formula.append(-life_cycle(Plant(**keys), years).levelized.lpm_usd_per_mwh)
        operation = {"availability": row.capacity_factor, "variable_om_usd_per_mwh": running}
        generators[f"row_{row.Index}"] = keys | operation | {"min_new_mw": 1, "max_new_mw": 1}
    plants = solve(generators, {"load": [1000]}).resources.set_index("resource").loc[list(generators)]
    due = pytest.approx(atb["atb_lcoe_usd_per_mwh"].tolist(), abs=1e-6)
    assert by_formula == due
    assert (plants["lcoe_usd_per_mwh"] - plants["credits_usd_per_mwh"]).tolist() == due


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"recovery_years": 3}, "from 1 to life_years"),
        ({"construction_years": 1, "construction_finance_factor": 1.1}, "not both"),
    ],
)
def test_the_formulas_refuse_what_a_case_refuses(keys, message):
    with pytest.raises(InputError, match=message):
        life_cycle(Plant(**PLANT, **FINANCE, **keys), OperatingYears(capacity_factor=1, value_usd_per_mwh=0))
