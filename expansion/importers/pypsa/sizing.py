"""What generators, stores and branches share: a nominal size, and limits on dispatch as shares of it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from expansion.arrays import Floats
from expansion.economics.finance import KW_PER_MW
from expansion.importers.pypsa.draft import unless
from expansion.importers.pypsa.network import Component

_NOMINAL = {"Store": "e_nom", "Line": "s_nom", "Transformer": "s_nom"}
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Size:
    """In PyPSA's unit. A size that is not `given` is a decision from `least` to `most`, at these costs."""

    given: float | None
    least: float = 0.0
    most: float = math.inf
    capital_cost: float = 0.0
    fixed_om: float = 0.0

    def plant_keys(self, mw_per_unit: float) -> dict[str, Any]:
        if self.given is not None:
            return {"existing_mw": self.given * mw_per_unit}
        return {
            "capital_cost_usd_per_kw_year": self.capital_cost / mw_per_unit / KW_PER_MW,
            "fixed_om_usd_per_kw_year": unless(0, self.fixed_om / mw_per_unit / KW_PER_MW),
        } | self.limit_keys(mw_per_unit)

    def line_keys(self, mw_per_unit: float) -> dict[str, Any]:
        if self.given is not None:
            return {"existing_mw": self.given * mw_per_unit}
        cost = (self.capital_cost + self.fixed_om) / mw_per_unit
        return {"reinforcement_usd_per_mw_year": cost} | self.limit_keys(mw_per_unit)

    def limit_keys(self, mw_per_unit: float) -> dict[str, Any]:
        return {
            "min_new_mw": unless(0, self.least * mw_per_unit),
            "max_new_mw": unless(math.inf, self.most * mw_per_unit),
        }


def is_extendable(component: Component) -> bool:
    return bool(component[f"{_NOMINAL.get(component.kind, 'p_nom')}_extendable"])


def size_of(component: Component) -> Size:
    """What an extendable component has already is no part of the LP, and nor are the costs of a fixed one."""
    nominal = _NOMINAL.get(component.kind, "p_nom")
    given, least, most, chosen, module = (
        float(component[nominal + suffix]) for suffix in ("", "_min", "_max", "_set", "_mod")
    )
    costs = float(component["capital_cost"]), float(np.nan_to_num(component["fom_cost"]))
    if not is_extendable(component):
        if any(costs):
            component.note("capital_cost", "left out with fom_cost, as PyPSA does for what is not extendable")
        if not math.isnan(chosen):
            component.refuse(f"{nominal}_set", "PyPSA takes it only for what is extendable")
        if given == math.inf:
            component.note(nominal, "infinite, so it is a candidate that costs nothing to build")
            return Size(None)
        return Size(_checked(component, nominal, given))
    if module > 0:
        component.refuse(f"{nominal}_mod", "building in whole modules is not linear")
    if given > least:
        component.note(
            nominal, f"it is extendable, so as in PyPSA only {nominal}_min must be kept, and all is paid for"
        )
    if not math.isnan(chosen):
        least, most = max(least, chosen), min(most, chosen)
    if not least <= most:
        component.refuse(f"{nominal}_min", f"no size meets it, {nominal}_max and any {nominal}_set")
    capital_cost, fixed_om = map(_checked, (component,) * 2, ("capital_cost", "fom_cost"), costs)
    return Size(None, _checked(component, f"{nominal}_min", least), most, capital_cost, fixed_om)


def _checked(component: Component, attribute: str, value: float) -> float:
    if not 0 <= value < math.inf:
        component.refuse(attribute, "a case needs a finite number of at least 0")
    return value if 0 <= value < math.inf else 0.0


def dispatch_bounds(component: Component, size: Size) -> tuple[Floats, Floats]:
    """The least and most dispatch per unit of size. Where `p_set` is given, both are that."""
    least, most = component.hourly("p_min_pu"), component.hourly("p_max_pu")
    if (least > most + _ROUNDING).any():
        component.refuse("p_min_pu", "it is above p_max_pu")
    if component["p_nom"] == math.inf and not is_extendable(component) and (least > 0).any():
        component.refuse("p_min_pu", "it is above 0, while p_nom is infinite")
    set_mw = component.hourly("p_set", may_be_empty=True)
    if not (is_set := ~np.isnan(set_mw)).any():
        return least, most
    if size.given is None:
        component.refuse("p_set", "a case can fix the dispatch only of what has a given, finite size")
        return least, most
    if ((set_mw < least * size.given - _ROUNDING) | (set_mw > most * size.given + _ROUNDING)).any():
        component.refuse("p_set", "it is outside p_min_pu and p_max_pu, so the network is infeasible")
    share = set_mw / (size.given or 1.0)
    return np.where(is_set, share, least), np.where(is_set, share, most)


def headroom(component: Component, attribute: str, *shares: Floats) -> float:
    """A case's shares end at 1, so a component that can exceed its nominal size gets more MW."""
    largest = max(1.0, *(float(np.abs(each).max()) for each in shares))
    if largest > 1:
        component.note(attribute, "above 1, so the size in the case is the most that it can reach")
    return largest


def output_keys(least: Floats, most: Floats, largest: float) -> dict[str, Any]:
    must_run = np.divide(least, most, out=np.zeros(len(most)), where=most > 0).clip(0, 1)
    if len(running := np.unique(must_run[most > 0])) == 1:
        must_run[:] = running[0]
    return {"availability": unless(1, most / largest), "min_output": unless(0, must_run)}


def ramps_per_hour(component: Component, least: Floats, most: Floats, largest: float) -> list[float | None]:
    """Up and down, or None where dispatch is free. PyPSA's limits are per snapshot, whatever its length."""
    lengths, span = component.network.weights("stores"), most.max() - least.min()
    ramps: list[float | None] = []
    for attribute, at_switch in (
        ("ramp_limit_up", "ramp_limit_start_up"),
        ("ramp_limit_down", "ramp_limit_shut_down"),
    ):
        limit = component.constant(attribute, may_be_empty=True)
        is_limited = not (math.isnan(limit) & math.isnan(component[at_switch]))
        limit = 1.0 if math.isnan(limit) else limit
        if is_limited and not math.isnan(component["p_init"]):
            component.refuse("p_init", "a case has no ramp into its first row")
        if is_limited and not component["up_time_before"]:
            component.refuse(
                "up_time_before", "at 0 it limits the ramp into the first row, which a case does not"
            )
        if (
            not is_limited
            or limit >= span
            or (component["p_nom"] == math.inf and not is_extendable(component))
        ):
            ramps.append(None)
            continue
        if np.ptp(lengths) or not lengths[0] > 0:
            component.refuse(
                attribute, "it is per snapshot, but a case's is per hour, and the snapshots differ in length"
            )
        elif not 0 <= limit < largest:
            component.refuse(attribute, "a case's limit is from 0 to the whole size")
        ramps.append(limit / largest / (lengths[0] or 1.0))
    component.pass_over("p_init", "up_time_before")
    return ramps
