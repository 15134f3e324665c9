"""The tables that set each run against the first."""

import math
from collections.abc import Iterator
from typing import Any

from expansion.case.case import Case
from expansion.studies.figures import Figures

_CHANGES = {
    "total_cost_change_usd": "total_cost_usd",
    "resource_cost_change_usd": "resource_cost_usd",
    "emissions_change_t": "emissions_t",
    "price_change_usd_per_mwh": "load_weighted_price_usd_per_mwh",
}
_IDENTITY = ("period", "resource", "technology", "kind", "zone", "carrier")
# Emissions that differ by less than this share, or this many tonnes, do so by the solver's rounding.
_ROUNDING = 1e-6


def horizon(case: Case) -> tuple[int | None, int | None]:
    """Only totals over the same years can be compared."""
    return next(iter(case.specs)), case.spec.time.end_year


def changes(own: Figures, other: Figures) -> dict[str, Any]:
    row = {change: own.row[level] - other.row[level] for change, level in _CHANGES.items()}
    for level, change in (("total_cost_usd", "total_cost_change_usd"), ("emissions_t", "emissions_change_t")):
        row[f"full_year_{change}"] = _on_every_hour(own, level) - _on_every_hour(other, level)
        if own.row["representative_days"] is other.row["representative_days"] is None:
            row[f"full_year_{change}"] = math.nan
    paid = {payer: usd - other.borne_usd[payer] for payer, usd in own.borne_usd.items()}
    return row | paid | {"cost_usd_per_t_avoided": cost_usd_per_t_avoided(own, other)}


def _on_every_hour(figures: Figures, name: str) -> float:
    value = figures.row[name if figures.row["representative_days"] is None else f"full_year_{name}"]
    return math.nan if value is None else float(value)


def cost_usd_per_t_avoided(own: Figures, other: Figures) -> float:
    """Tonnes are discounted like costs, so that a constant cost per tonne comes out as itself."""
    avoided_t = other.discounted_emissions_t - own.discounted_emissions_t
    if avoided_t <= _ROUNDING * max(abs(other.discounted_emissions_t), 1.0):
        return math.nan
    return float(own.row["resource_cost_usd"] - other.row["resource_cost_usd"]) / avoided_t


def technology_rows(own: Figures, other: Figures | None) -> Iterator[dict[Any, Any]]:
    """A resource that one run lacks counts there as 0 MW. A period that `other` lacks has no changes."""
    before = _by_period(other) if other else {}
    for period, rows in _by_period(own).items():
        for resource, row in (rows | before.get(period, {}) | rows).items():
            if resource not in rows:
                row = {name: row[name] for name in _IDENTITY} | {"status": "absent"}
                row |= dict.fromkeys(("capacity_mw", "generation_mwh", "share_of_load", "emissions_t"), 0.0)
            if period in before:
                old = before[period].get(resource, {})
                row["capacity_change_mw"] = row["capacity_mw"] - old.get("capacity_mw", 0.0)
                row["generation_change_mwh"] = row["generation_mwh"] - old.get("generation_mwh", 0.0)
            yield row


def _by_period(figures: Figures) -> dict[Any, dict[str, dict[Any, Any]]]:
    periods: dict[Any, dict[str, dict[Any, Any]]] = {}
    for row in figures.technologies.to_dict("records"):
        periods.setdefault(row["period"], {})[row["resource"]] = row
    return periods


def period_rows(own: Figures, other: Figures | None) -> list[dict[Any, Any]]:
    table = own.periods.set_index("period")
    if other:
        before = other.periods.set_index("period").reindex(table.index)
        for change in ("resource_cost_change_usd", "emissions_change_t"):
            table[change] = table[_CHANGES[change]] - before[_CHANGES[change]]
    return table.reset_index().to_dict("records")
