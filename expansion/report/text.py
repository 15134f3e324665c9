"""Users' text as Plotly must be given it."""

from collections.abc import Sequence
from os.path import commonprefix
from typing import Any

_LONGEST_LABEL = 28
# Plotly reads tags, entities, %{templates} and $formulas$ in its labels.
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;", "$": "&#36;"})


def plain(text: Any) -> str:
    return str(text).translate(_ENTITIES)


def label(text: Any) -> str:
    """Short enough for an axis. The middle goes, since like names mostly differ at an end."""
    name, half = str(text), _LONGEST_LABEL // 2
    return plain(name if len(name) <= _LONGEST_LABEL else f"{name[: half - 1]}…{name[-half:]}")


def labels(names: Sequence[Any]) -> list[str]:
    """The same for many. Names that would look alike lose the beginning that they share instead."""
    alike: dict[str, list[str]] = {}
    for name in dict.fromkeys(map(str, names)):
        alike.setdefault(label(name), []).append(name)
    shortened: dict[str, str] = {}
    for short, group in alike.items():
        shared = len(commonprefix(group).rstrip("0123456789"))  # noqa: RUF071 (names, not paths)
        shortened |= {name: label(f"…{name[shared:]}") if group[1:] else short for name in group}
    return [shortened[str(name)] for name in names]
