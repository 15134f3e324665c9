"""Telling a file's format from its first bytes, since names mislead."""

import io
from collections.abc import Collection
from pathlib import Path

from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.archive import GZIP_MARK, ZIP_MARK, gunzip, unzip, zip_again
from expansion.reading.delimited import SEPARATOR_NAMES, split_text
from expansion.reading.grid import Grid
from expansion.reading.remarks import Remarks, option
from expansion.reading.source import SeriesSource
from expansion.reading.text import decode, read_bytes
from expansion.reading.xlsx_parts import prepared

_PARQUET_MARK = b"PAR1"
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"


def read_grids(
    path: Path, source: SeriesSource, expected: Collection[str], remarks: Remarks, most_rows: int | None
) -> list[Grid]:
    """A grid per sheet of a workbook, or the one grid of any other file."""
    name = path.name
    content = _unpacked(read_bytes(path, limits.TABLE_BYTES), name)
    if isinstance(content, dict) or content.startswith(_OLD_EXCEL_MARK):
        from expansion.reading.workbook import read_workbook

        file = zip_again(prepared(content, name)) if isinstance(content, dict) else io.BytesIO(content)
        return read_workbook(file, name, source.sheet, most_rows)
    if source.sheet is not None:
        raise InputError(f"{name}: {option('sheet')} is set, but this file is not a workbook.")
    if content.startswith(_PARQUET_MARK):
        from expansion.reading.parquet import read_parquet

        return [read_parquet(content, name)]
    text, encoding = decode(content, name, source.encoding, expected)
    del content
    grid = split_text(text, name, expected, source.separator)
    mark = grid.origin.separator
    layout = f"separated by {SEPARATOR_NAMES.get(mark, repr(mark))}" if mark else "in one column"
    remarks.notes.append(f"{name}: {encoding.removesuffix('-sig')} text, {layout}.")
    return [grid]


def _unpacked(data: bytes, name: str, *, inside_archive: bool = False) -> bytes | dict[str, bytes]:
    """The file itself, the one file inside it, or the parts of an xlsx workbook."""
    if data.startswith(GZIP_MARK) and not inside_archive:
        return _unpacked(gunzip(data, name), name, inside_archive=True)
    if not data.startswith(ZIP_MARK):
        return data
    members = unzip(data, name)
    if "mimetype" in members or any(path.lower().endswith(("workbook.bin", ".iwa")) for path in members):
        raise InputError(f"{name}: ods, xlsb and Numbers files are not read. Save it as xlsx or CSV.")
    if any(path.lower().endswith("workbook.xml") for path in members):
        return members
    if len(members) != 1 or inside_archive:
        raise InputError(
            f"{name}: this zip file does not hold just one table. Unpack it, and name the files you need."
        )
    return _unpacked(members.popitem()[1], name, inside_archive=True)
