"""Global constraints, and generators' limits on energy, as a CO2 cap and `[policy.limits]`."""

import math
import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from expansion.importers.pypsa.draft import Draft, as_name, free_name, tidy
from expansion.importers.pypsa.network import Component, Network
from expansion.importers.pypsa.sizing import is_extendable

_SIDES = {"<=": ("max",), ">=": ("min",), "==": ("min", "max"), "=": ("min", "max")}
_SIZED_KINDS = ("Generator", "StorageUnit", "Store", "Link", "Process", "Line", "Transformer")
_NAMES_IN_RESULTS = re.compile(r"(co2_cap|co2_budget|planning_reserve|spinning_reserve)(\..*)?|.*\.(min|max)")
_Terms = list[tuple[Component, float]]
"""Components, each with what a unit of its size or of its dispatch counts."""


def add_constraints(network: Network, draft: Draft) -> None:
    for constraint in network.active("GlobalConstraint"):
        constraint.pass_over("bus", "carrier_attribute", "sense", "constant", "investment_period")
        if constraint["type"] not in _TYPES:
            constraint.note("type", "left out, as n.optimize() does without extra_functionality")
            continue
        if not pd.isna(constraint["investment_period"]):
            constraint.refuse("investment_period", "the network has no investment periods")
        if constraint["sense"] not in _SIDES:
            constraint.refuse("sense", "it must be <=, >= or ==")
            continue
        unit, find_terms = _TYPES[constraint["type"]]
        bounds = dict.fromkeys(_SIDES[constraint["sense"]], float(constraint["constant"]))
        terms = find_terms(constraint)
        if not terms:
            constraint.note("carrier_attribute", "left out, as in PyPSA, since it applies to no component")
        elif _is_the_co2_cap(constraint, terms, draft):
            draft.keys["policy"]["co2_cap_t"] = tidy(bounds["max"] * _weight_ratio(constraint, "type"))
        else:
            _add_limit(constraint, "type", unit, bounds, terms, draft)
    for generator in network.active("Generator"):
        for attribute, side in (("e_sum_min", "min"), ("e_sum_max", "max")):
            bound = float(generator[attribute])
            if bound > 0 if side == "min" else bound < math.inf:
                _add_limit(generator, attribute, "MWh", {side: bound}, [(generator, 1.0)], draft)


def _is_the_co2_cap(constraint: Component, terms: _Terms, draft: Draft) -> bool:
    kind = (constraint["type"], constraint["carrier_attribute"], constraint["sense"])
    return (
        kind == ("primary_energy", "co2_emissions", "<=")
        and math.isfinite(constraint["constant"])
        and "co2_cap_t" not in draft.keys["policy"]
        and all("fuel" in draft.entries[each.kind, each.name].keys for each, _ in terms)
    )


def _add_limit(
    owner: Component, attribute: str, unit: str, bounds: dict[str, float], terms: _Terms, draft: Draft
) -> None:
    if bounds in ({"max": math.inf}, {"min": -math.inf}):
        return
    weights = {}
    for component, coefficient in terms:
        if entry := draft.entries.get((component.kind, component.name)):
            per_unit = entry.mw_per_nominal if unit == "MW" else entry.mwh_per_dispatch
            if math.isnan(per_unit):
                component.refuse(
                    "e_initial", "with e_nom_min at 0, a case cannot count this store in a limit"
                )
            else:
                weights[entry.name] = coefficient / per_unit
    ratio = 1.0 if unit == "MW" else _weight_ratio(owner, attribute)
    limits = draft.keys["policy"].setdefault("limits", {})
    label = as_name(owner.name if owner.kind == "GlobalConstraint" else f"{owner.name} {attribute}")
    label = f"({label})" if _NAMES_IN_RESULTS.fullmatch(label) else label
    name = free_name(Component(owner.network, owner.kind, label, {}), limits)
    keys = {"unit": unit, **{side: bound * ratio for side, bound in bounds.items()}, "weights": weights}
    limits[name] = draft.with_columns(owner, name, keys)


def _weight_ratio(owner: Component, attribute: str) -> float:
    """A case sums energy with the weights of its costs. PyPSA's own for that may be a multiple of those."""
    with np.errstate(all="ignore"):
        ratios = owner.network.weights("objective") / owner.network.weights("generators")
    if np.isfinite(ratios).all() and np.allclose(ratios, ratios[0], rtol=1e-12, atol=0):
        return float(ratios[0])
    owner.refuse(
        attribute, "it sums energy by snapshot_weightings.generators, which are no multiple of .objective"
    )
    return 1.0


def _refuse_depleted_stores(constraint: Component, carriers: set[str]) -> None:
    for store in constraint.network.active("StorageUnit", "Store"):
        cyclic = "e_cyclic" if store.kind == "Store" else "cyclic_state_of_charge"
        if store["carrier"] in carriers and not store[cyclic]:
            store.refuse(
                cyclic, f"{constraint.name!r} counts the fall of its level, which a case's limits cannot"
            )


def _primary_energy(constraint: Component) -> _Terms:
    network, attribute = constraint.network, constraint["carrier_attribute"]
    if attribute not in network.pypsa.c.carriers.static:
        constraint.refuse("carrier_attribute", f"the carriers have no attribute {attribute!r}")
    rates = {carrier: float(rate) for carrier, rate in network.of_carriers(attribute).items() if rate}
    _refuse_depleted_stores(constraint, set(rates))
    terms = []
    for generator in (each for each in network.active("Generator") if each["carrier"] in rates):
        if not (efficiency := generator.constant("efficiency")):
            generator.refuse("efficiency", "it is 0")
        terms.append((generator, rates[generator["carrier"]] / (efficiency or 1.0)))
    return terms


def _output(constraint: Component) -> _Terms:
    carrier = constraint["carrier_attribute"]
    _refuse_depleted_stores(constraint, {carrier})
    return [(each, 1.0) for each in constraint.network.active("Generator") if each["carrier"] == carrier]


def _capacity(constraint: Component) -> _Terms:
    return [
        (each, 1.0)
        for each in constraint.network.active(*_SIZED_KINDS)
        if is_extendable(each)
        and each.static.get("carrier") == constraint["carrier_attribute"]
        and constraint["bus"] in ("", each.static.get("bus", each.static.get("bus0")))
    ]


def _transmission(measure: str) -> Callable[[Component], _Terms]:
    def terms(constraint: Component) -> _Terms:
        carriers = {
            name.strip() for name in re.sub(r"[][()]", "", constraint["carrier_attribute"]).split(",")
        }
        branches = constraint.network.active("Line", "Link")
        return [
            (each, float(each[measure]))
            for each in branches
            if is_extendable(each) and each["carrier"] in carriers
        ]

    return terms


_TYPES: dict[str, tuple[str, Callable[[Component], _Terms]]] = {
    "primary_energy": ("MWh", _primary_energy),
    "operational_limit": ("MWh", _output),
    "tech_capacity_expansion_limit": ("MW", _capacity),
    "transmission_volume_expansion_limit": ("MW", _transmission("length")),
    "transmission_expansion_cost_limit": ("MW", _transmission("capital_cost")),
}
