"""The shipped cases hold the figures of their sources."""

import numpy as np
import pandas as pd
import pytest

import expansion
from expansion.calculators.published import rows
from expansion.calculators.published.morris import regions, technologies
from expansion.case.shipped import shipped_cases
from expansion.economics.finance import annual_capital_cost
from expansion.economics.markup import markup
from expansion.economics.metrics import duty_cycle_lcoe
from tools import derive_low_carbon

# The tool writes five significant digits.
ROUNDING = 1e-4


def load(name, scenario=None):
    return expansion.load_case(shipped_cases()[name], scenario)


def test_the_three_areas_add_up_to_the_one_zone():
    one, three = load("southwest"), load("southwest_zones")
    # Each of the four series is rounded to 1 MW, and then scaled.
    assert three.system_load_mw(None) == pytest.approx(one.system_load_mw(None), abs=4 * 0.5 * 1.35)
    for name, plant in one.spec.generators.items():
        if plant.existing_mw:
            parts = [part for other, part in three.spec.generators.items() if other[:-2] == name]
            available_mw = sum(part.existing_mw * three.hourly(part.availability) for part in parts)
            whole_mw = plant.existing_mw * one.hourly(plant.availability)
            assert available_mw == pytest.approx(whole_mw, abs=0.001 * plant.existing_mw)


def test_the_zones_have_the_one_zone_candidates():
    one = {name: keys for _, name, keys in load("southwest").spec.resources()}
    for _, name, keys in load("southwest_zones").spec.resources():
        if keys.existing_mw is None:
            local = {"zone", "availability"}
            assert keys.model_dump(exclude=local) == one[name[:-2]].model_dump(exclude=local)


def test_new_plant_has_the_atb_costs(shared):
    atb = pd.read_csv(shared / "data/costs/technology_costs.csv", index_col=["technology", "build_year"])
    key_of_column = {
        "overnight_cost_usd_per_kw": "capital_cost_usd_per_kw",
        "overnight_cost_usd_per_kwh": "capital_cost_usd_per_kwh",
        "fixed_om_usd_per_kw_yr": "fixed_om_usd_per_kw_year",
        "fixed_om_usd_per_kwh_yr": "fixed_om_usd_per_kwh_year",
        "co2_capture_fraction": "capture_rate",
        "round_trip_efficiency": "round_trip_efficiency",
    }
    running = ("variable_om_usd_per_mwh", "heat_rate_mmbtu_per_mwh")
    pathway = load("southwest_pathway").specs
    for spec, year, running_year in (
        (load("southwest").spec, 2030, 2030),
        (pathway[2030], 2030, 2035),
        (pathway[2035], 2035, 2035),
    ):
        for name in ("ngcc", "gas_ct", "ngcc_ccs", "wind", "solar", "battery"):
            built = atb.loc[(name, year), list(key_of_column)].rename(key_of_column)
            published = pd.concat([built, atb.loc[(name, running_year), list(running)]]).dropna().to_dict()
            plant = (spec.generators | spec.storage)[name]
            assert plant.model_dump(include=set(published)) == published


def test_backed_up_wind_pays_what_wind_does():
    plants = load("southwest", "tax_credits").spec.generators
    own = {"backup", "capacity_credit", "reserve_requirement", "tags", "technology"}
    for name in ("wind_gas", "wind_bio"):
        assert plants[name].model_dump(exclude=own) == plants["wind"].model_dump(exclude=own)


@pytest.mark.parametrize("name", ["biomass", "beccs"])
def test_biomass_has_the_published_costs_in_2022_dollars(name):
    spec, paper, usa = load("southwest").spec, technologies()[name], regions()["USA"]
    plant, in_2022 = spec.generators[name], 1.234
    assert (plant.capital_cost_usd_per_kw, plant.fixed_om_usd_per_kw_year, plant.variable_om_usd_per_mwh) == (
        round(in_2022 * paper.capital_cost_usd_per_kw * usa.capital_scalar),
        round(in_2022 * paper.fixed_om_usd_per_kw_year, 1),
        round(in_2022 * paper.variable_om_usd_per_mwh, 2),
    )


@pytest.mark.parametrize(("scenario", "state"), [("base", "CA"), ("texas_costs", "TX")])
def test_equilibrium_has_the_published_costs(scenario, state):
    spec = load("equilibrium", scenario).spec
    printed = {
        row["technology"]: row
        for row in rows("glenk_inputs")
        if (row["state"], row["year"]) == (state, "2019")
    }
    assert printed.keys() == spec.generators.keys()
    gas = spec.fuels["gas"]
    for name, plant in spec.generators.items():
        heat_rate, terms = plant.heat_rate_mmbtu_per_mwh or 0, spec.financing_of(plant)
        ours = {
            "life_years": plant.life_years,
            "system_price_usd_per_kw": plant.capital_cost_usd_per_kw,
            "fixed_om_usd_per_kw_year": plant.fixed_om_usd_per_kw_year,
            "variable_om_cents_per_kwh": plant.variable_om_usd_per_mwh / 10,
            "fuel_cents_per_kwh": heat_rate * gas.price_usd_per_mmbtu / 10,
            "emissions_kg_per_kwh": heat_rate * gas.co2_t_per_mmbtu,
            "co2_price_usd_per_t": spec.policy.carbon_price_usd_per_t,
            "cost_of_capital_pct": 100 * terms.cost_of_capital,
            "degradation_factor_pct": 100 * (1 - plant.degradation_per_year),
            "itc_pct": 100 * plant.itc,
            "ptc_statutory_cents_per_kwh": plant.ptc_usd_per_mwh / 10,
            "state_tax_pct": 100 * terms.state_tax_rate,
            "federal_tax_pct": 100 * terms.federal_tax_rate,
        }
        assert ours == pytest.approx({column: float(printed[name][column]) for column in ours})


def costs(case, name):
    """A generator's fixed cost per MW-year, its variable cost per MWh, and its mean availability."""
    spec, plant = case.spec, case.spec.generators[name]
    capital = annual_capital_cost(
        plant.capital_cost_usd_per_kw,
        cost_of_capital=spec.finance.cost_of_capital,
        life_years=plant.life_years,
        construction_years=plant.construction_years,
    )
    variable = plant.variable_om_usd_per_mwh
    if plant.fuel:
        fuel = spec.fuels[plant.fuel]
        storage = fuel.co2_t_per_mmbtu * plant.capture_rate * plant.co2_storage_usd_per_t
        variable += plant.heat_rate_mmbtu_per_mwh * (fuel.price_usd_per_mmbtu + storage)
    return 1000 * (capital + plant.fixed_om_usd_per_kw_year), variable, case.hourly(plant.availability).mean()


def delivered_cost(case, name):
    """LCOE at the paper's capacity factors, with a backup running 7% of the time."""
    fixed, variable, capacity_factor = costs(case, name)
    if backup := case.spec.generators[name].backup:
        backup_fixed, backup_variable, _ = costs(case, backup)
        variable = np.average([variable, backup_variable], weights=[capacity_factor, 0.07])
        fixed, capacity_factor = fixed + backup_fixed, capacity_factor + 0.07
    return duty_cycle_lcoe(fixed, variable, capacity_factor)


@pytest.mark.parametrize(("scenario", "code"), [("base", "USA"), *derive_low_carbon.OTHER_REGIONS.items()])
def test_low_carbon_has_the_markups_of_the_method(scenario, code):
    case, region = load("low_carbon", scenario), regions()[code]
    for name, technology in technologies().items():
        expected = markup(technology, region, full_backup_fuel=True).markup * (
            1.5 if name == "nuclear" else 1
        )
        assert delivered_cost(case, name) / region.electricity_usd_per_mwh == pytest.approx(
            expected, ROUNDING
        )


def test_cheap_ccs_halves_the_extra_cost():
    case = load("low_carbon", "india")
    for plain in ("coal", "gas"):
        without, full, half = (
            delivered_cost(case, name) for name in (plain, f"{plain}_ccs", f"cheap_{plain}_ccs")
        )
        assert half == pytest.approx((without + full) / 2, ROUNDING)


def test_low_carbon_is_what_its_tool_writes():
    assert derive_low_carbon.case_text() == derive_low_carbon.CASE_FILE.read_text(encoding="utf-8")
