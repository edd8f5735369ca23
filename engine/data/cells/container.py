"""Getting a file's bytes, unpacking them, and telling their format from their content."""

import gzip
import io
import os
import re
import zipfile
import zlib
from typing import Literal

from engine.data import limits
from engine.data.overrides import Ambiguity
from engine.errors import InputError
from engine.phrases import listing

Source = str | os.PathLike[str] | bytes
Format = Literal["workbook", "parquet", "text"]

# What the standard library raises for a damaged archive.
ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)
WAY_OUT = "Download or save the table as CSV or Excel."
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_DEEPEST_PACKING = 3
_OTHER_FORMATS = {
    rb"\s{0,8}%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\x00\x00": "an image",
    rb"....ftyp": "an image or a video",
    rb"Rar!|7z\xbc\xaf|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "an archive other than zip or gzip",
    rb"\{\\rtf": "a text document",
    rb"SQLite format": "a database",
}


def contents(source: Source, member: str | None = None) -> tuple[bytes, Format]:
    data = source_bytes(source)
    for _ in range(_DEEPEST_PACKING):
        if data.startswith(b"\x1f\x8b"):
            data = _gunzip(data)
        elif data.startswith(b"PK") and data[2:4] in (b"\x03\x04", b"\x05\x06"):
            inner = _unzip(data, member)
            if inner is None:
                return data, "workbook"
            data = inner
    if data.startswith(_OLD_OFFICE):
        return data, "workbook"
    if data.startswith(b"PAR1"):
        return data, "parquet"
    for signature, name in _OTHER_FORMATS.items():
        if re.match(signature, data, re.DOTALL):
            raise InputError(f"The file is {name}, which cannot be read as a table. {WAY_OUT}")
    return data, "text"


def source_bytes(source: object) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        limits.check_size(len(source))
        return bytes(source)
    if isinstance(source, str) and "\n" in source:
        return source_bytes(source.encode(errors="replace"))
    if isinstance(source, io.BufferedIOBase | io.TextIOBase):
        content = source.read(limits.MOST_BYTES + 1)
        return source_bytes(
            content.encode(errors="replace") if isinstance(content, str) else content
        )
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Give a file's path or its bytes, not a {type(source).__name__}.")
    try:
        with open(source, "rb") as file:
            return source_bytes(file.read(limits.MOST_BYTES + 1))
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "not a valid path"
        raise InputError(f"Could not open {os.fspath(source)}: {reason}. Check the path.") from None


def _gunzip(data: bytes) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MOST_UNPACKED_BYTES + 1)
    except ARCHIVE_ERRORS:
        raise InputError("The gzip file is cut off or damaged. Download it again.") from None
    limits.check_unpacked_size(len(unpacked))
    return unpacked


def _unzip(data: bytes, member: str | None) -> bytes | None:
    """The chosen or only file in a zip archive, or None where the archive is a workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.check_unpacked_size(sum(each.file_size for each in archive.infolist()))
            names = archive.namelist()
            if "content.xml" in names or any(name.lower().startswith("xl/") for name in names):
                return None
            if "[Content_Types].xml" in names:
                raise InputError(f"The file is a document or slides, not a workbook. {WAY_OUT}")
            files = _files(names)
            if not files:
                raise InputError("The zip archive holds no files. Download it again.")
            if len(files) > 1 and member not in files:
                message = f"The zip archive holds {listing(files, 12)}. Choose the one with prices."
                raise Ambiguity(message, "member", files)
            with archive.open(member if member in files else files[0]) as file:
                return file.read(limits.MOST_UNPACKED_BYTES)
    except InputError:
        raise
    except ARCHIVE_ERRORS:
        raise InputError(
            "The workbook or zip archive is cut off, damaged or locked. Download or save it again."
        ) from None


def members(data: bytes) -> list[str]:
    """The files to choose from in a zip archive. Any other file has none."""
    try:
        if data.startswith(b"PK"):
            _unzip(data, None)
    except InputError as error:
        return list(error.choices) if isinstance(error, Ambiguity) else []
    return []


def _files(names: list[str]) -> list[str]:
    """Without folders, and the hidden files that an operating system adds."""
    return [name for name in names if not re.search(r"/$|^__MACOSX|(^|/)\.", name)]
