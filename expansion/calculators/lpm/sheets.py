"""The tables of the profit-margin calculator."""

from dataclasses import asdict, fields

from expansion.calculators.answer import (
    NO_OUTPUT,
    ZERO_MEAN_PRICE,
    Heading,
    Record,
    Sheet,
    Undefined,
    defined,
)
from expansion.calculators.lpm.forecast import Forecast, NoShape
from expansion.calculators.lpm.history import UNDATED
from expansion.calculators.measures import levelized_cells
from expansion.economics.beliefs import Belief, MarginChange, Outlook, margin_change
from expansion.economics.life_cycle import CostParts
from expansion.economics.metrics import covariation_of_means
from expansion.economics.price_shape import HOURS_PER_DAY

Outlooks = dict[tuple[int, Belief], Outlook | Undefined]

_RESULTS = {
    "belief": Heading("$/MWh"),
    "capacity_cost_usd_per_mwh": Heading("  Capacity cost, c"),
    "tax_factor": Heading("  × tax factor, Δ", 3),
    "fixed_cost_usd_per_mwh": Heading("  + fixed cost, f"),
    "variable_cost_usd_per_mwh": Heading("  + variable cost, w"),
    "lcoe_usd_per_mwh": Heading("LCOE"),
    "mean_price_usd_per_mwh": Heading("  Mean price, p"),
    "covariation": Heading("  × co-variation, Γ", 3),
    "credits_usd_per_mwh": Heading("  + levelized credits"),
    "lroe_usd_per_mwh": Heading("LROE"),
    "lpm_usd_per_mwh": Heading("LPM = LROE − LCOE"),
    "break_even_subsidy_usd_per_mwh": Heading("Break-even subsidy"),
    "npv_usd_per_kw": Heading("NPV after tax, $/kW", 0),
    "first_year_capacity_factor": Heading("Capacity factor in year 1", 3),
}
_CHANGE = {
    "belief": Heading("$/MWh"),
    "cost_usd_per_mwh": Heading("  From cost"),
    "price_usd_per_mwh": Heading("  From the mean price"),
    "covariation_usd_per_mwh": Heading("  From co-variation"),
    "credits_usd_per_mwh": Heading("  From credits"),
    "lpm_change_usd_per_mwh": Heading("Change in LPM"),
}


def lpm_sheets(outlooks: Outlooks, shaped: Forecast | None) -> list[Sheet]:
    results: list[Record] = [
        {"vintage": vintage or None, "belief": belief, **_result(found)}
        for (vintage, belief), found in outlooks.items()
    ]
    vintages = sorted({vintage for vintage, _ in outlooks})
    views = [
        Sheet(
            None,
            "" if vintage == UNDATED else f"Built in {vintage}",
            [record for record in results if record["vintage"] == (vintage or None)],
            _RESULTS,
            sideways=True,
        )
        for vintage in vintages
    ]
    first, last = vintages[0], vintages[-1]
    changes: list[Record] = [
        {
            "from_vintage": first,
            "to_vintage": last,
            "belief": belief,
            **_change(outlooks[first, belief], after),
        }
        for (vintage, belief), after in outlooks.items()
        if vintage == last != first
    ]
    return [
        Sheet("results", "", results),
        *views,
        Sheet("change", f"From {first} to {last}", changes, _CHANGE, sideways=True),
        Sheet("operating_years", "", _operating_years(outlooks)),
        Sheet("price_shape", "", _price_shape(shaped) if shaped else []),
    ]


def _result(found: Outlook | Undefined) -> Record:
    if isinstance(found, Undefined):
        return dict.fromkeys([*list(_RESULTS)[1:], *levelized_cells(None)], found)
    cycle = found.life_cycle
    parts = asdict(cycle.parts) if cycle.parts else {part.name: NO_OUTPUT for part in fields(CostParts)}
    return {
        **parts,
        "tax_factor": cycle.tax_factor,
        "mean_price_usd_per_mwh": defined(found.mean_price_usd_per_mwh, NO_OUTPUT),
        "covariation": defined(found.covariation, ZERO_MEAN_PRICE if cycle.levelized else NO_OUTPUT),
        **levelized_cells(cycle.levelized),
        "npv_usd_per_kw": cycle.npv_usd_per_kw,
        "first_year_capacity_factor": found.years[0].capacity_factor,
    }


def _change(before: Outlook | Undefined, after: Outlook | Undefined) -> Record:
    keys = [part.name for part in fields(MarginChange)]
    if isinstance(before, Undefined):
        return dict.fromkeys(keys, before)
    if isinstance(after, Undefined):
        return dict.fromkeys(keys, after)
    change = margin_change(before, after)
    if change is None:
        return dict.fromkeys(keys, NO_OUTPUT)
    return {key: defined(value, ZERO_MEAN_PRICE) for key, value in asdict(change).items()}


def _operating_years(outlooks: Outlooks) -> list[Record]:
    records = []
    for (vintage, belief), found in outlooks.items():
        for number, year in enumerate(found.years if isinstance(found, Outlook) else (), 1):
            gamma = covariation_of_means(year.captured_price_usd_per_mwh, year.mean_price_usd_per_mwh)
            record: Record = {"vintage": vintage or None, "belief": belief, "operating_year": number}
            record |= asdict(year) | {"covariation": defined(gamma, ZERO_MEAN_PRICE)}
            if year.capacity_factor == 0:
                per_mwh = ("captured_price_usd_per_mwh", "variable_cost_usd_per_mwh", "covariation")
                record |= dict.fromkeys(per_mwh, NO_OUTPUT)
            records.append(record)
    return records


def _price_shape(forecast: Forecast) -> list[Record]:
    """The two ends of the forecast shape. The years between follow from them."""
    try:
        return [
            {
                "year": year,
                "month": cell // HOURS_PER_DAY + 1,
                "hour": cell % HOURS_PER_DAY,
                "share_of_mean": mu,
            }
            for year in forecast.shape_years
            for cell, mu in enumerate(forecast.shape(year).tolist())
        ]
    except NoShape:
        return []
