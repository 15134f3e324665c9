"""A run's findings in words, for the terminal and the report alike."""

from expansion.results.equilibrium import Equilibrium
from expansion.results.results import Results
from expansion.wording import DEFAULT_CURRENCY, large, money, number


def days_sentence(results: Results) -> str:
    """Which hours were modelled, and the error that remains in the series."""
    summary, case = results.summary, results.case
    if not summary["representative_days"]:
        return f"Solved on all {summary['steps']:,} {'time slices' if case.spec.time.weight else 'hours'}."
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
    summary, time = results.summary, results.case.spec.time
    cost, emissions = (
        f"Total cost: {money(summary['total_cost_usd'], DEFAULT_CURRENCY)}",
        f"{large(summary['emissions_t'])} t",
    )
    has_transfers = large(summary["resource_cost_usd"]) != large(summary["total_cost_usd"])
    resources = (
        f" ({money(summary['resource_cost_usd'], DEFAULT_CURRENCY)} without carbon payments and credits)"
        if has_transfers
        else ""
    )
    if time.periods:
        return f"{cost}{resources}, discounted to {time.periods[0]}. CO2 to {time.end_year}: {emissions}."
    price = number(results.totals["load_weighted_price_usd_per_mwh"].item(), 2)
    return f"{cost} a year{resources}. CO2: {emissions}. Load pays {price} $/MWh for energy."


def full_year_sentence(results: Results) -> str:
    check, summary = results.summary["full_year"], results.summary
    gap = (
        f" ({check['total_cost_usd'] / summary['total_cost_usd'] - 1:+z.2%})"
        if summary["total_cost_usd"] > 0
        else ""
    )
    figures = (
        f"On all {results.case.hours:,} hours this plan costs "
        f"{money(check['total_cost_usd'], DEFAULT_CURRENCY)}{gap}, "
        f"emits {large(check['emissions_t'])} t and loses {large(check['unserved_mwh'])} MWh of load."
    )
    if not check["misses"]:
        return f"{figures} The plan holds."
    return f"{figures} The plan misses: {'; '.join(check['misses'])}. Try more days, or all."


def verdict_sentence(equilibrium: Equilibrium, is_myopic: bool = False) -> str:
    if not equilibrium.holds:
        return "Not an equilibrium:"
    earns, would = ("expected to earn", "looked able to") if is_myopic else ("earns", "would")
    largest = f"{equilibrium.max_abs_lpm_usd_per_mwh:.0e}" if equilibrium.max_abs_lpm_usd_per_mwh else "0"
    return (
        f"Equilibrium holds: what is built inside its limits {earns} zero (largest |LPM| {largest} $/MWh), "
        f"nothing else {would} pay, and the accounts balance."
    )
