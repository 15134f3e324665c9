"""The levelized measures as cells, each with the reason if it is undefined."""

from dataclasses import asdict, fields

from expansion.calculators.answer import NO_OUTPUT, ZERO_NET_COST, Record, defined
from expansion.economics.metrics import Levelized


def levelized_cells(levelized: Levelized | None) -> Record:
    if levelized is None:
        return {measure.name: NO_OUTPUT for measure in fields(Levelized)}
    return asdict(levelized) | {"value_cost_ratio": defined(levelized.value_cost_ratio, ZERO_NET_COST)}
