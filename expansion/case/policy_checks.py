"""Checks of the policies, and which plants a limit picks."""

from collections.abc import Iterator

from expansion.case.document import Problem, unknown_name
from expansion.case.schema.network import Converter
from expansion.case.schema.policy import Limit
from expansion.case.schema.resources import Resource, Storage
from expansion.case.schema.spec import RESOURCE_TABLES, Spec
from expansion.case.technologies import technologies_of

_RESERVED_NAMES = ("co2_cap", "co2_budget", "planning_reserve", "spinning_reserve")


def policy_problems(spec: Spec) -> Iterator[Problem]:
    yield from _share_problems(spec)
    for name, limit in spec.policy.limits.items():
        yield from _limit_problems(spec, name, limit)
    if spec.policy.co2_budget_t is not None and not spec.time.periods:
        yield ("policy", "co2_budget_t"), "needs time.periods; for one year, use policy.co2_cap_t"


def _is_taken(spec: Spec, name: str) -> bool:
    """Whether another row of `policies.csv` may go by this name."""
    stem, _, ending = name.rpartition(".")
    is_side = ending in ("min", "max") and stem in {*spec.policy.shares, *spec.policy.limits}
    return is_side or name.split(".")[0] in _RESERVED_NAMES


def _share_problems(spec: Spec) -> Iterator[Problem]:
    resources = (keys for table in RESOURCE_TABLES for keys in getattr(spec, table).values())
    tags = sorted(
        {tag for keys in resources if not isinstance(keys, Storage) or keys.inflow_mw for tag in keys.tags}
    )
    shares = spec.policy.shares
    for name, share in shares.items():
        path = ("policy", "shares", name)
        yield from unknown_name((*path, "tag"), "generator tag", share.tag, tags)
        if _is_taken(spec, name):
            yield path, "the results use this name; choose another"
        if share.min is None and share.max is None:
            yield path, "give min or max"
        for other, ceiling in shares.items():
            if ceiling.tag == share.tag and ceiling.max is not None and (share.min or 0) > ceiling.max:
                yield (*path, "min"), f"{share.min:g} is above policy.shares.{other}.max, {ceiling.max:g}"


def _names(given: str | tuple[str, ...]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else given


def weights_in(limit: Limit, spec: Spec) -> dict[str, float]:
    """The enabled plants and lines that a limit picks, each with what a MW or MWh of it counts."""
    technologies, zones = _names(limit.technology), _names(limit.zone)
    is_picked = technologies or limit.tag or limit.weights
    matches = [
        name
        for table, name, keys in spec.resources()
        if (is_picked or table == "generators")
        and (not limit.tag or limit.tag in keys.tags)
        and (not zones or spec.zone_of(keys) in zones)
    ]
    if is_picked and limit.unit == "MW" and not (limit.tag or zones):
        matches += (name for name, line in spec.lines.items() if line.enabled)
    technology_of = technologies_of(spec) if technologies else {}
    return {
        name: limit.weights.get(name, 1.0)
        for name in matches
        if (not technologies or technology_of[name] in technologies)
        and (not limit.weights or name in limit.weights)
    }


def _limit_problems(spec: Spec, name: str, limit: Limit) -> Iterator[Problem]:
    path = ("policy", "limits", name)
    plants = {name: keys for table in RESOURCE_TABLES for name, keys in getattr(spec, table).items()}
    for key, kind, given, known in (
        ("technology", "technology", limit.technology, {*technologies_of(spec).values()}),
        ("tag", "tag", limit.tag or (), {tag for keys in plants.values() for tag in keys.tags}),
        ("zone", "zone", limit.zone, spec.zones),
        ("weights", "plant or line", tuple(limit.weights), {*plants, *spec.lines}),
    ):
        for each in _names(given):
            yield from unknown_name((*path, key), kind, each, sorted(known))
    if limit.weights.keys() & spec.lines and (limit.unit != "MW" or limit.tag or limit.zone):
        yield (*path, "weights"), 'lines count only with unit = "MW", and with no tag or zone'
    if _is_taken(spec, name) or name in spec.policy.shares:
        yield path, "the results use this name; choose another"
    if limit.min is None and limit.max is None:
        yield path, "give min or max"
    if limit.min is not None and limit.max is not None and limit.min > limit.max:
        yield (*path, "min"), f"{limit.min:.12g} is above max, {limit.max:.12g}"


def policy_warnings(spec: Spec) -> Iterator[Problem]:
    for name, limit in spec.policy.limits.items():
        if not weights_in(limit, spec):
            yield ("policy", "limits", name), "no enabled plant matches all of its keys"
    counted = {share.tag for share in spec.policy.shares.values()}
    for table, name, keys in spec.resources():
        if counted & {*keys.tags} and not _makes_electricity(spec, keys):
            yield (table, name, "tags"), "shares count only electricity that is made from something else"


def _makes_electricity(spec: Spec, keys: Resource) -> bool:
    delivers = spec.zones[spec.zone_of(keys)].is_electric
    if not isinstance(keys, Converter):
        return delivers
    if spec.zones[keys.from_zone].is_electric:
        return not delivers and keys.reverse_efficiency is not None
    return delivers or any(spec.zones[zone].is_electric for zone in keys.co_products)
