"""Small saved results of every kind, whose names are all that a page or a workbook could mistake for code."""

import math
import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace

import pytest

import expansion
from tests.random_cases import Draft

NAMES = SimpleNamespace(
    case="=1+1",
    gas="<script>alert(1)</script>",
    solar="<b>solar</b> %{x}",
    old="<r>&lt; $x$ <!--</r>",
    store="../x",
    zone="<img src=x onerror=alert(1)>",
    other_zone="https://example.invalid",
    scenario_description="<a href='x'>tax</a>",
    description="</script>{{ 7 * 7 }}",
)


@dataclass
class Saved:
    results: object
    folder: Path

    @cached_property
    def figures(self):
        return expansion.figures(self.results)


def _draft(**time):
    hours = range(3 * 24)
    series = {
        "load": [100 + 30 * math.sin(hour / 4) + hour / 5 for hour in hours],
        "sun": [max(0.0, math.sin((hour % 24 - 6) * math.pi / 12)) for hour in hours],
    }
    new = {"zone": NAMES.zone, "life_years": 20}
    burning = {"fuel": "gas", "heat_rate_mmbtu_per_mwh": 7}
    tables = {
        "name": NAMES.case,
        "description": NAMES.description,
        "time": time,
        "finance": {"cost_of_capital": 0.05},
        "zones": {NAMES.zone: {"load": "load"}, NAMES.other_zone: {"load": 10}},
        "lines": {"link": {"from": NAMES.zone, "to": NAMES.other_zone, "existing_mw": 50}},
        "fuels": {"gas": {"price_usd_per_mmbtu": 4, "co2_t_per_mmbtu": 0.05}},
        "generators": {
            NAMES.gas: new | burning | {"capital_cost_usd_per_kw": 900},
            NAMES.solar: new | {"capital_cost_usd_per_kw": 1400, "availability": "sun"},
            NAMES.old: burning | {"zone": NAMES.other_zone, "existing_mw": 20},
        },
        "storage": {
            NAMES.store: new
            | {"capital_cost_usd_per_kw": 900, "round_trip_efficiency": 0.9, "duration_hours": 4}
        },
        "policy": {"carbon_price_usd_per_t": 60},
        "scenarios": {
            "tax 200%": {
                "description": NAMES.scenario_description,
                "policy": {"carbon_price_usd_per_t": 200},
            },
            "cap": {"policy": {"co2_cap_t": 150_000}},
            "impossible": {"policy": {"co2_cap_t": -1}},
        },
    }
    return Draft(tables, series)


@pytest.fixture(scope="session")
def names():
    return NAMES


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """By kind: the results, and the folder that holds them with their report and workbook."""
    root = tmp_path_factory.mktemp("reports")
    year = _draft(representative_days=2, refine=False).write(root / "year_case")
    pathway = _draft(periods=[2030, 2040], end_year=2049, myopic=True)
    pathway.tables["generators"][NAMES.solar]["capital_cost_usd_per_kw"] = {"2030": 1400, "2040": 700}
    made = {"run": expansion.solve(expansion.load_case(year)), "pathway": pathway.solve()}
    for kind, results in made.items():
        expansion.save_results(results, root / kind, xlsx=True)
    prices = {"policy.carbon_price_usd_per_t": [0, 60, 200]}
    made["comparison"] = expansion.compare(year, out=root / "comparison", xlsx=True, workers=1)
    made["sweep"] = expansion.sweep(year, prices, out=root / "sweep", xlsx=True, workers=1)
    grid = {"fuels.gas.price_usd_per_mmbtu": [2, 8], "policy.co2_cap_t": ["unset", 150_000]}
    case = pathway.write(root / "pathway_case")
    made["grid"] = expansion.sweep(case, grid, out=root / "grid", xlsx=True, workers=1)
    return {kind: Saved(results, root / kind) for kind, results in made.items()}


@pytest.fixture(params=["run", "pathway", "comparison", "sweep", "grid"])
def each(request, saved):
    return saved[request.param]


@pytest.fixture
def run_copy(saved, tmp_path):
    return shutil.copytree(saved["run"].folder, tmp_path / "run")
