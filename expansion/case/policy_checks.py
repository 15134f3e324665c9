"""Checks of the policies."""

from collections.abc import Iterator

from expansion.case.document import Problem, unknown_name
from expansion.case.schema.network import Converter
from expansion.case.schema.resources import Resource, Storage
from expansion.case.schema.spec import RESOURCE_TABLES, Spec

_RESERVED_NAMES = ("co2_cap", "co2_budget", "planning_reserve", "spinning_reserve")


def policy_problems(spec: Spec) -> Iterator[Problem]:
    yield from _share_problems(spec)
    if spec.policy.co2_budget_t is not None and not spec.time.periods:
        yield ("policy", "co2_budget_t"), "needs time.periods; for one year, use policy.co2_cap_t"


def _is_taken(spec: Spec, name: str) -> bool:
    """Whether another row of `policies.csv` may go by this name."""
    stem, _, ending = name.rpartition(".")
    return name.split(".")[0] in _RESERVED_NAMES or (ending in ("min", "max") and stem in spec.policy.shares)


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


def policy_warnings(spec: Spec) -> Iterator[Problem]:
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
