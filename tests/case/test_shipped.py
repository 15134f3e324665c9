import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import expansion
from expansion.calculators.published import rows
from expansion.calculators.published.morris import regions, technologies
from expansion.case import shipped
from expansion.case.shipped import shipped_cases
from expansion.economics.finance import annual_capital_cost
from expansion.economics.markup import markup
from expansion.economics.metrics import duty_cycle_lcoe
from tools import derive_low_carbon

NAMES = ["equilibrium", "low_carbon", "southwest", "southwest_pathway", "southwest_zones"]
# The tool writes five significant digits.
ROUNDING = 1e-4


def load(name, scenario=None, **overrides):
    return expansion.load_case(shipped_cases()[name], scenario, overrides=overrides)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_the_index_lists_every_shipped_case():
    assert list(shipped_cases()) == NAMES
    index = (shipped_cases()["southwest"].parent / "README.md").read_text(encoding="utf-8")
    assert all(f"({name}/README.md)" in index for name in NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_a_copy_is_the_same_case_and_needs_no_other_folder(cli, tmp_path, name):
    folder = tmp_path / "studies" / "mine"
    assert cli("new", folder, "--from", name).status == 0
    copy, original = expansion.load_case(folder), load(name)
    assert not copy.warnings
    assert [spec.model_dump(exclude={"timeseries"}) for spec in copy.specs.values()] == [
        spec.model_dump(exclude={"timeseries"}) for spec in original.specs.values()
    ]
    assert all(np.array_equal(copy.series[column], values) for column, values in original.series.items())
    files = contents(folder)
    assert files["NREL_NOTICE.md"].startswith(b"DATA USE DISCLAIMER AGREEMENT")
    assert not [file for file, text in files.items() if b"../" in text or b"cases/" in text]


def test_an_installed_wheel_finds_its_cases_inside_the_package(cli, tmp_path, monkeypatch):
    package = tmp_path / "site-packages" / "expansion"
    shutil.copytree(shipped_cases()["southwest"], package / "shipped_cases" / "inside")
    monkeypatch.setattr(shipped, "_PACKAGE", package)
    assert cli("new", tmp_path / "mine", "--from", "inside").status == 0
    assert contents(tmp_path / "mine") == contents(package / "shipped_cases" / "inside")


@pytest.mark.parametrize("folder", ["my [bold]case", "it's", "-x"])
def test_the_next_command_can_be_pasted(cli, tmp_path, monkeypatch, folder):
    monkeypatch.chdir(tmp_path)
    program, command, case, *_ = shlex.split(cli("new", "--", folder).out.splitlines()[-1])
    assert (program, command) == ("expansion", "run")
    assert Path(case) == Path(folder) and not case.startswith("-")


def test_nothing_is_overwritten_or_half_written(cli, tmp_path):
    (tmp_path / "hourly.csv").write_text("mine")
    outcome = cli("new", tmp_path)
    assert outcome.status == 2
    assert "already has hourly.csv" in outcome.err
    assert contents(tmp_path) == {"hourly.csv": b"mine"}


def test_other_files_in_the_folder_are_no_obstacle(cli, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert cli("new", tmp_path).status == 0
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("target", "cause"),
    [("file", "is not a folder"), ("file/in", "cannot write"), ("x" * 300, "cannot write")],
)
def test_a_place_that_cannot_hold_a_case_is_bad_input(cli, tmp_path, target, cause):
    (tmp_path / "file").write_text("mine")
    outcome = cli("new", tmp_path / target)
    assert (outcome.status, cause in outcome.err) == (2, True)
    assert contents(tmp_path) == {"file": b"mine"}


@pytest.mark.parametrize(
    ("typed", "meant"), [("equilibrum", "equilibrium"), ("cases/low_carbon", "low_carbon")]
)
def test_a_wrong_name_gets_the_nearest(cli, tmp_path, typed, meant):
    outcome = cli("new", tmp_path / "mine", "--from", typed)
    assert outcome.status == 2
    assert f"Did you mean '{meant}'?" in outcome.err
    assert not contents(tmp_path)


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


@pytest.mark.parametrize(
    ("scenario", "plants"),
    [("base", ["ngcc"]), ("co2_cap", ["ngcc_ccs"]), ("intermittent_limit", ["solar", "wind_gas"])],
)
def test_policy_decides_what_southwest_builds(scenario, plants):
    case = load("southwest", scenario, time={"representative_days": 6, "refine": False})
    status = expansion.solve(case).resources.set_index("resource")["status"]
    assert set(status[plants]) == {"built"}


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
