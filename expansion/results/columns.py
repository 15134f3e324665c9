"""The result tables and their columns: one description feeds the DataFrames, the files and the docs."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

import expansion.model.build  # noqa: F401  Features declare items and measures in their own files.
from expansion.dtypes import TEXT
from expansion.model.items import MEASURES, VALUE_ITEMS, Item

_PER_MWH = {
    "lcoe_usd_per_mwh": "Capital after tax, fixed and variable cost, and CO2 at its price plus the cap's "
    "dual. For storage and lines it includes the energy bought.",
    "lace_usd_per_mwh": "Market value: energy, capacity, reserves and certificates, less share limits.",
    "lroe_usd_per_mwh": "LACE plus levelized tax credits.",
    "lpm_usd_per_mwh": "Levelized profit margin: LROE − LCOE.",
    "value_cost_ratio": "LACE / (LCOE − levelized credits). Empty unless that divisor is above 0.",
    "margin_usd_per_kw_year": "Income less all costs, per kW in service.",
    "rent_usd_per_kw_year": "The part of the margin that is owed to a limit on capacity; negative if forced. "
    "In a pathway it is over the vintage's life.",
    "credits_usd_per_mwh": "Levelized production and capture credits, before tax.",
    "break_even_subsidy_usd_per_mwh": "The least payment per MWh at which it breaks even, when it is "
    "dispatched again with that payment. 0 without a loss, and empty if it can make nothing or is a line "
    "that obeys the voltage law.",
    "break_even_subsidy_usd_per_kw_year": "Its loss, if any, as a payment for capacity.",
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
_PRICE_RANGE = {
    "shadow_price_low": "The least shadow price of any optimum: what loosening the limit by a unit saves.",
    "shadow_price_high": "The greatest: what tightening it by a unit costs. `inf` if it cannot be tightened.",
}
_LABELS = {
    "technology": "As the case states it, or else as guessed from the name.",
    "carrier": "What its zone trades, such as `electricity`. For a converter, its output.",
}
_PERIOD = {"period": "The first year of the investment period."}
_STEP = {"step": "The modelled hour, counted from 0."}
_RESOURCE = {"resource": "The name in the case."}
_VINTAGE = {"vintage": "The year in which it was built; empty for what already existed."}
_STATUS = {
    "kind": "`generator`, `storage`, `converter` or `line`.",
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
        "capacity_factor": "Output / (8760 × MW); for a converter, on its rated side. Empty for a line.",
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
        "duty_cycle_lcoe_usd_per_mwh": "LCOE at `duty_cycle_capacity_factor`.",
        "marginal_cost_usd_per_mwh": "The time-weighted mean cost of one more MWh, with CO2 and less "
        "credits, whether or not it runs. With a backup, the backup's; for a store, without charging.",
        "retired_mw": "Existing capacity that has closed.",
        "converted_mw": "The MW of its host that a retrofit takes, or that a host lets to retrofits.",
        "energy_capacity_mwh": "What a store holds when full, before degradation.",
        "backup_generation_mwh": "The backup's part of the output.",
        "captured_t": "CO2 captured per year.",
        "charged_mwh": "What a store takes from the grid per year.",
        "simultaneous_mwh": "Discharged in hours in which the store also charged.",
        **_LABELS,
        "duty_cycle_capacity_factor": "As the case states it. Else, for a plant that would not run, the most "
        "that it can reach.",
        "duty_cycle_lace_usd_per_mwh": "For a plant that would not run: its LACE if it is made to, at that "
        "capacity factor and in the best hours.",
        "duty_cycle_value_cost_ratio": "That LACE / (the duty-cycle LCOE − levelized credits).",
        "capacity_value": "Its income from planning reserves, over that of a MW that is always firm. "
        "Empty where they have no price.",
        "charge_capacity_mw": "A store's charging capacity, where that is sized apart.",
    },
    "vintages": {
        **_RESOURCE,
        "vintage": "The year in which it was built.",
        **_STATUS,
        "status": "`built`, `at_limit`, `forced` or `not_built`.",
        "capacity_mw": "Capacity built.",
        **_PER_MWH,
        "expected_lpm_usd_per_mwh": "The LPM that its investor expected. It differs only in a myopic run.",
        **_LABELS,
        "generation_mwh": "Its output in a mean year of service, with the years at their discounted weights.",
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
        "spinning_reserve_usd_per_mwh": "The price of the spinning reserves that the zone buys, if any.",
        "served_mw": "The load that is served in the step, after any part has dropped out or shifted.",
        "carrier": "What the zone trades.",
    },
    "dispatch": {
        **_PERIOD,
        **_STEP,
        **_RESOURCE,
        "output_mw": "A plant's output, all vintages together; negative while a store charges.",
    },
    "flows": {
        **_PERIOD,
        **_STEP,
        "line": "The name in the case.",
        "forward_mw": "Sent from `from` to `to`, before losses.",
        "reverse_mw": "Sent the other way.",
    },
    "conversions": {
        **_PERIOD,
        **_STEP,
        **_RESOURCE,
        "zone": "A zone that the converter joins.",
        "output_mw": "What it delivers there; negative for what it takes.",
    },
    "storage": {
        **_PERIOD,
        "hour": "The row of the full series, counted from 0.",
        **_RESOURCE,
        "level_mwh": "Deliverable energy at the end of the hour.",
        "value_usd_per_mwh": "What one more MWh in store would earn: the value of stored water. Only for a "
        "store with inflow or a first level.",
    },
    "policies": _MARKET | _PRICE_RANGE,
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
        "load_mwh": "Yearly load of electricity.",
        "unserved_mwh": "The part of it that is lost.",
        "load_weighted_price_usd_per_mwh": "The mean energy price that load pays.",
        "co2_price_usd_per_t": "The carbon price plus the duals of the cap and the budget, undiscounted.",
        "served_mwh": "The load that is served.",
        "all_in_price_usd_per_mwh": "The whole bill of electric load, per MWh served. Its parts follow.",
        "bill_energy_usd_per_mwh": "The part for energy.",
        "bill_capacity_usd_per_mwh": "The part for planning reserves.",
        "bill_reserves_usd_per_mwh": "The part for spinning reserves.",
        "bill_certificates_usd_per_mwh": "The part for certificates, less the room sold under `max` shares.",
        "bill_other_usd_per_mwh": "The part for anything else, such as a constraint that a user added.",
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
        measure.column: measure.description for _, measure in sorted(MEASURES.items()) if measure.column
    }
    return described | {column: text for column, text in declared.items() if column not in described}


COLUMNS = {table: columns_of(table) for table in TABLES}
TEXT_COLUMNS = frozenset(
    {
        "market",
        "technology",
        "carrier",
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


def column_type(column: str) -> Any:
    if column in TEXT_COLUMNS:
        return TEXT
    if column in PATHWAY_COLUMNS:
        return "Int64"
    return "int64" if column in _COUNT_COLUMNS else "float64"


def from_rows(table: str, rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """A table from a mapping per row. A column that a row leaves out is empty."""
    cells = list(rows)
    described = _described(table, cells)
    return pd.DataFrame(
        {name: _column(name, [row.get(name) for row in cells]) for name in described}, copy=False
    )


def _described(table: str, parts: list[Mapping[str, Any]]) -> dict[str, str]:
    described = columns_of(table)
    assert all(part.keys() <= described.keys() for part in parts), (
        f"{table} has a column without a description"
    )
    return described


def _column(name: str, cells: list[Any]) -> Any:
    kind = column_type(name)
    if name in TEXT_COLUMNS or name in PATHWAY_COLUMNS:
        return pd.array(cells, kind)
    return np.array(cells, kind) + 0  # Turns −0 into 0.


def from_blocks(table: str, blocks: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """A table from mappings of arrays and of values that hold for the whole block.

    These tables have millions of rows, so each column is made once, and no cell is a Python object.
    """
    parts = list(blocks)
    described = _described(table, parts)
    counts = [max(len(each) for each in part.values() if isinstance(each, np.ndarray)) for part in parts]
    columns = {name: _joined(name, [part.get(name) for part in parts], counts) for name in described}
    return pd.DataFrame(columns, copy=False)


def _joined(column: str, pieces: list[Any], counts: list[int]) -> Any:
    kind = column_type(column)
    if column in TEXT_COLUMNS or column in PATHWAY_COLUMNS:
        arrow_type = pa.large_string() if column in TEXT_COLUMNS else pa.int64()
        chunks = [
            piece if isinstance(piece, pa.Array) else pa.repeat(pa.scalar(piece, arrow_type), count)
            for piece, count in zip(pieces, counts, strict=True)
        ]
        return pd.api.types.pandas_dtype(kind).__from_arrow__(pa.chunked_array(chunks, arrow_type))  # type: ignore[union-attr]
    values, stops = np.empty(sum(counts), kind), np.cumsum(counts)
    for piece, count, stop in zip(pieces, counts, stops, strict=True):
        values[stop - count : stop] = np.nan if piece is None else piece + 0
    return values
