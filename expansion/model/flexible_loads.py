"""Load that responds to the price: blocks that drop out, and load that shifts within a window."""

import numpy as np

from expansion.arrays import Floats
from expansion.case.schema.network import FlexibleLoad
from expansion.model.items import Item
from expansion.model.ledger import Book
from expansion.model.linear import Linear
from expansion.timeline.steps import Timeline

DROPPED_LOAD = Item("dropped_load", "other_cost", "load that drops out")
LOAD_SHIFTING = Item("load_shifting", "other_cost", "shifting of load")


def drop(book: Book, price_usd_per_mwh: float) -> Linear:
    """The MW that drop out. Each MWh forgone costs its consumer the most that it would have paid."""
    dropped = book.quantities("dropped_mw")
    book.pay_hourly(DROPPED_LOAD, price_usd_per_mwh * dropped)
    return dropped


def shift(book: Book, keys: FlexibleLoad, load_mw: Floats) -> tuple[Linear, Linear]:
    """The MW that are moved out of each step, and into it.

    backlog[t] = backlog[t−1] + length[t] × (out[t] − in[t]), cyclic over each run of steps
    −(the load of the next advance_hours) ≤ backlog[t] ≤ the load of the last delay_hours
    in[t] ≤ max_mw − load[t]

    Served in the order in which it arises, no MWh then leaves its window, yet no row spans more than two
    steps. The variable is the backlog above its lower bound.
    """
    timeline = book.ledger.timeline
    moved_out, moved_in = book.quantities("moved_out_mw"), book.quantities("moved_in_mw")
    early_mwh = _energy_until(timeline, load_mw, keys.advance_hours)
    late_mwh = -_energy_until(timeline, load_mw, -keys.delay_hours)
    backlog = book.quantities("backlog_mwh") - early_mwh
    change = timeline.length_hours * (moved_out - moved_in)
    book.require("backlog", backlog.equals(backlog[timeline.previous_in_cycle()] + change))
    book.require("window", backlog <= late_mwh)
    if keys.max_mw is not None:
        book.require("max_mw", moved_in <= np.maximum(keys.max_mw - load_mw, 0.0))
    book.pay_hourly(LOAD_SHIFTING, keys.shift_cost_usd_per_mwh * moved_out)
    return moved_out, moved_in


def _energy_until(timeline: Timeline, load_mw: Floats, hours: float) -> Floats:
    """The load's integral from the end of each step to `hours` later, round the step's own run."""
    found = []
    for run in np.split(np.arange(timeline.steps), timeline.run_starts()[1:]):
        lengths = timeline.length_hours[run]
        ends, energy = np.cumsum([0.0, *lengths]), np.cumsum([0.0, *(lengths * load_mw[run])])
        laps, within = np.divmod(ends[1:] + hours, ends[-1])
        found.append(laps * energy[-1] + np.interp(within, ends, energy) - energy[1:])
    return np.concatenate(found)
