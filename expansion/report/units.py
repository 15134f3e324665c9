"""Units that suit the size of a figure, and short phrases."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from expansion.report.document import KeyFigure
from expansion.wording import DEFAULT_CURRENCY, in_currency, number, significant, with_currency

Units = Sequence[tuple[float, str]]
"""Each unit with its size, from the smallest."""

POWER: Units = ((1, "MW"), (1e3, "GW"))
ENERGY: Units = ((1, "MWh"), (1e3, "GWh"), (1e6, "TWh"))
MASS: Units = ((1, "t"), (1e3, "kt"), (1e6, "Mt"), (1e9, "Gt"))
MONEY: Units = ((1, "$"), (1e3, "$ thousand"), (1e6, "$ million"), (1e9, "$ billion"), (1e12, "$ trillion"))
PRICE: Units = ((1, "$/MWh"),)

_UNIT_WORDS = {"usd": "$", "mw": "MW", "mwh": "MWh", "kw": "kW", "kwh": "kWh", "mmbtu": "MMBtu"}
_currency = ContextVar("currency", default=DEFAULT_CURRENCY)


@contextmanager
def using_currency(currency: str) -> Iterator[None]:
    """The label for money in all that is written meanwhile."""
    token = _currency.set(currency)
    try:
        yield
    finally:
        _currency.reset(token)


def priced(unit: str) -> str:
    """A unit of ours with the case's label in place of `$`. `unit_for` has done this already."""
    return in_currency(unit, _currency.get())


def fixed(unit: str) -> Units:
    return ((1, unit),)


def yearly(units: Units) -> Units:
    return [(size, f"{unit}/year") for size, unit in units]


def unit_for(values: Any, units: Units) -> tuple[float, str]:
    """The largest unit in which the largest value is at least 1."""
    largest = np.abs(np.nan_to_num(np.asarray(values, dtype=float))).max(initial=0.0)
    size, unit = next((unit for unit in reversed(units) if largest >= 0.9995 * unit[0]), units[0])
    return size, priced(unit)


def short(value: float) -> str:
    """To three digits or to the unit, and to two digits below a tenth."""
    if not math.isfinite(value):
        return number(math.nan)
    if abs(value) < 0.0995:
        return significant(round(value, 5), 2)
    return number(value, 0 if abs(value) >= 99.95 else 1 if abs(value) >= 9.995 else 2)


def quantity(value: float, units: Units) -> str:
    if not math.isfinite(value):
        return "none"
    size, unit = unit_for(value, units)
    if units is MONEY:
        return with_currency(short(value / size), _currency.get()) + unit.removeprefix(priced("$"))
    return f"{short(value / size)} {unit}"


def movement(first: float, last: float, units: Units) -> str:
    start, end = quantity(first, units), quantity(last, units)
    return f"stays at {start}" if start == end else f"goes from {start} to {end}"


def key_figure(label: str, value: float, units: Units) -> KeyFigure:
    size, unit = unit_for(value, units)
    return KeyFigure(label, short(value / size), unit)


def with_unit(key: str) -> str:
    """A case key, and the unit that its name carries, as in `fuels.gas.price ($/MMBtu)`."""
    last = key.rpartition(".")[2]
    found = re.search(r"_((?:usd|mmbtu|mw)_per_\w+|mw|t|years|hours)$", last)
    if not found:
        return key
    words = [_UNIT_WORDS.get(word, word) for word in found[1].split("_")]
    return f"{key.removesuffix(found[0])} ({priced('-'.join(words).replace('-per-', '/'))})"


def setting(value: Any) -> str:
    """The value of a case key."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:z,.10g}" if abs(value) < 1e10 else f"{value:,.0f}"
    if isinstance(value, tuple | list):
        return ", ".join(map(setting, value))
    return "" if value is None else str(value)
