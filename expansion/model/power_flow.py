"""Kirchhoff's voltage law, written on cycles as in Hörsch et al. (2018)."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping

import numpy as np

from expansion.case.document import dotted
from expansion.model.items import Item
from expansion.model.ledger import Book, Ledger, Market
from expansion.model.lines import Direction, directions
from expansion.model.owners import Owner
from expansion.timeline.periods import Period

LOOP_FLOW = Item("loop_flow", "value", "loop flows")
_BASE_MVA = 100.0

Cycle = dict[str, int]
"""Its lines, each with 1 if the cycle runs along it and −1 if against it."""
_Graph = dict[str, list[tuple[str, str, int]]]
"""For each zone, every way out of it: the zone reached, the line and its sign."""


def add_power_flow(ledger: Ledger) -> None:
    ends = {
        name: (line.from_zone, line.to_zone)
        for name, line in ledger.case.spec.lines.items()
        if line.enabled and line.reactance_pu is not None
    }
    cycles = dict(cycle_basis(ends))
    for period in ledger.operated_periods if cycles else ():
        ways: dict[str, list[Direction]] = defaultdict(list)
        for way in directions(ledger, period):
            ways[way.name].append(way)
        for closing_line, cycle in cycles.items():
            _add_cycle(ledger, period, closing_line, cycle, ways)


def _add_cycle(
    ledger: Ledger, period: Period, closing_line: str, cycle: Cycle, ways: Mapping[str, list[Direction]]
) -> None:
    """Σ sign × (reactance × (forward[t] − reverse[t]) / 100 MVA + phase shift[t]) = 0

    The row is scaled so that it counts MW on the line of the largest reactance. It is a market: a line pays
    for the flow that it forces on congested neighbours, and is left with the rent of its own limit.
    """
    lines, key = ledger.spec(period).lines, dotted(("lines", closing_line, "reactance_pu"))
    reactances = {name: lines[name].reactance_pu or 0.0 for name in cycle}
    largest = max(map(abs, reactances.values())) or 1.0
    name = f"the cycle closed by {closing_line}"
    market = ledger.open(
        Market("voltage_law", name, key, period, "USD/MWh", is_equality=True, is_hourly=True)
    )
    for line, sign in cycle.items():
        for way in ways[line]:
            along = sign if way.is_forward else -sign
            way.book.trade(market, LOOP_FLOW, along * reactances[line] / largest * way.sent_mw)
        if lines[line].phase_shift_degrees:
            radians = np.radians(ledger.timeline.hourly(lines[line].phase_shift_degrees))
            _phase_shifter(ledger, period, line).trade(
                market, LOOP_FLOW, sign * _BASE_MVA / largest * radians
            )


def _phase_shifter(ledger: Ledger, period: Period, line: str) -> Book:
    """What a shift earns does not grow with the line's MW, so it has an account of its own."""
    name = dotted(("lines", line, "phase_shift_degrees"))
    known = (book for book in ledger.books(period) if book.owner.name == name)
    return next(known, None) or ledger.book(Owner(name), period)


def cycle_basis(ends: Mapping[str, tuple[str, str]]) -> Iterator[tuple[str, Cycle]]:
    """Independent cycles that span all others, each under the name of the line that closes it.

    The network is laid out again zone by zone, breadth first. A line between zones that are already joined
    closes the shortest cycle through the lines laid before it. Each cycle thus has a line that no earlier one
    has, and most are single meshes, where a spanning tree's cycles would run across the network.
    """
    whole: _Graph = defaultdict(list)
    for line in sorted(ends):
        _join(whole, line, *ends[line])
    laid: _Graph = {}
    for root in sorted(whole):
        for zone, _ in _breadth_first(whole, root) if root not in laid else ():
            laid[zone] = []
            for other, line, _ in whole[zone]:
                if other in laid:
                    start, end = ends[line]
                    if laid[zone]:
                        yield line, {line: 1} | _shortest_path(laid, end, start)
                    _join(laid, line, start, end)


def _join(graph: _Graph, line: str, start: str, end: str) -> None:
    graph[start].append((end, line, 1))
    graph[end].append((start, line, -1))


def _breadth_first(graph: _Graph, root: str) -> Iterator[tuple[str, Cycle]]:
    """Each zone that can be reached, the nearest first, with a shortest path to it."""
    seen, waiting = {root}, deque[tuple[str, Cycle]]([(root, {})])
    while waiting:
        zone, path = waiting.popleft()
        yield zone, path
        for other, line, sign in graph[zone]:
            if other not in seen:
                seen.add(other)
                waiting.append((other, path | {line: sign}))


def _shortest_path(graph: _Graph, start: str, end: str) -> Cycle:
    return next(path for zone, path in _breadth_first(graph, start) if zone == end)
