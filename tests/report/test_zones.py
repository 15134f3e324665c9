"""Technologies, zones and the network, against a hand calculation."""

import html
import re

import numpy as np
import pytest

import expansion
from expansion.report import write_report
from expansion.report.layout import places
from expansion.report.runs.document import run_document
from expansion.report.text import without_folders
from tests.random_cases import Draft
from tests.report.reading import bars, table_of, traces
from tests.small_cases import gas_plant, plant, town


@pytest.fixture(scope="module")
def coast_and_city():
    """The coast has 100 MW of old wind and builds its limit of 50 more. A 100 MW line leads to the city.

    The city's load is 60 MW for three quarters of the year, when wind is spare and free, and then 200 MW,
    when the line is full and 100 MW of gas set a price of 30 + 43,800 / 2,190 = 50.
    """
    wind = {"zone": "coast", "technology": "wind"}
    tables = town(
        currency="A$",
        time={"weight": "hours"},
        zones={
            "coast": {"load": 0, "latitude": 54, "longitude": 8},
            "city": {"load": "load", "latitude": 48, "longitude": 11},
        },
        technologies={"wind": {"colour": "#123456"}},
        generators={
            "Alder": wind | {"existing_mw": 100},
            "Birch": wind | plant(1000, min_new_mw=50, max_new_mw=50),
            "gas": gas_plant(43_800, zone="city"),
        },
        lines={"link": {"from": "city", "to": "coast", "existing_mw": 100}},
    ).tables
    return Draft(tables, {"load": [60, 200], "hours": [6570, 2190]}).solve()


def test_a_technology_is_drawn_whole_in_its_own_colour(coast_and_city):
    capacity = expansion.figures(coast_and_city)["capacity"]
    assert bars(capacity) == {"wind": 150, "gas": 100}
    assert capacity.data[0].marker.color == "#123456"
    assert traces(capacity)["existing"].x == (100,)
    assert table_of(coast_and_city, "Every technology")["wind"]["Built"] == "50"


def test_each_zone_has_its_build_price_imports_and_emissions(coast_and_city):
    figures = expansion.figures(coast_and_city)
    assert figures["build_by_zone"].layout.yaxis.ticktext == ("city", "coast")
    assert {name: trace.x for name, trace in traces(figures["build_by_zone"]).items()} == {
        "gas": (100, 0),
        "wind": (0, 50),
    }
    assert bars(figures["price_by_zone"]) == {"city": 12.5, "coast": 0}
    assert bars(figures["imports_by_zone"]) == {"city": 613.2, "coast": -613.2}  # 60 × 6,570 + 100 × 2,190.
    assert bars(figures["emissions_by_zone"]) == {"city": 109.5, "coast": 0}


def test_the_diagram_is_a_map_with_the_net_flow_and_its_congestion(coast_and_city):
    line, zones = expansion.figures(coast_and_city)["network"].data
    (city_x, coast_x), (city_y, coast_y) = zones.x, zones.y
    assert (city_x - coast_x, city_y - coast_y) == pytest.approx((3 * np.cos(np.radians(51)), -6), abs=1e-3)
    assert (line.y[0], line.y[-1]) == (coast_y, city_y)
    assert html.unescape(line.hovertext[1]).endswith(
        "613 GWh/year from coast to city<br>Congested in 25% of hours"
    )
    link = table_of(coast_and_city, "Lines")["link"]
    assert (link["Net flow"], link["Congestion rent"]) == ("-613", "10.9")  # 100 MW × 2,190 h × 50.


def test_without_coordinates_zones_stand_apart_and_nearest_to_their_neighbours():
    zones = [*"abcdefgh", "island", "leaf", "twin"]
    joints = [*zip("abcdefgh", "bcdefgha", strict=True), ("a", "leaf"), ("a", "twin")]
    points = dict(zip(zones, places(zones, joints, {}), strict=True))

    def distance(one, other):
        return np.linalg.norm(points[one] - points[other])

    assert min(distance(one, other) for one in zones for other in zones if one < other) > 0.5
    assert max(distance(*ends) for ends in joints) < min(distance("a", "e"), distance("c", "g")) / 2


def test_a_map_is_unbroken_at_the_date_line_and_places_a_zone_without_coordinates_by_its_neighbour():
    west, east, heat = places(["w", "e", "heat"], [("e", "heat")], {"w": (179, 0), "e": (-179, 0)})
    assert east - west == pytest.approx([2, 0])
    assert 0 < np.linalg.norm(heat - east) < 0.2


def test_all_money_has_the_cases_label_once(coast_and_city, tmp_path):
    write_report(coast_and_city, tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8").partition("<script>")[0].partition("</style>")[2]
    text = html.unescape(page.replace(r"\u0026", "&"))
    assert "A$/MWh" in text
    assert re.findall(r".{0,30}(?:(?<!A)\$|AA\$|USD)", text) == []


def test_the_page_has_no_folder_of_its_author(tmp_path):
    draft = town([100.0] * 5, generators={"gas": gas_plant(5e7)})
    results = expansion.solve(expansion.load_case(draft.write(tmp_path / "Jo Quibbe" / "case")))
    assert any(notice.text.startswith("case.toml") for notice in run_document(results).notices)
    write_report(results, tmp_path)
    assert not re.search(f"Quibbe|{tmp_path.name}", (tmp_path / "report.html").read_text("utf-8"))


@pytest.mark.parametrize(
    ("message", "kept"),
    [
        (r"C:\Users\Jo Smith\case\case.toml: 9 $/MWh in a.csv", "case.toml: 9 $/MWh in a.csv"),
        ("my work/acme/fleet.csv, line 3: in $/kW", "fleet.csv, line 3: in $/kW"),
        ("gas: it differs from /home/jo smith/load.xlsx", "gas: it differs from load.xlsx"),
        ("The price is 9 $/MWh, as prices.csv shows", "The price is 9 $/MWh, as prices.csv shows"),
        ("It costs 9 JPY/MWh in prices.csv", "It costs 9 JPY/MWh in prices.csv"),
    ],
)
def test_a_message_loses_folders_and_nothing_else(message, kept):
    assert without_folders(message) == kept
