"""Writing files and folders so that they appear whole or not at all."""

import ctypes
import glob
import os
import secrets
import shutil
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from expansion.errors import ExpansionError, InputError

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


def check_destination(folder: Path, is_ours: Callable[[Path], bool]) -> None:
    """Refuse a place that cannot be written, or that holds someone else's files."""
    try:
        target = folder.resolve()
        if target.exists() and not target.is_dir():
            raise InputError(f"{folder} is a file. Choose a folder for the output.")
        if target.exists() and any(target.iterdir()) and not is_ours(target):
            raise InputError(
                f"{folder} holds other files, so it is left alone. Choose a new or empty folder."
            )
        if Path.cwd().is_relative_to(target):
            raise InputError(f"{folder} holds the working directory. Choose a folder inside or beside it.")
        nearest = next(parent for parent in target.parents if parent.exists())
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{folder} cannot be written: {nearest} is not a folder that you may write to")


@contextmanager
def replacing_folder(folder: Path, our_names: Collection[str]) -> Iterator[Path]:
    """Yields an empty folder to fill, which then takes the place of `folder` in one step.

    What a user added to the old folder, that is all but `our_names`, is carried over.
    """
    target = folder.resolve()
    draft = _draft_beside(target)
    with _reporting_failure(folder):
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            _remove_abandoned_drafts(target)
            draft.mkdir()
            yield draft
            for file in draft.iterdir():
                _flush(file)
            if target.exists():
                _carry_over(target, draft, our_names)
                _exchange(draft, target)
            else:
                draft.rename(target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


@contextmanager
def replacing_file(file: Path) -> Iterator[Path]:
    """Yields a path to write, with the file's suffix, which then takes the place of `file` in one step."""
    draft = _draft_beside(file, file.suffix)
    with _reporting_failure(file):
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            yield draft
            _flush(draft)
            draft.replace(file)
        finally:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def _reporting_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ExpansionError(
            f"could not write {path}: {error.strerror or error}. What was there is intact."
        ) from None


def _draft_beside(path: Path, suffix: str = "") -> Path:
    return path.with_name(f".{path.name[:100]}.draft-{os.getpid()}-{secrets.token_hex(4)}{suffix}")


def _remove_abandoned_drafts(target: Path) -> None:
    """Those of killed runs. Only POSIX can ask whether a process lives without harming it."""
    pattern = f".{glob.escape(target.name[:100])}.draft-[0-9]*-{'[0-9a-f]' * 8}"
    for draft in target.parent.glob(pattern) if os.name == "posix" else ():
        with suppress(PermissionError, ValueError, OverflowError):
            try:
                os.kill(int(draft.name.split("-")[-2]), 0)
            except ProcessLookupError:
                shutil.rmtree(draft, ignore_errors=True)


def _flush(file: Path) -> None:
    if file.is_file():
        with file.open("r+b") as stream:
            os.fsync(stream.fileno())


def _carry_over(old: Path, new: Path, our_names: Collection[str]) -> None:
    def ours(directory: str, names: list[str]) -> Collection[str]:
        return our_names if Path(directory) == old else ()

    shutil.copytree(old, new, symlinks=True, ignore=ours, dirs_exist_ok=True)


def _exchange(draft: Path, target: Path) -> None:
    """Swap two folders. Where that takes two steps, a kill leaves the old one as NAME.previous-*."""
    swap = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    if swap and swap(_AT_FDCWD, bytes(draft), _AT_FDCWD, bytes(target), _RENAME_EXCHANGE) == 0:
        return
    previous = target.rename(target.with_name(f"{target.name}.previous-{secrets.token_hex(4)}"))
    try:
        draft.rename(target)
    except BaseException:
        previous.rename(target)
        raise
    previous.rename(draft)
