"""Splitting CSV and TSV text into cells."""

import csv
import re
from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.cells import texts
from expansion.reading.grid import Grid, Origin
from expansion.reading.header import ROWS_SEARCHED, find_header, is_comment

SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
# Decoded text never holds this, so a file of one column is left whole, with any decimal commas.
_NO_SEPARATOR = "\0"
_SAMPLE_CHARACTERS = 300_000
_ROWS_COMPARED = 20
_ROWS_PER_CHUNK = 5_000
_STATED_SEPARATOR = re.compile(r'"?sep=(.)"?[^\w\n]*(?=\n)', re.IGNORECASE)


def split_text(text: str, name: str, expected: Collection[str], separator: str | None) -> Grid:
    limits.check_size(name, rows=text.count("\n"))
    if re.match(r"\s*(<[!?a-zA-Z][^\n]*>|\[?\s*\{\s*\"|%PDF)", text[:1000]):
        raise InputError(
            f"{name}: this is a web page, XML, JSON or PDF, not a table. Download it as CSV or xlsx."
        )
    if stated := _STATED_SEPARATOR.match(text):
        text, separator = text[stated.end() :], separator or stated[1]
    separator = separator or _likeliest_separator(text, expected)
    limits.check_size(name, cells=text.count(separator) + text.count("\n"))
    origin = Origin(name, "line", separator if separator != _NO_SEPARATOR else None)
    if '"' in text or separator == " ":
        grid = _split_quoted(text, separator, origin)
    else:
        lines = pc.split_pattern(texts([text.removesuffix("\n")]), "\n").flatten()
        grid = Grid.of_lists(origin, pc.split_pattern(lines, separator), np.arange(1, len(lines) + 1))
    limits.check_size(name, columns=int(grid.widths.max(initial=0)))
    return grid


def _likeliest_separator(text: str, expected: Collection[str]) -> str:
    """The one that yields the expected names, and then rows as wide as their header."""
    sample = text[:_SAMPLE_CHARACTERS].split("\n", ROWS_SEARCHED)[:ROWS_SEARCHED]
    scores = {}
    for separator in (
        _NO_SEPARATOR,
        *(mark for mark in SEPARATOR_NAMES if any(mark in line for line in sample)),
    ):
        try:
            rows = list(_reader((f"{line}\n" for line in sample), separator, padded=True))
        except csv.Error:
            continue
        header, hits = find_header(rows, expected)
        width = len(rows[header])
        body = list(
            islice((row for row in rows[header + 1 :] if row and not is_comment(row)), _ROWS_COMPARED)
        )
        share = sum(len(row) in (width, width + 1) for row in body) / len(body) if body else 1.0
        if separator == _NO_SEPARATOR or (width > 1 and (separator != " " or (hits and share > 0.9))):
            # Spaces also part the words of a title, and a date from its time.
            scores[separator] = (hits, width > 1 and share >= 0.5 and separator != " ", share, width)
    return max(scores, key=scores.__getitem__, default=",")


def _reader(
    lines: Iterator[str], separator: str, *, padded: bool, strict: bool = False
) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=padded, strict=strict)


def _split_quoted(text: str, separator: str, origin: Origin) -> Grid:
    records = _records(text, separator, origin)
    chunks, lines = [pa.array([], pa.list_(pa.string()))], []
    while chunk := list(islice(records, _ROWS_PER_CHUNK)):
        chunks.append(pa.array([row for _, row in chunk], pa.list_(pa.string())))
        lines += [line for line, _ in chunk]
    return Grid.of_lists(origin, pa.concat_arrays(chunks), np.array(lines, dtype=np.int64))


def _records(text: str, separator: str, origin: Origin) -> Iterator[tuple[int, list[str]]]:
    """Each row with the line on which it starts."""
    padded = separator == " " or f'{separator} "' in text
    taken: list[str] = []

    def lines() -> Iterator[str]:
        for found in re.finditer(r"[^\n]*\n|[^\n]+", text):
            taken.append(found[0])
            limits.check_size(origin.name, columns=found[0].count(separator))
            yield found[0]

    line = 1
    try:
        for row in _reader(lines(), separator, padded=padded):
            if len(taken) > 1:
                # A stray quote would silently swallow the rows after it.
                list(_reader(iter(taken), separator, padded=padded, strict=True))
            yield line, row
            line += len(taken)
            taken.clear()
    except csv.Error:
        raise InputError(
            f"{origin.place(line)}: a quotation mark is not closed, "
            f"or a cell is over the limit of {csv.field_size_limit():,} characters."
        ) from None
