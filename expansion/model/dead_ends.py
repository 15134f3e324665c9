"""The directions in which a line could only waste power.

An LP cannot forbid a line to send both ways at once, and with losses that pays when power is worth less than
nothing. But where the zones on one side can only use power, or only make it, one direction has no other use.
"""

from collections import defaultdict
from collections.abc import Mapping

from expansion.case.schema.spec import Spec
from expansion.model.negative_prices import causes
from expansion.model.owners import FORWARD, REVERSE


def closed_directions(spec: Spec) -> set[tuple[str, str]]:
    """Each as its line's name and its direction. Where waste cannot pay, none is closed."""
    lines = {name: line for name, line in spec.lines.items() if line.enabled}
    lossy = {name: line for name, line in lines.items() if line.loss_rate and line.reactance_pu is None}
    if not lossy or not causes(spec):
        return set()
    neighbours: dict[str, set[str]] = defaultdict(set)
    for line in lines.values():
        neighbours[line.from_zone].add(line.to_zone)
        neighbours[line.to_zone].add(line.from_zone)
    makers, users = _makers_and_users(spec)
    return {
        (name, direction)
        for name, line in lossy.items()
        for direction, source, sink in (
            (FORWARD, line.from_zone, line.to_zone),
            (REVERSE, line.to_zone, line.from_zone),
        )
        if not (_leads_to(makers, source, sink, neighbours) and _leads_to(users, sink, source, neighbours))
    }


def _makers_and_users(spec: Spec) -> tuple[set[str], set[str]]:
    """The zones in which energy can enter the lines, and those in which it can leave them."""
    makers = {name for name, zone in spec.zones.items() if zone.fixed_supply_mw}
    users = {name for name, zone in spec.zones.items() if zone.load}
    for table, _, keys in spec.resources():
        makers.add(spec.zone_of(keys))
        if table == "storage":
            users.add(spec.zone_of(keys))
    for converter in spec.converters.values():
        if converter.enabled:
            joined = {converter.from_zone, converter.zone, *converter.co_products}
            makers, users = makers | joined, users | joined
    return makers, users


def _leads_to(wanted: set[str], start: str, avoided: str, neighbours: Mapping[str, set[str]]) -> bool:
    """Whether a wanted zone can be reached from `start` without passing through `avoided`."""
    seen, waiting = {start, avoided}, [start]
    while waiting:
        zone = waiting.pop()
        if zone in wanted:
            return True
        waiting += neighbours[zone] - seen
        seen |= neighbours[zone]
    return False
