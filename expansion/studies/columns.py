"""A study's tables and their columns: one description feeds the DataFrames, the files and the docs."""

from collections.abc import Mapping

import pandas as pd

from expansion.dtypes import TEXT
from expansion.results.columns import COLUMNS as RUN_COLUMNS

SOLVED = "solved"
PAYERS = {
    "paid_by_consumers_usd": "consumers",
    "paid_by_plant_owners_usd": "owners of plant",
    "paid_by_line_owners_usd": "owners of lines",
    "paid_by_treasury_usd": "the treasury",
}
"""The columns that sum to the change in resource cost, and whom each is about."""

BILL = tuple(name for name in RUN_COLUMNS["totals"] if name.startswith(("all_in_price_", "bill_")))
"""What load pays in all, and the parts of that."""


def _of_runs(table: str, *columns: str) -> dict[str, str]:
    return {column: RUN_COLUMNS[table][column] for column in columns}


_SCENARIO = {"scenario": "The scenario, or a sweep's point as `KEY=VALUE`."}
_PERIOD = {"period": "The first year of the investment period. Only a pathway has this column."}
_RESOURCE = _of_runs("resources", "resource")
_SHARE = {"share_of_load": "Its generation / the system's load. Empty for other carriers than electricity."}
_CURVE = {
    "key": "The key along which the curve runs: the first that has several numbers, or else the first.",
    "held": "The values at which a grid's other keys are held; empty if there are none.",
}
_POINT = {**_CURVE, "value": "The key's value.", **_SCENARIO}

COLUMNS: dict[str, dict[str, str]] = {
    "comparison": {
        **_SCENARIO,
        "status": "`solved`, `infeasible`, `unbounded`, `out_of_time` or `failed`.",
        "reason": "Why the run has no optimum, or is no equilibrium.",
        "folder": "The folder of its results, inside the study's; empty if it has none.",
        "total_cost_usd": "Cost with carbon payments and less tax credits: a year's, or a pathway's "
        "present value.",
        "resource_cost_usd": "The same without those transfers.",
        "emissions_t": "Net CO2: a year's, or the sum over a pathway's years.",
        "unserved_mwh": "Lost load, likewise.",
        "load_mwh": "Load, likewise.",
        "new_capacity_mw": "New generators, stores and converters, all vintages together.",
        **_of_runs("totals", *BILL),
        "load_weighted_price_usd_per_mwh": "The mean energy price that load pays; levelized over a pathway.",
        "consumer_cost_usd_per_mwh": "All that consumers bear, per MWh of load: energy, reserves, "
        "certificates and lost load.",
        "co2_price_usd_per_t": "The carbon price plus the duals of the cap and the budget; a pathway's "
        "discounted mean.",
        "against": "The run from which changes are measured: `base`, or a sweep's first solved point.",
        "total_cost_change_usd": "The change in total cost.",
        "resource_cost_change_usd": "The change in resource cost: what the policy costs society.",
        "emissions_change_t": "The change in emissions.",
        "price_change_usd_per_mwh": "The change in the load-weighted price.",
        "cost_usd_per_t_avoided": "The change in resource cost / the tonnes avoided; empty unless "
        "emissions fall. A pathway's tonnes are discounted like its costs.",
        "paid_by_consumers_usd": "The rise in what consumers bear, lost load included.",
        "paid_by_plant_owners_usd": "The fall in the profit of generators and storage.",
        "paid_by_line_owners_usd": "The fall in the profit of lines.",
        "paid_by_treasury_usd": "The rise in tax credits, less that in carbon payments and allowance sales.",
        "representative_days": "The number of days modelled; empty for all hours.",
        "full_year_total_cost_usd": "The plan's total cost when it is run on every hour.",
        "full_year_emissions_t": "Its emissions there.",
        "full_year_unserved_mwh": "Its lost load there.",
        "full_year_total_cost_change_usd": "The change in total cost, measured on every hour.",
        "full_year_emissions_change_t": "The change in emissions, measured on every hour.",
        "full_year_misses": "What the plan fails to meet on every hour; empty if it holds.",
        "equilibrium_holds": "Whether the run passes the equilibrium check.",
        "description": "The scenario's `description`.",
    },
    "technologies": {
        **_SCENARIO,
        **_PERIOD,
        **_RESOURCE,
        **_of_runs("resources", "technology", "kind", "zone", "carrier"),
        "status": "As in `resources.csv`, or `absent` if only the run that it is compared with has it.",
        "capacity_mw": "Capacity in service, all vintages together.",
        "capacity_change_mw": "Its change.",
        **_of_runs("resources", "generation_mwh"),
        "generation_change_mwh": "Its change.",
        **_SHARE,
        **_of_runs("resources", "emissions_t", "covariation", "lcoe_usd_per_mwh", "lace_usd_per_mwh"),
        **_of_runs("resources", "value_cost_ratio", "lpm_usd_per_mwh", "margin_usd_per_kw_year"),
        **_of_runs("resources", "break_even_subsidy_usd_per_mwh", "duty_cycle_lcoe_usd_per_mwh"),
        **_of_runs("resources", "duty_cycle_lace_usd_per_mwh", "duty_cycle_value_cost_ratio"),
    },
    "periods": {
        **_SCENARIO,
        **_PERIOD,
        **_of_runs("totals", "total_cost_usd", "resource_cost_usd", "emissions_t", "unserved_mwh"),
        **_of_runs("totals", *BILL, "load_weighted_price_usd_per_mwh", "co2_price_usd_per_t"),
        "resource_cost_change_usd": "The change in yearly resource cost.",
        "emissions_change_t": "The change in yearly emissions.",
    },
    "abatement": {
        **_POINT,
        "emissions_t": "As in `comparison.csv`.",
        "avoided_t": "Tonnes below the curve's highest emissions. The rows rise in it.",
        "resource_cost_change_usd": "Resource cost above that at the highest emissions.",
        "average_cost_usd_per_t": "That cost per tonne avoided.",
        "step_cost_usd_per_t": "The same for the step from the row before.",
        "co2_price_usd_per_t": "The marginal cost of a tonne, where a price or a cap does the work.",
    },
    "entry_points": {
        **_CURVE,
        **_RESOURCE,
        "event": "`enters`, `leaves`, `from_start` (built at the first point) or `never`.",
        "previous_value": "The key's value at the last point before it enters or leaves.",
        "value": "The value at the first point after.",
        "estimated_value": "Where its margin reaches zero if it goes on as between the two points before; "
        "empty unless that lies between `previous_value` and `value`.",
        "capacity_mw": "What is built at `value`, all vintages together.",
    },
    "market_value": {
        **_POINT,
        **_PERIOD,
        "resource": "A generator without fuel or backup whose availability is a series, like wind.",
        **_SHARE,
        "variable_share_of_load": "The same for all such generators together.",
        **_of_runs("resources", "covariation", "lace_usd_per_mwh", "lcoe_usd_per_mwh"),
        "curtailed_share": "The part of its available output that is not used.",
    },
}
"""`periods` is for pathways. The last three are for sweeps, whose `comparison` has a column per key."""

_TYPES = {
    **dict.fromkeys(("scenario", "status", "reason", "folder", "against", "description"), "str"),
    **dict.fromkeys(("full_year_misses", "resource", "kind", "zone", "key", "held", "event"), "str"),
    **dict.fromkeys(("technology", "carrier"), "str"),
    "period": "Int64",
    "representative_days": "Int64",
    "equilibrium_holds": "boolean",
}


def typed(
    table: str, frame: pd.DataFrame, value_types: Mapping[str, str], *, is_pathway: bool
) -> pd.DataFrame:
    """The table with all its columns, in order. `value_types` is for those that hold a key's values."""
    names = [name for name in COLUMNS[table] if is_pathway or name != "period"]
    after_folder = names.index("folder") + 1 if "folder" in names else 0
    names[after_folder:after_folder] = [name for name in value_types if name not in names]
    types = {name: value_types.get(name) or _TYPES.get(name, "float64") for name in names}
    dtypes = {name: TEXT if kind == "str" else kind for name, kind in types.items()}
    complete = frame.reindex(columns=names).astype(dtypes).reset_index(drop=True)
    for name, kind in types.items():
        if kind == "float64":
            complete[name] += 0.0  # Turns −0 into 0.
        elif kind == "str":
            complete[name] = complete[name].mask(complete[name] == "")  # As a CSV file gives it back.
    return complete
