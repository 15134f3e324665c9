"""Generators, with a fuel for each carrier that emits CO2."""

from typing import Any

import numpy as np

from expansion.case.schema.spec import MMBTU_PER_MWH
from expansion.importers.pypsa.draft import Draft, as_name, unless
from expansion.importers.pypsa.network import Component, Network
from expansion.importers.pypsa.sizing import dispatch_bounds, headroom, output_keys, ramps_per_hour, size_of


def add_generators(network: Network, draft: Draft) -> None:
    """`sign` converts dispatch to the bus's unit, as 0.001 does for load shedding that is counted in kW."""
    co2_t_per_mwh = network.of_carriers("co2_emissions")
    for generator in network.active("Generator"):
        size, sign = size_of(generator), float(generator["sign"])
        least, most = dispatch_bounds(generator, size)
        if not sign > 0 or least.min() < 0:
            attribute = "p_min_pu" if sign > 0 else "sign"
            generator.refuse(
                attribute, "a case's generators cannot take power. Use a Load, or a Link to a Store"
            )
            sign = 1.0
        largest = headroom(generator, "p_max_pu", most)
        up, down = ramps_per_hour(generator, least, most, largest)
        if up is not None and down is None:
            down = max(1.0, 1 / (network.weights("stores")[0] or 1.0))
        keys = {
            "zone": draft.zone(generator, "bus"),
            **size.plant_keys(sign * largest),
            "variable_om_usd_per_mwh": unless(0, generator.hourly("marginal_cost") / sign),
            **_fuel_keys(generator, co2_t_per_mwh.get(generator["carrier"], 0.0), sign, draft),
            **output_keys(least, most, largest),
            "ramp_per_hour": up,
            "ramp_down_per_hour": None if down == up else down,
        }
        draft.add("generators", generator, keys, sign * largest, sign)


def _fuel_keys(generator: Component, co2_t_per_mwh: float, sign: float, draft: Draft) -> dict[str, Any]:
    generator.pass_over("efficiency")
    if not co2_t_per_mwh:
        return {}
    efficiency = sign * generator.hourly("efficiency")
    if co2_t_per_mwh < 0 or np.ptp(efficiency) or efficiency[0] <= 0:
        why = "its carrier's are below 0" if co2_t_per_mwh < 0 else "this is not one number above 0"
        generator.note("efficiency", f"the results leave out its CO2 emissions, since {why}")
        return {}
    fuel = as_name(generator["carrier"])
    draft.keys["fuels"][fuel] = {"price_usd_per_mmbtu": 0.0, "co2_t_per_mmbtu": co2_t_per_mwh / MMBTU_PER_MWH}
    generator.network.findings.general_notes.append(
        "PyPSA's marginal costs include fuel. They are the variable O&M here, and the fuels have no price."
    )
    if efficiency[0] > 1:
        return {"fuel": fuel, "heat_rate_mmbtu_per_mwh": MMBTU_PER_MWH / efficiency}
    return {"fuel": fuel, "efficiency": efficiency}
