"""The cases that come with the package, and copies of them for editing."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from expansion.errors import InputError, suggest

_PACKAGE = Path(__file__).resolve().parents[1]
_CASE_FILE = "case.toml"
_README = "README.md"
# How a case's keys or its README name a file that lies with another case.
_BORROWED = re.compile(r"\.\./\w+/(\w+\.\w+)")


def shipped_cases() -> dict[str, Path]:
    """Each case's folder, by name. A wheel has them inside the package, and a checkout beside it."""
    in_wheel = _PACKAGE / "shipped_cases"
    root = in_wheel if in_wheel.is_dir() else _PACKAGE.parent / "cases"
    return {file.parent.name: file.parent for file in sorted(root.glob(f"*/{_CASE_FILE}"))}


def copy_case(name: str, folder: Path) -> list[str]:
    """Write a self-contained copy of a shipped case, and return its file names. Nothing is overwritten."""
    cases = shipped_cases()
    if name not in cases:
        raise InputError(f"there is no shipped case {name!r}. {suggest(Path(name).name, cases)}")
    contents = _self_contained(cases[name])
    write_new_files(folder, contents)
    return list(contents)


def check_free(folder: Path, names: Iterable[str]) -> None:
    if os.path.lexists(folder) and not os.path.isdir(folder):  # noqa: PTH112  Path.is_dir can raise
        raise InputError(f"{folder}: exists and is not a folder. Choose another name.")
    taken = [file for file in names if os.path.lexists(folder / file)]
    if taken:
        raise InputError(f"{folder}: already has {', '.join(taken)}. Choose another folder.")


def _self_contained(source: Path) -> dict[str, bytes]:
    """The case's files and those that it borrows, with its paths and commands pointing into the copy."""
    files = (file for file in source.iterdir() if file.is_file() and not file.name.startswith("."))
    contents = {file.name: file.read_bytes() for file in files}
    for name in (_CASE_FILE, _README):
        text = contents[name].decode()
        contents |= {found[1]: (source / found[0]).read_bytes() for found in _BORROWED.finditer(text)}
        contents[name] = re.sub(rf"cases/{source.name}\b", ".", _BORROWED.sub(r"\1", text)).encode()
    return dict(sorted(contents.items(), key=lambda item: item[0].casefold()))


def write_new_files(folder: Path, contents: dict[str, bytes]) -> None:
    """Writes all of them or none, and overwrites nothing."""
    check_free(folder, contents)
    written: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in contents.items():
            with (folder / name).open("xb") as file:
                written.append(folder / name)
                file.write(content)
    except OSError as error:
        for path in written:
            path.unlink(missing_ok=True)
        raise InputError(f"{folder}: cannot write the case here ({error.strerror}).") from None
