"""Following a pydantic error's location through a model, to the user's keys and what is allowed there."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Spot:
    """Where an error lies. `branches` are the unions on the way: the path of each, and the member tried."""

    path: KeyPath
    branches: list[tuple[KeyPath, str | int]]
    sibling_keys: list[str]
    bounds: dict[str, float]


@dataclass(frozen=True)
class _Choice:
    annotation: Any
    constraints: tuple[Any, ...]


def locate(model_class: type[BaseModel], location: KeyPath) -> Spot:
    path: KeyPath = ()
    branches = []
    siblings: list[str] = []
    choices = [_Choice(model_class, ())]
    label_is_due = False
    for step in location:
        children = [child for choice in choices for child in _children(choice.annotation, step)]
        keys = [key for choice in choices for key in _fields(choice.annotation)]
        if label_is_due or (len(choices) > 1 and not children and not keys and isinstance(step, str)):
            branches.append((path, step))
            choices = [choice for choice in choices if _is_named(choice.annotation, step)] or choices
            label_is_due = False
        elif step != "[key]":
            path, siblings, choices = (*path, step), keys, children
            label_is_due = len(choices) > 1
    return Spot(path, branches, siblings, _bounds(choices))


def _is_named(annotation: Any, label: str | int) -> bool:
    return bool(_fields(annotation)) and label == annotation.__name__


def _fields(annotation: Any) -> dict[str, FieldInfo]:
    if not (isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel)):
        return {}
    return {
        field.validation_alias if isinstance(field.validation_alias, str) else name: field
        for name, field in annotation.model_fields.items()
    }


def _children(annotation: Any, step: str | int) -> Iterator[_Choice]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if field := _fields(annotation).get(str(step)):
        yield from _members(field.annotation, tuple(field.metadata))
    elif isinstance(origin, type) and arguments:
        if issubclass(origin, Mapping):
            yield from _members(arguments[-1], ())
        elif isinstance(step, int):
            by_position = Ellipsis not in arguments and step < len(arguments)
            yield from _members(arguments[step if by_position else 0], ())


def _members(annotation: Any, constraints: tuple[Any, ...]) -> Iterator[_Choice]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        extras = [each for extra in arguments[1:] for each in getattr(extra, "metadata", [extra])]
        yield from _members(arguments[0], (*extras, *constraints))
    elif origin in (Union, UnionType):
        for argument in arguments:
            yield from _members(argument, constraints)
    elif annotation is not NoneType:
        yield _Choice(annotation, constraints)


def _bounds(choices: list[_Choice]) -> dict[str, float]:
    return {
        side: getattr(constraint, side)
        for choice in choices
        for constraint in choice.constraints
        for side in ("gt", "ge", "lt", "le")
        if getattr(constraint, side, None) is not None
    }
