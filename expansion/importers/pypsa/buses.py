"""Buses as zones, each with the sum of its loads."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from expansion.arrays import Floats
from expansion.case.schema.network import ELECTRICITY
from expansion.importers.pypsa.draft import Draft, as_name, free_name, unless
from expansion.importers.pypsa.network import Component, Network

_ELECTRIC = re.compile(
    r"|(hv|mv|lv)?[ad]c|(low|medium|high) voltage|el|elec|electric(ity)?|power", re.IGNORECASE
)
_LATITUDE_AND_LONGITUDE = 4326


def add_zones(network: Network, draft: Draft) -> None:
    buses, names = network.active("Bus"), set[str]()
    for bus in buses:
        draft.zone_of_bus[bus.name] = free_name(bus, names)
        names.add(draft.zone_of_bus[bus.name])
    net_load_mw: dict[str, Floats] = defaultdict(lambda: np.zeros(len(network.snapshots)))
    for load in network.active("Load"):
        net_load_mw[draft.zone(load, "bus")] -= load["sign"] * load.hourly("p_set")
        load.pass_over("carrier")
    for bus in buses:
        name = draft.zone_of_bus[bus.name]
        load_mw = net_load_mw[name]
        keys = {
            "carrier": None if _ELECTRIC.fullmatch(bus["carrier"]) else as_name(bus["carrier"]),
            "load": load_mw.clip(min=0),
            "fixed_supply_mw": unless(0, (-load_mw).clip(min=0)),
        }
        draft.keys["zones"][name] = draft.with_columns(bus, name, keys | _place(bus))
        for attribute, value in bus.static.items():
            if attribute.startswith(("nom_min_", "nom_max_")) and not np.isnan(value):
                bus.refuse(attribute, "write it as a GlobalConstraint of type tech_capacity_expansion_limit")


def _place(bus: Component) -> dict[str, Any]:
    longitude, latitude = float(bus["x"]), float(bus["y"])
    is_on_earth = (
        bus.network.pypsa.srid == _LATITUDE_AND_LONGITUDE and abs(latitude) <= 90 and abs(longitude) <= 180
    )
    return {"latitude": latitude, "longitude": longitude} if is_on_earth and (latitude or longitude) else {}


def carrier_of(zone: str, draft: Draft) -> str:
    return str(draft.keys["zones"][zone].get("carrier", ELECTRICITY)).casefold()
