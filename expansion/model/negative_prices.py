"""The keys that can make power worth less than nothing, so that wasting it pays."""

from collections.abc import Iterator

from expansion.case.document import dotted
from expansion.case.schema.spec import Spec

_CREDITS = ("ptc_usd_per_mwh", "capture_credit_usd_per_t")
_FORCED_OUTPUT = ("min_output", "min_release_mw")
_SLOW_TO_STOP = ("ramp_per_hour", "ramp_down_per_hour", "min_stable_output")


def has_forced_output(spec: Spec) -> bool:
    """Whether some energy must be taken at any price."""
    return any(_forced_output(spec))


def causes(spec: Spec) -> list[str]:
    """Each as its full key, the likeliest first."""
    return [
        *_stated(spec, _CREDITS),
        *_forced_output(spec),
        *_paid_to_run(spec),
        *_stated(spec, _SLOW_TO_STOP),
    ]


def _stated(spec: Spec, names: tuple[str, ...]) -> Iterator[str]:
    for table, name, keys in spec.resources():
        yield from (dotted((table, name, key)) for key in names if getattr(keys, key, None))


def _forced_output(spec: Spec) -> Iterator[str]:
    yield from _stated(spec, _FORCED_OUTPUT)
    for name, zone in spec.zones.items():
        if zone.fixed_supply_mw:
            yield dotted(("zones", name, "fixed_supply_mw"))


def _paid_to_run(spec: Spec) -> Iterator[str]:
    for table, name, keys in spec.resources():
        if isinstance(keys.variable_om_usd_per_mwh, float) and keys.variable_om_usd_per_mwh < 0:
            yield dotted((table, name, "variable_om_usd_per_mwh"))
        if getattr(keys, "co_products", None):
            yield dotted((table, name, "co_products"))
    policy = spec.policy
    prices_co2 = policy.carbon_price_usd_per_t or {policy.co2_cap_t, policy.co2_budget_t} != {None}
    for name, plant in spec.generators_in_use().items():
        if plant.fuel is None:
            continue
        fuel = spec.fuels[plant.fuel]
        if isinstance(fuel.price_usd_per_mmbtu, float) and fuel.price_usd_per_mmbtu < 0:
            yield dotted(("fuels", plant.fuel, "price_usd_per_mmbtu"))
        if prices_co2 and plant.capture_rate + fuel.biogenic_share > 1:
            yield dotted(("generators", name, "capture_rate"))
