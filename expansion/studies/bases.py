"""A job's bases as plain arrays, which travel in a message and rest in a file."""

from ast import literal_eval
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

PackedBases = dict[str, NDArray[Any]]
"""Named `PART:KEY`."""

_STATUSES = sorted(highspy.HighsBasisStatus.__members__.values(), key=int)


def pack(bases: dict[Any, Any]) -> PackedBases:
    """Keys must be Python literals, and values bases, arrays or literals. The rest stays behind."""
    packed: PackedBases = {}
    for key, value in bases.items():
        if not _is_literal(key):
            continue
        if isinstance(value, np.ndarray):
            packed[f"array:{key!r}"] = value
        elif isinstance(value, highspy.HighsBasis) and value.valid:
            packed[f"columns:{key!r}"] = np.array(value.col_status, np.int8)
            packed[f"rows:{key!r}"] = np.array(value.row_status, np.int8)
        elif _is_literal(value):
            packed[f"literal:{key!r}"] = np.array(repr(value))
    return packed


def unpack(packed: PackedBases) -> dict[Any, Any]:
    bases: dict[Any, Any] = {}
    for name, values in packed.items():
        part, key = name.split(":", 1)
        if part == "array":
            bases[literal_eval(key)] = values.copy()
        elif part == "literal":
            bases[literal_eval(key)] = literal_eval(str(values))
        elif part == "columns":
            basis = bases[literal_eval(key)] = highspy.HighsBasis()
            basis.col_status = [_STATUSES[status] for status in values.tolist()]
            basis.row_status = [_STATUSES[status] for status in packed[f"rows:{key}"].tolist()]
            basis.valid, basis.alien = True, False
    return bases


def _is_literal(key: Any) -> bool:
    try:
        return bool(literal_eval(repr(key)) == key)
    except (ValueError, SyntaxError):
        return False
