"""Unpacking compressed files, within the limit on size."""

import io
import re
import zipfile
from importlib import import_module

from pystrech._errors import InputError
from pystrech._tables import source

_COMPRESSIONS = {
    rb"\x1f\x8b": ("gzip", "gzip"),
    rb"BZh[1-9](?:1AY&SY|\x17rE8P)": ("bz2", "bz2"),
    rb"\xfd7zXZ\x00": ("xz", "lzma"),
}
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def unpack(data: bytes) -> bytes:
    """The content of a gzip, bz2 or xz file, or of a zip archive of one file; else `data`."""
    for signature, (name, module) in _COMPRESSIONS.items():
        if re.match(signature, data):
            try:
                with import_module(module).open(io.BytesIO(data)) as file:
                    data = file.read(source.MAX_FILE_BYTES + 1)
            except ImportError:
                raise InputError(f"this Python cannot read {name}; unpack the file") from None
            except MemoryError:
                raise
            except Exception as error:  # Each of the three modules has errors of its own.
                raise InputError(f"a damaged or cut-off {name} file") from error
            _check_size(len(data))
            break
    if not is_zip(data):
        return data
    with open_zip(data) as archive:
        names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        if _WORKBOOK_PARTS.intersection(names):
            return data
        if len(names) != 1:
            raise InputError(f"a zip archive of {len(names)} files; unpack it and give one of them")
        try:
            with archive.open(names[0]) as file:
                return file.read(archive.getinfo(names[0]).file_size)
        except Exception as error:
            raise InputError("a damaged or encrypted zip archive") from error


def open_zip(data: bytes) -> zipfile.ZipFile:
    """Open an archive, unless it would unpack to too much."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception as error:
        raise InputError("a damaged or cut-off workbook or zip archive") from error
    _check_size(sum(member.file_size for member in archive.infolist()))
    return archive


def _check_size(size: int) -> None:
    if size > source.MAX_FILE_BYTES:
        raise source.too_large("unpacks to more")
