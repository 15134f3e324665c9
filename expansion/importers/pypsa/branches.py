"""Lines and transformers as lines with a reactance. Links and processes as converters, or as plain lines."""

import re
from typing import Any

import numpy as np

from expansion.arrays import Floats
from expansion.importers.pypsa.buses import carrier_of
from expansion.importers.pypsa.draft import Draft, unless
from expansion.importers.pypsa.network import Component, Network
from expansion.importers.pypsa.sizing import (
    Size,
    dispatch_bounds,
    headroom,
    output_keys,
    ramps_per_hour,
    size_of,
)

# PyPSA's impedances are per unit on 1 MVA, and a case's on 100 MVA.
_BASE_MVA = 100.0
_Flows = dict[str, Floats]
"""By zone, the MW that arrive there per unit of dispatch. That of `bus0` is first."""


def add_passive_branches(network: Network, draft: Draft) -> None:
    """Kirchhoff's voltage law uses reactances between AC buses, and resistances between any others."""
    branches = network.active("Line", "Transformer")
    carriers = {bus.name: bus["carrier"] for bus in network.active("Bus")}
    impedances = [
        float(each["x_pu_eff" if carriers.get(each["bus0"]) == "AC" else "r_pu_eff"]) for each in branches
    ]
    obeying = {carriers.get(each["bus0"]) for each, value in zip(branches, impedances, strict=True) if value}
    for branch, impedance in zip(branches, impedances, strict=True):
        start, end, carrier = (
            draft.zone(branch, "bus0"),
            draft.zone(branch, "bus1"),
            carriers.get(branch["bus0"]),
        )
        if branch["bus0"] == branch["bus1"] or carriers.get(branch["bus1"], carrier) != carrier:
            branch.refuse("bus1", "it must be another bus than bus0, with the same carrier")
        if not np.isfinite(impedance):
            branch.refuse("x", "its impedance per unit is not finite. Check v_nom, or a transformer's s_nom")
            impedance = 0.0
        usable = branch.hourly("s_max_pu")
        if usable.min() < 0:
            branch.refuse("s_max_pu", "it is below 0, so the network is infeasible")
        largest, shift = headroom(branch, "s_max_pu", usable), _phase_shift_degrees(branch)
        keys = {
            "from": start,
            "to": end,
            **size_of(branch).line_keys(largest),
            "availability": unless(1, usable / largest),
            "reactance_pu": impedance * _BASE_MVA if carrier in obeying or shift is not None else None,
            "phase_shift_degrees": shift,
        }
        draft.add("lines", branch, keys, largest)


def _phase_shift_degrees(branch: Component) -> Floats | float | None:
    if branch.kind != "Transformer":
        return None
    if branch["phase_shift_min"] < branch["phase_shift_max"]:
        branch.refuse("phase_shift_max", "a case's phase shifts are given, not optimised")
    return unless(0, branch.hourly("phase_shift"))


def add_links(network: Network, draft: Draft) -> None:
    for link in network.active("Link", "Process"):
        size, flows, cost = size_of(link), _flows(link, draft), link.hourly("marginal_cost")
        least, most = dispatch_bounds(link, size)
        largest = headroom(link, "p_max_pu", least, most)
        up, down = ramps_per_hour(link, least, most, largest)
        if up != down:
            link.refuse("ramp_limit_down", "a converter has one limit for both directions")
        is_two_way = least.min() < 0 < most.max()
        first_takes = next(iter(flows.values()))[0] < 0
        if (least.min() < 0 and not is_two_way) or (is_two_way and not first_takes):
            flows = {zone: -flow for zone, flow in flows.items()}
            least, most, cost = -most, -least, -cost
        if not (ends := _ends(link, flows)):
            continue
        if is_two_way and (len(flows) > 2 or least.max() > 0 or most.min() < 0):
            link.refuse(
                "p_min_pu", "to run both ways, a converter must have two buses and be free to stand still"
            )
        mw_per_dispatch = abs(float(next(iter(flows.values()))[0]))
        is_lossless = len(flows) == 2 and not np.sum(list(flows.values()), axis=0).any()
        is_free = not cost.any() and up is None and least.max() <= 0
        if is_lossless and is_free and carrier_of(ends[0], draft) == carrier_of(ends[1], draft):
            table, keys = (
                "lines",
                _line_keys(size, least / largest, most / largest, mw_per_dispatch * largest),
            )
        else:
            table, keys = (
                "converters",
                _converter_keys(flows, ends, cost / mw_per_dispatch, is_two_way=is_two_way),
            )
            keys |= size.plant_keys(mw_per_dispatch * largest) | output_keys(least.clip(min=0), most, largest)
            keys |= {"reverse_availability": -least / largest if is_two_way else None, "ramp_per_hour": up}
        draft.add(table, link, {"from": ends[0], "to": ends[1]} | keys, mw_per_dispatch * largest)


def _flows(link: Component, draft: Draft) -> _Flows:
    flows: _Flows = {}
    ports = sorted(int(found[1]) for name in link.static if (found := re.fullmatch(r"bus(\d+)", name)))
    for port in ports:
        suffix = "" if (link.kind, port) == ("Link", 1) else str(port)
        attribute = f"{'efficiency' if link.kind == 'Link' else 'rate'}{suffix}"
        if port > 1 and not (isinstance(link[f"bus{port}"], str) and link[f"bus{port}"]):
            link.pass_over(attribute, f"delay{suffix}")
            continue
        if link.static.get(f"delay{suffix}", 0):
            link.refuse(f"delay{suffix}", "a case's converters deliver at once")
        link.pass_over(f"delay{suffix}")
        flow = (
            np.full(len(link.network.snapshots), -1.0)
            if attribute == "efficiency0"
            else link.hourly(attribute)
        )
        zone = draft.zone(link, f"bus{port}")
        flows[zone] = flows.get(zone, 0.0) + flow
    first = next(iter(flows))
    return {zone: flow for zone, flow in flows.items() if flow.any() or zone == first}


def _ends(link: Component, flows: _Flows) -> tuple[str, str] | None:
    """The zones of the main input and output. The size is measured at `bus0`, which is one of them."""
    inputs = [zone for zone, flow in flows.items() if flow.max() < 0]
    outputs = [zone for zone, flow in flows.items() if flow.min() > 0]
    rated = next(iter(flows.values()))
    if not (inputs and outputs):
        attribute = "efficiency" if link.kind == "Link" else "rate1"
        link.refuse(attribute, "a converter must always take at one bus and always deliver at another")
    elif np.ptp(rated) or not rated[0]:
        link.refuse("bus0", "the flow there per unit of dispatch must be one number other than 0")
    else:
        return inputs[0], outputs[0]
    return None


def _line_keys(size: Size, least: Floats, most: Floats, mw_per_nominal: float) -> dict[str, Any]:
    return size.line_keys(mw_per_nominal) | {
        "availability": unless(1, most),
        "reverse_availability": None if np.array_equal(-least, most) else -least,
    }


def _converter_keys(
    flows: _Flows, ends: tuple[str, str], cost: Floats, *, is_two_way: bool
) -> dict[str, Any]:
    """Backwards, PyPSA's link gains what it loses forwards, and earns its marginal cost."""
    intake = -flows[ends[0]]
    efficiency = flows[ends[1]] / intake
    others = {zone: {"efficiency": flow / intake} for zone, flow in flows.items() if zone not in ends}
    return {
        "efficiency": efficiency,
        "rated_on": "input" if ends[0] == next(iter(flows)) else "output",
        "variable_om_usd_per_mwh": unless(0, cost),
        "co_products": others or None,
        "reverse_efficiency": 1 / efficiency if is_two_way else None,
        "reverse_variable_om_usd_per_mwh": unless(0, -cost) if is_two_way else None,
    }
