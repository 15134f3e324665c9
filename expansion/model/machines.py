"""How a generator runs, apart from how much of it there is."""

from dataclasses import dataclass, field, replace

from expansion.case.schema.resources import COMMITMENT_KEYS, Generator
from expansion.model.finance import Ageing


@dataclass(frozen=True)
class Machine:
    """Vintages whose machines are equal can share their hourly variables."""

    name: str
    availability: float | str
    min_output: float | str
    max_capacity_factor: float | None
    ramp_per_hour: float | None
    ramp_down_per_hour: float | None
    min_stable_output: float
    start_cost_usd_per_mw: float
    start_fuel_mmbtu_per_mw: float
    min_up_hours: float
    min_down_hours: float
    max_reserve_share: float
    reserve_requirement: float
    variable_om_usd_per_mwh: float | str
    fuel: str | None
    heat_rate_mmbtu_per_mwh: float | None
    capture_rate: float
    co2_storage_usd_per_t: float
    tags: tuple[str, ...]
    ageing: Ageing = field(kw_only=True)
    expected_ageing: Ageing = field(kw_only=True)
    backup: "Machine | None" = field(default=None, kw_only=True)
    backup_share: float = field(default=0.0, kw_only=True)

    @staticmethod
    def of(name: str, keys: Generator, ageing: Ageing, expected_ageing: Ageing) -> "Machine":
        stated = (getattr(keys, key) for key in Machine.__match_args__[1:])
        return Machine(name, *stated, ageing=ageing, expected_ageing=expected_ageing)

    @property
    def is_committed(self) -> bool:
        """Whether it matters how much of it is online."""
        return any(getattr(self, key) for key in COMMITMENT_KEYS)

    def without_degradation(self) -> tuple["Machine", float]:
        """An equivalent machine, and its MW for each MW of this one.

        Degraded capacity is simply less capacity, unless some limit is a share of the nameplate MW.
        """
        limits = (self.max_capacity_factor, self.ramp_per_hour, self.ramp_down_per_hour, self.backup)
        if self.max_reserve_share or any(limit is not None for limit in limits):
            return self, 1.0
        actual, expected = (replace(each, derate=1.0) for each in (self.ageing, self.expected_ageing))
        return replace(self, ageing=actual, expected_ageing=expected), self.ageing.derate
