"""A run's findings in words, for the terminal and the report alike."""

import math
from collections.abc import Mapping
from typing import Any

from expansion.case.case import Case
from expansion.results.equilibrium import Equilibrium
from expansion.results.optimality import Optimality
from expansion.results.results import Results
from expansion.wording import DEFAULT_CURRENCY, in_currency, in_year, large, listed, money, number

BILL_PARTS = {
    "bill_energy_usd_per_mwh": "energy",
    "bill_capacity_usd_per_mwh": "capacity",
    "bill_reserves_usd_per_mwh": "reserves",
    "bill_certificates_usd_per_mwh": "certificates",
    "bill_other_usd_per_mwh": "other items",
}
"""The columns that sum to `all_in_price_usd_per_mwh`."""
LEAST_PRICE = 0.005
"""A smaller price would read as 0.00."""
TRIAL_KEY = (
    "A plant with no MW is judged by running one MW of it. With the subsidy, that MW would break even."
)
DUTY_CYCLE_KEY = "* It would not run, so these figures are at its duty cycle, as EIA gives them."


def title_of(results: Results) -> str:
    case = results.case
    return case.name if case.scenario == "base" else f"{case.name}: {case.scenario}"


def step_name(case: Case) -> str:
    """What the rows of the series are, in the plural."""
    if case.spec.time.weight or isinstance(case.spec.time.step_hours, str):
        return "time slices"
    if case.step_hours == 1:
        return "hours"
    return (
        f"{60 * case.step_hours:g}-minute steps" if case.step_hours < 1 else f"{case.step_hours:g}-hour steps"
    )


def days_sentence(results: Results) -> str:
    """Which hours were modelled, and the error that remains in the series."""
    summary, case = results.summary, results.case
    if not summary["representative_days"]:
        return f"Solved on all {summary['steps']:,} {step_name(case)}."
    asked, days = case.spec.time.representative_days, summary["representative_days"]
    sentence = f"Solved on {days} representative days" + (
        f", refined from {asked}." if days > int(asked) else "."
    )
    if summary["series_errors"]:
        mean_error = max(abs(error["annual_mean_error"]) for error in summary["series_errors"])
        worst = max(summary["series_errors"], key=lambda error: error["duration_curve_error"])
        sentence += (
            f" Annual means are within {mean_error:.2%} of the full series, and duration curves within "
            f"{worst['duration_curve_error']:.1%} of their peak (RMS; worst: {worst['column']})."
        )
    return sentence


def cost_sentence(results: Results) -> str:
    summary, time, currency = results.summary, results.case.spec.time, results.case.spec.currency
    total, resources = (money(summary[key], currency) for key in ("total_cost_usd", "resource_cost_usd"))
    without = f" ({resources} without carbon payments and credits)" if resources != total else ""
    emissions = f"{large(summary['emissions_t'])} t"
    if time.periods:
        discounted = f"discounted to {time.periods[0]}"
        return f"Total cost: {total}{without}, {discounted}. CO2 to {time.end_year}: {emissions}."
    return f"Total cost: {total} a year{without}. CO2: {emissions}."


def bill_sentence(results: Results) -> str:
    """What load pays in all and for what, in the last period. Empty if no load is served."""
    last, year = results.totals.astype(float).iloc[-1], list(results.case.specs)[-1]
    if math.isnan(price := last["all_in_price_usd_per_mwh"]):
        return ""
    unit = in_currency("$/MWh", results.case.spec.currency)
    whole = f"Load pays {number(price, 2)} {unit}{in_year(year)}"
    parts = {part: last[column] for column, part in BILL_PARTS.items() if abs(last[column]) >= LEAST_PRICE}
    if len(parts) < 2:
        return f"{whole}, all of it for {next(iter(parts))}." if parts else f"{whole}."
    return f"{whole}: {listed(f'{number(usd, 2)} for {part}' for part, usd in parts.items())}."


def price_range(policy: Mapping[Any, Any]) -> str:
    """For a row of `policies`: `2,175 to 4,412` where its price is not unique, and otherwise nothing."""
    low, high = policy.get("shadow_price_low", math.nan), policy.get("shadow_price_high", math.nan)
    if not high - low > max(LEAST_PRICE, 1e-4 * min(abs(low), abs(high))):
        return ""
    if math.isinf(low):
        return "any" if math.isinf(high) else f"{number(high, 2)} or less"
    return f"{number(low, 2)} or more" if math.isinf(high) else f"{number(low, 2)} to {number(high, 2)}"


def binding_sentence(results: Results, most: int = 5) -> str:
    """The policies and reserves that have a price in the last period. Empty if none has."""
    year, phrases = list(results.case.specs)[-1], []
    rows = results.policies[results.policies["period"].fillna(year) == year] if year else results.policies
    for row in rows.to_dict("records"):
        if (span := price_range(row)) or abs(row["shadow_price"]) >= LEAST_PRICE:
            usd, unit = row["shadow_price"], in_currency(row["unit"], results.case.spec.currency)
            price = f"{number(usd, 2 if abs(usd) < 1000 else 0)} {unit}"
            phrases.append(f"{row['policy']} at {price}" + (f" (not unique: {span})" if span else ""))
    return f"Policies and reserves that bind{in_year(year)}: {listed(phrases, most)}." if phrases else ""


def full_year_sentence(results: Results) -> str:
    check, summary = results.summary["full_year"], results.summary
    gap = (
        f" ({check['total_cost_usd'] / summary['total_cost_usd'] - 1:+z.2%})"
        if summary["total_cost_usd"] > 0
        else ""
    )
    figures = (
        f"On all {results.case.hours:,} {step_name(results.case)} this plan costs "
        f"{money(check['total_cost_usd'], results.case.spec.currency)}{gap}, "
        f"emits {large(check['emissions_t'])} t and loses {large(check['unserved_mwh'])} MWh of load."
    )
    if not check["misses"]:
        return f"{figures} The plan holds."
    return f"{figures} The plan misses: {'; '.join(check['misses'])}. Try more days, or all."


def verdict_sentence(equilibrium: Equilibrium, is_myopic: bool, currency: str = DEFAULT_CURRENCY) -> str:
    if not equilibrium.holds:
        return "Not an equilibrium:"
    earns, would = ("expected to earn", "looked able to") if is_myopic else ("earns", "would")
    largest = f"{equilibrium.max_abs_lpm_usd_per_mwh:.0e}" if equilibrium.max_abs_lpm_usd_per_mwh else "0"
    unit = in_currency("$/MWh", currency)
    return (
        f"Equilibrium holds: what is built inside its limits {earns} zero (largest |LPM| {largest} {unit}), "
        f"nothing else {would} pay, and the accounts balance."
    )


def optimality_sentence(optimality: Optimality) -> str:
    gap, primal, dual = (
        f"{figure:.0e}" if figure else "0"
        for figure in (optimality.relative_gap, optimality.primal_residual, optimality.dual_residual)
    )
    return f"Distance from the optimum: relative gap {gap}, primal residual {primal}, dual residual {dual}."
