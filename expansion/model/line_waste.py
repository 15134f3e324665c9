"""Power that an optimum wastes in lines, by sending it back to where it came from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from expansion.arrays import Floats
from expansion.model.ledger import Ledger
from expansion.model.lines import Direction, directions
from expansion.model.negative_prices import causes
from expansion.timeline.periods import Period
from expansion.wording import in_year, large, listed

_LEAST_MW = 1e-6
_LEAST_SHARE_OF_FLOW = 1e-6


def wasted_mw(ledger: Ledger, quantities: Floats) -> dict[tuple[str, Period], Floats]:
    """Each line's losses on power that goes there and back, or round a loop, within one step."""
    wasted: dict[tuple[str, Period], Floats] = defaultdict(lambda: np.zeros(ledger.timeline.steps))
    for period in ledger.operated_periods:
        ways = list(directions(ledger, period))
        if not any(way.line.loss_rate for way in ways):
            continue
        sent = np.array([way.sent_mw.at(quantities) for way in ways])
        least_mw = _LEAST_MW + _LEAST_SHARE_OF_FLOW * sent.max()
        for step in range(ledger.timeline.steps):
            while loop := _loop(ways, sent[:, step] > least_mw):
                loss_rates = np.array([ways[index].line.loss_rate for index in loop])
                circling = _circling(sent[loop], loss_rates, step)
                sent[loop] -= circling
                for index, mw in zip(loop, loss_rates[:, None] * circling, strict=True):
                    if mw.any():
                        wasted[ways[index].name, period] += mw
    return dict(wasted)


def _loop(ways: Sequence[Direction], is_used: Floats) -> list[int]:
    """Directions in use that lead from a zone back to it, in their order. Empty if there are none."""
    joining = {(ways[index].source, ways[index].sink): index for index in np.flatnonzero(is_used).tolist()}
    graph: TopologicalSorter[str] = TopologicalSorter()
    for source, sink in joining:
        graph.add(sink, source)
    try:
        graph.prepare()
    except CycleError as error:
        return [joining[ends] for ends in pairwise(error.args[1])]
    return []


def _circling(sent: Floats, loss_rates: Floats, step: int) -> Floats:
    """The most of these flows that is one parcel going round, from the start that suits `step` best."""
    parcels = []
    for start in range(len(sent)):
        left = np.roll(np.cumprod([1.0, *np.roll(1 - loss_rates, -start)[:-1]]), start)[:, None]
        parcels.append(left * np.maximum(sent / left, 0.0).min(axis=0))
    return np.asarray(max(parcels, key=lambda parcel: parcel[:, step].sum()))


def waste_notes(ledger: Ledger, quantities: Floats) -> Iterator[str]:
    wasted = wasted_mw(ledger, quantities)
    for period in ledger.operated_periods:
        lines = {name: mw for (name, when), mw in wasted.items() if when == period}
        if lines:
            mwh = sum(float(ledger.timeline.weight_hours @ mw) for mw in lines.values())
            keys = causes(ledger.spec(period))
            yield (
                f"Lines waste {large(mwh)} MWh a year{in_year(period.year)}: on {listed(lines)}, power is "
                "sent back to where it came from, only to lose it. Real lines cannot do so, but an LP does "
                f"when the price is zero or below{f', as through {listed(keys, 3)}' if keys else ''}. "
                "Output and the lines' income are overstated. A loss_rate of 0 ends it."
            )
