"""The result tables and their columns: one description feeds the DataFrames, the files and the docs."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

import expansion.model.features  # noqa: F401  Features declare items and measures in their own files.
from expansion.model.items import MEASURES, VALUE_ITEMS, Item

_PER_MWH = {
    "lcoe_usd_per_mwh": "Capital after tax, fixed and variable cost, and CO2 at its price plus the cap's "
    "dual. For storage and lines it includes the energy bought.",
    "lace_usd_per_mwh": "Market value: energy, capacity, reserves and certificates, less share limits.",
    "lroe_usd_per_mwh": "LACE plus levelized tax credits.",
    "lpm_usd_per_mwh": "Levelized profit margin: LROE − LCOE.",
    "value_cost_ratio": "LACE / (LCOE − levelized credits).",
    "margin_usd_per_kw_year": "Income less all costs, per kW in service.",
    "rent_usd_per_kw_year": "The part of the margin that is owed to a limit on capacity; negative if forced. "
    "In a pathway it is over the vintage's life.",
    "credits_usd_per_mwh": "Levelized production and capture credits, before tax.",
    "break_even_subsidy_usd_per_mwh": "The subsidy that would cover its loss at the same output, or 0.",
    "break_even_subsidy_usd_per_kw_year": "The same as a payment for capacity.",
}
_MARKET = {
    "period": "The first year of the investment period; empty for a budget over all periods.",
    "policy": "The name of the limit.",
    "limit": "The value that the case sets. For a growth limit, the seed after growth; for what an existing "
    "plant keeps after the first period, 0 MW more.",
    "level": "The value reached, in the same unit.",
    "shadow_price": "The cost of tightening the limit, or a host's rent. For spinning reserve, the "
    "time-weighted mean; for a budget over all periods, the price in the first year's money.",
    "unit": "The unit of the shadow price.",
    "limit_unit": "The unit of the limit and the level.",
    "key": "The case key that sets it.",
}
_PERIOD = {"period": "The first year of the investment period."}
_STEP = {"step": "The modelled hour, counted from 0."}
_RESOURCE = {"resource": "The name in the case."}
_VINTAGE = {"vintage": "The year in which it was built; empty for what already existed."}
_STATUS = {
    "kind": "`generator`, `storage` or `line`.",
    "zone": "Where it stands; empty for a line.",
    "status": "`built`, `at_limit`, `forced`, `not_built`, `existing` or `retired`.",
}

_DESCRIBED: dict[str, dict[str, str]] = {
    "resources": {
        **_PERIOD,
        **_RESOURCE,
        **_VINTAGE,
        **_STATUS,
        "capacity_mw": "Capacity in service. A line's new capacity is the row `NAME:reinforcement`.",
        "generation_mwh": "Yearly output after curtailment; discharge for storage; what arrives for a line.",
        "capacity_factor": "Output / (8760 × MW); empty for a line.",
        "curtailed_mwh": "Unused output of a fuel-free plant whose availability is a series.",
        "emissions_t": "Net CO2 per year.",
        "covariation": "Γ: the mean energy price captured / the zone's time-weighted mean price. "
        "Empty for a line, and where that mean is not above 0.",
        **_PER_MWH,
        "lace_energy_usd_per_mwh": "The energy part of LACE.",
        "lace_capacity_usd_per_mwh": "The planning-reserve part.",
        "lace_spinning_reserve_usd_per_mwh": "The spinning-reserve part.",
        "lace_certificates_usd_per_mwh": "The part from minimum shares.",
        "lace_share_limit_usd_per_mwh": "The part from maximum shares, such as an intermittent limit.",
        "lace_retrofit_rent_usd_per_mwh": "The part from letting capacity to a retrofit.",
        "duty_cycle_lcoe_usd_per_mwh": "LCOE at `duty_cycle_capacity_factor`, where the case states one.",
        "marginal_cost_usd_per_mwh": "The time-weighted mean cost of one more MWh, with CO2 and less "
        "credits, whether or not it runs. With a backup, the backup's; for a store, without charging.",
        "retired_mw": "Existing capacity that has closed.",
        "converted_mw": "The MW of its host that a retrofit takes, or that a host lets to retrofits.",
        "energy_capacity_mwh": "What a store holds when full, before degradation.",
        "backup_generation_mwh": "The backup's part of the output.",
        "captured_t": "CO2 captured per year.",
        "charged_mwh": "What a store takes from the grid per year.",
        "simultaneous_mwh": "Discharged in hours in which the store also charged.",
    },
    "vintages": {
        **_RESOURCE,
        "vintage": "The year in which it was built.",
        **_STATUS,
        "status": "`built`, `at_limit`, `forced` or `not_built`.",
        "capacity_mw": "Capacity built.",
        **_PER_MWH,
        "expected_lpm_usd_per_mwh": "The LPM that its investor expected. It differs only in a myopic run.",
    },
    "accounts": {
        **_PERIOD,
        "resource": "A resource, a zone's consumers (`load:ZONE`) or who sells allowances (`policy:NAME`).",
        **_VINTAGE,
        "item": "The kind of income or cost.",
        "usd_per_year": "Income (+) or cost (−).",
        "usd_per_kw_year": "The same per kW in service, or for a trial MW if it has none.",
        "usd_per_mwh": "The same per MWh of output.",
    },
    "prices": {
        **_PERIOD,
        **_STEP,
        "timestamp": "The beginning of the hour that the step is taken from, if the series has times.",
        "weight_hours": "The hours of a year that the step stands for.",
        "zone": "The zone.",
        "price_usd_per_mwh": "The energy price: undiscounted, and never clipped.",
        "load_mw": "The zone's load.",
        "unserved_mw": "The part of it that is lost.",
        "spinning_reserve_usd_per_mwh": "The system's price for spinning reserve, if it has one.",
    },
    "dispatch": {
        **_PERIOD,
        **_STEP,
        **_RESOURCE,
        "output_mw": "Output of a generator or store, all vintages together; negative while charging.",
    },
    "flows": {
        **_PERIOD,
        **_STEP,
        "line": "The name in the case.",
        "forward_mw": "Sent from `from` to `to`, before losses.",
        "reverse_mw": "Sent the other way.",
    },
    "storage": {
        **_PERIOD,
        "hour": "The row of the full series, counted from 0.",
        **_RESOURCE,
        "level_mwh": "Deliverable energy at the end of the hour.",
    },
    "policies": _MARKET,
    "limits": _MARKET,
    "market_prices": {
        "period": _MARKET["period"],
        "market": "The name of a limit that has several rows, or of one that no other table shows.",
        "key": "The case key that sets it.",
        "index": "Its step, if it is hourly, or else its row, counted from 0. Prices of 0 are left out.",
        "price": "The cost of tightening that row, undiscounted.",
        "unit": "The unit of the price.",
    },
    "totals": {
        **_PERIOD,
        "years": "The length of the period.",
        "weight_years": "Its years, each discounted to the first year of the first period.",
        "total_cost_usd": "Yearly cost, with carbon payments and less tax credits.",
        "resource_cost_usd": "The same without those transfers.",
        "emissions_t": "Net CO2 per year.",
        "load_mwh": "Yearly load.",
        "unserved_mwh": "The part of it that is lost.",
        "load_weighted_price_usd_per_mwh": "The mean energy price that load pays.",
        "co2_price_usd_per_t": "The carbon price plus the duals of the cap and the budget, undiscounted.",
    },
    "quantities": {
        **_PERIOD,
        **_RESOURCE,
        "vintage": "The first of the vintages that share the variable.",
        "quantity": "The name of a variable of the LP.",
        "index": "Its step or day. Zeros are left out.",
        "value": "Its value.",
    },
}

TABLES = tuple(_DESCRIBED)


def lace_column(item: Item) -> str:
    return f"lace_{item.name}_usd_per_mwh"


def columns_of(table: str) -> dict[str, str]:
    """Each column's description. Items and measures bring their own columns."""
    described = _DESCRIBED[table]
    if table != "resources":
        return described
    declared = {lace_column(item): f"The part of LACE from {item.label}." for item in VALUE_ITEMS} | {
        measure.column: measure.description for measure in MEASURES.values() if measure.column
    }
    return described | {column: text for column, text in declared.items() if column not in described}


COLUMNS = {table: columns_of(table) for table in TABLES}
TEXT_COLUMNS = frozenset(
    {
        "market",
        "resource",
        "kind",
        "zone",
        "status",
        "item",
        "timestamp",
        "line",
        "policy",
        "unit",
        "limit_unit",
        "key",
        "quantity",
    }
)
PATHWAY_COLUMNS = ("period", "vintage")
_COUNT_COLUMNS = ("step", "hour", "index", "years")


def column_type(column: str) -> str:
    if column in TEXT_COLUMNS:
        return "str"
    if column in PATHWAY_COLUMNS:
        return "Int64"
    return "int64" if column in _COUNT_COLUMNS else "float64"


def from_rows(table: str, rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """A table from a mapping per row. A column that a row leaves out is empty."""
    return _typed(table, pd.DataFrame(list(rows)))


def from_blocks(table: str, blocks: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """A table from mappings of arrays and of values that hold for the whole block."""
    frames = [pd.DataFrame(block) for block in blocks]
    return _typed(table, pd.concat(frames, ignore_index=True) if frames else pd.DataFrame())


def _typed(table: str, frame: pd.DataFrame) -> pd.DataFrame:
    types = {column: column_type(column) for column in columns_of(table)}
    assert types.keys() >= {*frame.columns}, f"{table} has a column without a description"
    typed = frame.reindex(columns=list(types)).astype(types)
    numbers = [column for column, kind in types.items() if kind == "float64"]
    typed[numbers] += 0.0  # Turns −0 into 0.
    return typed
