import math

import pytest

from tests.model.by_hand import FLAT_MWH, account, burning, candidate, existing, near, plant, solve


def fleet(retrofit_usd, **host):
    """At 100 USD/t the host runs at 21 + 35 = 56 USD/MWh, the retrofit at 24 + 4 = 28, and imports at 80."""
    retrofit = {"retrofit_of": "host", "retrofit_output_share": 0.8, "capture_rate": 0.9}
    return {
        "host": existing(50, **burning(7), **host),
        "retrofit": candidate(retrofit_usd * 8.76, **burning(8), **retrofit),
        "imports": existing(200, 80),
    }


CARBON = {"carbon_price_usd_per_t": 100}


def test_a_retrofit_takes_its_hosts_capacity_and_pays_rent_for_it():
    # A host MW earns 24 USD/h as it is, and 0.8 × (80 − 28 − 10) = 33.6 converted.
    results = solve(fleet(10, fixed_om_usd_per_kw_year=30), policy=CARBON)
    host, retrofit = plant(results, "host"), plant(results, "retrofit")
    assert (retrofit.status, retrofit.capacity_mw, retrofit.lpm_usd_per_mwh) == ("built", near(40), near(0))
    assert (host.capacity_mw, host.converted_mw, host.generation_mwh) == near((50, 50, 0))
    assert account(results, "host") == near({"fixed_om": -50 * 30_000, "retrofit_rent": 33.6 * 50 * 8760})
    assert results.total_cost_usd == near((40 * 38 + 60 * 80) * 8760 + 50 * 30_000)
    assert results.summary["emissions_t"] == near(0.04 * 0.4 * FLAT_MWH)


@pytest.mark.parametrize(
    ("retrofit_usd", "host", "host_usd"),
    [(30, {}, 24), (60, {}, 24), (30, {"can_retire": True, "fixed_om_usd_per_kw_year": 32 * 8.76}, 32)],
)
def test_an_unbuilt_retrofit_is_charged_what_a_mw_of_its_host_costs(retrofit_usd, host, host_usd):
    # That is what the host earns as it is or, if it has closed, what it would take to keep it.
    retrofit = plant(solve(fleet(retrofit_usd, **host), policy=CARBON), "retrofit")
    assert retrofit.status == "not_built"
    assert retrofit.lpm_usd_per_mwh == near(80 - 28 - retrofit_usd - host_usd / 0.8)


def test_a_retrofit_stands_idle_once_its_host_has_closed():
    time = {"periods": [2030, 2040], "end_year": 2049}
    results = solve(fleet(4, retirement_year=2040), policy=CARBON, time=time)
    assert plant(results, "retrofit", period=2030).generation_mwh == near(40 * 8760)
    for year in (2030, 2040):
        late = plant(results, "retrofit", period=2040, vintage=year)
        assert (late.generation_mwh, late.margin_usd_per_kw_year) == near((0, -4 * 8.76))
        assert math.isnan(late.lcoe_usd_per_mwh)


def test_a_host_cannot_escape_its_must_run_output_by_letting_to_no_one():
    generators = fleet(60, min_output=0.5) | {"imports": existing(200, 10)}
    host = plant(solve(generators, policy=CARBON), "host")
    assert (host.generation_mwh, host.converted_mw) == near((25 * 8760, 0))


def test_converted_capacity_counts_once_towards_the_planning_reserve():
    generators = {name: keys | {"capacity_credit": 1} for name, keys in fleet(10).items()}
    results = solve(generators, policy=CARBON, reserves={"planning_margin": 0})
    assert results.policies["level"].item() == near((40 + 200) / 100 - 1)
