"""Linear unit commitment: any part of a fleet's MW may be online, and bringing more online has a cost."""

import numpy as np

from expansion.arrays import Booleans, Integers
from expansion.model.items import Item, Measure
from expansion.model.ledger import Book
from expansion.model.linear import Linear
from expansion.model.machines import Machine

START_UP = Item("start_up", "running_cost", "start-ups")
STARTED_MW = Measure("started_mw_per_hour", "started_mw", "Capacity brought online, summed over a year.")


def commit(book: Book, machine: Machine, output: Linear, available: Linear, prefix: str) -> Linear:
    """The MW that are online. The caller keeps output and reserve within them.

    min_stable_output × online[t] ≤ output[t], and online[t] ≤ available[t]
    started[t] ≥ online[t] − online[t−1], where each run's last step leads into its first
    online[t] ≥ Σ started in the last min_up_hours
    fleet − online[t] ≥ Σ stopped in the last min_down_hours, the fleet being the most that is ever available
    """
    timeline = book.ledger.timeline
    previous = timeline.previous_in_cycle()
    online, started = book.quantities(f"{prefix}online_mw"), book.quantities(f"{prefix}started_mw")
    availability = timeline.hourly(machine.availability)
    fleet = available[np.argmax(availability, keepdims=True)]
    book.require(f"{prefix}online", online <= available)
    book.require(f"{prefix}start", started >= online - online[previous])
    if machine.min_stable_output:
        book.require(f"{prefix}min_stable_output", output >= machine.min_stable_output * online)

    steps, counts = timeline.window(machine.min_up_hours)
    if steps.shape[1] > 1:
        book.require(f"{prefix}min_up_time", _sum_over(started, steps, counts) <= online)
    else:
        book.require(f"{prefix}started", started <= fleet)
    steps, counts = timeline.window(machine.min_down_hours)
    if steps.shape[1] > 1:
        # Σ stopped = Σ started + what was online before the window − online[t], which saves a variable.
        online_before = online[previous[steps[:, -1]]]
        book.require(f"{prefix}min_down_time", online_before + _sum_over(started, steps, counts) <= fleet)

    _pay_for_starts(book, machine, started * (1 / timeline.length_hours))
    return online


def _sum_over(amounts: Linear, steps: Integers, counts: Booleans) -> Linear:
    return Linear.sum(amounts[back] * (1.0 * count) for back, count in zip(steps.T, counts.T, strict=True))


def _pay_for_starts(book: Book, machine: Machine, started_mw_per_hour: Linear) -> None:
    """The CO2 of a start's fuel is not captured, since the capture plant is not yet running."""
    book.measure(STARTED_MW, started_mw_per_hour)
    book.pay_hourly(START_UP, machine.start_cost_usd_per_mw * started_mw_per_hour)
    if machine.fuel is None or not machine.start_fuel_mmbtu_per_mw:
        return
    fuel = book.ledger.spec(book.period).fuels[machine.fuel]
    mmbtu_per_hour = machine.start_fuel_mmbtu_per_mw * started_mw_per_hour
    book.pay_hourly(START_UP, book.ledger.timeline.hourly(fuel.price_usd_per_mmbtu) * mmbtu_per_hour)
    book.measure(Measure.EMISSIONS_T, fuel.co2_t_per_mmbtu * (1 - fuel.biogenic_share) * mmbtu_per_hour)
