"""What a sweep shows along one key: abatement, entry and the value of wind and sun."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from expansion.studies.comparison import cost_usd_per_t_avoided
from expansion.studies.figures import Figures
from expansion.studies.grid import is_number

_Row = dict[Any, Any]
_LEAST_MW = 1e-3


@dataclass(frozen=True)
class Point:
    """A solved run on a curve."""

    scenario: str
    value: Any
    cell: float | str
    """The value as the tables hold it."""
    figures: Figures

    @property
    def labels(self) -> _Row:
        return {"scenario": self.scenario, "value": self.cell}

    def built_mw(self, resource: str) -> float:
        return float(self.figures.candidates["capacity_mw"].get(resource, 0.0))

    def margin_usd_per_kw_year(self, resource: str) -> float:
        return float(self.figures.candidates["margin_usd_per_kw_year"].get(resource, math.nan))


def abatement_rows(points: Sequence[Point]) -> Iterator[_Row]:
    # To the tonne, so that rounding does not reorder points that emit alike.
    ordered = sorted(points, key=lambda point: -round(point.figures.row["emissions_t"]))
    for index, point in enumerate(ordered):
        own, start, previous = point.figures, ordered[0].figures, ordered[max(index - 1, 0)].figures
        yield point.labels | {
            "emissions_t": own.row["emissions_t"],
            "avoided_t": max(start.row["emissions_t"] - own.row["emissions_t"], 0.0),
            "resource_cost_change_usd": own.row["resource_cost_usd"] - start.row["resource_cost_usd"],
            "average_cost_usd_per_t": cost_usd_per_t_avoided(own, start),
            "step_cost_usd_per_t": cost_usd_per_t_avoided(own, previous),
            "co2_price_usd_per_t": own.row["co2_price_usd_per_t"],
        }


def entry_rows(points: Sequence[Point]) -> Iterator[_Row]:
    for resource in dict.fromkeys(name for point in points for name in point.figures.candidates.index):
        is_built = [point.built_mw(resource) > _LEAST_MW for point in points]
        if not any(is_built):
            yield {"resource": resource, "event": "never"}
        for index, point in enumerate(points):
            row = {"resource": resource, "value": point.cell, "capacity_mw": point.built_mw(resource)}
            if index == 0 and is_built[0]:
                yield row | {"event": "from_start"}
            elif index and is_built[index] != is_built[index - 1]:
                row |= {"event": "enters" if is_built[index] else "leaves"}
                row |= {"previous_value": points[index - 1].cell}
                if is_built[index] and index >= 2 and not is_built[index - 2]:
                    row["estimated_value"] = _zero_of_margin(resource, points[index - 2 : index + 1])
                yield row


def _zero_of_margin(resource: str, points: Sequence[Point]) -> float:
    """On the line through the first two points, if it falls between the last two."""
    first, second, third = values = [point.value for point in points]
    earlier, later = (point.margin_usd_per_kw_year(resource) for point in points[:2])
    if not all(map(is_number, values)) or not earlier < later:
        return math.nan
    zero = float(second - later * (second - first) / (later - earlier))
    return zero if min(second, third) <= zero <= max(second, third) else math.nan


def market_value_rows(points: Sequence[Point]) -> Iterator[_Row]:
    for point in points:
        table = point.figures.technologies
        table = table[table["is_variable"]]
        together = table.groupby("period", dropna=False)["share_of_load"].transform("sum")
        available_mwh = (table["generation_mwh"] + table["curtailed_mwh"]).replace(0, math.nan)
        table = table.assign(
            variable_share_of_load=together, curtailed_share=table["curtailed_mwh"] / available_mwh
        )
        yield from (row | point.labels for row in table.to_dict("records"))
