"""Checks of zones, flexible loads, lines, converters and reserve regions."""

from collections.abc import Iterator

import numpy as np

from expansion.case.case import Case
from expansion.case.document import KeyPath, Problem, unknown_name
from expansion.case.loads import stated_loads_mw
from expansion.case.schema.network import Converter, FlexibleLoad, Line
from expansion.case.schema.spec import Spec
from expansion.wording import in_year, large, listed

_SHIFTING_KEYS = ("delay_hours", "advance_hours", "shift_cost_usd_per_mwh", "max_mw")
_ROUNDING = 1e-9


def network_problems(spec: Spec) -> Iterator[Problem]:
    if not any("load" in zone.model_fields_set for zone in spec.zones.values()):
        yield ("zones", next(iter(spec.zones)), "load"), "missing: no zone has a load"
    for name, load in spec.flexible_loads.items():
        if load.enabled:
            yield from _flexible_load_problems(spec, name, load)
    for name, line in spec.lines.items():
        if line.enabled:
            yield from _line_problems(spec, ("lines", name), line)
    for name, converter in spec.converters.items():
        if converter.enabled:
            yield from _converter_problems(spec, ("converters", name), converter)
    yield from _region_problems(spec)


def _flexible_load_problems(spec: Spec, name: str, load: FlexibleLoad) -> Iterator[Problem]:
    path = ("flexible_loads", name)
    yield from unknown_name((*path, "zone"), "zone", load.zone, spec.zones)
    if load.zone is None and len(spec.zones) > 1:
        yield (*path, "zone"), f"missing: with several zones, name one of {listed(spec.zones)}"
    if f"{spec.zone_of(load)}:{name}" in spec.zones:
        yield path, "its account would have the name of a zone's; choose another"
    if load.share_of_load is None and load.load_mw is None:
        yield path, "give share_of_load or load_mw"
    if load.drop_above_usd_per_mwh is not None:
        for key in _SHIFTING_KEYS:
            if getattr(load, key):
                yield (*path, key), "is for load that shifts, but drop_above_usd_per_mwh makes this a block"
    elif not (load.delay_hours or load.advance_hours):
        yield path, "give drop_above_usd_per_mwh for a block, or delay_hours or advance_hours for a shift"


def _ends_problems(spec: Spec, path: KeyPath, start: str, end: str, kind: str) -> Iterator[Problem]:
    yield from unknown_name((*path, "from"), "zone", start, spec.zones)
    yield from unknown_name((*path, "to"), "zone", end, spec.zones)
    if start == end:
        yield (*path, "to"), f"the {kind} starts and ends in {end!r}"


def _line_problems(spec: Spec, path: KeyPath, line: Line) -> Iterator[Problem]:
    yield from _ends_problems(spec, path, line.from_zone, line.to_zone, "line")
    carriers = [spec.zones[zone].carrier for zone in (line.from_zone, line.to_zone) if zone in spec.zones]
    if len({carrier.casefold() for carrier in carriers}) > 1:
        yield (*path, "to"), f"a line cannot turn {carriers[0]} into {carriers[1]}; use a converter"
    for key in ("min_new_mw", "max_new_mw"):
        if getattr(line, key) and line.reinforcement_usd_per_mw_year is None:
            yield (*path, "reinforcement_usd_per_mw_year"), f"missing: {key} needs it"
    if line.max_new_mw is not None and line.min_new_mw > line.max_new_mw:
        yield (*path, "min_new_mw"), f"{line.min_new_mw:.12g} is above max_new_mw, {line.max_new_mw:.12g}"
    if line.phase_shift_degrees and line.reactance_pu is None:
        yield (*path, "reactance_pu"), "missing: phase_shift_degrees needs it"


def _converter_problems(spec: Spec, path: KeyPath, converter: Converter) -> Iterator[Problem]:
    yield from _ends_problems(spec, path, converter.from_zone, converter.zone, "converter")
    for zone in converter.co_products:
        yield from unknown_name((*path, "co_products", zone), "zone", zone, spec.zones)
    if converter.capture_credit_usd_per_t:
        yield (*path, "capture_credit_usd_per_t"), "a converter captures no CO2"
    if converter.reverse_efficiency is None:
        for key in ("reverse_availability", "reverse_variable_om_usd_per_mwh"):
            if getattr(converter, key) is not None:
                yield (*path, "reverse_efficiency"), f"missing: {key} needs it"
    else:
        for key in ("co_products", "min_output", "ptc_usd_per_mwh"):
            if getattr(converter, key):
                yield (*path, key), "is not for a converter that also runs backwards"


def _region_problems(spec: Spec) -> Iterator[Problem]:
    region_of: dict[tuple[str, str], str] = {}
    for name, region in spec.reserves.regions.items():
        path = ("reserves", "regions", name)
        held = [
            key for key in ("planning_margin", "spinning_share_of_load") if getattr(region, key) is not None
        ]
        if not held:
            yield path, "give planning_margin or spinning_share_of_load"
        for zone in region.zones:
            yield from unknown_name((*path, "zones"), "zone", zone, spec.zones)
            if zone in spec.zones and not spec.zones[zone].is_electric:
                yield (
                    (*path, "zones"),
                    f"{zone!r} carries {spec.zones[zone].carrier}; reserves are of electricity",
                )
            for key in held:
                if (other := region_of.setdefault((zone, key), name)) != name:
                    yield (*path, "zones"), f"{zone!r} already has the {key} of the region {other!r}"
    if not any(zone.is_electric for zone in spec.zones.values()):
        for key in ("planning_margin", "spinning_share_of_load"):
            if getattr(spec.reserves, key) is not None:
                yield ("reserves", key), "no zone carries electricity"


def network_series_problems(case: Case) -> Iterator[Problem]:
    for year, spec in case.specs.items():
        for zone in dict.fromkeys(
            spec.zone_of(load) for load in spec.flexible_loads.values() if load.enabled
        ):
            whole, parts = stated_loads_mw(spec, zone, case.hourly)
            flexible = np.sum(list(parts.values()), axis=0)
            for row in np.flatnonzero(flexible > whole * (1 + _ROUNDING))[:1]:
                yield (
                    ("flexible_loads", list(parts)[-1]),
                    f"flexible loads are part of their zone's load, but in row {row + 1:,}{in_year(year)} "
                    f"they come to {large(flexible[row])} MW, and all of {zone} to {large(whole[row])} MW",
                )


def network_warnings(spec: Spec) -> Iterator[Problem]:
    yield from _carrier_warnings(spec)
    yield from _reactance_warnings(spec)
    reserves = spec.reserves
    if reserves.hourly_planning and not reserves.has_planning:
        yield ("reserves", "hourly_planning"), "has no effect without a planning_margin"
    elif reserves.hourly_planning:
        unused = [
            name
            for table, name, keys in spec.resources()
            if keys.capacity_credit
            and (
                table == "storage"
                or (table == "generators" and isinstance(spec.generators[name].availability, str))
            )
        ]
        if unused:
            yield (
                ("reserves", "hourly_planning"),
                f"what they can give in each hour takes the place of the capacity_credit of {listed(unused)}",
            )


def _carrier_warnings(spec: Spec) -> Iterator[Problem]:
    if not any(zone.is_electric for zone in spec.zones.values()):
        yield (
            ("zones", next(iter(spec.zones)), "carrier"),
            'no zone carries "electricity", which alone counts in shares, reserves and the price to load',
        )
    reserves = spec.reserves
    in_use = {"capacity_credit": reserves.has_planning, "max_reserve_share": reserves.has_spinning}
    for table, name, keys in spec.resources():
        zone = spec.zones[spec.zone_of(keys)]
        for key, is_used in in_use.items():
            if is_used and getattr(keys, key) and not zone.is_electric:
                yield (
                    (table, name, key),
                    f"has no effect: it delivers {zone.carrier}, and reserves are of electricity",
                )


def _reactance_warnings(spec: Spec) -> Iterator[Problem]:
    empty = [
        name
        for name, line in spec.lines.items()
        if line.enabled
        and line.reactance_pu is not None
        and not (line.existing_mw or line.existing_reverse_mw or line.min_new_mw)
    ]
    if empty:
        yield (
            ("lines", empty[0], "reactance_pu"),
            f"a reactance holds at any MW, so a line that stays unbuilt ({listed(empty)}) still ties the "
            "voltage angles of its ends, and can hold back the others. Compare with enabled = false",
        )
