"""The user's limits in an LP: their rows, and the value that each would need."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import vstack

from expansion.arrays import Floats, Integers
from expansion.case.document import dotted
from expansion.case.keys import entries_in_use
from expansion.model.ledger import Constraint, Ledger, Market
from expansion.model.linear import Linear
from expansion.model.owners import Consumer
from expansion.model.reserve_markets import SPARE_RESERVE
from expansion.solving.failures.subject import Subject
from expansion.wording import in_year

_SHARES_OF_CAPACITY = (
    "min_output",
    "max_capacity_factor",
    "ramp_per_hour",
    "ramp_down_per_hour",
    "min_level",
)
_DIGITS = 4
_MISSED = "it could be missed by {}"


@dataclass(frozen=True, eq=False)
class Limit:
    """One key in one period."""

    name: str
    rows: Integers
    easing: Floats
    """How much each row loosens when the limit is eased by one."""
    value: float | None = None
    """None where the rows are not simply the key's value, as with a growth rate or a column."""
    eases_upwards: bool = True
    scales_capacity: bool = False
    """The value multiplies a capacity, so the rows are eased in MW and the value follows."""
    relief: str = _MISSED
    """Without a value: the remedy, with a place for the amount."""
    share: Market | None = None
    """A share of load served is eased in MWh, and its value follows from the load that is then served."""

    def __str__(self) -> str:
        return self.name if self.value is None else f"{self.name} = {_digits(self.value)}"

    def remedy(self, eased: float, subject: Subject, quantities: Floats) -> str | None:
        """The change that makes these quantities feasible, if the key can take it."""
        if self.value is None:
            return self.relief.format(_digits(_rounded(eased, upwards=True)))
        if self.scales_capacity:
            eased = self.value * self._share_lacking(subject, quantities)
        needed = self.value + (eased if self.eases_upwards else -eased)
        if self.share:
            needed = self.share.level(self.share.relation().slack.at(quantities).item(), quantities) or 0.0
        needed = _rounded(needed, self.eases_upwards)
        if not math.isfinite(needed) or (needed < 0 and not self.eases_upwards):
            return None
        return f"it {'rose' if self.eases_upwards else 'fell'} to {_digits(needed)}"

    def _share_lacking(self, subject: Subject, quantities: Floats) -> float:
        matrix, capacities = subject.program.matrix[self.rows], np.zeros(len(quantities))
        columns = list(subject.ledger.capacity_columns().values())
        capacities[columns] = quantities[columns]
        lacking, scaled = -(matrix @ quantities), np.abs(matrix @ capacities)
        is_short = lacking > 1e-9
        with np.errstate(divide="ignore"):
            return float(np.max(lacking[is_short] / scaled[is_short], initial=0.0))


def limits_in(subject: Subject) -> tuple[Subject, list[Limit]]:
    """All that can make a case infeasible, and an equal LP in which each of their rows is an inequality.

    Easing an equality would move it, so its upper side becomes a row of its own, with the signs turned.
    Until then, `_limits` calls the upper side of row r by the number ~r.
    """
    limits, program = list(_limits(subject)), subject.program
    named = np.concatenate([np.zeros(0, np.int64), *(limit.rows for limit in limits)])
    split = np.unique(np.where(named < 0, ~named, named))
    split = split[np.isfinite(program.row_upper[split])]
    row_upper = np.append(program.row_upper, np.full(len(split), np.inf))
    row_upper[split] = np.inf
    one_sided = replace(
        program,
        matrix=vstack([program.matrix, -program.matrix[split]], format="csr"),
        row_lower=np.append(program.row_lower, -program.row_upper[split]),
        row_upper=row_upper,
    )

    def numbered(rows: Integers) -> Integers:
        return np.where(rows < 0, len(program.row_upper) + np.searchsorted(split, ~rows), rows)

    return replace(subject, program=one_sided), [replace(each, rows=numbered(each.rows)) for each in limits]


def _limits(subject: Subject) -> Iterator[Limit]:
    ledger = subject.ledger
    plant_rows: dict[tuple[str, int | None], list[Integers]] = defaultdict(list)
    for block, span in ledger.row_blocks():
        rows = np.arange(span.start, span.stop)
        if np.isinf(subject.program.row_lower[span]).all():
            continue
        if isinstance(block, Constraint):
            if block.case_key:
                plant_rows[block.case_key, block.period.year].append(_sides(rows, block.relation.is_equality))
        elif block.kind == "energy":
            yield from _zone_limits(ledger, block, rows)
        elif _is_limit(block):
            yield _market_limit(block, rows)
    shares = _shares_of_capacity(ledger)
    for (key, year), parts in plant_rows.items():
        rows, is_least = np.concatenate(parts), key.rpartition(".")[2].startswith("min_")
        yield Limit(
            key + in_year(year), rows, np.ones(len(rows)), shares.get((key, year)), not is_least, True
        )


def _sides(rows: Integers, is_equality: bool) -> Integers:
    return np.concatenate([rows, ~rows]) if is_equality else rows


def _shares_of_capacity(ledger: Ledger) -> dict[tuple[str, int | None], float]:
    return {
        (dotted((*path, key)), year): value
        for year, spec in ledger.case.specs.items()
        for path, keys in entries_in_use(spec)
        for key in _SHARES_OF_CAPACITY
        if (value := getattr(keys, key, None)) and not isinstance(value, str)
    }


def _zone_limits(ledger: Ledger, market: Market, rows: Integers) -> Iterator[Limit]:
    """Lost load and curtailment balance every hour, unless the case rules one of them out."""
    assert market.period
    spec, when = ledger.spec(market.period), in_year(market.period.year)
    zone = spec.zones[market.name]
    if not spec.allow_lost_load and (load_mw := _load_mw(market)).any():
        name = f"{market.case_key}{when}, with allow_lost_load = false"
        yield Limit(name, rows, load_mw / 100, relief="up to {}% of it could be lost")
    if (supply_mw := ledger.timeline.hourly(zone.fixed_supply_mw)).any():
        name = dotted(("zones", market.name, "fixed_supply_mw")) + when
        yield Limit(name, ~rows, supply_mw / 100, relief="up to {}% of it could be curtailed")


def _is_limit(market: Market) -> bool:
    """Other markets share out what exists, or are met by doing nothing."""
    if market.kind == "voltage_law":
        return bool(market.relation().slack.constants.any())
    is_given = market.case_key.endswith(".existing_mw") or (market.kind == "ceiling" and market.is_equality)
    return not is_given and market.kind not in ("host", SPARE_RESERVE)


def _market_limit(market: Market, rows: Integers) -> Limit:
    name, upwards = market.case_key + in_year(market.key[1]), market.slack_per_limit > 0
    if market.is_hourly and market.kind in ("planning_reserve", "spinning_reserve"):
        # An hour without load may still need reserve for its wind and sun.
        return Limit(name, rows, np.maximum(_load_mw(market), 1e-6), market.limit, upwards)
    if market.kind == "voltage_law":
        name = f"the phase shifts in {market.name}{in_year(market.key[1])}"
    if market.is_equality or market.row_count > 1:
        rows = _sides(rows, market.is_equality)
        return Limit(name, rows, np.ones(len(rows)))
    easing = np.array([abs(market.slack_per_limit) or 1.0])
    if market.case_key.endswith(".max_growth_per_year"):
        return Limit(name, rows, easing, relief="it allowed {} MW more")
    return Limit(name, rows, easing, market.limit, upwards, share=market if market.limit_base else None)


def _load_mw(market: Market) -> Floats:
    """The load on which the buyers in an hourly market are assessed."""
    bought = {trade.owner: trade.amount for trade in market.trades if isinstance(trade.owner, Consumer)}
    if market.kind == "planning_reserve":
        return -Linear.sum(bought.values()).constants / (1 + market.limit)
    return Linear.sum(consumer.load_mw for consumer in bought).constants


def _rounded(value: float, upwards: bool) -> float:
    """To a few digits, on the side on which the case is feasible."""
    if abs(value) < 1e-9 or not math.isfinite(value):
        return 0.0 if math.isfinite(value) else value
    step = 10.0 ** (math.floor(math.log10(abs(value))) - _DIGITS + 1)
    steps = round(value / step, 6)
    return step * (math.ceil(steps) if upwards else math.floor(steps))


def _digits(value: float) -> str:
    return f"{value:z,.12g}"
