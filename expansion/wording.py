"""Numbers as people read them, for the terminal and the report alike."""

import math
import re
from collections.abc import Iterable, Sequence
from os.path import commonprefix
from typing import Any, TypeVar

_Item = TypeVar("_Item")

EMPTY = "–"
DEFAULT_CURRENCY = "USD"
_SCALES = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))
_FINEST_DECIMALS = 6
"""Less than a millionth is the solver's rounding."""


def number(value: Any, decimals: int = 0) -> str:
    """With thousands separators, never as −0, and as a dash where there is none."""
    if value is None or math.isnan(value):
        return EMPTY
    return f"{value:z,.{decimals}f}"


def _decimals_for(value: float, digits: int) -> int:
    """The decimals that show so many significant digits of the value."""
    if not value or not math.isfinite(value):
        return 0
    return min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), _FINEST_DECIMALS)


def significant(value: float, digits: int = 3) -> str:
    """12,345, 8.76 or 0.004: at least so many digits, less the zeros that would end a fraction."""
    text = number(value, _decimals_for(value, digits))
    return text.rstrip("0").rstrip(".") if "." in text else text


def amounts(values: Iterable[float]) -> list[str]:
    """A column of MW, MWh or tonnes with the same decimals, in which only nothing reads as 0."""
    column = list(values)
    known = [value for value in column if math.isfinite(value)]
    decimals = _decimals_for(max(map(abs, known), default=0.0), 3)
    while decimals and all(number(value, decimals).endswith("0") for value in known):
        decimals -= 1
    return [number(value, decimals) if round(value, decimals) else significant(value, 1) for value in column]


def amounts_alike(groups: Iterable[Iterable[float]]) -> list[list[str]]:
    """The same for several columns or rows, with the same decimals in all."""
    lists = [list(group) for group in groups]
    cells = iter(amounts(value for group in lists for value in group))
    return [[next(cells) for _ in group] for group in lists]


def large(value: float) -> str:
    """23.85 billion, 12,345 or 8.76."""
    for scale, word in _SCALES:
        if abs(value) >= scale * (1 - 5e-7):
            return f"{value / scale:,.2f}{word}"
    return significant(round(value, 3))


def percent(share: float) -> str:
    """100%, 12% or 0.0021%."""
    return f"{significant(100 * share, 2)}%"


def in_currency(unit: str, currency: str) -> str:
    """A unit of ours, such as `USD/MWh` or `$/t`, with the case's label for money. Never for users' text."""
    return re.sub(r"USD|\$", lambda _: "$" if currency == DEFAULT_CURRENCY else currency, unit)


def with_currency(figure: str, currency: str) -> str:
    """-$12 million, €12 million, or JPY 12 million."""
    label = in_currency("$", currency)
    sign, digits = ("-", figure[1:]) if figure.startswith("-") else ("", figure)
    return f"{label} {figure}" if label[-1:].isalnum() else f"{sign}{label}{digits}"


def money(value: float, currency: str) -> str:
    """$23.85 billion, or -$12,345."""
    return with_currency(large(value), currency)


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


def listed(phrases: Iterable[str], most: int = 5) -> str:
    """`a, b and c`, or `a, b and 7 more`."""
    items = list(phrases)
    if len(items) > most + 1:
        items[most:] = [f"{len(items) - most} more"]
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def shortened(names: Sequence[str], longest: int) -> list[str]:
    """Long names lose their middle or, if they would then look alike, the beginning that they share."""

    def cut(name: str) -> str:
        return name if len(name) <= longest else f"{name[: (longest - 1) // 2]}…{name[-(longest // 2) :]}"

    alike: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        alike.setdefault(cut(name), []).append(name)
    short_names: dict[str, str] = {}
    for short, group in alike.items():
        shared = len(commonprefix(group).rstrip("0123456789"))  # noqa: RUF071 (names, not paths)
        short_names |= {name: cut(f"…{name[shared:]}") if group[1:] else short for name in group}
    return [short_names[name] for name in names]


def spread(items: Sequence[_Item], most: int) -> list[_Item]:
    """At most so many, evenly from the first to the last."""
    if len(items) <= most:
        return list(items)
    return [items[round(index * (len(items) - 1) / (most - 1))] for index in range(most)]
