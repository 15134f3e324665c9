"""A saved plan, run on other years of load and weather."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any

import pandas as pd

from expansion.case.case import Case
from expansion.customization import Customize, customized
from expansion.economics.finance import KW_PER_MW
from expansion.errors import SolveError
from expansion.model.added import code_not_saved
from expansion.model.build import rebuild_ledger
from expansion.model.items import Measure
from expansion.model.ledger import Ledger
from expansion.model.owners import Asset
from expansion.model.quantities import quantities_of
from expansion.results.accounts import Account, Outcome
from expansion.results.prices import Prices, duals_from_prices, prices_from_duals
from expansion.results.results import Results
from expansion.results.solution_tables import saved_prices, saved_quantities
from expansion.results.storing import load_results
from expansion.solving.checking import broken_limits
from expansion.solving.full_year import FixedPlan, FullYear, Operation, added_on_all_hours
from expansion.solving.highs import NoOptimum
from expansion.solving.job import Job
from expansion.studies.weather import WeatherYear, read_weather_years
from expansion.wording import DEFAULT_CURRENCY

PRICES_NOTE = (
    "Margins use each year's own hourly prices of energy and spinning reserve: the duals of its dispatch, "
    "with the capacities fixed. Firm capacity, CO2 and certificates keep the plan's prices. Zero margins "
    "hold only at the plan's own duals, so even the year that it was made for need not give them here."
)
_LEAST_MW = 1e-6


@dataclass(frozen=True, eq=False)
class Stress:
    """`years` has a row per weather year, and `plants` one per year and resource; a pathway's, per period."""

    years: pd.DataFrame
    plants: pd.DataFrame
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    currency: str = DEFAULT_CURRENCY


def stress(
    results: Results | str | PathLike[str],
    files: Sequence[str | PathLike[str]],
    *,
    reading: Mapping[str, Any] | None = None,
    same_load: bool = False,
    customize: Customize | None = None,
    progress: Callable[[str], None] | None = None,
) -> Stress:
    """Dispatch a plan on every hour of each file, which has the columns that the case names.

    A file with several years gives a result for each. `reading` has the options of a case's
    `timeseries` table. With `same_load`, each load is scaled to the plan's annual total. A plan that
    was customized hour by hour needs its `customize` again, unless it was solved in this process.
    """
    saved = results if isinstance(results, Results) else load_results(results)
    weather, warnings = read_weather_years(
        customized(saved.case, customize), files, reading or {}, same_load=same_load
    )
    ledger = rebuild_ledger(saved.case, saved.timeline, saved.added)
    prices = saved_prices(saved, ledger)
    plan = FixedPlan.of(ledger, saved_quantities(saved, ledger), duals_from_prices(ledger, prices))
    years, plants = [], []
    for year in weather:
        added = _added_in(year.case, ledger)
        for period in ledger.periods:
            if progress:
                progress(f"running the plan on {year.name}")
            try:
                operation = FullYear(year.case, period, plan.assets, Job(), added, plan.duals).operate(plan)
            except NoOptimum as error:
                raise SolveError(
                    f"{year.name}: the plan cannot be operated ({error.failure}). Look at min_output, "
                    "max_capacity_factor and ramp_per_hour of plants whose availability is a series."
                ) from None
            label = {"year": year.name} | ({"period": period.year} if period.year else {})
            years.append(label | _system_row(year, operation))
            plants += [label | row for row in _plant_rows(operation, prices)]
    scaled = ["Each load is scaled to the plan's annual total."] if same_load else []
    return Stress(
        pd.DataFrame(years), pd.DataFrame(plants), (PRICES_NOTE, *scaled), warnings, saved.case.spec.currency
    )


def _added_in(case: Case, planned: Ledger) -> pd.DataFrame | None:
    """Without the code, the saved rows serve if they name no step, since they then fit any year."""
    if case.customize is code_not_saved and planned.added is not None:
        used = set(planned.added["quantity"].dropna())
        if not any(each.is_series for name, each in quantities_of(planned).items() if name in used):
            return planned.added
    return added_on_all_hours(case)


def _system_row(year: WeatherYear, operation: Operation) -> dict[str, Any]:
    return {
        "hours": year.case.hours,
        "load_mwh": operation.yearly(Measure.LOAD_MW),
        "peak_load_mw": float(year.case.system_load_mw(operation.period.year).max()),
        "total_cost_usd": operation.cost_usd,
        "unserved_mwh": operation.yearly(Measure.UNSERVED_MW),
        "emissions_t": operation.yearly(Measure.EMISSIONS_T),
        "misses": "; ".join(broken_limits([operation], spanning=False)),
    }


def _plant_rows(operation: Operation, plan_prices: Prices) -> Iterator[dict[str, Any]]:
    ledger, period = operation.ledger, operation.period
    own = prices_from_duals(ledger, operation.duals)
    prices = own | {
        key: plan_prices[key]
        for key, market in ledger.markets.items()
        if market.row_count == 1 and key in plan_prices
    }
    accounts = Outcome(ledger, operation.quantities, prices).accounts
    vintages: dict[str, list[Asset]] = defaultdict(list)
    for asset in ledger.assets:
        if period in asset.service_share:
            vintages[asset.name].append(asset)
    for name, assets in vintages.items():
        mw = sum(asset.in_service_mw(period).at(operation.quantities).item() for asset in assets)
        if mw > _LEAST_MW:
            per_mw = Account.sum((1 / mw, accounts[asset, period]) for asset in assets)
            levelized = per_mw.levelized()
            yield {
                "resource": name,
                "capacity_mw": mw,
                "generation_mwh": per_mw.output_mwh * mw,
                "lpm_usd_per_mwh": levelized.lpm_usd_per_mwh if levelized else float("nan"),
                "margin_usd_per_kw_year": per_mw.net() / KW_PER_MW,
            }
