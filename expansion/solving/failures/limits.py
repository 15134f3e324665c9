"""The user's limits in an LP: their rows, and the value that each would need."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from expansion.arrays import Floats, Integers
from expansion.case.document import dotted
from expansion.model.items import Measure
from expansion.model.ledger import Constraint, Ledger, Market
from expansion.model.linear import Linear
from expansion.solving.failures.subject import Subject
from expansion.wording import in_year

_SHARES_OF_CAPACITY = ("min_output", "max_capacity_factor", "ramp_per_hour")
_DIGITS = 4


@dataclass(frozen=True, eq=False)
class Limit:
    """One key in one period."""

    name: str
    value: float | None
    """None where the rows are not simply the key's value, as with a growth rate."""
    rows: Integers
    easing: Floats
    """How much each row loosens when the limit is eased by one."""
    eases_upwards: bool
    scales_capacity: bool = False
    """The value multiplies a capacity, so the rows are eased in MW and the value follows."""

    def __str__(self) -> str:
        return self.name if self.value is None else f"{self.name} = {_digits(self.value)}"

    def remedy(self, eased: float, subject: Subject, quantities: Floats) -> str | None:
        """The change that makes these quantities feasible, if the key can take it."""
        if self.value is None:
            return f"it allowed {_digits(_rounded(eased, upwards=True))} MW more"
        if self.scales_capacity:
            eased = self.value * self._share_lacking(subject, quantities)
        needed = _rounded(self.value + (eased if self.eases_upwards else -eased), self.eases_upwards)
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


def limits_of(subject: Subject) -> list[Limit]:
    """All that can make a case infeasible. With these eased, lost load balances every hour."""
    ledger, limits = subject.ledger, []
    plant_rows: dict[tuple[str, int | None], list[Integers]] = defaultdict(list)
    for block, span in ledger.row_blocks():
        rows = np.arange(span.start, span.stop)
        if np.isinf(subject.program.row_lower[span]).all():
            continue
        if isinstance(block, Constraint):
            if block.case_key:
                plant_rows[block.case_key, block.period.year].append(rows)
        elif block.kind not in ("energy", "host") and not block.case_key.endswith(".existing_mw"):
            limits.append(_market_limit(ledger, block, rows))
    values = {
        (dotted(("generators", name, key)), year): getattr(plant, key)
        for year, spec in ledger.case.specs.items()
        for name, plant in spec.generators.items()
        for key in _SHARES_OF_CAPACITY
    }
    for (key, year), parts in plant_rows.items():
        rows, upwards = np.concatenate(parts), not key.endswith(".min_output")
        value = values.get((key, year)) or None
        limits.append(Limit(key + in_year(year), value, rows, np.ones(len(rows)), upwards, True))
    return limits


def _market_limit(ledger: Ledger, market: Market, rows: Integers) -> Limit:
    name, easing = market.case_key + in_year(market.key[1]), np.array([abs(market.slack_per_limit) or 1.0])
    if market.period and market.is_hourly:
        easing = Linear.sum(ledger.measured(market.period, Measure.LOAD_MW).values()).constants
        # An hour without load may still need reserve for its wind and sun.
        easing = np.maximum(easing, 1e-6)
    value = None if market.case_key.endswith(".max_growth_per_year") else market.limit
    return Limit(name, value, rows, easing, market.slack_per_limit > 0)


def _rounded(value: float, upwards: bool) -> float:
    """To a few digits, on the side on which the case is feasible."""
    if abs(value) < 1e-9 or not math.isfinite(value):
        return 0.0 if math.isfinite(value) else value
    step = 10.0 ** (math.floor(math.log10(abs(value))) - _DIGITS + 1)
    steps = round(value / step, 6)
    return step * (math.ceil(steps) if upwards else math.floor(steps))


def _digits(value: float) -> str:
    return f"{value:z,.12g}"
