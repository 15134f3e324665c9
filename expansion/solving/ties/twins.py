"""Identical plants, run as one in the full-year check so that splitting a plant changes no choice of days."""

from collections import defaultdict
from dataclasses import replace

from expansion.case.case import Case
from expansion.model.ledger import VariableKey
from expansion.solving.full_year import FixedPlan

_UNSCALED_KEYS = ("inflow_mw", "min_release_mw", "initial_level_mwh", "set_levels_mwh")


def with_twins_joined(plan: FixedPlan, case: Case) -> FixedPlan:
    """The first of each set of identical plants has the capacity of them all."""
    first = _first_twins(case)
    capacities: dict[VariableKey, float] = defaultdict(float)
    for (name, vintage, year, quantity), mw in plan.capacities.items():
        capacities[first.get(name, name), vintage, year, quantity] += mw
    assets = frozenset((first.get(name, name), year) for name, year in plan.assets)
    return replace(plan, assets=assets, capacities=dict(capacities))


def _first_twins(case: Case) -> dict[str, str]:
    """Not for a plant that something may refer to by name, or whose inflow does not grow with its MW."""
    if case.customize or case.spec.policy.limits:
        return {}
    hosts = {plant.retrofit_of for plant in case.spec.generators.values()}
    firsts: dict[str, str] = {}
    return {
        name: firsts.setdefault(repr([getattr(spec, table)[name] for spec in case.specs.values()]), name)
        for table, name, keys in case.spec.resources()
        if name not in hosts and not any(getattr(keys, key, None) for key in _UNSCALED_KEYS)
    }
