"""`[technologies]`, and the guess where a plant states none."""

import pytest

import expansion
from expansion.case.loading import make_case
from expansion.case.technologies import technologies_of

GAS = {"fuel": "gas", "heat_rate_mmbtu_per_mwh": 7, "capital_cost_usd_per_kw": 900, "life_years": 30}
KEYS = {
    "finance": {"cost_of_capital": 0.05},
    "zones": {"town": {"load": 100}},
    "fuels": {"gas": {"price_usd_per_mmbtu": 4}},
    "technologies": {"ngcc": GAS | {"can_retire": True, "colour": "#F80"}},
    "generators": {
        "old": {"technology": "ngcc", "existing_mw": 50, "efficiency": 0.4},
        "new": {"technology": "ngcc"},
    },
}


@pytest.fixture(scope="module")
def case():
    return make_case(KEYS)


def test_each_plant_takes_the_keys_for_its_kind_and_may_override_them(case):
    old, new = case.spec.generators.values()
    assert (old.fuel, old.can_retire, old.capital_cost_usd_per_kw) == ("gas", True, None)
    assert (new.fuel, new.can_retire, new.capital_cost_usd_per_kw) == ("gas", False, 900)
    assert (old.heat_rate_mmbtu_per_mwh, new.heat_rate_mmbtu_per_mwh) == pytest.approx((8.530355, 7))
    assert case.spec.technologies["ngcc"].colour == "#ff8800"
    assert case.warnings == ()


def test_a_table_by_year_reaches_the_plants(case):
    costs = {"technologies.ngcc.capital_cost_usd_per_kw": {2030: 1000, 2050: 800}}
    pathway = case.replace(costs | {"time": {"periods": [2030, 2040], "end_year": 2049}})
    assert pathway.plants_in(2040).at["new", "capital_cost_usd_per_kw"] == 900


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("technologies.ngcc.fuel", "gaz", "unknown fuel 'gaz'"),
        ("technologies.ngcc.life_years", -1, "out of range"),
        ("technologies.ngcc.fual", "gas", "'fuel'"),
        ("technologies.ngcc.colour", "red; x", "#1f77b4"),
        ("technologies.ngcc.life_years", {2030: 30}, "needs time.periods"),
        ("generators.old.heat_rate_mmbtu_per_mwh", 9, "keep one"),
        ("technologies.ngc", {"life_years": 20}, "Did you mean 'ngcc'"),
    ],
)
def test_a_fault_is_told_once_where_it_is_written(case, key, value, words):
    with pytest.raises(expansion.InputError) as refusal:
        case.replace({key: value})
    [problem] = refusal.value.problems
    assert key.rsplit(".", key.startswith("generators"))[0] in problem
    assert words in problem


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"technologies.ngcc.duration_hours": 4}, "no effect on what stands in [generators]"),
        ({"generators.x": {"technology": "NGCC", "existing_mw": 5}}, "only in case"),
        ({"generators.x": {"technology": "ngc", "existing_mw": 5}}, "at no cost. Did you mean 'ngcc'?"),
        ({"generators.old": None, "generators.new": GAS | {"technology": None}}, "no plant has technology"),
    ],
)
def test_keys_that_miss_their_plants_draw_a_warning(case, changes, words):
    [warning] = case.replace(changes).warnings
    assert words in warning


def test_a_guess_never_gives_a_family_s_name_to_a_part_of_it():
    names = ["solar", "utilitypv_1", "old_wind", "wind_north"]
    case = make_case(
        {"zones": {"north": {"load": 1}}, "generators": {name: {"existing_mw": 1} for name in names}}
    )
    assert list(technologies_of(case.spec).values()) == ["solar", "solar", "old_wind", "wind_north"]
    many = case.replace(
        {f"generators.wind_north_{number}": {"existing_mw": 1, "zone": "north"} for number in range(30)}
    )
    assert set(technologies_of(many.spec).values()) == {"solar", "wind"}


def test_stores_that_share_an_unknown_name_across_zones_are_a_technology():
    zones = [f"z{letter}" for letter in "abcdefghijk"]
    stores = {
        f"{zone}_{kind}": {"zone": zone, "existing_mw": 1, "duration_hours": 1, "round_trip_efficiency": 1}
        for zone in zones
        for kind in ("Li-ion", "P2G2P")
    }
    keys = {"zones": {zone: {"load": 1} for zone in zones}, "storage": stores}
    case = make_case(keys | {"generators": {"wind": {"zone": "za", "existing_mw": 1}}})
    assert set(technologies_of(case.spec).values()) == {"wind", "Li-ion", "P2G2P"}
