"""A store's state of charge, in MWh that it can deliver. On representative days it follows the calendar."""

from dataclasses import dataclass

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.case.document import dotted
from expansion.case.schema.resources import Storage
from expansion.model.ledger import Book
from expansion.model.linear import Linear

BALANCE_ROWS = ("level", "swing")
"""The constraint with a row per step that adds the step's gain to the level: on all hours, and on days."""


@dataclass(frozen=True)
class Reservoir:
    """What holds a store's energy, be it water, gas or charge."""

    book: Book
    keys: Storage
    energy_mwh: Linear
    site_share: Linear
    """Its part of the amounts that the case gives outright, such as a first level."""
    prefix: str

    def level(self, gain_mw: Linear, held_mwh: Linear) -> Linear:
        """The level at the end of each row of the full series. `held_mwh` must stay above the least level."""
        timeline, keys = self.book.ledger.timeline, self.keys
        gain_mwh = timeline.length_hours * gain_mw
        kept = (1 - keys.standing_loss_per_hour) ** timeline.length_hours
        if timeline.calendar is None:
            lowest = level = self._on_all_hours(gain_mwh, kept)
        else:
            lowest, level = self._on_days(gain_mwh, float(kept[0]), timeline.calendar)
        if keys.min_level:
            least = timeline.hourly(keys.min_level) * self.energy_mwh + held_mwh
            self.book.require(f"{self.prefix}min_level", lowest >= least, self.case_key("min_level"))
        elif held_mwh.coefficients.any():
            self.book.require(f"{self.prefix}stored_reserve", lowest >= held_mwh)
        if keys.set_levels_mwh:
            rows, mwh = map(np.array, zip(*keys.set_levels_mwh, strict=True))
            is_set = level[rows - 1].equals(mwh * self.site_share)
            self.book.require(f"{self.prefix}set_levels", is_set, self.case_key("set_levels_mwh"))
        return level

    def case_key(self, key: str) -> str:
        return dotted(("storage", self.book.owner.name, key))

    def _on_all_hours(self, gain_mwh: Linear, kept: Floats) -> Linear:
        """level[t] = kept × level[t−1] + gain[t], and level[t] ≤ max_level × MWh.

        Each run of consecutive steps is a cycle, or starts from the initial level.
        """
        book, timeline = self.book, self.book.ledger.timeline
        level = book.quantities(f"{self.prefix}level_mwh")
        before = self._carried(kept * level[timeline.previous_in_cycle()], timeline.run_starts())
        book.require(f"{self.prefix}level", level.equals(before + gain_mwh))
        book.require(f"{self.prefix}energy", level <= timeline.hourly(self.keys.max_level) * self.energy_mwh)
        return level

    def _on_days(self, gain_mwh: Linear, kept: float, calendar: Integers) -> tuple[Linear, Linear]:
        """On calendar day d, played by representative day k, the level is left[h] × base[d] + swing[k, h].

        h = 0 is the day's start, once the first step's standing loss is taken, so left[h] = kept^(h−1).
        swing[k, h] follows the level's own equation, and stays within the level's lower bounds
        swing[k, h] + left[h] × (MWh − top[k]) ≤ max_level × MWh, and base[d] + top[k] ≤ MWh
        a day starts with what is kept of the level that the day before left

        That is exact: the swing can be the level on the lowest of the days that k plays.
        Returns the swing at the end of each step, and the level at the end of each row of the series.
        """
        book, timeline, prefix = self.book, self.book.ledger.timeline, self.prefix
        day_count, points = len(timeline.days), timeline.steps_per_day + 1
        swing = book.quantities(f"{prefix}swing_mwh", day_count * points)
        top = book.quantities(f"{prefix}top_mwh", day_count)
        base = book.quantities(f"{prefix}base_mwh", len(calendar))

        day, point = np.divmod(np.arange(len(swing)), points)
        ends, left = np.flatnonzero(point), kept ** np.maximum(point - 1, 0)
        before = np.where(point[ends] > 1, kept, 1.0) * swing[ends - 1]
        book.require(f"{prefix}swing", swing[ends].equals(before + gain_mwh))

        max_level = np.ones(len(swing))
        max_level[ends] = timeline.hourly(self.keys.max_level)
        highest = left * top[day]
        if (max_level != left).any():
            highest = highest + (max_level - left) * self.energy_mwh
        book.require(f"{prefix}top", swing <= highest)
        book.require(f"{prefix}energy", base + top[calendar] <= self.energy_mwh)

        def level_at(days: Integers, where: Integers) -> Linear:
            return Linear.sum([base[days] * left[where], swing[where]])

        days = np.arange(len(calendar))
        at_start, at_end = (level_at(days, calendar * points + offset) for offset in (0, points - 1))
        handed_on = self._carried(kept * at_end, days[-1:])
        book.require(f"{prefix}midnight", handed_on.equals(at_start[np.roll(days, -1)]))
        return swing[ends], level_at(np.repeat(days, points - 1), ends[timeline.calendar_steps()])

    def _carried(self, levels: Linear, into_first_steps: Integers) -> Linear:
        """The levels that steps hand on, with the initial level in place of those that close a cycle."""
        if self.keys.initial_level_mwh is None:
            return levels
        is_first = 1.0 * np.isin(np.arange(len(levels)), into_first_steps)
        return levels * (1 - is_first) + self.site_share * (is_first * self.keys.initial_level_mwh)
