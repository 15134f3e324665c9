"""What the report adds for reservoirs, other carriers, power flow, start-ups and load that responds."""

import html

import numpy as np
import pandas as pd
import pytest

import expansion
from expansion.model.items import ITEMS, Item
from expansion.report.runs.accounts import accounts_charts
from expansion.report.runs.shown import plants
from expansion.report.technologies import Technologies
from tests.report.reading import bars, table_of, traces
from tests.small_cases import gas_plant, plant, town


def existing(mw, usd_per_mwh, **keys):
    return {"existing_mw": mw, "variable_om_usd_per_mwh": usd_per_mwh} | keys


def test_a_reservoir_has_its_level_and_the_value_of_its_water():
    """Two steps of 12 hours. The river's 240 MWh all go to the second, in which they displace gas at 50."""
    results = town(
        [60, 150],
        time={"step_hours": 12},
        generators={"coal": existing(100, 20), "gas": existing(100, 50)},
        storage={"dam": {"existing_mw": 40, "duration_hours": 10, "inflow_mw": 10, "charge_mw_per_mw": 0}},
    ).solve()
    figures = expansion.figures(results)
    water, (full, low) = traces(figures["water_value"])["dam"], traces(figures["storage_level"])["dam"].y
    assert (water.x, water.y, full - low) == ((0, 0.5), (50, 50), pytest.approx(120))
    assert figures["dispatch"].layout.xaxis.title.text == "Time (12-hour steps from the start)"
    assert table_of(results, "Stores in service")["dam"]["Mean value of water"] == "50.00"


def test_hydrogen_has_its_own_charts_and_its_converter_takes_from_the_electric_stack():
    """10 MW of hydrogen take 20 MW of power at 30 $/MWh."""
    results = town(
        zones={"town": {"load": 100}, "tank": {"load": 10, "carrier": "hydrogen"}},
        generators={"gas": existing(500, 30, zone="town")},
        converters={"cell": {"from": "town", "to": "tank", "efficiency": 0.5, "existing_mw": 15}},
    ).solve()
    figures = expansion.figures(results)
    assert bars(figures["capacity"]) == {"gas": 500}
    assert bars(figures["capacity_of_hydrogen"]) == {"cell": 15}
    power, hydrogen = (
        {name: trace.y[0] for name, trace in traces(figures[chart]).items()}
        for chart in ("dispatch", "dispatch_of_hydrogen")
    )
    assert power == {"gas": 120, "cell": -20, "load": 100, "price": 30}
    assert hydrogen == {"cell": 10, "load": 10, "price": 60}
    assert figures["network"].data[-1].marker.symbol == ("circle", "square")
    assert table_of(results, "Every converter")["cell"]["Input"] == "175"


def test_loop_flows_move_the_rent_to_the_line_that_is_full():
    """Of what a sends to c, two thirds go direct, so 40 MW there let 60 through. b's price is 30."""
    lines = {
        ends: {"from": ends[0], "to": ends[1], "existing_mw": mw, "reactance_pu": 0.1}
        for ends, mw in (("ab", 99), ("bc", 99), ("ac", 40))
    }
    generators = {"coal": existing(200, 10, zone="a"), "gas": existing(200, 50, zone="c")}
    zones = {"a": {"load": 0}, "b": {"load": 0}, "c": {"load": 100}}
    found = table_of(town(zones=zones, generators=generators, lines=lines).solve(), "Lines")
    # 20 MW × 20 $/MWh × 8,760 h is 3.5 million on each of the two lines that are not full.
    assert [(row["Congested"], row["Loop flows"]) for row in found.values()] == [
        ("0.0", "-3.50"),
        ("0.0", "-3.50"),
        ("100.0", "7.01"),
    ]


def test_start_ups_and_load_that_drops_out_have_their_tables():
    """Gas starts 50 MW once a day for 100 $/MW. In that hour 10 MW drop out, which is cheaper."""
    gas = existing(100, 30, start_cost_usd_per_mw=100, min_stable_output=1)
    results = town(
        [40] * 23 + [100],
        generators={"gas": gas},
        flexible_loads={"mill": {"share_of_load": 0.1, "drop_above_usd_per_mwh": 80}},
    ).solve()
    starts = table_of(results, "Start-ups")["gas"]
    assert (starts["Starts of each MW"], starts["Its part of LCOE"]) == ("182.5", f"{5000 / 1010:.2f}")
    assert table_of(results, "Load that responds")["mill"]["Dropped"] == "3.65"
    assert traces(expansion.figures(results)["dispatch"])["load after it responds"].y[23] == 90


def test_capacity_value_is_what_a_plant_can_give_when_the_reserve_is_tight():
    generators = {"gas": gas_plant(capacity_credit=1), "solar": plant(900_000, availability="sun")}
    reserves = {"planning_margin": 0.1, "hourly_planning": True}
    results = town([50, 100], {"sun": np.array([1, 0.25])}, generators=generators, reserves=reserves).solve()
    assert bars(expansion.figures(results)["capacity_value"]) == {"gas": 100, "solar": 25}


def test_a_new_item_is_drawn_under_its_own_label(monkeypatch):
    results = town().solve()
    monkeypatch.setitem(ITEMS, "inertia", None)
    del ITEMS["inertia"]
    Item("inertia", "value", "spinning mass")
    income = {"resource": "gas", "item": "inertia", "usd_per_year": 700_000}
    accounts = pd.concat([results.accounts, pd.DataFrame([income])], ignore_index=True)
    technologies = Technologies(results.resources, None)
    chart, _ = accounts_charts(plants(results.resources), accounts, technologies, None)
    assert {html.unescape(part["name"]): part["x"] for part in chart.figure["data"]}["spinning mass"] == [7]
