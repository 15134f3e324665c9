"""Converters, which take energy in one zone and deliver it in another."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from expansion.case.document import dotted
from expansion.case.schema.network import Converter
from expansion.case.schema.resources import Resource
from expansion.model.capacity import Holding, add_resources, open_unit
from expansion.model.demand import energy_market
from expansion.model.finance import Ageing, pay_credits
from expansion.model.items import Item, Measure
from expansion.model.ledger import Book, Ledger
from expansion.model.linear import Linear, Numbers
from expansion.model.owners import Asset
from expansion.model.ramps import limit_ramps
from expansion.model.reserves import credit_capacity, offer_reserve

CO_PRODUCTS = Item("co_products", "value", "co-products")
"""All that a converter sells other than in its `to` zone."""
INPUT_MW = Measure("input_mw", "input_mwh", "What a converter takes per year in its `from` zone.")
REVERSE_OUTPUT_MW = Measure(
    "reverse_output_mw", "reverse_output_mwh", "What a converter delivers per year by running backwards."
)
RATED_MW = Measure("rated_mw")
"""The flow on the side on which a converter's MW are measured."""
CONVERTED_MW = Measure("converted_mw")
"""Electricity that is turned into another carrier."""

_OPERATING_KEYS = {*Converter.model_fields} - {*Resource.model_fields}
_OPERATING_KEYS |= {"variable_om_usd_per_mwh", "max_reserve_share"}
_Flows = list[tuple[str, Linear]]
"""Zones, each with the MW that are taken or delivered there."""


@dataclass(frozen=True)
class _Operation:
    """How a converter runs. Vintages share their hourly variables if this is equal."""

    keys: Converter = field(compare=False)
    operating_keys: str
    ageing: Ageing
    expected_ageing: Ageing

    @staticmethod
    def of(holding: Holding[Converter]) -> "_Operation":
        ageings = (replace(each, derate=1.0) for each in (holding.ageing, holding.expected_ageing))
        return _Operation(holding.keys, holding.keys.model_dump_json(include=_OPERATING_KEYS), *ageings)


def add_converters(ledger: Ledger) -> None:
    for period, holdings in add_resources(ledger, "converter", lambda spec: spec.converters):
        pools: dict[_Operation, dict[Asset, Linear]] = defaultdict(dict)
        for holding in holdings:
            credit_capacity(holding, _least_output_per_mw(ledger, holding.keys) * holding.mw)
            pools[_Operation.of(holding)][holding.asset] = holding.ageing.derate * holding.mw
        for operation, holders in pools.items():
            _dispatch(*open_unit(ledger, period, holders), operation)


def _least_output_per_mw(ledger: Ledger, keys: Converter) -> float:
    return 1.0 if keys.rated_on == "output" else float(ledger.case.hourly(keys.efficiency).min())


def _dispatch(book: Book, size_mw: Linear, operation: _Operation) -> None:
    """output[t] = efficiency[t] × input[t], and each co-product = its own efficiency[t] × input[t].

    With flow[t] the one of the two that is rated, and available[t] = availability[t] × x̄ × MW:
    min_output[t] × available[t] ≤ flow[t] ≤ available[t] − reserve[t]
    """
    keys, hourly = operation.keys, book.ledger.timeline.hourly
    case_key = dotted(("converters", book.owner.name))
    efficiency = hourly(keys.efficiency)
    output_per_mw: Numbers = 1.0 if keys.rated_on == "output" else efficiency
    flow, available = book.quantities("flow_mw"), hourly(keys.availability) * size_mw
    output = output_per_mw * flow
    intake = output * (1 / efficiency)
    reserve = offer_reserve(book, keys.max_reserve_share, output_per_mw * size_mw)
    book.require("available_flow", flow + reserve * (1 / output_per_mw) <= available)
    if keys.min_output:
        book.require("min_output", flow >= hourly(keys.min_output) * available, f"{case_key}.min_output")
    book.pay_hourly(Item.VARIABLE_OM, hourly(keys.variable_om_usd_per_mwh) * flow)
    pay_credits(book, operation.ageing, operation.expected_ageing, output, 0.0)
    book.measure(Measure.GENERATION_MW, output)
    book.measure(INPUT_MW, intake)
    book.measure(RATED_MW, flow)

    taken, delivered = [(keys.from_zone, intake)], [(keys.zone, output)]
    for zone, product in keys.co_products.items():
        ratio = hourly(product.efficiency)
        if (ratio > 0).any():
            delivered.append((zone, ratio.clip(min=0) * intake))
        if (ratio < 0).any():
            taken.append((zone, -ratio.clip(max=0) * intake))
    if keys.reverse_efficiency is not None:
        flow = flow - _reverse(book, keys, hourly(keys.reverse_efficiency), size_mw, taken, delivered)
    limit_ramps(book, flow, size_mw, keys.ramp_per_hour, case_key)
    _trade(book, keys, taken, delivered)


def _reverse(
    book: Book, keys: Converter, efficiency: Numbers, size_mw: Linear, taken: _Flows, delivered: _Flows
) -> Linear:
    """reverse flow[t] ≤ reverse_availability[t] × x̄ × MW, on the same side as the forward flow."""
    hourly, cost = book.ledger.timeline.hourly, keys.reverse_variable_om_usd_per_mwh
    availability = keys.availability if keys.reverse_availability is None else keys.reverse_availability
    flow = book.quantities("reverse_flow_mw")
    book.require("available_reverse_flow", flow <= hourly(availability) * size_mw)
    book.pay_hourly(Item.VARIABLE_OM, hourly(keys.variable_om_usd_per_mwh if cost is None else cost) * flow)
    intake = flow if keys.rated_on == "output" else flow * (1 / efficiency)
    taken.append((keys.zone, intake))
    delivered.append((keys.from_zone, efficiency * intake))
    book.measure(REVERSE_OUTPUT_MW, efficiency * intake)
    return flow


def _trade(book: Book, keys: Converter, taken: _Flows, delivered: _Flows) -> None:
    """In shares, a converter within electricity has losses, like a line. Any other is a load or a plant."""
    ledger, zones = book.ledger, book.ledger.spec(book.period).zones
    for zone, mw in taken:
        book.trade(energy_market(ledger, zone, book.period), Item.ENERGY_PURCHASES, -mw)
    for zone, mw in delivered:
        item = Item.ENERGY if zone == keys.zone else CO_PRODUCTS
        book.trade(energy_market(ledger, zone, book.period), item, mw)
    used, made = ([mw for zone, mw in flows if zones[zone].is_electric] for flows in (taken, delivered))
    if zones[keys.from_zone].is_electric and zones[keys.zone].is_electric:
        book.measure(Measure.LOSSES_MW, Linear.sum(used) - Linear.sum(made))
        return
    if used:
        book.measure(CONVERTED_MW, Linear.sum(used))
    if made:
        book.tag(keys.tags, Linear.sum(made) - Linear.sum(used))
