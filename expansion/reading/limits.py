"""The most that is read from one file. Each limit is far above real use."""

from expansion.errors import InputError

MEGABYTE = 1_000_000

TOML_BYTES = 10 * MEGABYTE
TOML_DEPTH = 20

TABLE_BYTES = 250 * MEGABYTE
ROWS = 3_000_000
COLUMNS = 16_384
CELLS = 30_000_000
TABLE_ROWS = 100_000
HOURS = 1_000_000


def check_size(
    name: str, *, rows: int = 0, columns: int = 0, cells: int = 0, unpacked_bytes: int = 0
) -> None:
    for size, limit, what in (
        (rows, ROWS, "rows"),
        (columns, COLUMNS, "columns"),
        (cells, CELLS, "cells"),
        (unpacked_bytes / MEGABYTE, TABLE_BYTES // MEGABYTE, "MB when unpacked"),
    ):
        if size > limit:
            raise InputError(
                f"{name}: the file is over the limit of {limit:,} {what}. Save only the part you need."
            )
