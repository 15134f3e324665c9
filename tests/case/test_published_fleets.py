"""Lists of plants in their publishers' own layouts."""

import re
from pathlib import Path

import pytest

import expansion
from expansion.case.loading import make_case

LIST = """\
Our register of power stations
Station,Fuel type,Design,Area,Size (MW),Efficiency,Closes,Hours,Owner,Owner
Mill,GAS,CCGT,North,300,0.5,,,a,b
Mill,Gas,CCGT,north,100,0.4,2040,,a,b
=Quay,gas,,N. Isles,100,NA,,,a,b
Ford,Gas,CCGT,South,50,0,2015,,a,b
Loch,Water,Pumped,North,30,0.8,,4,a,b
Tarn,Water,Pumped,North,10,,,,a,b
Weir,Water,River,South,5,0.9,,100,a,b
Tip,Waste,,South,7.5,0.2,,,a,b
Far,Gas,,Abroad,11,0.3,,,a,b
Plan,Gas,,North,,,,,a,b
"""
RENAME = {"Station": "name", "Fuel type": "technology", "Design": "technology", "Area": "zone"}
FLEET = {
    "rename": RENAME | {"Size (MW)": "existing_mw", "Hours": "duration_hours"},
    "technologies": {"Water": "hydro", "water / pumped": "pumped"},
    "zones": {"N. Isles": "north"},
}
KEYS = {
    "zones": {"north": {"load": 300}, "south": {"load": 20}},
    "fuels": {"gas": {"price_usd_per_mmbtu": 4}},
    "technologies": {
        "gas": {"fuel": "gas", "heat_rate_mmbtu_per_mwh": 10},
        "hydro": {"availability": 0.5},
        "pumped": {"round_trip_efficiency": 0.7, "duration_hours": 8},
    },
}


@pytest.fixture
def load(tmp_path):
    def case(text=LIST, **options):
        (tmp_path / "list.csv").write_text(text)
        return make_case(KEYS | {"fleet": FLEET | options}, fleet=tmp_path / "list.csv")

    return case


def test_each_row_is_a_plant_with_a_name_of_its_own(load):
    plants = load().plants
    assert list(plants.index) == ["Mill", "Mill (2)", "Quay", "Ford", "Weir", "Loch", "Tarn"]
    assert plants["zone"].tolist() == ["north"] * 3 + ["south"] * 2 + ["north"] * 2
    heat_rates = [plant.heat_rate_mmbtu_per_mwh for plant in load().spec.generators.values()]
    assert heat_rates == pytest.approx([3.412142 / 0.5, 3.412142 / 0.4, 10, 10, None])


def test_a_group_keeps_the_units_mw_fuel_and_stored_energy(load):
    spec = load(group_by=["technology", "zone"]).spec
    assert list(spec.generators) == ["existing_gas_north", "existing_gas_south", "existing_hydro_south"]
    gas, store = spec.generators["existing_gas_north"], spec.storage["existing_pumped_north"]
    assert gas.existing_mw == 500
    assert gas.heat_rate_mmbtu_per_mwh * 500 == pytest.approx(3.412142 * (300 / 0.5 + 100 / 0.4) + 100 * 10)
    assert (store.duration_hours * 40, store.round_trip_efficiency) == pytest.approx((30 * 4 + 10 * 8, 0.775))


def test_units_in_different_zones_are_never_joined(load):
    sizes = load(group_by="technology").plants["existing_mw"]
    assert sizes.filter(like="gas").to_dict() == {"existing_gas_north": 500, "existing_gas_south": 50}


def test_what_is_left_out_is_listed_until_it_is_ignored(load):
    technology, zone, size = load().warnings
    assert "matching no technology, 7.5 MW in all: 'Waste' 7.5 MW" in technology.replace("7.50", "7.5")
    assert "matching no zone" in zone
    assert "'Abroad' 11" in zone
    assert "with no MW, the first at list.csv, line 12" in size
    case = load().replace({"fleet.technologies.waste": "ignore"})
    assert case.warnings == (zone, size)
    assert any("'Waste'" in note for note in case.notes)


def test_a_row_that_where_misses_by_a_stray_mark_draws_a_warning(load):
    case = load(LIST.replace("River,South", "River,South*"), where={"Area": "south"})
    assert "rows whose 'Area' is 'South*' are left out" in case.warnings[0]


def test_a_scenario_s_technologies_decide_what_is_matched(load):
    case = load(group_by="technology").replace({"technologies.waste.availability": 0.8})
    assert case.plants.at["existing_waste", "existing_mw"] == 7.5


@pytest.mark.parametrize(
    ("where", "mw"),
    [
        ({"Area": "SOUTH"}, 55),
        ({"zone": ["South", "N. Isles"]}, 155),
        ({"Closes": {"min": 2020}, "fuel type": {"not": "water"}}, 500),
        ({"Closes": 2040}, 100),
        ({"Size (MW)": {"min": 10, "max": 50}}, 90),
    ],
)
def test_where_chooses_rows(load, where, mw):
    assert load(where=where).plants["existing_mw"].sum() == mw


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"where": {"Area": "Nort"}}, "no row has 'Nort'"),
        ({"where": {"Aria": {"not": "x"}}}, "no column 'Aria'"),
        ({"where": {"Area": []}}, "keeps no row"),
        ({"where": {"Area": "Abroad"}}, "matching no zone"),
        (
            {"rename": {"Size": "existing_mw"}},
            "no column 'Size', which rename names. Did you mean 'Size (MW)'",
        ),
        ({"rename": {"Size (MW)": "existing"}}, "Did you mean 'existing_mw'"),
        ({"group_by": "Region"}, "no column 'Region', which group_by names"),
        ({"groupby": "zone"}, "fleet.groupby: unknown key. Did you mean 'group_by'"),
        ({"text": LIST.replace("0.4", "40"), "group_by": "technology"}, "line 4: efficiency: 40 is above 1"),
        ({"text": LIST.replace(",100,0.4", ",-100,0.4"), "group_by": "technology"}, "line 4: existing_mw"),
    ],
)
def test_a_fault_is_one_problem_with_its_place(load, options, words):
    with pytest.raises(expansion.InputError) as refusal:
        load(**options)
    [problem] = refusal.value.problems
    assert words in problem


def mw_by_technology(**fleet):
    case = make_case({"zones": {"all": {"load": 1e5}}, "fleet": fleet | {"group_by": "technology"}})
    return case.plants.groupby("technology")["existing_mw"].sum(), " ".join(case.notes)


def test_germany_in_powerplantmatching(shared):
    mw, notes = mw_by_technology(
        file=shared / "wild" / "ppm_powerplants.csv",
        where={"Country": "Germany"},
        rename={"Fueltype": "technology", "Capacity": "existing_mw"},
    )
    assert (mw.sum(), mw["Natural Gas"]) == pytest.approx((132_403.6, 28_739.0), abs=0.05)
    assert "in 1,355 rows" in notes


def test_the_examples_in_the_manual_load(folder):
    page = (Path(__file__).parents[2] / "docs" / "fleets.md").read_text(encoding="utf-8")
    technologies, published = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    (folder.path / "plants.csv").write_text(re.search(r"```csv\n(.*?)```", page, re.DOTALL)[1])
    spec = expansion.load_case(folder.write(technologies, top='fleet = "plants.csv"')).spec
    assert (spec.generators["Old Gas"].fuel, spec.storage["Lake"].duration_hours) == ("gas", 8)
    (folder.path / "register.csv").write_text(
        "Fueltype,Technology,Country,State,Capacity,DateOut\n"
        "Natural Gas,CCGT,Germany,Hamburg,100,\nNatural Gas,,Germany,Bremen,20,2030\n"
        "Natural Gas,OCGT,Germany,Bremen,3,\nNatural Gas,CCGT,Germany,Bremen,4,2020\n"
    )
    plants = expansion.load_case(folder.write(technologies + published)).plants
    assert plants.at["existing_ngcc_north", "existing_mw"] == 120
