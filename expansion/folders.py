"""Writing files and folders so that they appear whole or not at all."""

import ctypes
import glob
import os
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from expansion.errors import ExpansionError, InputError

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2
# Windows limits a whole path to 260 characters.
_LONGEST_DRAFT_STEM = 40
_RETRIES_S = (0.05, 0.2, 0.75)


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
        if target.exists() and any(map(target.samefile, (Path.cwd(), *Path.cwd().parents))):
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
                _replace_folder(draft, target, our_names)
            else:
                _patiently(draft.rename, target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def _replace_folder(draft: Path, target: Path, our_names: Collection[str]) -> None:
    """Windows renames no folder in which a file is open. The new files are then kept beside it."""
    _carry_over(target, draft, our_names)
    try:
        _exchange(draft, target)
    except PermissionError as error:
        beside = _patiently(draft.rename, target.with_name(f"{target.name}.new-{secrets.token_hex(4)}"))
        raise ExpansionError(
            f"could not replace {target}: {error.strerror}. Another program may have a file in it open. "
            f"What was there is intact, and the new files are in {beside}."
        ) from None


def _patiently(rename: Callable[[Path], Path], target: Path) -> Path:
    """A virus scanner or an indexer holds a new file for a moment."""
    for seconds in _RETRIES_S:
        try:
            return rename(target)
        except PermissionError:
            time.sleep(seconds)
    return rename(target)


@contextmanager
def replacing_file(file: Path) -> Iterator[Path]:
    """Yields a path to write, with the file's suffix, which then takes the place of `file` in one step."""
    draft = _draft_beside(file, file.suffix)
    with _reporting_failure(file):
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            yield draft
            _flush(draft)
            _patiently(draft.replace, file)
        finally:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def _reporting_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        advice = " If another program has it open, close it." * isinstance(error, PermissionError)
        raise ExpansionError(
            f"could not write {path}: {error.strerror or error}. What was there is intact.{advice}"
        ) from None


def _draft_beside(path: Path, suffix: str = "") -> Path:
    return path.with_name(
        f".{path.name[:_LONGEST_DRAFT_STEM]}.draft-{os.getpid()}-{secrets.token_hex(4)}{suffix}"
    )


def _remove_abandoned_drafts(target: Path) -> None:
    """Those of killed runs. Only POSIX can ask whether a process lives without harming it."""
    pattern = f".{glob.escape(target.name[:_LONGEST_DRAFT_STEM])}.draft-[0-9]*-{'[0-9a-f]' * 8}"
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
    previous = _patiently(target.rename, target.with_name(f"{target.name}.previous-{secrets.token_hex(4)}"))
    try:
        _patiently(draft.rename, target)
    except BaseException:
        previous.rename(target)
        raise
    shutil.rmtree(previous, ignore_errors=True)
