"""Unpacking zip and gzip, which publishers wrap their downloads in and xlsx is made of."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from expansion.errors import InputError
from expansion.reading import limits

ZIP_MARK = b"PK\x03\x04"
GZIP_MARK = b"\x1f\x8b"
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    KeyError,
)


@contextmanager
def explaining_damage(name: str, kind: str, *more_errors: type[BaseException]) -> Iterator[None]:
    errors: tuple[type[BaseException], ...] = (*_DAMAGE, *more_errors)
    try:
        yield
    except InputError:
        raise
    except errors as error:
        cause = str(error).partition("\n")[0][:100]
        raise InputError(
            f"{name}: this {kind} is damaged, cut short or protected by a password ({cause}). "
            "Download or save it again."
        ) from None


def unzip(data: bytes, name: str) -> dict[str, bytes]:
    with explaining_damage(name, "workbook or zip file"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX")]
        limits.check_size(name, unpacked_bytes=sum(member.file_size for member in members))
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise InputError(f"{name}: this zip file has an unusual compression. Unpack it first.")
        # Asking for a size stops a member that holds more than it declares.
        return {member.filename: archive.open(member).read(member.file_size) for member in members}


def zip_again(members: dict[str, bytes]) -> io.BytesIO:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    packed.seek(0)
    return packed


def gunzip(data: bytes, name: str) -> bytes:
    with explaining_damage(name, "gzip file"), gzip.open(io.BytesIO(data)) as file:
        # One read of the whole limit would claim that much memory for any file.
        content = bytearray()
        while len(content) <= limits.TABLE_BYTES and (piece := file.read(1 << 20)):
            content += piece
    limits.check_size(name, unpacked_bytes=len(content))
    return bytes(content)
