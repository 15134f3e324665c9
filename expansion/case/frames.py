"""Python values as the keys of a case. A DataFrame is read as the same table in a file would be."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from expansion.case.document import Document, KeyPath, Tables, dotted, leaves, lookup
from expansion.case.fields import column_of
from expansion.case.keys import FLEET, SCENARIOS, fields_of
from expansion.errors import InputError

TIMESERIES = "timeseries"
_STAMPS = "time of the index"

Frames = Mapping[str, bytes]
"""Parquet files in memory, by the names that stand for them among the keys."""


@dataclass(frozen=True)
class Frame:
    """Stands among the keys for a file, or for a column's name, until the changes to the case are applied."""

    content: bytes = field(repr=False)
    options: Tables


def as_toml(value: Any, path: KeyPath = ()) -> Any:
    """A Python value for the key at this path, as a TOML file would have given it. None stays None."""
    at = path[2:] if path[:1] == (SCENARIOS,) else path
    if isinstance(value, pd.DataFrame):
        if at in ((FLEET,), (FLEET, "file")):
            return _fleet_frame(value)
        if at in ((TIMESERIES,), (TIMESERIES, "file")):
            return _series_frame(value)
        raise InputError(f"{dotted(path)}: takes no DataFrame. Only {TIMESERIES} and {FLEET} do.")
    if isinstance(value, pd.Series | np.ndarray) and value.ndim == 1 and _takes_column(at):
        return _series_frame(pd.Series(value).to_frame(dotted(at)))
    if isinstance(value, Mapping):
        return {str(key): as_toml(item, (*path, str(key))) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [as_toml(item, path) for item in value]
    if isinstance(value, PurePath):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _takes_column(path: KeyPath) -> bool:
    key = fields_of(path[:-1]).get(str(path[-1])) if path else None
    return key is not None and column_of(key) is not None


def _series_frame(table: pd.DataFrame) -> Frame:
    index = table.index.to_timestamp() if isinstance(table.index, pd.PeriodIndex) else table.index
    if not isinstance(index, pd.DatetimeIndex):
        has_labels = not pd.api.types.is_numeric_dtype(index)
        return Frame(_parquet(table.reset_index(allow_duplicates=True) if has_labels else table), {})
    zone = getattr(index.tz, "key", None) or getattr(index.tz, "zone", None)
    options = {"time_columns": [_STAMPS]} | ({"timezone": zone} if zone else {})
    return Frame(_parquet(table.assign(**{_STAMPS: [stamp.isoformat() for stamp in index]})), options)


def _fleet_frame(table: pd.DataFrame) -> Frame:
    has_names = {"name", "resource"} & {str(label).casefold() for label in table.columns}
    if any(table.index.names):
        table = table.reset_index(drop=set(table.index.names) <= set(table.columns), allow_duplicates=True)
    elif not (has_names or pd.api.types.is_numeric_dtype(table.index)):
        table = table.rename_axis("name").reset_index()
    return Frame(_parquet(table), {})


def _parquet(table: pd.DataFrame) -> bytes:
    labels = pd.Index([" ".join(map(str, each)) if isinstance(each, tuple) else str(each) for each in table])
    if labels.has_duplicates:
        raise InputError(
            f"the DataFrame has two columns named {labels[labels.duplicated()][0]!r}. Rename one."
        )
    plain = {label: _plain(table.iloc[:, position]) for position, label in enumerate(labels)}
    return pd.DataFrame(plain).to_parquet(index=False)


def _plain(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """Numbers stay numbers, so that no decimal mark is in doubt. A column of mixed kinds becomes text."""
    column = column.reset_index(drop=True).infer_objects()
    if pd.api.types.is_numeric_dtype(column):
        return column
    return pd.Series([_as_text(cell) for cell in column], dtype="string")


def _as_text(cell: Any) -> str:
    if isinstance(cell, list | tuple | set | np.ndarray):
        return ";".join(map(str, cell))
    if isinstance(cell, float) and np.isfinite(cell):
        return np.format_float_scientific(cell)
    return "" if pd.isna(cell) else str(cell)


def name_frames(document: Document, key: str) -> None:
    """Moves the frames among the files of `timeseries` or `fleet` to `document.frames`, and leaves names."""
    given = document.tables.get(key, [])
    sources = list(given) if isinstance(given, list) else [given]
    files = [source.get("file") if isinstance(source, dict) else source for source in sources]
    for number, (source, frame) in enumerate(zip(sources, files, strict=True), start=1):
        if isinstance(frame, Frame):
            name = f"the {'fleet' if key == FLEET else 'series'} DataFrame{f' {number}' if files[1:] else ''}"
            document.frames[name] = frame.content
            stated = frame.options | (source if isinstance(source, dict) else {})
            sources[number - 1] = stated | {"file": name} if stated else name
            document.tables[key] = sources


def name_columns(document: Document) -> None:
    """A key that was given hourly values gets a column of its own name, in a further series file."""
    for path, frame in list(leaves(document.tables)):
        if isinstance(frame, Frame):
            lookup(document.tables, path[:-1])[path[-1]] = dotted(path)
            given = document.tables.get(TIMESERIES, [])
            source = {"file": Frame(frame.content, {"time_columns": []} | frame.options)}
            document.tables[TIMESERIES] = [*(given if isinstance(given, list) else [given]), source]


@contextmanager
def folder_of(file: str, folder: Path, frames: Frames) -> Iterator[Path]:
    """The folder in which this file lies. A frame has one for as long as it is being read."""
    if file not in frames:
        yield folder
        return
    with TemporaryDirectory() as scratch:
        Path(scratch, file).write_bytes(frames[file])
        yield Path(scratch)
