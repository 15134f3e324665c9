"""Warnings of values that are valid but probably not meant."""

import numpy as np
import pytest

import expansion

PERIODS = {"storage.battery.life_years": 20, "time.periods": [2030, 2040], "time.end_year": 2049}
LINE = {"zones.south.load": 5, "lines.tie": {"from": "north", "to": "south"}, "storage.battery.zone": "north"}
LINE |= {f"generators.{name}.zone": "north" for name in ("old_gas", "ngcc", "solar")}
SHARE = {"policy.shares.rps": {"tag": "renewable", "min": 0.1}}


def warned(folder, overrides=None):
    warnings = expansion.load_case(folder.path, overrides=overrides).warnings
    return [warning for warning in warnings if "not whole years" not in warning]


@pytest.mark.parametrize(
    ("key", "value", "words", "setting"),
    [
        ("generators.ngcc.capital_cost_usd_per_kw", 1_100_000, "like $/MW,", {}),
        ("generators.ngcc.capital_cost_usd_per_kw", 1.1, "like $/W", {}),
        ("generators.ngcc.capital_cost_usd_per_kw", {2030: 1100, 2040: 9e5}, "in 2040, 900,000", PERIODS),
        ("generators.ngcc.fixed_om_usd_per_kw_year", 12_000, "like $/MW-year", {}),
        ("generators.ngcc.variable_om_usd_per_mwh", 0.002, "like $/kWh", {}),
        ("generators.ngcc.heat_rate_mmbtu_per_mwh", 6400, "like Btu/kWh", {}),
        ("generators.ngcc.heat_rate_mmbtu_per_mwh", 0.55, "like an efficiency", {}),
        ("generators.solar.ptc_usd_per_mwh", 0.0275, "like $/kWh", {}),
        ("generators.solar.degradation_per_year", 0.5, "like a percentage", {}),
        ("storage.battery.capital_cost_usd_per_kwh", 250_000, "like $/MWh", {}),
        ("storage.battery.fixed_om_usd_per_kwh_year", 6000, "like $/MWh-year", {}),
        ("lines.tie.reinforcement_usd_per_mw_year", 21, "like $/kW-year", LINE),
        ("fuels.gas.co2_t_per_mmbtu", 53.06, "like kg or lb", {}),
        ("fuels.gas.price_usd_per_mmbtu", 400, "like cents", {}),
        ("policy.carbon_price_usd_per_t", 0.05, "like $/kg", {}),
        ("policy.co2_cap_t", 0.2, "like Mt", {}),
        ("policy.co2_cap_t", 2e8, "like kg or lb", {}),
        ("policy.co2_budget_t", 4, "like Mt", PERIODS),
        ("value_of_lost_load_usd_per_mwh", 9, "like $/kWh", {}),
        ("zones.north.load", 45e6, "in kW?", {}),
        ("zones.north.load", 0.1, "in GW, or a shape?", {}),
        ("generators.solar.availability", None, "full MW in every hour", {}),
        ("generators.old_gas.min_output", 0.6, "above max", {"generators.old_gas.max_capacity_factor": 0.5}),
        ("storage.battery.tags", ["renewable"], "earns nothing", SHARE),
        (
            "storage.battery.duration_hours",
            None,
            "costs nothing",
            {"storage.battery.capital_cost_usd_per_kwh": 0},
        ),
        ("generators.ngcc.max_new_mw", {2030: 90, 2040: 0}, "falls in 2040", PERIODS),
        ("generators.old_gas.retirement_year", 2025, "before the first period", PERIODS),
        ("generators.ngcc.capture_credit_usd_per_t", 85, "without capture_rate", {}),
        ("generators.old_gas.cost_of_capital", 0.08, "no effect on an existing", {}),
        ("generators.Old-Gas", {"existing_mw": 5, "can_retire": True}, "only in case or spacing", {}),
        ("generators.solar.tags", ["renewable", "Renewable"], "only in case or spacing", {}),
        ("generators.ngc", {"capital_cost_usd_per_kw": 900, "life_years": 20}, "a new entry", {}),
        ("finance.discount_rate", 0.03, "without time.periods", {}),
        ("reserves.planning_margin", 0.15, "no resource has a capacity_credit", {}),
        ("reserves.spinning_share_of_load", 0.03, "no resource has a max_reserve_share", {}),
        ("fuels.gas.co2_t_per_mmbtu", None, "passes this fuel by", {"policy.carbon_price_usd_per_t": 50}),
    ],
)
def test_a_doubtful_value_draws_one_warning_that_names_its_key(folder, key, value, words, setting):
    assert warned(folder, setting) == []
    [warning] = [each for each in warned(folder, setting | {key: value}) if "goes unserved" not in each]
    assert f" {key}: " in warning
    assert words in warning


def test_check_and_run_both_warn_and_succeed(cli, folder, tmp_path):
    folder.write(replacing={"= 6.4": "= 6400"})
    for outcome in (cli("check", folder.path), cli("run", folder.path, "--out", tmp_path / "out")):
        assert outcome.status == 0
        assert outcome.err.count("generators.ngcc.heat_rate_mmbtu_per_mwh: 6,400 looks like Btu/kWh") == 1


@pytest.mark.parametrize("offset", [None, "", "-06:00", "Z"])
@pytest.mark.parametrize(
    ("shift_hours", "warns"), [(0, False), (1, False), (6, True), (-6, True), (12, True)]
)
def test_solar_at_night(folder, offset, shift_hours, warns):
    stamps = {} if offset is None else {"time": [f"2019-06-01T{hour:02}:00{offset}" for hour in range(24)]}
    folder.write_series(solar_cf=np.roll(folder.columns["solar_cf"], shift_hours), **stamps)
    found = warned(folder)
    assert ["generators.solar.availability" in each and "night" in each for each in found] == [True] * warns


def test_a_system_far_from_greenwich_may_be_stamped_in_utc(folder):
    shifted = {name: np.roll(values, 8) for name, values in folder.columns.items()}
    folder.write_series(time=[f"2019-06-01T{hour:02}:00Z" for hour in range(24)], **shifted)
    assert warned(folder) == []


def test_a_load_column_named_in_kw(folder):
    folder.write_series(**{"Load (kW)": [90_000] * 24})
    [warning] = warned(folder, {"zones.north.load": "Load (kW)"})
    assert "load_scale = 0.001" in warning
    assert warned(folder, {"zones.north": {"load": "Load (kW)", "load_scale": 0.001}}) == []


def test_weights(folder):
    keys = {"time.weight": "weight", "generators.ngcc.ramp_per_hour": 0.5}
    folder.write_series(weight=[300] * 12 + [430] * 12)
    assert warned(folder, keys) == []
    folder.write_series(weight=[300, 430] * 12)
    ramp, storage = warned(folder, keys)
    assert "storage.battery: 24 of 24 rows" in storage
    assert "generators.ngcc.ramp_per_hour" in ramp
    folder.write_series(weight=[1 / 24] * 24)
    [warning] = warned(folder, keys)
    assert "time.weight: the rows stand for 1 hours" in warning


@pytest.mark.parametrize(("rows", "warns"), [(8760, False), (8784, False), (17544, False), (8736, True)])
def test_rows_that_are_not_whole_years(folder, rows, warns):
    (folder.path / "hourly.csv").write_text("load_mw\n" + "100\n" * rows)
    case = expansion.load_case(folder.path, overrides={"generators.solar.enabled": False})
    assert ["not whole years" in warning for warning in case.warnings] == [True] * warns


def test_a_doubtful_value_down_a_column_of_a_fleet_is_cut_short(folder):
    rows = "".join(f"unit {number},1,{30_000 + number}\n" for number in range(40))
    (folder.path / "fleet.csv").write_text(f"name,existing_mw,fixed_om_usd_per_kw_year\n{rows}")
    found = warned(folder, {"fleet": "fleet.csv"})
    assert len(found) == 5
    assert found[0].startswith("fleet.csv, line 2: ")
    assert found[-1].endswith("(and 35 more like it)")


def test_a_guessed_encoding_is_told(folder):
    file = folder.write(top='name = "Peñasco"') / "case.toml"
    file.write_bytes(file.read_text(encoding="utf-8").encode("cp1252"))
    [warning] = warned(folder)
    assert "read as cp1252" in warning
    assert expansion.load_case(file).name == "Peñasco"


def test_a_plant_that_costs_more_to_run_than_lost_load(folder):
    dear = {"generators.ngcc.variable_om_usd_per_mwh": 8990}
    [warning] = warned(folder, dear)
    assert "generators.ngcc: it costs 9,016 $/MWh to run, more than lost load at 9,000" in warning
    assert warned(folder, dear | {"value_of_lost_load_usd_per_mwh": 9020}) == []


def test_costs_in_yen_are_not_taken_for_other_units(shared):
    path = shared / "faults" / "yen"
    unit, lost_load = expansion.load_case(path).warnings
    assert "set currency" in unit
    assert "more than lost load" in lost_load
    [lost_load] = expansion.load_case(path, overrides={"currency": "JPY"}).warnings
    assert "12,000 JPY/MWh" in lost_load


@pytest.mark.parametrize(("fault", "notes"), [("avail_roundoff", 0), ("avail_night_tare", 1)])
def test_an_availability_just_out_of_range_is_read_as_its_bound(shared, fault, notes):
    case = expansion.load_case(shared / "faults" / fault)
    assert sum("read as 0" in note for note in case.notes) == notes
    assert expansion.solve(case).summary["total_cost_usd"] == pytest.approx(23_950_424, abs=1)


@pytest.mark.parametrize("value", [-0.02, 1.001])
def test_an_availability_further_out_is_refused(folder, value):
    folder.write_series(solar_cf=[*folder.columns["solar_cf"][:23], value])
    with pytest.raises(expansion.InputError, match=f"line 25.*{value} is out of range"):
        warned(folder)


def test_the_watts_of_pvwatts_become_an_availability(shared):
    column = "AC System Output (W)"
    keys = {"zones": {"a": {"load": 1}}, "generators": {"pv": {"existing_mw": 1, "availability": column}}}
    case = expansion.load_case(keys | {"timeseries": shared / "wild" / "pvwatts_hourly_b.csv"})
    assert (case.hours, case.series[column].sum()) == pytest.approx((8760, 1_657_322.682 / 1000))
