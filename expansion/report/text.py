"""Users' text as Plotly and a reader elsewhere must be given it."""

import re
from collections.abc import Sequence
from typing import Any

from expansion.wording import shortened

_LONGEST_LABEL = 28
# Plotly reads tags, entities, %{templates} and $formulas$ in its labels.
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;", "$": "&#36;"})
# A path is known by a root, or by standing at the start of a message and before a colon or a comma.
# Its folders may have spaces in their names.
_FILE = r"[^/\\:\n]*\.(?:toml|csv|tsv|txt|xls\w?|ods|parquet|json|zip|gz|nc|py)\b"
_ROOTED = rf"""(?<![^\s'"(])(?:[A-Z]:|~|\.\.?)?(?=[/\\]\S)[^:\n]*?[/\\](?={_FILE})"""
_LEADING = rf"^(?:[A-Z]:)?[^:\n$]*[/\\](?={_FILE}[:,])"
_FOLDERS = re.compile(f"{_LEADING}|{_ROOTED}", re.IGNORECASE)


def plain(text: Any) -> str:
    return str(text).translate(_ENTITIES)


def label(text: Any) -> str:
    """Short enough for an axis."""
    return labels([text])[0]


def labels(names: Sequence[Any]) -> list[str]:
    return [plain(name) for name in shortened([str(name) for name in names], _LONGEST_LABEL)]


def without_folders(message: str) -> str:
    """A message with only the name of each file, since a report is sent to people on other machines."""
    return _FOLDERS.sub("", message)
