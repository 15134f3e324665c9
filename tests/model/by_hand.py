"""Cases small enough to work by hand.

A series of N rows without `hours` gives each row 8760 / N hours. Without a series, the load is a flat 100 MW.
"""

import pytest

from tests.random_cases import Draft

GAS = {"gas": {"price_usd_per_mmbtu": 3, "co2_t_per_mmbtu": 0.05}}
FLAT_MWH = 100 * 8760


def near(expected):
    return pytest.approx(expected, rel=1e-7, abs=1e-6)


def candidate(usd_per_kw_year, usd_per_mwh=0, life_years=20, **keys):
    """At a cost of capital of 0, the yearly cost is the capital over the life."""
    capital = (
        {year: usd * life_years for year, usd in usd_per_kw_year.items()}
        if isinstance(usd_per_kw_year, dict)
        else usd_per_kw_year * life_years
    )
    costs = {"capital_cost_usd_per_kw": capital, "variable_om_usd_per_mwh": usd_per_mwh}
    return costs | {"life_years": life_years} | keys


def existing(mw, usd_per_mwh=0, **keys):
    return {"existing_mw": mw, "variable_om_usd_per_mwh": usd_per_mwh} | keys


def burning(heat_rate, fuel="gas"):
    return {"fuel": fuel, "heat_rate_mmbtu_per_mwh": heat_rate}


def draft(generators, series=None, **tables):
    series = series or {}
    time = {"refine": False} | ({"weight": "hours"} if "hours" in series else {}) | tables.pop("time", {})
    defaults = {
        "finance": {"cost_of_capital": 0.0} | tables.pop("finance", {}),
        "zones": {"main": {"load": "load" if "load" in series else 100}},
        "fuels": GAS,
    }
    return Draft(defaults | {"time": time, "generators": generators} | tables, series)


def solve(generators, series=None, **tables):
    results = draft(generators, series, **tables).solve()
    assert results.equilibrium.holds, results.equilibrium.problems
    return results


def rows(table, **where):
    for column, value in where.items():
        table = table[table[column] == value]
    return table


def row(table, **where):
    (found,) = rows(table, **where).itertuples()
    return found


def plant(results, name, **where):
    return row(results.resources, resource=name, **where)


def vintage(results, name, year):
    return row(results.vintages, resource=name, vintage=year)


def policy(results, name, **where):
    return row(results.policies, policy=name, **where)


def prices(results, **where):
    return rows(results.prices, **where)["price_usd_per_mwh"].tolist()


def output(results, name, **where):
    return rows(results.dispatch, resource=name, **where)["output_mw"].tolist()


def account(results, name, **where):
    """The items that are not zero."""
    items = rows(results.accounts, resource=name, **where)
    return {
        item: usd for item, usd in zip(items["item"], items["usd_per_year"], strict=True) if abs(usd) > 1e-4
    }
