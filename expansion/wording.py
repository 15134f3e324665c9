"""Numbers as people read them, for the terminal and the report alike."""

import math
from typing import Any

EMPTY = "–"
_SCALES = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))


def number(value: Any, decimals: int = 0) -> str:
    """With thousands separators, never as −0, and as a dash where there is none."""
    if value is None or math.isnan(value):
        return EMPTY
    return f"{value:z,.{decimals}f}"


def large(value: float) -> str:
    """23.85 billion, or 12,345."""
    for scale, word in _SCALES:
        if abs(value) >= scale * (1 - 5e-7):
            return f"{value / scale:,.2f}{word}"
    return number(value)


def dollars(value: float) -> str:
    """$23.85 billion, or -$12,345."""
    return f"${large(value)}".replace("$-", "-$")


def in_year(year: int | None) -> str:
    """The end of a phrase about one period of a pathway; nothing in a one-year case."""
    return f" in {year}" if year else ""


def amount(value: float, unit: str) -> str:
    """A limit or a level with its unit; a share becomes a percentage."""
    if math.isnan(value):
        return EMPTY
    if unit.startswith("share"):
        return f"{value:z.1%}{unit.removeprefix('share')}"
    return f"{large(value)} {unit}"
