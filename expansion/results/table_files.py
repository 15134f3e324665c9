"""Tables to files and back. Arrow does the work, since a table may have millions of rows."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from expansion.dtypes import TEXT
from expansion.errors import InputError

# Arrow quotes all text or none, and writes 1.0 as 1. So pandas writes the tables that people open.
_MOST_ROWS_FOR_PANDAS = 2_000
_ARROW_TYPES = {
    str(TEXT): pa.large_string(),
    "float64": pa.float64(),
    "int64": pa.int64(),
    "Int64": pa.int64(),
}


def write_table(table: pd.DataFrame, file: Path) -> None:
    if len(table) <= _MOST_ROWS_FOR_PANDAS or not all(str(kind) in _ARROW_TYPES for kind in table.dtypes):
        table.to_csv(file, index=False, lineterminator="\n")
        return
    cells = pa.Table.from_pandas(table, preserve_index=False, nthreads=1)
    for quoting in ("none", "needed"):
        with file.open("wb") as stream:
            stream.write(table.head(0).to_csv(index=False, lineterminator="\n").encode())
            try:
                csv.write_csv(cells, stream, csv.WriteOptions(include_header=False, quoting_style=quoting))
            except pa.ArrowInvalid:
                if quoting == "needed":
                    raise
            else:
                return


def read_table(file: Path, types: Mapping[str, Any], optional: Collection[str] = ()) -> pd.DataFrame:
    """`types` has the pandas type of each column. Only an empty cell is missing: a plant may be called NA."""
    types = {column: TEXT if str(kind) == "str" else kind for column, kind in types.items()}
    known = {column: _ARROW_TYPES[str(kind)] for column, kind in types.items() if str(kind) in _ARROW_TYPES}
    converting = csv.ConvertOptions(column_types=known, null_values=[""], strings_can_be_null=True)
    reading, parsing = csv.ReadOptions(use_threads=False), csv.ParseOptions(newlines_in_values=True)
    try:
        with file.open("rb") as stream:
            cells = csv.read_csv(stream, reading, parsing, converting)
        table = cells.to_pandas(use_threads=False, types_mapper={pa.large_string(): TEXT}.get)
        table = table.astype({column: kind for column, kind in types.items() if column in table})
    except OSError as error:
        raise InputError(f"{file}: {error.strerror or error}") from None
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"{file}: not as `expansion run` wrote it: {error}") from None
    if table.columns.has_duplicates:
        raise InputError(f"{file}: two columns are called {table.columns[table.columns.duplicated()][0]!r}")
    return _having(table, [column for column in types if column not in optional], file)


def write_parquet(table: pd.DataFrame, file: Path) -> None:
    with file.open("wb") as stream:
        table.to_parquet(stream, index=False)


def read_parquet(file: Path, columns: Collection[str]) -> pd.DataFrame:
    try:
        with file.open("rb") as stream:
            table = pd.read_parquet(stream, use_threads=False, pre_buffer=False)
    except (OSError, ValueError, pa.ArrowException) as error:
        raise InputError(f"{file}: {getattr(error, 'strerror', None) or error}") from None
    return _having(table, columns, file)


def _having(table: pd.DataFrame, columns: Collection[str], file: Path) -> pd.DataFrame:
    if missing := [column for column in columns if column not in table]:
        raise InputError(f"{file}: no column {missing[0]!r}. Results must stay as the run wrote them.")
    return table
