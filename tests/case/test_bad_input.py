"""Bad input exits 2 and names the file, the key, the year and the nearest valid name."""

import datetime as dt

import pytest

import expansion
from expansion.case.keys import TABLES, fields_of, keys_of

PERIODS = "[time]\nperiods = [2030, 2035, 2040]\nend_year = 2049\n"
SOUTH = '[zones.south]\nload = 5\n[lines.tie]\nfrom = "north"\nto = "south"\nexisting_mw = 9\n'
IN_NORTH = {"life_years": 'zone = "north"\nlife_years', "existing_mw": 'zone = "north"\nexisting_mw'}
SHARE = '[policy.shares.rps]\ntag = "renewable"\nmin = 0.2\n'


def assert_refused(outcome, *words, count=1):
    errors = [line for line in outcome.err.splitlines() if line.startswith("error: ")]
    assert outcome.status == 2
    assert len(errors) == count, errors
    for word in words:
        assert word in errors[0]


@pytest.fixture
def run(cli, folder, tmp_path):
    return lambda *options: cli("run", folder.path, "--out", tmp_path / "out", *options)


@pytest.mark.parametrize(
    ("old", "new", "key", "words"),
    [
        ("life_years = 15", "life = 15", "storage.battery.life", "'life_years'"),
        ("[finance]", "[financ]", "financ", "'finance'"),
        ("[fuels.gas]", "[fuel.gas]", "fuel", "'fuels'"),
        ("timeseries =", "time_series =", "time_series", "'timeseries'"),
        ("60\n", '60\nzone = "nort"\n', "generators.old_gas.zone", "'north'"),
        ('60\nfuel = "gas"', '60\nfuel = "Gas"', "generators.old_gas.fuel", "'gas'"),
        ('"solar_cf"', '"solar_cf"\nbackup = "ngc"', "generators.solar.backup", "'ngcc'"),
        ('"solar_cf"', '"solar_cf"\nbackup = "solar"', "generators.solar.backup", "another generator"),
        ('"solar_cf"', '"solr_cf"', "generators.solar.availability", "'solar_cf'"),
        ("= 1100", "= -1100", "generators.ngcc.capital_cost_usd_per_kw", "at least 0"),
        ("= 1100", '= "1100"', "generators.ngcc.capital_cost_usd_per_kw", "without quotes"),
        ("= 1100", "= nan", "generators.ngcc.capital_cost_usd_per_kw", "nan"),
        ("= 1100", "= true", "generators.ngcc.capital_cost_usd_per_kw", "expected a number"),
        ("= 1100", "= 1100\nmin_new_mw = 9\nmax_new_mw = 8", "generators.ngcc.min_new_mw", "max_new_mw, 8"),
        ("life_years = 15", "life_years = 15.5", "storage.battery.life_years", "whole number"),
        ("life_years = 15", "", "storage.battery.life_years", "missing"),
        ("0.85", "85", "storage.battery.round_trip_efficiency", "write 0.85"),
        ("0.85", "0.85\ncapture_rate = 0.9", "storage.battery.capture_rate", "[generators.NAME]"),
        ("0.85", "0.85\nco2_cap_t = 5", "storage.battery.co2_cap_t", "[policy]"),
        ("0.85", '0.85\nname = "x"', "storage.battery.name", "top of the file"),
        ("0.85", "0.85\ncan_retire = true", "storage.battery.can_retire", "for existing resources"),
        ("60\n", "60\nitc = 0.3\n", "generators.old_gas.itc", "for candidates"),
        ("60\n", "60\nretirement_year = 2040\n", "generators.old_gas.retirement_year", "needs time.periods"),
        ("cost_of_capital = 0.06", "", "finance.cost_of_capital", "missing"),
        ("[storage.battery]", "[storage.solar]", "storage.solar", "also used in generators"),
        ("[storage.battery]", '[storage."=1+1"]', "=1+1", "formula"),
    ],
)
def test_a_faulty_key_is_one_problem(run, folder, old, new, key, words):
    folder.write(replacing={old: new})
    assert_refused(run(), "case.toml", key, words)


@pytest.mark.parametrize(
    ("key", "value", "named", "nearest"),
    [
        ("policy.co2_cap", "5", "policy.co2_cap", "'co2_cap_t'"),
        ("policy.co2_cap", '"unset"', "policy.co2_cap", "'co2_cap_t'"),
        ("co2_cap_t", "5", "co2_cap_t", "[policy]"),
        ("generators.solr.itc", "0.3", "generators.solr", "'solar'"),
        ("generators.solr", '"unset"', "generators.solr", "'solar'"),
        ("generators.solr", "{ enabled = false, itc = 0.3 }", "generators.solr", "'solar'"),
        ("generators.old_gaz.existing_mw", "5", "generators.old_gaz", "'old_gas'"),
        ("generators.battery.itc", "0.3", "generators.battery", "storage.battery"),
        ("fuels.gaz.price_usd_per_mmbtu", "8", "fuels.gaz", "'gas'"),
        ("zones.sout.load", "8", "zones.sout", "'south'"),
        ("generators.solar.itc", "30", "generators.solar.itc", "write 0.3"),
        ("generators.solar.availability", '"sun_cf"', "generators.solar.availability", "'solar_cf'"),
    ],
)
def test_a_faulty_change_in_a_scenario_or_setting(run, folder, key, value, named, nearest):
    folder.write(SOUTH, replacing=IN_NORTH)
    assert_refused(run("--set", f"{key}={value}"), f"case.toml, as set: {named}:", nearest)
    folder.write(f"{SOUTH}[scenarios.other]\n{key} = {value}", replacing=IN_NORTH)
    assert_refused(run("--scenario", "other"), f"case.toml: scenarios.other.{named}:", nearest)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("[scenarios.a]\npolicy.carbon_price = 1", "scenarios.a.policy.carbon_price: unknown key"),
        ("[scenario.a]\npolicy.co2_cap_t = 1", "Did you mean 'scenarios'?"),
        ("[scenarios.base]", "the case itself"),
        ('[scenarios."../a"]', "a scenario's name"),
        ("[scenarios.a]\n[scenarios.A]", "only in case"),
        (SHARE.replace('"renewable"', '"renewables"'), "Did you mean 'renewable'?"),
        (f"{SHARE}max = 0.1", "policy.shares.rps.min: 0.2 is above policy.shares.rps.max"),
        (SHARE.replace("rps", "co2_cap"), "the results use this name"),
        ("[generators.old_gaz]\nenabled = false", "Did you mean 'old_gas'?"),
        ("[policy]\nco2_cap_t = { 2030 = 1e5 }", "policy.co2_cap_t: a table by year needs time.periods"),
        ("[time]\nperiods = [2040, 2030]\nend_year = 2049", "time.periods: 2030 follows 2040"),
        ("[time]\nperiods = [2030, 2030]\nend_year = 2049", "time.periods: 2030 follows 2030"),
        ("[time]\nperiods = [2030, 2040]\nend_year = 2039", "time.end_year: 2039 is before"),
        ("[time]\nperiods = [2030, 2040]\nend_year = 20490000", "time.end_year: 20490000 is out of range"),
        ("[time]\nperiods = [2030, 2040]", "time.end_year: missing"),
        (
            f"[time]\nperiods = {[*range(2000, 2201)]}\nend_year = 2300",
            "201 periods are over the limit of 200",
        ),
    ],
    ids=lambda value: value[:40],
)
def test_a_faulty_table(run, folder, more, words):
    folder.write(more)
    assert_refused(run(), "case.toml", words)


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ("itc = { 2030 = 0.3, 2035 = 0.1 }", "itc", "does not cover 2040"),
        ("itc = { 2032 = 0.3, 2050 = 0.1 }", "itc", "does not cover 2030"),
        ("itc = { 2030 = 0.3, 2060 = 10 }", "itc", "in 2060, 10 is out of range"),
        ("itc = { 2030 = 0.3, 2040 = nan }", "itc", "2040 = nan"),
        ('itc = { 2030 = 0.3, 2040 = "0.1" }', "itc", "2040 = '0.1'"),
        ("itc = { 2030 = 0.3, 204 = 0.1 }", "itc", "204 = 0.1"),
        ("ptc_years = { 2030 = 10, 2040 = 5 }", "ptc_years", "in 2035, expected a whole number"),
        ("enabled = { 2030 = 1, 2040 = 0 }", "enabled", "takes no table by year"),
        ("min_new_mw = { 2030 = 0, 2040 = 80 }\nmax_new_mw = 30", "min_new_mw", "in 2035, 40 is above"),
        (
            "min_new_mw = { 2030 = 50, 2040 = 0 }\nmax_new_mw = { 2030 = 50, 2040 = 30 }",
            "max_new_mw",
            "in 2035",
        ),
        (
            "min_new_mw = { 2030 = 0, 2035 = 0, 2040 = 31 }\nmax_build_mw_per_year = 2",
            "min_new_mw",
            "in 2040",
        ),
        ("min_new_mw = 33\nmax_growth_per_year = 1\ngrowth_seed_mw = 1", "min_new_mw", "at most 32 MW"),
    ],
)
def test_a_fault_in_a_later_period(run, folder, keys, key, words):
    folder.write(PERIODS, replacing={"= 1100": f"= 1100\n{keys}"})
    assert_refused(run(), f"case.toml: generators.ngcc.{key}:", words)


@pytest.mark.parametrize(
    "limits",
    [
        {"min_new_mw": {2030: 0, 2035: 0, 2040: 30}, "max_build_mw_per_year": 2},
        {"min_new_mw": 32, "max_growth_per_year": 1, "growth_seed_mw": 1},
        {"min_new_mw": {2030: 50, 2035: 0, 2040: 0}, "max_new_mw": {2030: 50, 2040: 0}, "life_years": 5},
    ],
)
def test_limits_that_can_just_be_met_are_accepted_and_met(folder, limits):
    case = expansion.load_case(folder.write(PERIODS), overrides={"generators.ngcc": limits})
    assert expansion.solve(case).equilibrium.holds


def test_an_unknown_scenario(run, folder):
    folder.write("[scenarios.dear_gas]\nfuels.gas.price_usd_per_mmbtu = 8")
    assert_refused(run("--scenario", "base+deargas"), "case.toml", "'deargas'", "'dear_gas'")


def test_a_series_out_of_range_names_its_cell(run, folder):
    folder.write_series(solar_cf=[0, 0, 35, *[80] * 21])
    assert_refused(run(), "hourly.csv, line 4", "'solar_cf'", "generators.solar.availability", "0.35 for 35%")
    folder.write_series(load_mw=[5, -5, *[5] * 22])
    assert_refused(run(), "hourly.csv, line 3", "zones.north.load must be at least 0")


def test_a_path_that_is_no_case(cli, tmp_path):
    for path in (tmp_path, tmp_path / "absent", tmp_path / ("x" * 5000)):
        assert_refused(cli("check", path), "no such file")


def test_earlier_results_are_untouched(run, tmp_path):
    def saved():
        return {path: path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()}

    assert run().status == 0
    before = saved()
    for setting in ("policy.co2_cap=1", "zones.north.load=lod_mw", "name=\udcff", "finance.cost_of_capital"):
        assert_refused(run("--set", setting))
    assert before
    assert saved() == before


_ENTRY = {"zones": "north", "fuels": "gas", "generators": "solar", "storage": "battery", "lines": "tie"}
EVERY_KEY = [
    ".".join((*(_ENTRY.get(table[0], "rps") if part == "NAME" else part for part in table), key))
    for table in TABLES
    for key in keys_of(table)
    if table[:1] != ("technologies",) or key in ("colour", "itc", "availability")
]
_FRACTION_WORDS = ("share", "rate", "factor", "efficiency", "margin", "availability", "itc", "min_output")
_FRACTION_ENDS = ("capacity_credit", "requirement", "per_hour", "of_capital", ".min", ".max")
_FRACTION_ENDS += ("growth_per_year", "degradation_per_year")


def is_inherited(key):
    """Whether it is the very key that generators have."""
    table, name = key.partition(".")[0], key.rpartition(".")[2]
    own, generators = (fields_of((each, "NAME")).get(name) for each in (table, "generators"))
    return table != "generators" and own is not None and repr(own) == repr(generators)


@pytest.fixture
def constants(folder):
    """Every kind of table, and no series to read."""
    numbers = {'timeseries = "hourly.csv"': "", '"load_mw"': "100", '"solar_cf"': "0.3"}
    return folder.write(SOUTH + SHARE, replacing=IN_NORTH | numbers)


def test_a_percentage_is_refused_for_every_fraction(constants):
    fractions = [
        key
        for key in EVERY_KEY
        if (key.endswith(_FRACTION_ENDS) or any(word in key.rpartition(".")[2] for word in _FRACTION_WORDS))
        and not key.endswith(
            ("shares", "per_mwh", "finance_factor", "rated_on", "limits.rps.min", "limits.rps.max")
        )
        and not (
            key.startswith(("converters", "technologies")) and key.endswith(("efficiency", "ramp_per_hour"))
        )
    ]
    assert len(fractions) > 35
    for key in fractions:
        for value in (25, "25%"):
            with pytest.raises(expansion.InputError, match=f"{key}: .*fraction"):
                expansion.load_case(constants, overrides={key: value})


@pytest.mark.parametrize(
    "value", [float("nan"), float("-inf"), 10**400, [[1]], dt.date(2030, 1, 1)], ids=type
)
def test_no_key_takes_nonsense(constants, value):
    for key in (key for key in EVERY_KEY if not is_inherited(key)):
        with pytest.raises(expansion.InputError, match=f"as set: {key}"):
            expansion.load_case(constants, overrides={key: value})
