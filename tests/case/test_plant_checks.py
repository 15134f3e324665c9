import pytest

from expansion import InputError
from tests.model.by_hand import candidate, draft, existing

GAS = existing(200, 40)
DAM = existing(10, duration_hours=5, charge_mw_per_mw=0, inflow_mw=3)
CAVERN = candidate(10, round_trip_efficiency=0.5, capital_cost_usd_per_kwh=5)
YEARLY = {"capital_cost_usd_per_kw_year": 80}


def load(table, keys):
    tables = {"generators": {"gas": GAS}, "storage": {}}
    tables[table]["it"] = keys
    return draft(tables["generators"], {"load": [100] * 24}, storage=tables["storage"]).load()


@pytest.mark.parametrize(
    ("table", "keys", "message"),
    [
        ("generators", candidate(80, recovery_years=25), "it.recovery_years: 25 is above life_years, 20"),
        ("generators", candidate(80, construction_years=2, construction_finance_factor=1.1), "keep one"),
        ("generators", YEARLY | {"itc": 0.3}, "it.itc: applies to an overnight cost"),
        ("generators", YEARLY | {"ptc_usd_per_mwh": 20}, "it.life_years: missing"),
        ("generators", GAS | {"start_fuel_mmbtu_per_mw": 2}, "it.fuel: missing"),
        ("generators", GAS | {"ramp_per_hour": 25}, "write 0.25 for 25%"),
        ("storage", DAM | {"charge_mw_per_mw": 1}, "it.round_trip_efficiency: .*required"),
        ("storage", DAM | {"max_duration_hours": 9}, "duration_hours fixes it"),
        ("storage", CAVERN | {"min_duration_hours": 9, "max_duration_hours": 8}, "9 is above max_duration"),
        ("storage", CAVERN | {"charge_fixed_om_usd_per_kw_year": 9}, "needs charge_capital_cost_usd_per_kw"),
        ("storage", DAM | {"min_level": 0.6, "max_level": 0.5}, "0.6 is above max_level"),
        ("storage", DAM | {"set_levels_mwh": [[25, 1]]}, "there is no row 25"),
        ("storage", DAM | {"set_levels_mwh": [[2, 1], [2, 3]]}, "row 2 is given 2 times"),
        ("storage", DAM | {"set_levels_mwh": [[2, 51]]}, "51 MWh is above the 50"),
        ("storage", DAM | {"min_release_mw": 4}, "it takes 96 MWh, but the reservoir gets only 72"),
    ],
)
def test_keys_that_cannot_hold_together_are_refused(table, keys, message):
    with pytest.raises(InputError, match=message):
        load(table, keys)


@pytest.mark.parametrize(
    ("table", "keys", "message"),
    [
        ("generators", GAS | {"min_stable_output": 0.4}, "For output that must run, use min_output"),
        ("generators", GAS | {"start_cost_usd_per_mw": 50}, "no effect without min_stable_output"),
        ("storage", DAM | {"inflow_mw": 0}, "never has any energy"),
        ("storage", DAM | {"initial_level_mwh": 60}, "is above the 50 MWh"),
        ("storage", CAVERN | {"spill_cost_usd_per_mwh": 1}, "no effect without inflow_mw"),
    ],
)
def test_keys_that_would_not_do_what_they_seem_to_get_a_warning(table, keys, message):
    assert any(message in line for line in load(table, keys).warnings)
