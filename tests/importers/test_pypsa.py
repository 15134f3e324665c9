import sys

import numpy as np
import pandas as pd
import pytest

import expansion
from expansion.errors import ExpansionError, InputError
from expansion.importers import from_pypsa

pypsa = pytest.importorskip("pypsa")
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def two_buses():
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2030", periods=2, freq="h"))
    n.add("Bus", ["a", "b"])
    return n


@pytest.mark.parametrize(
    ("name", "total_cost"), [("ac-dc-meshed", 18_441_021.48), ("storage-hvdc", 15_881_838.61)]
)
def test_the_written_case_has_the_optimum_of_pypsas_example(cli, shared, tmp_path, name, total_cost):
    assert cli("import", shared / "peers/pypsa" / name, tmp_path / "case").status == 0
    summary = expansion.solve(tmp_path / "case").summary
    assert summary["total_cost_usd"] == pytest.approx(total_cost, rel=1e-6)
    assert summary["equilibrium"]["holds"]


def test_a_network_with_every_component_agrees_with_pypsa():
    from tests.importers.random_networks import RECORDED, RECORDED_SEED, price_error, random_network

    network = random_network(RECORDED_SEED)
    lines = network.lines.copy()
    results = expansion.solve(from_pypsa(network))
    assert network.lines.equals(lines)
    prices = pd.read_csv(RECORDED, index_col=0)
    cost = prices.pop("total_cost").iloc[0]
    assert results.summary["total_cost_usd"] == pytest.approx(cost, rel=1e-6)
    assert results.summary["equilibrium"]["holds"]
    assert prices.count().sum() > prices.size / 2
    assert price_error(results, prices) < 1e-4


def test_a_netcdf_file_by_hand_and_no_case_is_overwritten(cli, tmp_path):
    n = two_buses()
    n.add("Load", "town", bus="b", p_set=[45.0, 90.0])
    n.add("Generator", "x", bus="a", carrier="gas", p_nom_extendable=True, capital_cost=7, marginal_cost=10)
    n.add("Link", "x", bus0="a", bus1="b", efficiency=0.9, p_nom=200)
    n.export_to_netcdf(tmp_path / "n.nc")
    assert "'x', name: it is taken" in cli("import", tmp_path / "n.nc", tmp_path / "case").out
    case = expansion.load_case(tmp_path / "case")
    assert (case.spec.generators["x"].technology, case.spec.allow_lost_load) == ("gas", False)
    assert expansion.solve(case).summary["total_cost_usd"] == pytest.approx(100 * 7 + (50 + 100) * 10)
    assert "holds other files" in cli("import", tmp_path / "n.nc", tmp_path / "case").err


def test_all_that_cannot_be_carried_over_is_in_one_message():
    n = two_buses()
    n.add("Generator", ["g", "h"], bus="a", p_nom=1, committable=True, marginal_cost_quadratic=[0, 1])
    n.add("Generator", "sink", bus="nowhere", p_nom_extendable=True, p_nom_mod=5, sign=-1)
    n.add("StorageUnit", "s", bus="a", p_nom=1, standing_loss=[0.1, 0.2], p_store_set=[np.nan, 1])
    n.add("Link", "pipe", bus0="a", bus1="b", p_nom=1, delay=1)
    n.add("Line", "l", bus0="a", bus1="b", x=1, s_nom=1, v_ang_max=30)
    with pytest.raises(InputError) as refusal:
        from_pypsa(n)
    assert sorted(problem.partition(":")[0] for problem in refusal.value.problems) == [
        "Generator 'g', 'h', committable",
        "Generator 'h', marginal_cost_quadratic",
        "Generator 'sink', bus",
        "Generator 'sink', p_nom_mod",
        "Generator 'sink', sign",
        "Line 'l', v_ang_max",
        "Link 'pipe', delay",
        "StorageUnit 's', p_store_set",
        "StorageUnit 's', standing_loss",
    ]


def test_what_is_no_network_and_a_missing_pypsa(tmp_path, monkeypatch):
    (tmp_path / "text.nc").write_text("no network")
    for source, cause in ((tmp_path, "no buses.csv"), (tmp_path / "text.nc", "cannot read"), (3, "not int")):
        with pytest.raises(InputError, match=cause):
            from_pypsa(source)
    monkeypatch.setitem(sys.modules, "pypsa", None)
    with pytest.raises(ExpansionError, match="pip install pypsa"):
        from_pypsa(tmp_path)
