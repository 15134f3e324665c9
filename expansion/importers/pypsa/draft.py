"""The keys and series of the case, as they are gathered."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np

from expansion.arrays import Floats
from expansion.case.consistency import LOAD_PREFIX, POLICY_PREFIX, REINFORCEMENT_SUFFIX
from expansion.case.fields import LARGEST_NUMBER
from expansion.importers.pypsa.network import Component

_LONGEST_NAME = 150
_ORDER = ("time", "policy", "fuels", "technologies", "zones", "generators", "storage", "converters", "lines")


@dataclass(frozen=True)
class Entry:
    """What a component became. Its MW, and its MWh of output, are these multiples of PyPSA's figures."""

    name: str
    keys: dict[str, Any]
    mw_per_nominal: float
    mwh_per_dispatch: float


@dataclass
class Draft:
    keys: dict[str, Any] = field(default_factory=lambda: {table: {} for table in _ORDER})
    series: dict[str, Floats] = field(default_factory=dict)
    zone_of_bus: dict[str, str] = field(default_factory=dict)
    entries: dict[tuple[str, str], Entry] = field(default_factory=dict)
    _plant_names: set[str] = field(default_factory=set)

    def zone(self, component: Component, attribute: str) -> str:
        if (bus := component[attribute]) not in self.zone_of_bus:
            component.refuse(attribute, f"the network has no bus {bus!r}")
        return self.zone_of_bus.get(bus, next(iter(self.zone_of_bus.values())))

    def add(
        self,
        table: str,
        component: Component,
        keys: dict[str, Any],
        mw_per_nominal: float,
        mwh_per_dispatch: float = 1.0,
    ) -> None:
        """Plants and lines share one set of names, where PyPSA has one for each kind of component."""
        name = free_name(component, self._plant_names)
        self._plant_names.add(name)
        if carrier := component.static.get("carrier"):
            keys = {"technology": as_name(component["carrier"])} | keys
            self._add_technology(component, carrier)
        self.keys[table][name] = self.with_columns(component, name, keys)
        self.entries[component.kind, component.name] = Entry(
            name, self.keys[table][name], mw_per_nominal, mwh_per_dispatch
        )

    def _add_technology(self, component: Component, carrier: str) -> None:
        from matplotlib.colors import is_color_like, to_hex  # which PyPSA needs too

        if (name := as_name(carrier)) not in self.keys["technologies"]:
            colour = component.network.of_carriers("color").get(carrier, "")
            self.keys["technologies"][name] = {"colour": to_hex(colour)} if is_color_like(colour) else {}

    def with_columns(self, component: Component, owner: str, keys: dict[str, Any]) -> dict[str, Any]:
        """The keys that are not None, with each array as its one value or as a column's name."""
        written: dict[str, Any] = {}
        for key, value in keys.items():
            if isinstance(value, np.ndarray | float) and not (np.abs(value) <= LARGEST_NUMBER).all():
                component.refuse(f"which gives {key}", f"a case takes numbers up to {LARGEST_NUMBER:g}")
            elif isinstance(value, np.ndarray) and np.ptp(value):
                written[key] = self.column(f"{owner} {key}", value)
            elif isinstance(value, np.ndarray | float):
                written[key] = tidy(float(np.ravel(value)[0]))
            elif isinstance(value, dict):
                written[key] = self.with_columns(component, f"{owner} {key}"[:_LONGEST_NAME], value)
            elif value is not None:
                written[key] = value
        return written

    def column(self, name: str, values: Floats) -> str:
        name = _unused(" ".join(name.split()), self.series)
        self.series[name] = values + 0.0
        return name

    def tables(self) -> dict[str, Any]:
        return {key: value for key, value in self.keys.items() if value != {}}


def tidy(number: float) -> float:
    """Without the last digit's noise from a change of units, and without a negative zero."""
    return float(f"{number:.15g}") + 0.0


def unless(default: float, value: Floats | float) -> Floats | float | None:
    """None for a key that may be left out."""
    return None if np.all(value == default) else value


def as_name(text: str) -> str:
    name = "".join(filter(str.isprintable, str(text)))[:_LONGEST_NAME].strip()
    is_reserved = name.startswith((LOAD_PREFIX, POLICY_PREFIX)) or name.endswith(REINFORCEMENT_SUFFIX)
    return f"({name})" if is_reserved or re.match(r"$|[=+\-@]", name) else name


def free_name(component: Component, taken: Collection[str]) -> str:
    name = as_name(component.name)
    if name in taken:
        name = _unused(f"{name} ({component.kind})", taken)
        component.note("name", f"it is taken, so the case adds ({component.kind}) to it")
    elif name != component.name:
        component.note("name", f"a case cannot have this name, so it is {name!r} there")
    return name


def _unused(name: str, taken: Collection[str]) -> str:
    numbered = (f"{name} {number}" for number in count(2))
    return name if name not in taken else next(each for each in numbered if each not in taken)
