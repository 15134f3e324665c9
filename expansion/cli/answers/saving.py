"""An Answer as files, each written whole or not at all."""

import csv
import io
import json
import os
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from expansion.calculators.answer import Answer, Sheet, plain
from expansion.cli.answers.printing import as_markdown
from expansion.errors import InputError
from expansion.folders import replacing_file

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_SUFFIXES = (".csv", ".xlsx", ".json", ".md", ".html")


def save(command: str, answer: Answer, out: Path) -> list[Path]:
    """A folder gets a CSV file for each table, the JSON and any chart. A CSV file gets the main table."""
    sheets = [sheet for sheet in answer.sheets if sheet.name and sheet.records]
    suffix = "" if os.path.isdir(out) else out.suffix.lower()  # noqa: PTH112 (Path.is_dir can raise)
    if suffix in _SUFFIXES:
        files = {out: _content(answer, sheets, suffix)}
    elif suffix[1:].isalpha():
        raise InputError(
            f"--out: cannot write a {suffix} file. Name a folder, or a .csv, .xlsx, .json or .md file."
        )
    else:
        files = {out / f"{command}_{sheet.name}.csv": _csv(sheet) for sheet in sheets}
        files[out / f"{command}.json"] = _content(answer, sheets, ".json")
        if answer.chart:
            files[out / f"{command}_chart.html"] = _content(answer, sheets, ".html")
    for path in files:
        if any(_is_same_file(path, source) for source in answer.inputs):
            raise InputError(f"--out: {path} is an input, and would be lost. Choose another name.")
    _write_whole(files)
    return list(files)


def stale_files(command: str, out: Path, saved: list[Path]) -> list[Path]:
    """Files in the folder that are named like this command's, but that this answer did not write."""
    return [] if saved == [out] else sorted(set(out.glob(f"{command}_*")) - set(saved))


def write_new(files: dict[Path, bytes]) -> None:
    """Writes files without replacing any that differs."""
    for path, content in files.items():
        try:
            is_edited = path.read_bytes() != content
        except OSError:
            continue
        if is_edited:
            raise InputError(f"{path} exists already, and would be lost. Choose another folder.")
    _write_whole(files)


def _is_same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def _write_whole(files: dict[Path, bytes]) -> None:
    """No file takes its name until all of them are written."""
    for path in files:
        _check_place(path)
    with ExitStack() as drafts:
        for path, content in files.items():
            drafts.enter_context(replacing_file(path)).write_bytes(content)


def _check_place(path: Path) -> None:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"cannot write {path}: it is not a plain file.")
        nearest = next(parent for parent in path.absolute().parents if parent.exists())
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}.") from None
    if not nearest.is_dir():
        raise InputError(f"cannot write {path}: a file stands where a folder is needed.")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"cannot write {path}: you may not write to {nearest}.")


def _content(answer: Answer, sheets: list[Sheet], suffix: str) -> bytes:
    match suffix:
        case ".csv":
            return _csv(sheets[0])
        case ".xlsx":
            return _workbook(sheets)
        case ".md":
            return as_markdown(answer).encode()
        case ".json":
            return (json.dumps(answer.as_json(), indent=2, allow_nan=False) + "\n").encode()
    if answer.chart is None:
        raise InputError(
            "--out: this command draws no chart. Name a folder, or a .csv, .xlsx, .json or .md file."
        )
    return answer.chart().encode()


def _rows(sheet: Sheet) -> list[list[Any]]:
    """The header and the records. An undefined cell is empty, with its reason in a last column."""
    records = [plain(record) for record in sheet.records]
    for record in records:
        record["undefined"] = "; ".join(dict.fromkeys(record.get("undefined", {}).values())) or None
    keys = [*sheet.records[0], *(["undefined"] if any(record["undefined"] for record in records) else [])]
    return [keys, *([record[key] for key in keys] for record in records)]


def _csv(sheet: Sheet) -> bytes:
    def inert(cell: Any) -> Any:
        is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
        return f"'{cell}" if is_formula else cell

    text = io.StringIO()
    csv.writer(text).writerows([inert(cell) for cell in row] for row in _rows(sheet))
    return text.getvalue().encode(errors="backslashreplace")


def _workbook(sheets: list[Sheet]) -> bytes:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        for sheet in sheets:
            page = workbook.add_worksheet(sheet.name)
            for row, cells in enumerate(_rows(sheet)):
                for column, cell in enumerate(cells):
                    # The general `write` would take some text for a formula or a link.
                    (page.write_string if isinstance(cell, str) else page.write)(row, column, cell)
            page.freeze_panes(1, 0)
            page.autofit()
    return content.getvalue()
