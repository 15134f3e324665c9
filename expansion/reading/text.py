"""From a path to bytes, and from bytes to text."""

import codecs
import stat
from collections.abc import Collection
from pathlib import Path

from expansion.errors import InputError, suggest
from expansion.reading.limits import MEGABYTE

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "cp950", "mac_roman", "cp850"]
_SAMPLE_BYTES = 200_000


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        mode = path.stat().st_mode
        if not (stat.S_ISREG(mode) or stat.S_ISFIFO(mode)):
            raise InputError(f"{path}: this is a {'folder' if stat.S_ISDIR(mode) else 'device'}, not a file.")
        too_large = path.stat().st_size > most_bytes
        with path.open("rb") as file:
            data = b"" if too_large else file.read(path.stat().st_size or most_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file.{_nearest_file(path)}") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}.") from None
    if too_large or len(data) > most_bytes:
        raise InputError(f"{path.name}: the file is over the limit of {most_bytes // MEGABYTE} MB.")
    return data


def _nearest_file(path: Path) -> str:
    if any(mark in str(path) for mark in "\t\n\r\b\f"):
        return " In a path in double quotes, write / for \\."
    try:
        hint = suggest(path.name, sorted(entry.name for entry in path.parent.iterdir() if entry.is_file()))
    except OSError:
        return ""
    return f" {hint}" if hint.startswith("Did") else ""


def decode(
    data: bytes, name: str, encoding: str | None = None, expected: Collection[str] = ()
) -> tuple[str, str]:
    """The text, with every line ending in a line feed, and the encoding it was read in."""
    encoding = next((code for mark, code in _MARKS.items() if data.startswith(mark)), encoding)
    encoding = encoding or _detect(data, expected)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, line {line}: this is not {encoding.removesuffix('-sig')} text. Save the file as UTF-8."
        ) from None
    # DOS programs end a file with Ctrl-Z, and files joined end to end have a mark before each part.
    text = text.rstrip("\x1a\0").replace("\ufeff", "")
    if "\0" in text:
        raise InputError(f"{name}: this is not a text file (it holds zero bytes).")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, encoding


def _detect(data: bytes, expected: Collection[str]) -> str:
    start = data[:4000]
    for encoding, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    if data.isascii() or _decodes(data, "utf-8"):
        return "utf-8"
    names = [name for name in expected if not name.isascii()]
    for encoding in _CODE_PAGES:
        if any(name in data[:_SAMPLE_BYTES].decode(encoding, "replace") for name in names) and _decodes(
            data, encoding
        ):
            return encoding
    return _code_page(data)


def _code_page(data: bytes) -> str:
    """Western text has a few accents among plain letters, too few for statistics. Other scripts have runs."""
    lines = [line for line in data[:_SAMPLE_BYTES].splitlines() if not line.isascii()][:200]
    sample = b"\n".join(lines)
    has_runs = b"!!!!" in sample.translate(b"." * 128 + b"!" * 128)
    if not has_runs and _decodes(data, "cp1252"):
        return "cp1252"
    from charset_normalizer import from_bytes

    matches = from_bytes(sample, cp_isolation=_CODE_PAGES)
    return next((match.encoding for match in matches if _decodes(data, match.encoding)), "latin-1")


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
