"""From a solved plan to its results, with `summary.json`."""

import platform
from collections.abc import Iterator
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

import pandas as pd

from expansion.model.items import Measure
from expansion.results.accounts import Outcome
from expansion.results.prices import prices_from_duals
from expansion.results.results import Results, analyse, headline_figures
from expansion.results.storing import FORMAT_VERSION, PRODUCT
from expansion.solving.checking import Check
from expansion.solving.job import Job
from expansion.solving.plan import Plan
from expansion.timeline.scaling import series_errors
from expansion.version import __version__
from expansion.wording import in_year

_LEAST_MWH = 1e-3


def results_of(plan: Plan, job: Job) -> Results:
    solution, ledger = plan.solution, plan.solution.ledger
    case, timeline = ledger.case, ledger.timeline
    with job.stage("results", "pricing the plan"):
        outcome = Outcome(ledger, solution.quantities, prices_from_duals(ledger, solution.duals))
        tables, equilibrium = analyse(outcome, solution.objective_usd)
    summary: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "product": PRODUCT,
        "case": case.name,
        "scenario": case.scenario,
        **headline_figures(tables["totals"]),
        "total_cost_usd": solution.objective_usd,
        "simultaneous_storage_mwh": float(tables["resources"]["simultaneous_mwh"].sum()),
        "steps": timeline.steps,
        "representative_days": None if timeline.calendar is None else len(timeline.days),
        "series_errors": [asdict(error) for error in series_errors(case, timeline)],
        "equilibrium": asdict(equilibrium) | {"problems": list(equilibrium.problems)},
        "full_year": plan.check and _full_year(plan.check),
        "warnings": list(case.warnings),
        "method": solution.method,
        "versions": {PRODUCT: __version__, "python": platform.python_version()}
        | {library: version(library) for library in ("pyomo", "highspy", "numpy", "pandas")},
        "timings": {f"{stage}_s": round(seconds, 3) for stage, seconds in job.seconds.items()},
    }
    summary["notes"] = [*plan.notes, *_notes(outcome, tables, summary)]
    return Results(case, summary, **tables, timeline=timeline)


def _full_year(check: Check) -> dict[str, Any]:
    figures: dict[str, Any] = {
        "total_cost_usd": check.total_cost_usd,
        "unserved_mwh": check.total(Measure.UNSERVED_MW),
        "emissions_t": check.total(Measure.EMISSIONS_T),
        "limits": [
            {
                "policy": limit.market.name,
                "period": limit.market.key[1],
                "limit": limit.market.limit,
                "level": limit.level,
                "unit": limit.market.limit_unit,
            }
            for limit in check.limits
        ],
        "misses": list(check.misses()),
    }
    if check.solution.ledger.case.is_pathway:
        figures["periods"] = [
            {
                "period": operation.period.year,
                "total_cost_usd": operation.cost_usd,
                "unserved_mwh": operation.yearly(Measure.UNSERVED_MW),
                "emissions_t": operation.yearly(Measure.EMISSIONS_T),
            }
            for operation in check.operations
        ]
    return figures


def _notes(outcome: Outcome, tables: dict[str, pd.DataFrame], summary: dict[str, Any]) -> Iterator[str]:
    """What a reader of the figures should not miss."""
    prices = tables["prices"]
    for period, totals in zip(outcome.ledger.periods, tables["totals"].to_dict("records"), strict=True):
        lost_load_price = outcome.ledger.spec(period).value_of_lost_load_usd_per_mwh
        rows = prices[prices["period"] == period.year] if period.year else prices
        at_value = rows[rows["price_usd_per_mwh"] >= lost_load_price * (1 - 1e-9)].drop_duplicates("step")
        if totals["unserved_mwh"] > _LEAST_MWH or len(at_value):
            yield (
                f"Lost load{in_year(period.year)}: {totals['unserved_mwh']:,.0f} MWh a year "
                f"({100 * totals['unserved_mwh'] / (totals['load_mwh'] or 1):.2g}% of load). "
                f"The price reaches the value of lost load, {lost_load_price:,.0f} USD/MWh, "
                f"in {at_value['weight_hours'].sum():,.0f} h."
            )
    if summary["simultaneous_storage_mwh"] > _LEAST_MWH:
        yield (
            f"Storage discharges {summary['simultaneous_storage_mwh']:,.0f} MWh in hours in which it also "
            "charges. An LP may waste energy so when the price is zero or below."
        )
