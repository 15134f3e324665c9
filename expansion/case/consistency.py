"""Checks across keys: names that must exist, and limits that must not contradict each other."""

from collections.abc import Iterator
from difflib import get_close_matches

from expansion.case.document import KeyPath, Problem, unknown_name
from expansion.case.inheritance import candidate_keys, is_capital_cost
from expansion.case.keys import alternative_pairs, entries_in_use
from expansion.case.network_checks import network_problems
from expansion.case.plant_checks import plant_problems
from expansion.case.policy_checks import policy_problems
from expansion.case.schema.resources import Generator, Incumbency, Resource, Storage
from expansion.case.schema.spec import RESOURCE_TABLES, Spec

# Accounts that belong to no plant, and a line's new capacity, go by these names in the results.
LOAD_PREFIX = "load:"
POLICY_PREFIX = "policy:"
REINFORCEMENT_SUFFIX = ":reinforcement"

_MOST_NAMES_MATCHED = 50
_KEYS_THAT_NEED_PERIODS = ("retirement_year", "max_build_mw_per_year", "max_growth_per_year")


def spec_problems(spec: Spec) -> Iterator[Problem]:
    yield from _name_problems(spec)
    for path, entry in entries_in_use(spec):
        for key, other in alternative_pairs(path):
            if {key, other} <= entry.model_fields_set:
                yield (*path, key), f"stands for {other}, which is also given; keep one"
    for name, plant in spec.generators_in_use().items():
        path = ("generators", name)
        yield from _resource_problems(spec, path, plant)
        yield from _fuel_problems(spec, path, plant)
        yield from _partner_problems(spec, name, plant)
    for name, store in spec.storage.items():
        if store.enabled:
            yield from _resource_problems(spec, ("storage", name), store)
            yield from _storage_problems(("storage", name), store)
    for name, converter in spec.converters.items():
        if converter.enabled:
            yield from _resource_problems(spec, ("converters", name), converter)
    yield from _undefined_resources(spec)
    yield from plant_problems(spec)
    yield from network_problems(spec)
    yield from policy_problems(spec)
    if spec.time.weight and spec.time.representative_days != "all":
        yield ("time", "representative_days"), 'must be "all" with time.weight, whose rows are the slices'
    if spec.time.periods and spec.finance.discount_rate is None and spec.finance.cost_of_capital is None:
        yield ("finance", "discount_rate"), "missing: a case with periods needs it"


def _name_problems(spec: Spec) -> Iterator[Problem]:
    table_of: dict[str, str] = {}
    for table in (*RESOURCE_TABLES, "lines"):
        for name in getattr(spec, table):
            if name in table_of:
                yield (table, name), f"the name is also used in {table_of[name]}"
            if name.startswith((LOAD_PREFIX, POLICY_PREFIX)) or name.endswith(REINFORCEMENT_SUFFIX):
                yield (table, name), "the results use names of this form; choose another"
            table_of[name] = table


def _is_defined(resource: Resource) -> bool:
    return any(key == "existing_mw" or is_capital_cost(key) for key in resource.model_fields_set)


def _undefined_resources(spec: Spec) -> Iterator[Problem]:
    """Disabled ones too: such a table is often meant for a plant of the fleet, under a misspelt name."""
    for table in RESOURCE_TABLES:
        resources = getattr(spec, table)
        defined = dict.fromkeys(name for name, keys in resources.items() if _is_defined(keys))
        for count, name in enumerate(name for name in resources if name not in defined):
            near = get_close_matches(name, defined, 1, 0.75) if count < _MOST_NAMES_MATCHED else []
            remedy = "give existing_mw for an existing resource, or capital_cost_usd_per_kw for a candidate"
            yield (table, name), f"{remedy}. Did you mean {near[0]!r}?" if near else remedy


def _resource_problems(spec: Spec, path: KeyPath, resource: Resource) -> Iterator[Problem]:
    if path[0] != "converters":
        yield from unknown_name((*path, "zone"), "zone", resource.zone, spec.zones)
    if resource.zone is None and len(spec.zones) > 1 and resource.enabled:
        yield (*path, "zone"), f"missing: with several zones, name one of {', '.join(spec.zones)}"
    given = resource.model_dump(exclude_defaults=True)
    if not spec.time.periods:
        yield from (((*path, key), "needs time.periods") for key in _KEYS_THAT_NEED_PERIODS if key in given)
    if resource.existing_mw is not None:
        for key in given:
            if key in candidate_keys(str(path[0])):
                yield (*path, key), "is for candidates, but existing_mw makes this an existing resource"
    elif _is_defined(resource):
        for key in given:
            if key in Incumbency.model_fields:
                yield (*path, key), "is for existing resources, but a capital cost makes this a candidate"
        yield from _candidate_problems(path, resource)


def _candidate_problems(path: KeyPath, candidate: Resource) -> Iterator[Problem]:
    if candidate.max_new_mw is not None and candidate.min_new_mw > candidate.max_new_mw:
        yield (
            (*path, "min_new_mw"),
            f"{candidate.min_new_mw:.12g} is above max_new_mw, {candidate.max_new_mw:.12g}",
        )
    if candidate.max_growth_per_year is not None and candidate.growth_seed_mw == 0:
        yield (*path, "growth_seed_mw"), "must be above 0 with max_growth_per_year, or nothing can ever grow"


def _fuel_problems(spec: Spec, path: KeyPath, plant: Generator) -> Iterator[Problem]:
    yield from unknown_name((*path, "fuel"), "fuel", plant.fuel, spec.fuels)
    if plant.fuel is not None and plant.heat_rate_mmbtu_per_mwh is None:
        yield (*path, "heat_rate_mmbtu_per_mwh"), "missing: a generator with a fuel needs it"
    if plant.fuel is None and (plant.heat_rate_mmbtu_per_mwh or plant.capture_rate):
        yield (*path, "fuel"), "missing: a heat rate or a capture rate needs a fuel"


def _partner_problems(spec: Spec, name: str, plant: Generator) -> Iterator[Problem]:
    path = ("generators", name)
    others = spec.generators
    for key in ("backup", "retrofit_of"):
        if getattr(plant, key) == name:
            yield (*path, key), "must name another generator"
            return
        yield from unknown_name((*path, key), "generator", getattr(plant, key), others)
    if plant.backup in others:
        backup = others[plant.backup]
        if backup.existing_mw is not None or backup.backup or backup.retrofit_of:
            yield (*path, "backup"), f"{plant.backup!r} must be a candidate that is no retrofit or backed up"
    if plant.backup is None and plant.backup_share != 1:
        yield (*path, "backup_share"), "needs backup"
    if plant.retrofit_of in others:
        host = others[plant.retrofit_of]
        if not host.enabled or host.retrofit_of or spec.zone_of(host) != spec.zone_of(plant):
            yield (
                (*path, "retrofit_of"),
                f"{plant.retrofit_of!r} must be enabled, in its zone and no retrofit",
            )


def _storage_problems(path: KeyPath, store: Storage) -> Iterator[Problem]:
    if store.existing_mw is not None and store.duration_hours is None:
        yield (*path, "duration_hours"), "missing: existing storage needs it"
    if store.capture_credit_usd_per_t:
        yield (*path, "capture_credit_usd_per_t"), "storage captures no CO2"
