"""The points of a sweep, and the curves on which they lie."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from typing import Any

from expansion.case.document import dotted
from expansion.case.frames import as_toml
from expansion.case.overrides import parse_assignment, parse_key, parse_value
from expansion.errors import InputError

MOST_POINTS = 5000
_NUMBER = r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?)\s*"


@dataclass(frozen=True)
class Grid:
    values: Mapping[str, Sequence[Any]]
    """Each key's values. Numbers keep their order if they rise or fall, and are sorted otherwise."""

    @property
    def curve_key(self) -> str:
        """The first key that has several numbers, or else the first."""
        numeric = (key for key, values in self.values.items() if sum(map(is_number, values)) > 1)
        return next(numeric, next(iter(self.values)))

    def curves(self) -> Iterator[tuple[str, list[dict[str, Any]]]]:
        """For each setting of the other keys, its label and the points along `curve_key`."""
        along = self.curve_key
        others = {key: values for key, values in self.values.items() if key != along}
        for setting in product(*others.values()):
            held = dict(zip(others, setting, strict=True))
            points = [{key: held.get(key, value) for key in self.values} for value in self.values[along]]
            yield label_of(held), points

    def column_type(self, key: str) -> str:
        return "float64" if all(map(is_number, self.values[key])) else "str"

    def cell(self, key: str, value: Any) -> float | str:
        """The value as a table holds it."""
        return _text_of(value) if self.column_type(key) == "str" else float(value)


def grid_of(vary: Mapping[str, Iterable[Any]], fixed_keys: Iterable[str]) -> Grid:
    """`fixed_keys` are those that the study sets for all its points."""
    if not vary:
        raise InputError("give a key to vary, as in --vary policy.carbon_price_usd_per_t=0,50,100")
    fixed = {dotted(parse_key(key)) for key in fixed_keys}
    values: dict[str, list[Any]] = {}
    for written, given in vary.items():
        key = dotted(parse_key(written))
        if key in values or key in fixed:
            raise InputError(f"{key} is varied, and also given a second time. Give it once.")
        values[key] = _checked(key, given)
    points = math.prod(map(len, values.values()))
    if points > MOST_POINTS:
        raise InputError(f"the grid has {points:,} points, and a sweep takes {MOST_POINTS:,} at most")
    return Grid(values)


def _checked(key: str, given: Iterable[Any]) -> list[Any]:
    is_list = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    values = [as_toml(value) for value in given] if is_list else []
    if not values:
        raise InputError(f"{key}: give a list of the values to try")
    seen = set()
    for text in map(_text_of, values):
        if text in seen:
            raise InputError(f"{key}: the value {text} is given twice. Write numbers without commas.")
        seen.add(text)
    if all(map(is_number, values)) and values != sorted(values, reverse=True):
        return sorted(values)
    return values


def is_number(value: Any) -> bool:
    return type(value) in (int, float)


def label_of(point: Mapping[str, Any]) -> str:
    return ", ".join(f"{key}={_text_of(value)}" for key, value in point.items())


def _text_of(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:z.15g}"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def parse_variations(texts: Iterable[str]) -> dict[str, list[Any]]:
    """`KEY=V1,V2,...` as typed, where a value may be a range `FIRST:LAST:STEP`."""
    vary: dict[str, list[Any]] = {}
    for text in texts:
        key, listed = parse_assignment(text, "--vary")
        if key in vary:
            raise InputError(f"--vary {key} is given twice. List all its values in one.")
        vary[key] = [value for item in _split(listed) for value in _values_of(item.strip(), text)]
    return vary


def _split(listed: str) -> Iterator[str]:
    """At each comma outside quotes and brackets."""
    depth = start = 0
    for token in re.finditer(r""""[^"]*"|'[^']*'|[][{},]""", listed):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if token[0] == "," and depth == 0:
            yield listed[start : token.start()]
            start = token.end()
    yield listed[start:]


def _values_of(item: str, typed: str) -> list[Any]:
    if not item:
        raise InputError(f"--vary {typed}: a value is missing beside a comma")
    if re.fullmatch(r"0\d\d(\.\d*)?", item):
        raise InputError(f"--vary {typed}: commas part the values, so write thousands without them")
    if re.fullmatch(f"{_NUMBER}:{_NUMBER}", item):
        raise InputError(f"--vary {typed}: a range is FIRST:LAST:STEP, as in 0:200:25")
    span = re.fullmatch(":".join([_NUMBER] * 3), item)
    if not span:
        return [parse_value(item)]
    first, last, step = map(Decimal, span.groups())
    if not step or abs(last - first) >= MOST_POINTS * abs(step) or (last - first) % step:
        raise InputError(
            f"--vary {typed}: in FIRST:LAST:STEP, the step must lead from {span[1]} to {span[2]} "
            f"in whole steps, and in fewer than {MOST_POINTS:,}"
        )
    step = step.copy_sign(last - first)
    exact = (first + index * step for index in range(int((last - first) / step) + 1))
    return [int(value) if value == int(value) else float(value) for value in exact]
