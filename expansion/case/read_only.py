"""Tables that refuse to change, since a change would skip the checks or have no effect."""

from typing import Any, NoReturn


def _refuse(*_: Any, **__: Any) -> NoReturn:
    raise TypeError(
        'a case cannot be changed in place. For a changed copy, use case.replace({"policy.co2_cap_t": 1e6}), '
        'or case.replace({"generators.coal": None}) to remove something.'
    )


class ReadOnlyDict(dict[str, Any]):
    """Its copies are ordinary dicts."""

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)

    def __copy__(self) -> dict[str, Any]:
        return dict(self)

    def __deepcopy__(self, memo: Any) -> Any:
        return _rebuilt(self, dict, list)


class _ReadOnlyList(list[Any]):
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = extend = insert = clear = pop = remove = reverse = sort = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (list(self),)

    def __copy__(self) -> list[Any]:
        return list(self)

    def __deepcopy__(self, memo: Any) -> Any:
        return _rebuilt(self, dict, list)


def read_only(value: Any) -> Any:
    return value if isinstance(value, ReadOnlyDict) else _rebuilt(value, ReadOnlyDict, _ReadOnlyList)


def _rebuilt(value: Any, table: type[dict[str, Any]], row: type[list[Any]]) -> Any:
    if isinstance(value, dict):
        return table({key: _rebuilt(item, table, row) for key, item in value.items()})
    return row(_rebuilt(item, table, row) for item in value) if isinstance(value, list) else value
