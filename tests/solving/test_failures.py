import re

import pytest

import expansion
from tests.small_cases import HOURS, gas_plant, plant, town

PATHWAY = {"periods": [2030, 2031], "end_year": 2031}


def failure(draft, **options):
    with pytest.raises(expansion.SolveError) as caught:
        draft.solve(**options)
    return str(caught.value)


def must_run(**keys):
    fuel = {"fuel": "gas", "heat_rate_mmbtu_per_mwh": 10.0}
    return {"existing_mw": 100.0, "can_retire": False, "min_output": 0.5} | fuel | keys


def test_an_impossible_cap_exits_1_with_the_keys_and_the_distance(cli, tmp_path):
    # 50 MW must run: 50 × 8760 × 0.5 = 219,000 t. A cap of 87,600 t allows 20 MW.
    draft = town(
        generators={"coal": must_run(), "gas": gas_plant(max_new_mw=500)}, policy={"co2_cap_t": 87_600}
    )
    run = cli("run", draft.write(tmp_path / "case"), "--out", tmp_path / "out")
    assert run.status == 1
    assert "policy.co2_cap_t = 87,600: it would be enough if it rose to 219,000" in run.err
    assert "generators.coal.min_output = 0.5: it would be enough if it fell to 0.2" in run.err
    assert "max_new_mw" not in run.err
    assert not run.out
    assert not (tmp_path / "out").exists()


def test_a_negative_cap_with_nothing_to_remove_co2():
    assert "policy.co2_cap_t = -5: it would be enough if it rose to 0" in failure(
        town(policy={"co2_cap_t": -5})
    )


def test_a_share_beyond_the_sites():
    # 40 MW at half availability give 20 of the 100 MW; 60 would need 120 MW.
    wind = plant(1e5, availability=0.5, max_new_mw=40, tags=["green"])
    shares = {"rps": {"tag": "green", "min": 0.6}}
    generators = {"gas": gas_plant(), "wind": wind}
    message = failure(town(generators=generators, policy={"shares": shares}, allow_lost_load=False))
    assert "policy.shares.rps.min = 0.6: it would be enough if it fell to 0.2" in message
    assert "generators.wind.max_new_mw = 40: it would be enough if it rose to 120" in message


def test_must_run_output_above_the_load():
    draft = town(20.0 + HOURS, generators={"coal": must_run()})
    assert "coal.min_output = 0.5: it would be enough if it fell to 0.2" in failure(draft)


def test_spinning_reserve_beyond_what_plant_offers():
    gas = gas_plant(max_new_mw=200, max_reserve_share=0.1)
    message = failure(town(generators={"gas": gas}, reserves={"spinning_share_of_load": 0.3}))
    assert "reserves.spinning_share_of_load = 0.3: it would be enough if it fell to 0.2" in message
    assert "max_new_mw = 200: it would be enough if it rose to 300" in message


def test_separate_conflicts_are_all_named_and_the_remedies_work():
    draft = town(
        generators={
            "coal": must_run(capacity_credit=1.0),
            "gas": gas_plant(max_new_mw=7, capacity_credit=0.9),
        },
        policy={"co2_cap_t": 1234.5},
        reserves={"planning_margin": 0.17},
    )
    first, second = failure(draft).split("These limits")[1:]
    remedies = [re.findall(r"(\S+) = .* to ([\d,.]+)", part) for part in (first, second)]
    assert sorted(map(len, remedies)) == [2, 2]
    for pair in zip(*remedies, strict=True):
        assert draft.solve({key: float(value.replace(",", "")) for key, value in pair}).equilibrium.holds


def test_a_pathway_names_the_year():
    cap = {"2030": 300_000, "2031": 87_600}
    message = failure(town(time=PATHWAY, generators={"coal": must_run()}, policy={"co2_cap_t": cap}))
    assert "policy.co2_cap_t in 2031 = 87,600: it would be enough if it rose to 219,000" in message
    assert "2030" not in message


def test_a_myopic_dead_end_is_told_from_an_impossible_case():
    # 2031 needs 150 MW, but only 80 can be built in a year, and 2030 alone wants just 50.
    gas = gas_plant(capacity_credit=1.0, max_build_mw_per_year=80.0) | {"life_years": 5}
    draft = town(50.0, time=PATHWAY, generators={"gas": gas}, reserves={"planning_margin": 0.0})
    draft.tables["zones"]["town"]["load_scale"] = {"2030": 1.0, "2031": 3.0}
    assert draft.solve().equilibrium.holds
    message = failure(draft, overrides={"time.myopic": True})
    assert "infeasible in 2031, after what the myopic periods before it chose" in message
    assert "max_build_mw_per_year in 2031 = 80: it would be enough if it rose to 100" in message


def test_an_unbounded_credit_exits_1_and_names_the_plant(cli, tmp_path):
    # A MW of wind earns 8760 × 100, and costs 100,000. A battery wastes half of what it takes,
    # so it takes 2 MW of battery, at 10,000 each, to use up one of wind.
    wind = plant(100_000, ptc_usd_per_mwh=100.0)
    battery = plant(10_000, round_trip_efficiency=0.5, duration_hours=1.0)
    draft = town(generators={"gas": gas_plant(), "wind": wind}, storage={"battery": battery})
    run = cli("run", draft.write(tmp_path / "case"), "--out", tmp_path / "out")
    assert run.status == 1
    assert "generators.wind pays for itself without limit, through its ptc_usd_per_mwh" in run.err
    assert "gains $756,000 a year, built together with storage.battery" in run.err
    assert draft.solve({"generators.wind.max_new_mw": 500}).equilibrium.holds
