"""A published figure beside the computed one."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Comparison:
    """Both figures are in the printed unit. `relative` makes error and tolerance shares of the published."""

    table: str
    quantity: str
    cell: str
    printed: str
    computed: float
    tolerance: float
    relative: bool = False
    erratum: str | None = None
    """Why the printed figure is wrong. Such a cell is shown, but cannot miss."""

    @property
    def error(self) -> float:
        difference = abs(self.computed - float(self.printed))
        return difference / float(self.printed) if self.relative else difference

    @property
    def decimals(self) -> int:
        return len(self.printed.partition(".")[2])

    @property
    def result(self) -> str:
        return "erratum" if self.erratum else "ok" if self.error <= self.tolerance else "MISS"


def half_last_digit(printed: str) -> float:
    """How far rounding alone can move a printed figure."""
    return 0.5 * 10.0 ** -len(printed.partition(".")[2])
