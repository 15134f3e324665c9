"""Scenarios, settings, tables by year, and the saved case."""

import numpy as np
import pytest

import expansion
from expansion.case.overrides import parse_value
from expansion.case.saving import write_case

MORE = """
[time]
periods = [2030, 2035, 2050]
end_year = 2059
[policy]
co2_cap_t = { 2050 = 2e5, 2030 = 6e5 }
[scenarios]
a = { policy.co2_cap_t = "unset", generators.solar = { itc = 0.3, tags = ["clean"] } }
b = { policy.co2_cap_t = "unset", generators.solar.itc = 0.1, storage.battery = "unset" }
c = { policy.co2_cap_t = { 2020 = 1e5, 2060 = 5e5 } }
"""


def caps(case):
    return [spec.policy.co2_cap_t for spec in case.specs.values()]


def test_a_table_by_year_is_interpolated(folder):
    assert caps(expansion.load_case(folder.write(MORE))) == [6e5, 5e5, 2e5]


def test_a_scenario_replaces_a_table_by_year_and_a_setting_changes_one_year(folder):
    folder.write(MORE)
    assert caps(expansion.load_case(folder.path, "c")) == [2e5, 2.5e5, 4e5]
    assert caps(expansion.load_case(folder.path, overrides={"policy.co2_cap_t.2035": 3e5})) == [6e5, 3e5, 2e5]


def test_scenarios_merge_in_order_and_settings_come_last(folder):
    folder.write(MORE)
    for scenario, overrides, itc in (
        ("a+b", {}, 0.1),
        ("b+a", {}, 0.3),
        ("a+b", {"generators.solar.itc": 0}, 0),
    ):
        spec = expansion.load_case(folder.path, scenario, overrides=overrides).spec
        solar = spec.generators["solar"]
        assert (solar.itc, solar.tags, solar.life_years) == (itc, ("clean",), 30)
        assert (spec.policy.co2_cap_t, spec.storage) == (None, {})


def test_python_values_serve_as_overrides(folder):
    overrides = {"time.periods": range(2030, 2050, 10), "time.end_year": np.int64(2049)}
    overrides |= {"zones.north.load_scale": {2030: np.float32(1.5), 2040: 2}, "storage.battery": None}
    case = expansion.load_case(folder.path, overrides=overrides)
    assert [case.system_load_mw(year).max() for year in (2030, 2040)] == [180, 240]
    assert not case.spec.storage


def test_an_option_of_the_only_series_file_can_be_set(folder):
    folder.write_series(time=[f"2019-06-01 {hour:02}:00" for hour in range(24)])
    case = expansion.load_case(folder.path, overrides={"timeseries.timezone": "America/Chicago"})
    assert case.timestamps[0].isoformat() == "2019-06-01T00:00:00-05:00"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3e6", 3e6),
        (".5", 0.5),
        ("gas", "gas"),
        ("[1, 2]", [1, 2]),
        ("1,000", "1,000"),
        ("1\nb = 2", "1\nb = 2"),
    ],
)
def test_values_on_the_command_line(text, value):
    assert parse_value(text) == value


@pytest.mark.parametrize("has_stamps", [False, True])
@pytest.mark.parametrize("column", ["load_mw", "2019", "Load, MW", "year", "timestamp", "# MW"])
def test_the_saved_case_reads_back_the_same(folder, tmp_path, column, has_stamps):
    stamps = {"start": [f"2019-06-01T{hour:02}:00-05:00" for hour in range(24)]} if has_stamps else {}
    folder.write_series(load_mw=[100 + hour / 3 for hour in range(24)], **stamps)
    overrides = {"timeseries.rename": {"load_mw": column}, "zones.north.load": column}
    case = expansion.load_case(folder.write(MORE), "c", overrides=overrides)
    write_case(case, tmp_path)
    saved = expansion.load_case(tmp_path)
    np.testing.assert_equal(dict(saved.series), dict(case.series))
    assert str(saved.timestamps) == str(case.timestamps)
    for year, spec in case.specs.items():
        assert saved.specs[year].model_dump(exclude={"name", "timeseries"}) == spec.model_dump(
            exclude={"name", "timeseries"}
        )
