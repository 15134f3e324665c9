"""The look of each technology in the charts."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import pandas as pd

from expansion.case.schema.spec import Spec
from expansion.case.technologies import family_of
from expansion.report.palette import COLOURS, NEUTRAL, colour_of

_MOST_SHOWN = 24
_OTHERS = "all others"
EXISTING_STATUSES = ("existing", "retired", "absent")
STRIPES = "/"
"""The pattern for what existed before."""
# Patterns and symbols for the technologies that share a colour, by whether all their plants existed before.
_STYLES = {
    False: (("", "circle"), (".", "diamond"), ("+", "triangle-up"), ("|", "cross")),
    True: ((STRIPES, "square"), ("\\", "triangle-down"), ("x", "x"), ("-", "star")),
}
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")


@dataclass(frozen=True)
class Look:
    """Where two technologies share a colour, the pattern, the symbol and the dash tell them apart."""

    colour: str
    pattern: str = ""
    symbol: str = "circle"
    dash: str = "solid"

    @property
    def hatching(self) -> dict[str, Any]:
        return {"shape": self.pattern, "bgcolor": self.colour, "fgcolor": "#fff", "fgopacity": 0.5} | {
            "size": 6,
            "solidity": 0.16,
        }

    @property
    def fill(self) -> dict[str, Any]:
        marker = {"color": self.colour, "line": {"color": "#fff", "width": 0.5}}
        return marker | {"pattern": self.hatching} if self.pattern else marker


class Technologies:
    """Built from rows with `resource`, `technology`, `kind`, `status` and `capacity_mw`.

    If there are too many to tell apart, the smallest are shown together, each of them whole.
    """

    def __init__(self, rows: pd.DataFrame, spec: Spec | None) -> None:
        plants = rows[rows["kind"] != "line"]
        by_plant = plants.groupby("resource", sort=False).agg({"technology": "first", "capacity_mw": "max"})
        sizes = by_plant.groupby("technology", sort=False)["capacity_mw"].sum()
        kept = sizes.nlargest(_MOST_SHOWN - (len(sizes) > _MOST_SHOWN)).index
        labels = by_plant["technology"].where(by_plant["technology"].isin(kept), _OTHERS)
        self._label_of = {str(name): str(label) for name, label in labels.items()}
        self._stated = {
            name: keys.colour for name, keys in (spec.technologies if spec else {}).items() if keys.colour
        }
        is_existing = plants["status"].isin(EXISTING_STATUSES)
        all_existing = is_existing.groupby(plants["resource"].map(self._label_of), sort=False).all()
        self.looks = self._looks({str(label): bool(existing) for label, existing in all_existing.items()})
        """By label, from the bottom of a stack to its top."""
        self.joins_plants = len(self.looks) < len(by_plant)

    def label(self, resource: str) -> str:
        return self._label_of.get(resource, resource)

    def look(self, resource: str) -> Look:
        return self.looks[self._label_of[resource]] if resource in self._label_of else Look(NEUTRAL)

    def colour(self, technology: str) -> str:
        return self.looks.get(technology, Look(NEUTRAL)).colour

    def colours(self, resources: "pd.Series[str]") -> list[str]:
        return [self.look(name).colour for name in resources]

    def summed(self, rows: pd.DataFrame, values: str, by: str) -> pd.DataFrame:
        """A row for each value of `by` and a column for each technology that has any. Lines are left out."""
        labels = rows["resource"].map(self._label_of)
        table = rows[values].groupby([rows[by], labels], sort=False).sum().unstack()
        table = table.reindex(index=pd.Index(rows[by].unique()), columns=list(self.looks)).fillna(0.0)
        return without_noise(table)

    def _looks(self, is_existing: dict[str, bool]) -> dict[str, Look]:
        order = [*COLOURS.values(), NEUTRAL]
        usual = {label: NEUTRAL if label == _OTHERS else colour_of(label) for label in is_existing}
        colours = {label: self._stated.get(label, colour) for label, colour in usual.items()}
        sharers, looks, seen = Counter(colours.values()), {}, Counter[tuple[str, bool]]()

        def rank(label: str) -> tuple[int, bool, bool]:
            """A colour's plain look goes to the technology that it is meant for."""
            return order.index(usual[label]), not is_existing[label], family_of(label) is None

        for label in sorted(usual, key=rank):
            colour = colours[label]
            existing = is_existing[label] and sharers[colour] > 1
            styles, turn = _STYLES[existing], seen[colour, existing]
            dash = DASHES[(2 * turn + existing) % len(DASHES)]
            looks[label] = Look(colour, *styles[turn % len(styles)], dash)
            seen[colour, existing] += 1
        return looks


def without_noise(table: pd.DataFrame) -> pd.DataFrame:
    """Without the columns that hold nothing but the solver's rounding."""
    return table.loc[:, (table.abs() > 1e-5).any()]
