"""Strict models, and pydantic's errors in plain words."""

import re
from collections import Counter, defaultdict
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, ValidationError
from pydantic_core import CoreSchema, ErrorDetails, core_schema

from expansion.errors import InputError, suggest
from expansion.reading.key_paths import KeyPath, Spot, locate

Model = TypeVar("Model", bound=BaseModel)
_Fault = tuple[Spot, ErrorDetails]

_LONGEST_VALUE = 60
_SIDES = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_KINDS = {
    "float": "a number",
    "int": "a whole number",
    "string": "text",
    "path": "a path",
    "bool": "true or false",
    **dict.fromkeys(("list", "tuple", "set", "frozen_set", "sequence"), "a list"),
    **dict.fromkeys(("dict", "mapping", "model", "model_attributes"), "a table"),
}


def _make_numbers_strict(schema: Any) -> None:
    if isinstance(schema, list | tuple):
        for item in schema:
            _make_numbers_strict(item)
    elif isinstance(schema, dict):
        kind = schema.get("type")
        if kind == "float":
            schema["strict"] = True
        elif kind == "int" and not schema.get("strict"):
            strict = {**schema, "strict": True}
            schema.clear()
            schema.update(core_schema.no_info_before_validator_function(_whole_to_int, strict))
        else:
            for key, value in schema.items():
                if not isinstance(kind, str) or key not in ("default", "metadata", "serialization"):
                    _make_numbers_strict(value)


def _whole_to_int(value: Any) -> Any:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value.__index__() if hasattr(value, "__index__") and not isinstance(value, int) else value


class StrictModel(BaseModel):
    """Frozen, with no unknown keys. A number is finite and is never made from text or a boolean."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler, /) -> CoreSchema:
        # Pydantic's own strict mode would also refuse a list for a tuple, and 30.0 for a count.
        schema = handler(source)
        _make_numbers_strict(handler.resolve_ref_schema(schema))
        return schema


def validate(model_class: type[Model], data: Any, place: str) -> Model:
    """The model made from `data`, or an InputError that lists every problem after `place`."""
    try:
        return model_class.model_validate(data)
    except ValidationError as error:
        found = _explain(model_class, error)
    raise InputError(*(": ".join(filter(None, (place, dotted(path), message))) for path, message in found))


def problems(model_class: type[BaseModel], data: Any) -> list[tuple[KeyPath, str]]:
    """Each problem of `data` as its key path and a message. Empty if the data are valid."""
    try:
        model_class.model_validate(data)
    except ValidationError as error:
        return _explain(model_class, error)
    return []


def dotted(path: KeyPath) -> str:
    """A key path as users write it. Items of a list count from 1."""
    return "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in path).removeprefix(
        "."
    )


def _explain(model_class: type[BaseModel], error: ValidationError) -> list[tuple[KeyPath, str]]:
    faults = [(locate(model_class, details["loc"]), details) for details in error.errors(include_url=False)]
    faults = _without_echoes(_in_likeliest_branches(faults))
    by_path: dict[KeyPath, list[_Fault]] = defaultdict(list)
    for fault in faults:
        by_path[fault[0].path].append(fault)
    return [(path, message) for path, same in by_path.items() for message in _messages(same)]


def _in_likeliest_branches(faults: list[_Fault]) -> list[_Fault]:
    """Of a union's members, keeps the one that the value was meant for, or all if it fits none."""
    for depth in range(max(len(spot.branches) for spot, _ in faults)):
        counts: dict[KeyPath, Counter[str | int]] = defaultdict(Counter)
        for spot, details in faults:
            for path, member in spot.branches[depth : depth + 1]:
                if spot.path != path or not _expected(details):
                    counts[path][member] += 1
        likeliest = {path: min(count, key=count.__getitem__) for path, count in counts.items()}
        faults = [
            (spot, details)
            for spot, details in faults
            if all(likeliest.get(path, member) == member for path, member in spot.branches[depth : depth + 1])
        ]
    return faults


def _without_echoes(faults: list[_Fault]) -> list[_Fault]:
    """A misspelt key is not also a missing one, and a list whose items are wrong is not also too short."""
    hints = {
        (spot.path[:-1], suggest(str(spot.path[-1]), spot.sibling_keys))
        for spot, details in faults
        if details["type"] == "extra_forbidden"
    }
    parents = {spot.path[:length] for spot, _ in faults for length in range(len(spot.path))}

    def is_echo(path: KeyPath, kind: str) -> bool:
        if kind == "missing":
            return (path[:-1], suggest(str(path[-1]), [str(path[-1])])) in hints
        return kind == "too_short" and path in parents

    return [(spot, details) for spot, details in faults if not is_echo(spot.path, details["type"])]


def _messages(faults: list[_Fault]) -> list[str]:
    specific = [line for spot, details in faults if not _expected(details) for line in _lines(spot, details)]
    if specific:
        return list(dict.fromkeys(specific))
    value = faults[0][1]["input"]
    expected = " or ".join(dict.fromkeys(_expected(details) for _, details in faults))
    return [f"expected {expected}, not {_shown(value)}.{_hint(value, expected)}"]


def _expected(details: ErrorDetails) -> str:
    """What was due, if the value is of the wrong kind or is not among the choices. Otherwise empty."""
    if details["type"] in ("literal_error", "enum"):
        return str(details["ctx"]["expected"])
    return _KINDS.get(re.sub("_(type|parsing|from_float|str)$", "", details["type"]), "")


def _hint(value: Any, expected: str) -> str:
    if not isinstance(value, str):
        return " Put it in quotes." if expected == "text" and isinstance(value, int | float) else ""
    if "number" in expected and re.fullmatch(r"[-+]?[\d.]+\s*%", value):
        return " Write a percentage as a fraction: 0.06 for 6%."
    if "number" in expected and re.fullmatch(r"[-+]?[\d.]+", value):
        return " Write the number without quotes."
    nearest = suggest(value, re.findall("'([^']*)'", expected))
    return f" {nearest}" if nearest.startswith("Did") else ""


def _lines(spot: Spot, details: ErrorDetails) -> list[str]:
    value, context = details["input"], details.get("ctx", {})
    match details["type"]:
        case "extra_forbidden":
            return [f"unknown key. {suggest(str(spot.path[-1]), spot.sibling_keys)}"]
        case "missing":
            return ["this key is required."]
        case "greater_than" | "greater_than_equal" | "less_than" | "less_than_equal":
            return [_out_of_range(value, {**spot.bounds, **context})]
        case "finite_number":
            return [f"expected a finite number, not {_shown(value)}."]
        case "too_short" | "string_too_short" if context["min_length"] == 1:
            return ["must not be empty."]
        case "value_error" | "assertion_error" if "error" in context:
            cause = context["error"]
            return list(cause.problems) if isinstance(cause, InputError) else [str(cause)]
    return [f"{details['msg'][:1].lower()}{details['msg'][1:]} (got {_shown(value)})."]


def _out_of_range(value: Any, bounds: dict[str, Any]) -> str:
    allowed = " and ".join(f"{words} {bounds[side]:.12g}" for side, words in _SIDES.items() if side in bounds)
    message = f"{_shown(value)} is out of range: it must be {allowed}."
    if bounds.get("le", bounds.get("lt", 2)) <= 1 and isinstance(value, int | float) and 1 < value <= 100:
        return f"{message[:-1]}, as a fraction is due: write {value / 100:.12g} for {value:.12g}%."
    return message


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dict | list | tuple):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}..."
