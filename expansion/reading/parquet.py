"""A Parquet file as a grid."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from expansion.reading import limits
from expansion.reading.archive import explaining_damage
from expansion.reading.cells import Texts, texts
from expansion.reading.grid import Grid, Origin

_ROWS_PER_BATCH = 65_536


def read_parquet(data: bytes, name: str) -> Grid:
    """The header is row 0, so that the data count from 1."""
    with explaining_damage(name, "Parquet file", pa.ArrowException):
        file = pq.ParquetFile(pa.BufferReader(data))
        chunks = _column_chunks(file.metadata, name)
        fields = [field for field in file.schema_arrow if _is_flat(field.type)]
        columns, unpacked_bytes = [], 0
        # Numbers are read together, since opening the file for each takes time in the square of its width.
        uses = Counter(file.schema_arrow.names)
        numeric = {field.name for field in fields if _is_number(field.type) and uses[field.name] == 1}
        numbers = file.read(sorted(numeric), use_threads=False)
        for field in fields:
            parts = [texts([field.name])]
            if field.name in numeric:
                batches = numbers.column(field.name).chunks
            else:
                batches = _batches(data, file.metadata, field.name, chunks.get(field.name, []))
            for batch in batches:
                unpacked_bytes += _text_bytes(batch)
                limits.check_size(name, unpacked_bytes=unpacked_bytes)
                parts.append(_as_text(batch))
            columns.append(pa.concat_arrays(parts))
        columns = columns or [texts([""])]
        stored = np.zeros((len(columns[0]), len(columns)), dtype=bool)
        stored[1:, : len(fields)] = [_is_number(field.type) for field in fields]
        return Grid.of_columns(Origin(name, "row"), columns, np.arange(len(stored)), stored)


def _column_chunks(metadata: Any, name: str) -> dict[str, list[Any]]:
    """Each column's description in each group of rows, if the stated sizes are within the limits."""
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
    limits.check_size(name, rows=rows, columns=metadata.num_columns, cells=rows * metadata.num_columns)
    limits.check_size(name, unpacked_bytes=sum(group.total_byte_size for group in groups))
    return {
        metadata.schema.column(index).path: [group.column(index) for group in groups]
        for index in range(metadata.num_columns)
    }


def _batches(data: bytes, metadata: Any, column: str, chunks: list[Any]) -> Iterator[Any]:
    """A long text is stored once for all rows that repeat it, so it is measured before it is written out."""
    by_delta = [chunk for chunk in chunks if any("BYTE_ARRAY" in code for code in chunk.encodings)]
    longest = max((chunk.total_uncompressed_size for chunk in by_delta), default=1)
    size = min(max(limits.TABLE_BYTES // max(longest, 1), 1), _ROWS_PER_BATCH)
    file = pq.ParquetFile(
        pa.BufferReader(data), metadata=metadata, read_dictionary=None if by_delta else [column]
    )
    for batch in file.iter_batches(size, columns=[column], use_threads=False):
        yield batch.column(0)


def _is_number(kind: Any) -> bool:
    return bool(pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind))


def _is_flat(kind: Any) -> bool:
    return not (pa.types.is_nested(kind) or pa.types.is_fixed_size_binary(kind))


def _text_bytes(array: Any) -> int:
    if pa.types.is_dictionary(array.type):
        lengths = pc.binary_length(_as_text(array.dictionary))
        return int(pc.sum(lengths.take(array.indices)).as_py() or 0)
    return int(array.nbytes)


def _as_text(array: Any) -> Texts:
    try:
        return array.cast(pa.string()).fill_null("")
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return pa.repeat(f"({array.type} data)", len(array))
