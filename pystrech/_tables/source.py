"""From a path to bytes, and from bytes to lines of text."""

import codecs
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from pystrech._errors import InputError

MAX_FILE_BYTES = 1_000_000_000
STANDARD_INPUT = "-"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or pipe it in and give - as the file",
    b"\x1f\x8b": "compressed twice; unpack it",
    b"\x80\x04\x95": "a pickle, and none is ever unpickled; save the table as CSV or Parquet",
    b"\x80\x05\x95": "a pickle, and none is ever unpickled; save the table as CSV or Parquet",
    b"ARROW1": "an Arrow or Feather file; save it as Parquet or CSV",
    b"MATLAB 5.0 MAT": "a MATLAB file; save it with writematrix",
    b"\x89HDF": "an HDF5 file; save it as CSV",
    b"%PDF": "a PDF document, not a table",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp932", "cp949", "cp950", "gb18030"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1e]")
_UNDECODED = re.compile("[\udc80-\udcff]")
_LINE_END = re.compile(rb"\r\n?|\n")


def too_large(how: str = "larger") -> InputError:
    return InputError(f"{how} than the limit of {MAX_FILE_BYTES / 1e9:g} GB; use fewer rows")


def read_bytes(source: str) -> bytes:
    """Read a file or standard input, refusing a large file before any of it is loaded."""
    try:
        if source == STANDARD_INPUT:
            if sys.stdin is None or sys.stdin.isatty():
                raise InputError("nothing is piped in; give a file name")
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            if Path(source).stat().st_size > MAX_FILE_BYTES:
                raise too_large()
            with Path(source).open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("no such file") from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise too_large()
    return data


def decode_lines(data: bytes, encoding: str | None, notices: list[str]) -> list[str]:
    """Split text into lines, whatever its encoding and line ends."""
    return [line for line, _ in lines_from(as_utf8(data, encoding, notices), 0)]


def lines_from(text: bytes, start: int) -> Iterator[tuple[str, int]]:
    """Each line of UTF-8 from this position on, and where the next starts."""
    while start < len(text):
        found = _LINE_END.search(text, start)
        end, following = found.span() if found else (len(text), len(text))
        # Files joined with `cat` carry byte-order marks inside; DOS programs end with Ctrl-Z.
        line = text[start:end].decode().replace("\ufeff", "").replace("\0", "")
        yield line.removesuffix("\x1a"), following
        start = following


def as_utf8(data: bytes, encoding: str | None, notices: list[str]) -> bytes:
    """Recode text, and refuse what is not text."""
    for signature, description in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"this is {description}")
    if data.startswith((b"ustar\0", b"ustar  \0"), 257):
        raise InputError("this is a tar archive; unpack it and give one of its files")
    encoding = encoding or _marked_encoding(data)
    try:
        if encoding:
            data = data.decode(encoding).encode()
        else:
            _check_utf8(data)
    except LookupError:
        raise InputError(f"--encoding {encoding!r} is not a known text encoding") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"not valid {encoding}; name its encoding with --encoding") from None
        data = _decode_code_page(data, notices).encode()
    start = data[:4096].decode(errors="ignore").rstrip("\0")
    if len(_CONTROL.findall(start)) > 2 + len(start) / 20:
        raise InputError("not a text table or a workbook; if it is text, give --encoding")
    return data


def _check_utf8(data: bytes) -> None:
    """Decode a piece at a time: one Greek letter would double the size of the whole text."""
    decoder, size = codecs.getincrementaldecoder("utf-8")(), 1 << 16
    for start in range(0, 0 if data.isascii() else len(data), size):
        decoder.decode(data[start : start + size], final=start + size >= len(data))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 3:
            return encoding
    return None


def _decode_code_page(data: bytes, notices: list[str]) -> str:
    """Decode text that is not UTF-8. Digits are alike in every code page: only names can suffer."""
    start = data[:65536]
    tried = start.decode("utf-8", "surrogateescape")
    undecoded = len(_UNDECODED.findall(tried))
    if sum(not character.isascii() for character in tried) >= 2 * undecoded > 0:
        encoding = "UTF-8 with stray cp1252 bytes"
        text = _UNDECODED.sub(
            lambda match: match[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"),
            data.decode("utf-8", "surrogateescape"),
        )
    else:
        encoding = "cp1252"
        # Western text has lone accents and signs, too few for a statistical guess to beat cp1252.
        if re.search(rb"[\x80-\xff]{3}", start):
            from charset_normalizer import from_bytes

            guess = from_bytes(start, cp_isolation=_CODE_PAGES).best()
            encoding = guess.encoding if guess else encoding
        text = data.decode(encoding, "replace")
    notices.append(f"not UTF-8, so read as {encoding}; if names look wrong, give --encoding")
    return text
