"""A saved plan, run on other years of load and weather."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any

import pandas as pd

from expansion.economics.finance import KW_PER_MW
from expansion.errors import SolveError
from expansion.model.build import build_ledger
from expansion.model.items import Measure
from expansion.model.owners import Asset
from expansion.results.accounts import Account, Outcome
from expansion.results.prices import Prices, duals_from_prices, prices_from_duals
from expansion.results.results import Results
from expansion.results.storing import load_results
from expansion.results.verifying import saved_prices, saved_quantities
from expansion.solving.checking import broken_limits
from expansion.solving.full_year import FixedPlan, FullYear, Operation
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
    progress: Callable[[str], None] | None = None,
) -> Stress:
    """Dispatch a plan on every hour of each file, which has the columns that the case names.

    A file with several years gives a result for each. `reading` has the options of a case's
    `timeseries` table. With `same_load`, each load is scaled to the plan's annual total.
    """
    saved = results if isinstance(results, Results) else load_results(results)
    weather, warnings = read_weather_years(saved.case, files, reading or {}, same_load=same_load)
    ledger = build_ledger(saved.case, saved.timeline)
    prices = saved_prices(saved, ledger)
    plan = FixedPlan.of(ledger, saved_quantities(saved, ledger), duals_from_prices(ledger, prices))
    years, plants = [], []
    for year in weather:
        for period in ledger.periods:
            if progress:
                progress(f"running the plan on {year.name}")
            try:
                operation = FullYear(year.case, period, plan.assets, Job()).operate(plan)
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
    prices = {key: (own if market.is_hourly else plan_prices)[key] for key, market in ledger.markets.items()}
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
