"""Plants as the charts show them: joined into technologies when they are many, each with its own look."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import pandas as pd

from expansion.case.schema.spec import Spec
from expansion.report.palette import COLOURS, NEUTRAL, colour_of, family_of

_MOST_SHOWN = 20
_OTHERS, _EXISTING = "all others", "existing "
# Patterns and symbols for the technologies that share a colour, by whether they existed before.
_STYLES = {
    False: (("", "circle"), (".", "diamond"), ("+", "triangle-up"), ("|", "cross")),
    True: (("/", "square"), ("\\", "triangle-down"), ("x", "x"), ("-", "star")),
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
    """Built from rows with `resource`, `kind`, `zone`, `status` and `capacity_mw`."""

    def __init__(self, rows: pd.DataFrame, spec: Spec | None) -> None:
        plants = rows[rows["kind"] != "line"]
        sizes = plants.groupby("resource", sort=False)["capacity_mw"].max().fillna(0.0)
        is_existing = plants["status"].isin(["existing", "retired", "absent"])
        self._label_of = {str(name): str(name) for name in sizes.index}
        self.key = "Striped is what existed before."
        if len(sizes) > _MOST_SHOWN:
            zones = {str(zone).casefold() for zone in plants["zone"].dropna().unique()}
            self._label_of = _joined(sizes, {*plants.loc[~is_existing, "resource"]}, zones, spec)
            self.key += " Like plants are joined, by their names or their fuels."
        all_existing = is_existing.groupby(plants["resource"].map(self._label_of), sort=False).all()
        self.looks = _looks({str(label): bool(existing) for label, existing in all_existing.items()})
        """By label, from the bottom of a stack to its top."""

    def label(self, resource: str) -> str:
        return self._label_of.get(resource, resource)

    def look(self, resource: str) -> Look:
        return self.looks.get(self.label(resource), Look(NEUTRAL))

    def colours(self, resources: "pd.Series[str]") -> list[str]:
        return [self.look(name).colour for name in resources]

    def summed(self, rows: pd.DataFrame, values: str, by: str) -> pd.DataFrame:
        """A row for each value of `by` and a column for each technology that has any. Lines are left out."""
        labels = rows["resource"].map(self._label_of)
        table = rows[values].groupby([rows[by], labels], sort=False).sum().unstack()
        table = table.reindex(index=pd.Index(rows[by].unique()), columns=list(self.looks)).fillna(0.0)
        return without_noise(table)


def without_noise(table: pd.DataFrame) -> pd.DataFrame:
    """Without the columns that hold nothing but the solver's rounding."""
    return table.loc[:, (table.abs() > 1e-4).any()]


def _joined(
    sizes: "pd.Series[float]", candidates: set[str], zones: set[str], spec: Spec | None
) -> dict[str, str]:
    labels = {str(name): _stem(str(name), zones) for name in sizes.index}
    if len({*labels.values()}) > _MOST_SHOWN and spec:
        labels = {name: _source(name, spec) or label for name, label in labels.items()}
    with_candidates = {labels[name] for name in candidates}
    for name, label in labels.items():
        if name not in candidates and label in with_candidates:
            labels[name] = _EXISTING + label
    totals = sizes.groupby(sizes.index.map(labels), sort=False).sum()
    kept = {*totals.nlargest(_MOST_SHOWN - (len(totals) > _MOST_SHOWN)).index}
    return {name: label if label in kept else _OTHERS for name, label in labels.items()}


def _stem(name: str, zones: set[str]) -> str:
    """`old_wind` for `old_wind_3` or `old_wind_north`, as long as the name tells its technology."""
    words = [word for word in re.split(r"[\s_.:-]+", name) if word.casefold() not in zones]
    stem = ("_" if "_" in name else " ").join(filter(None, (word.rstrip("0123456789") for word in words)))
    return stem if family_of(name) and family_of(stem) == family_of(name) else name


def _source(name: str, spec: Spec) -> str | None:
    """What the case says that a plant runs on, unless its name tells more."""
    if family := family_of(name):
        return family
    if name in spec.storage:
        return "storage"
    plant = spec.generators.get(name)
    if plant and plant.fuel:
        return f"{plant.fuel} with capture" if plant.capture_rate else plant.fuel
    return family_of(plant.availability) if plant and isinstance(plant.availability, str) else None


def _looks(is_existing: dict[str, bool]) -> dict[str, Look]:
    order = [*COLOURS.values(), NEUTRAL]
    colours = {
        label: NEUTRAL if label == _OTHERS else colour_of(label.removeprefix(_EXISTING))
        for label in is_existing
    }
    looks, seen = {}, Counter[tuple[str, bool]]()
    for label in sorted(colours, key=lambda label: (order.index(colours[label]), not is_existing[label])):
        colour, existing = colours[label], is_existing[label]
        styles, turn = _STYLES[existing], seen[colour, existing]
        looks[label] = Look(colour, *styles[turn % len(styles)], DASHES[(2 * turn + existing) % len(DASHES)])
        seen[colour, existing] += 1
    return looks
