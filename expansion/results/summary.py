"""From a solved plan to its results, with `summary.json`."""

import platform
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from expansion.model.items import Measure
from expansion.model.line_waste import waste_notes, wasted_mw
from expansion.results.accounts import Outcome
from expansion.results.notes import notes_on
from expansion.results.prices import dual_per_price, prices_from_duals
from expansion.results.results import Results, analyse, for_case, headline_figures
from expansion.results.solution_tables import duals_table, quantities_table
from expansion.results.storing import FORMAT_VERSION, PRODUCT
from expansion.results.system_tables import listed_markets
from expansion.solving.checking import Check
from expansion.solving.job import Job
from expansion.solving.optimise import Solution
from expansion.solving.plan import Plan
from expansion.timeline.scaling import series_errors
from expansion.version import __version__


def results_of(plan: Plan, job: Job) -> Results:
    solution, ledger = plan.solution, plan.solution.ledger
    case, timeline = ledger.case, ledger.timeline
    with job.stage("results", "pricing the plan"):
        prices = prices_from_duals(ledger, solution.duals)
        outcome = Outcome(ledger, solution.quantities, prices, solution.duals)
        tables, findings = analyse(outcome, solution.objective_usd)
        tables["quantities"] = for_case(quantities_table(outcome), case)
        duals, wasted = duals_table(outcome), wasted_mw(ledger, solution.quantities)
    tables["policies"] = _with_price_ranges(tables["policies"], solution, job)
    equilibrium = findings.verdict()
    summary: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "product": PRODUCT,
        "case": case.name,
        "scenario": case.scenario,
        **headline_figures(tables["totals"]),
        "total_cost_usd": solution.objective_usd,
        "simultaneous_storage_mwh": float(tables["resources"]["simultaneous_mwh"].sum()),
        "line_waste_mwh": sum(float(timeline.weight_hours @ mw) for mw in wasted.values()),
        "steps": timeline.steps,
        "representative_days": None if timeline.calendar is None else len(timeline.days),
        "series_errors": [asdict(error) for error in series_errors(case, timeline)],
        "equilibrium": {
            "holds": equilibrium.holds,
            "max_abs_lpm_usd_per_mwh": equilibrium.max_abs_lpm_usd_per_mwh,
            "problems": list(equilibrium.problems),
        },
        "optimality": findings.optimality and asdict(findings.optimality),
        "full_year": plan.check and _full_year(plan.check),
        "warnings": list(case.warnings),
        "method": solution.method,
        "solver": job.solver,
        "customized": ledger.added is not None,
        "versions": {PRODUCT: __version__, "python": platform.python_version()}
        | {library: version(library) for library in ("pyomo", "highspy", "numpy", "pandas")},
        "timings": {f"{stage}_s": round(seconds, 3) for stage, seconds in job.seconds.items()},
    }
    summary["notes"] = [*plan.notes, *solution.notes, *notes_on(outcome, tables)]
    summary["notes"] += waste_notes(ledger, solution.quantities) if wasted else ()
    frames: dict[str, Any] = tables
    return Results(case, summary, **frames, timeline=timeline, duals=duals, added=ledger.added)


def _with_price_ranges(policies: pd.DataFrame, solution: Solution, job: Job) -> pd.DataFrame:
    markets = listed_markets(solution.ledger, "policies")
    duals = solution.dual_ranges(markets, job)
    ends = [np.divide(duals[each.key], dual_per_price(solution.ledger, each).sum()) for each in markets]
    low, high = np.reshape(ends, (-1, 2)).T + 0.0
    return policies.assign(shadow_price_low=low, shadow_price_high=high)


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
