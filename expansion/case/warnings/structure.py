"""Keys that have no effect, or not the one that they seem to have."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from expansion.case.case import Case
from expansion.case.document import KeyPath, Problem
from expansion.case.network_checks import network_warnings
from expansion.case.policy_checks import policy_warnings
from expansion.case.resolving import Specs
from expansion.case.schema.finance import Financing
from expansion.case.schema.resources import Resource
from expansion.case.schema.spec import RESOURCE_TABLES, Spec
from expansion.case.trajectories import candidates_by_year
from expansion.case.warnings.technologies import technology_warnings
from expansion.reading.cells import folded

_NEEDED_BY = {
    "growth_seed_mw": "max_growth_per_year",
    "capture_credit_usd_per_t": "capture_rate",
    "co2_storage_usd_per_t": "capture_rate",
    "retrofit_output_share": "retrofit_of",
}


def structure_warnings(case: Case) -> Iterator[Problem]:
    """What holds in every period, so that a key which takes effect only later is no doubt."""
    first, *later = (dict.fromkeys(_warnings_in(spec)) for spec in case.specs.values())
    yield from (doubt for doubt in first if all(doubt in doubts for doubts in later))
    yield from _falling_limits(case.specs)


def _warnings_in(spec: Spec) -> Iterator[Problem]:
    yield from _look_alikes(spec)
    for table, name, keys in spec.resources():
        yield from _idle_keys(spec, (table, name), keys)
    yield from _storage_warnings(spec)
    yield from technology_warnings(spec)
    yield from network_warnings(spec)
    yield from policy_warnings(spec)
    yield from _system_warnings(spec)


def _look_alikes(spec: Spec) -> Iterator[Problem]:
    def names(*tables: str) -> Iterable[tuple[KeyPath, str]]:
        return (((table, name), name) for table in tables for name in getattr(spec, table))

    tags = (((table, name, "tags"), tag) for table, name, keys in spec.resources() for tag in keys.tags)
    shares = ((("policy", "shares", name), name) for name in spec.policy.shares)
    for group in (names("zones"), names("fuels"), names(*RESOURCE_TABLES, "lines"), tags, shares):
        spelling: dict[str, str] = {}
        for path, name in group:
            if (first := spelling.setdefault(folded(name).replace("-", ""), name)) != name:
                yield path, f"{name!r} differs from {first!r} only in case or spacing, but is another name"


def _idle_keys(spec: Spec, path: KeyPath, keys: Resource) -> Iterator[Problem]:
    stated = keys.model_dump(exclude_defaults=True)
    for key, needed in _NEEDED_BY.items():
        if key in stated and needed not in stated:
            yield (*path, key), f"has no effect without {needed}"
    if keys.existing_mw is not None:
        for key in stated:
            if key in Financing.model_fields:
                yield (*path, key), "has no effect on an existing resource, whose capital is sunk"
    if keys.retirement_year is not None and keys.retirement_year <= min(spec.time.periods):
        yield (
            (*path, "retirement_year"),
            f"it is out of service before the first period, {spec.time.periods[0]}",
        )


def _storage_warnings(spec: Spec) -> Iterator[Problem]:
    counted = {share.tag: name for name, share in spec.policy.shares.items()}
    for name, store in spec.storage.items():
        if not store.enabled:
            continue
        for tag in store.tags:
            if tag in counted and not store.inflow_mw:
                share = f"policy.shares.{counted[tag]}"
                yield (
                    ("storage", name, "tags"),
                    f"{share} counts generators only, so {tag!r} earns nothing here",
                )
        if store.duration_hours is None:
            sized_apart = "not given, so power and energy are sized apart, and {} costs nothing"
            costs = {key.removesuffix("_year") for key, value in store if value and "_usd_per_kw" in key}
            if not any(key.endswith("_kwh") for key in costs):
                yield ("storage", name, "duration_hours"), sized_apart.format("energy capacity")
            elif not any(key.endswith("_kw") for key in costs):
                yield ("storage", name, "duration_hours"), sized_apart.format("power")


def _system_warnings(spec: Spec) -> Iterator[Problem]:
    resources = [keys for _, _, keys in spec.resources()]
    if spec.finance.discount_rate is not None and not spec.time.periods:
        yield ("finance", "discount_rate"), "has no effect without time.periods; plants use cost_of_capital"
    if spec.reserves.has_planning and not (
        spec.reserves.hourly_planning or any(keys.capacity_credit for keys in resources)
    ):
        yield ("reserves", "planning_margin"), "no resource has a capacity_credit, so none counts towards it"
    areas = (spec.reserves, *spec.reserves.regions.values())
    if any(area.spinning_share_of_load for area in areas) and not any(
        keys.max_reserve_share for keys in resources
    ):
        yield ("reserves", "spinning_share_of_load"), "no resource has a max_reserve_share, so none offers it"

    burnt = {plant.fuel for plant in spec.generators_in_use().values()}
    policies = [
        key
        for key, value in spec.policy
        if key.startswith(("carbon", "co2")) and key in spec.policy.model_fields_set
    ]
    for name, fuel in spec.fuels.items():
        is_unstated = name in burnt and "co2_t_per_mmbtu" not in fuel.model_fields_set
        is_fossil = any(word in name.casefold() for word in ("gas", "coal", "oil", "diesel", "lignite"))
        if policies and is_unstated and is_fossil:
            yield (
                ("fuels", name, "co2_t_per_mmbtu"),
                f"not given, so policy.{policies[0]} passes this fuel by",
            )

    served = {spec.zone_of(keys) for keys in resources}
    served |= {
        zone for line in spec.lines.values() if line.enabled for zone in (line.from_zone, line.to_zone)
    }
    served |= {zone for each in spec.converters.values() for zone in (each.from_zone, *each.co_products)}
    for name, zone in spec.zones.items():
        if name not in served and zone.load and not zone.fixed_supply_mw:
            yield ("zones", name), "no resource or line serves it, so all its load is lost"


def _falling_limits(specs: Specs) -> Iterator[Problem]:
    limits = {
        path: {year: keys.max_new_mw for year, keys in keys_in.items()}
        for path, keys_in in candidates_by_year(specs).items()
    }
    for year, spec in specs.items():
        for name, line in spec.lines.items():
            if year and line.enabled:
                limits.setdefault(("lines", name), {})[year] = line.max_new_mw
    for path, most_mw in limits.items():
        falls = [year for before, year in pairwise(most_mw) if (most_mw[year] or 0) < (most_mw[before] or 0)]
        if falls:
            effect = "it limits all vintages in service together, so it also holds back earlier building"
            remedy = "" if path[0] == "lines" else "; max_build_mw_per_year limits each period's own"
            yield (*path, "max_new_mw"), f"falls in {falls[0]}: {effect}{remedy}"
