"""Generators: their output, fuel, CO2 and backup."""

from collections import defaultdict
from dataclasses import replace

from expansion.case.document import dotted
from expansion.case.schema.resources import Generator
from expansion.economics.finance import HOURS_PER_YEAR
from expansion.model.capacity import Holding, add_resources, open_unit
from expansion.model.commitment import commit
from expansion.model.demand import energy_market
from expansion.model.finance import ageing, pay_credits, pay_for_power
from expansion.model.items import Item, Measure
from expansion.model.ledger import Book, Ledger
from expansion.model.linear import Linear
from expansion.model.machines import Machine
from expansion.model.owners import Asset
from expansion.model.ramps import limit_ramps
from expansion.model.reserves import credit_capacity, offer_reserve
from expansion.model.retrofits import usable_mw


def add_generators(ledger: Ledger) -> None:
    hosts = {plant.retrofit_of for plant in ledger.case.spec.generators.values() if plant.enabled}
    for period, holdings in add_resources(ledger, "generator", lambda spec: spec.generators):
        pools: dict[Machine, dict[Asset, Linear]] = defaultdict(dict)
        for holding in holdings:
            mw = usable_mw(holding, hosts)
            credit_capacity(holding, mw)
            machine, size_per_mw = _equip(holding).without_degradation()
            pools[machine][holding.asset] = size_per_mw * mw
        for machine, holders in pools.items():
            book, size = open_unit(ledger, period, holders)
            output = _dispatch(book, machine, size)
            zone = ledger.case.spec.zone_of(holdings[0].keys)
            book.trade(energy_market(ledger, zone, period), Item.ENERGY, output)


def _equip(holding: Holding[Generator]) -> Machine:
    """The holding's machine. Its backup, if any, is paid for in the same account."""
    keys, spec = holding.keys, holding.spec
    machine = Machine.of(holding.asset.name, keys, holding.ageing, holding.expected_ageing)
    if keys.backup is None:
        return machine
    backup = spec.generators[keys.backup]
    pay_for_power(holding.book, spec, backup, keys.backup_share * holding.mw)
    lifelong = ageing(spec, backup)
    return replace(
        machine, backup=Machine.of(keys.backup, backup, lifelong, lifelong), backup_share=keys.backup_share
    )


def _dispatch(book: Book, machine: Machine, size: Linear) -> Linear:
    """output[t] + reserve[t] ≤ available[t] = availability[t] × x̄ × MW.

    Of a committed plant, only the MW that are online count as available or may offer reserve.
    With a backup, each part keeps within what it has available, and together they deliver at most the MW.
    """
    output, available = _run(book, machine, size, "")
    spinning_mw = available if machine.is_committed and not machine.backup else size
    reserve = offer_reserve(book, machine.max_reserve_share, spinning_mw)
    if machine.backup:
        backup_output, backup_available = _run(book, machine.backup, machine.backup_share * size, "backup_")
        book.measure(Measure.BACKUP_MW, backup_output)
        book.require("own_output", output <= available)
        book.require("backup_output", backup_output <= backup_available)
        output, available = output + backup_output, available + backup_available
        book.require("connection", output + reserve <= size)
    if not machine.backup or reserve.columns.size:
        book.require("available_output", output + reserve <= available)
    book.measure(Measure.GENERATION_MW, output)
    return output


def _run(book: Book, machine: Machine, size: Linear, prefix: str) -> tuple[Linear, Linear]:
    """One machine's output and the capacity that is ready to run, with its limits and running costs."""
    hourly, output = book.ledger.timeline.hourly, book.quantities(f"{prefix}output_mw")
    available = hourly(machine.availability) * machine.ageing.derate * size
    _limit_output(book, machine, output, available, size, prefix)
    book.pay_hourly(Item.VARIABLE_OM, hourly(machine.variable_om_usd_per_mwh) * output)
    pay_credits(book, machine.ageing, machine.expected_ageing, output, _burn_fuel(book, machine, output))
    book.tag(machine.tags, output)
    if machine.reserve_requirement:
        book.measure(Measure.NET_RESERVE_MW, -machine.reserve_requirement * output)
    if isinstance(machine.availability, str) and machine.fuel is None:
        book.measure(Measure.CURTAILED_MW, available - output)
    return output, commit(book, machine, output, available, prefix) if machine.is_committed else available


def _limit_output(
    book: Book, machine: Machine, output: Linear, available: Linear, size: Linear, prefix: str
) -> None:
    """output[t] ≥ min_output × available[t]
    Σ weight[t] × output[t] ≤ 8760 × max_capacity_factor × MW
    """
    case_key = dotted(("generators", machine.name))
    if machine.min_output:
        least = book.ledger.timeline.hourly(machine.min_output) * available
        book.require(f"{prefix}min_output", output >= least, f"{case_key}.min_output")
    if machine.max_capacity_factor is not None:
        within_budget = book.ledger.annual(output) <= HOURS_PER_YEAR * machine.max_capacity_factor * size
        book.require(f"{prefix}energy_budget", within_budget, f"{case_key}.max_capacity_factor")
    limit_ramps(book, output, size, machine.ramp_per_hour, case_key, prefix, machine.ramp_down_per_hour)


def _burn_fuel(book: Book, machine: Machine, output: Linear) -> float:
    """emitted = gross × (1 − capture rate − biogenic share), with gross = heat rate × the fuel's factor.

    Returns the tonnes captured per MWh.
    """
    if machine.fuel is None or machine.heat_rate_mmbtu_per_mwh is None:
        return 0.0
    fuel, heat_rate = book.ledger.spec(book.period).fuels[machine.fuel], machine.heat_rate_mmbtu_per_mwh
    book.pay_hourly(Item.FUEL, book.ledger.timeline.hourly(fuel.price_usd_per_mmbtu) * heat_rate * output)
    gross_t_per_mwh = heat_rate * fuel.co2_t_per_mmbtu
    captured_t_per_mwh = gross_t_per_mwh * machine.capture_rate
    emitted_t_per_mwh = gross_t_per_mwh * (1 - machine.capture_rate - fuel.biogenic_share)
    book.pay_hourly(Item.CO2_STORAGE, machine.co2_storage_usd_per_t * captured_t_per_mwh * output)
    book.measure(Measure.EMISSIONS_T, emitted_t_per_mwh * output)
    book.measure(Measure.CAPTURED_T, captured_t_per_mwh * output)
    return captured_t_per_mwh
