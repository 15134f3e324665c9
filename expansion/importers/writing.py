"""An imported case as a folder that a person can read and edit."""

import textwrap
from pathlib import Path

from expansion.case.case import Case
from expansion.case.loading import CASE_FILE
from expansion.case.saving import resolved_files
from expansion.folders import check_destination, replacing_folder

_COMMENT_WIDTH = 110


def check_import_destination(folder: Path) -> None:
    """An earlier import may have been edited since, so nothing is ever replaced."""
    check_destination(folder, is_ours=lambda _: False)


def write_import(case: Case, folder: Path) -> list[str]:
    """Writes the case, with its notes as comments at its top. Returns the names of the files."""
    check_import_destination(folder)
    files = resolved_files(case)
    lines = [
        line for note in case.notes for line in textwrap.wrap(note, _COMMENT_WIDTH, subsequent_indent="  ")
    ]
    comments = "".join(f"# {''.join(filter(str.isprintable, line))}\n" for line in lines)
    files[CASE_FILE] = f"{comments}\n{files[CASE_FILE]}"
    with replacing_folder(folder, files) as draft:
        for name, text in files.items():
            (draft / name).write_text(text, encoding="utf-8", newline="")
    return list(files)
