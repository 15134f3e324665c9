"""Columns of text, held in Arrow so that millions of cells are small and quick to scan."""

import re
import unicodedata
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from expansion.arrays import Booleans, Integers

Texts: TypeAlias = Any  # a pyarrow.StringArray without nulls

# Arrow compiles a pattern at each call, which takes a hundred times as long with all of Unicode's letters.
LETTER = "[A-Za-zÀ-ž]"
# Stands for a formula without a result, before the name of its cell.
UNCALCULATED = "#UNCALCULATED!"
_LONGEST_QUOTE = 60


def texts(strings: list[str]) -> Texts:
    return pa.array(strings, pa.string())


def flags(array: Any) -> Booleans:
    return np.array(array.to_numpy(zero_copy_only=False), dtype=bool)


def matches(cells: Texts, pattern: str) -> Booleans:
    return flags(pc.match_substring_regex(cells, pattern))


def is_filled(cells: Texts) -> Booleans:
    return flags(pc.not_equal(cells, ""))


def replaced(cells: Texts, pattern: str, replacement: str) -> Texts:
    return pc.replace_substring_regex(cells, pattern, replacement)


def with_plain_spaces(cells: Texts) -> Texts:
    return replaced(cells, "[\u00a0\u202f]", " ")


def distinct(cells: Texts) -> tuple[list[str], Integers]:
    """The different texts in order of appearance, and which of them each cell holds."""
    encoded = cells.dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy().astype(np.int64)


def first(mask: Booleans) -> int:
    return int(np.argmax(mask))


def folded(name: str) -> str:
    """A name without the differences that retyping makes: letter case, spaces and underscores."""
    return re.sub(r"[\s_\u200b]+", "", unicodedata.normalize("NFKC", name).casefold())


def words(name: str) -> list[str]:
    """The lower-case words of a name, be it `HourEnding`, `hour_ending` or `GMTHour (Ending)`."""
    return re.findall(
        r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name).casefold()
    )


def quoted(text: str) -> str:
    return repr(text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}...")
