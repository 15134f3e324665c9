"""The plants of Glenk and Reichelstein (2021), as inputs of the profit-margin calculator."""

from statistics import fmean
from typing import Any

from expansion.calculators.lpm.schema import LpmInput
from expansion.calculators.published import Row, rows
from expansion.economics.beliefs import RECENT_YEARS
from expansion.errors import InputError, suggest

USD_PER_MWH_PER_CENT = 10
PLANTS = tuple(f"{state}-{technology}" for state in ("CA", "TX") for technology in ("ngcc", "solar", "wind"))


def published_plant(name: str) -> LpmInput:
    """Its vintages of 2012 to 2019, the market of those years and the authors' forecast."""
    if name.casefold() not in map(str.casefold, PLANTS):
        raise InputError(f"--published: unknown plant {name!r}. {suggest(name, PLANTS)}")
    state, technology = name[:2].upper(), name[3:].lower()
    past = [row for row in rows("glenk_inputs") if (row["state"], row["technology"]) == (state, technology)]
    future = [row for row in rows("glenk_projections") if row["state"] == state]
    recent_om = fmean(_usd(row, "variable_om") for row in past[-RECENT_YEARS:])
    is_gas = technology == "ngcc"
    return LpmInput.model_validate(
        {
            "name": f"{state} {technology} in Glenk and Reichelstein (2021), 2019 dollars",
            "vintages": {row["year"]: _vintage(row, is_gas) for row in past},
            "years": {row["year"]: _market(row, "", _usd(row, "variable_om"), is_gas) for row in past},
            "forecast": {row["year"]: _market(row, f"{technology}_", recent_om, is_gas) for row in future},
        }
    )


def _usd(row: Row, quantity: str) -> float:
    return float(row[f"{quantity}_cents_per_kwh"]) * USD_PER_MWH_PER_CENT


def _vintage(row: Row, is_gas: bool) -> dict[str, Any]:
    shares = {
        "cost_of_capital": "cost_of_capital_pct",
        "federal_tax_rate": "federal_tax_pct",
        "state_tax_rate": "state_tax_pct",
        "itc": "itc_pct",
        "itc_basis_reduction": "itc_basis_reduction_pct",
        **({} if is_gas else {"capacity_factor": "capacity_factor_pct"}),
    }
    return {
        **{key: float(row[column]) / 100 for key, column in shares.items()},
        "capital_cost_usd_per_kw": float(row["system_price_usd_per_kw"]),
        "life_years": int(row["life_years"]),
        "fixed_om_usd_per_kw_year": float(row["fixed_om_usd_per_kw_year"]),
        "variable_om_usd_per_mwh": _usd(row, "variable_om"),
        "degradation_per_year": 1 - float(row["degradation_factor_pct"]) / 100,
        "ptc_usd_per_mwh": _usd(row, "ptc_statutory"),
        "federal_depreciation": row["federal_depreciation"],
        "state_depreciation": row["state_depreciation"],
    }


def _market(row: Row, prefix: str, variable_om_usd_per_mwh: float, is_gas: bool) -> dict[str, float]:
    """The printed variable cost includes O&M, which belongs to the vintage and not to the year."""
    figures = {"price_usd_per_mwh": _usd(row, "price"), "covariation": float(row[f"{prefix}covariation"])}
    if is_gas:
        figures["capacity_factor"] = float(row[f"{prefix}capacity_factor_pct"]) / 100
        figures["fuel_cost_usd_per_mwh"] = _usd(row, f"{prefix}variable_cost") - variable_om_usd_per_mwh
    return figures
