"""From a path to bytes, and from bytes to lines of text."""

import codecs
import re
import sys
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
    b"\xd0\xcf\x11\xe0": "an old (.xls) or encrypted workbook; save it as plain xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it, or pipe it in and give - as the file",
    b"PAR1": "a Parquet file; save it as CSV",
    b"\x93NUMPY": "a NumPy file; save it with numpy.savetxt, or call pystrech.fit from Python",
    b"\x89HDF": "an HDF5 file; save it as CSV",
    b"%PDF": "a PDF document, not a table",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp932", "cp949", "cp950", "gb18030"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1e]")
_UNDECODED = re.compile("[\udc80-\udcff]")


def read_bytes(source: str) -> bytes:
    """Read a file or standard input, refusing a large file before any of it is loaded."""
    too_large = InputError(f"larger than the limit of {MAX_FILE_BYTES / 1e9:g} GB; use fewer rows")
    try:
        if source == STANDARD_INPUT:
            if sys.stdin is None or sys.stdin.isatty():
                raise InputError("nothing is piped in; give a file name")
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            if Path(source).stat().st_size > MAX_FILE_BYTES:
                raise too_large
            with Path(source).open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("no such file") from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise too_large
    return data


def decode_lines(data: bytes, encoding: str | None, notices: list[str]) -> list[str]:
    """Split text into lines, whatever its encoding and line ends."""
    for signature, description in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"this is {description}")
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"--encoding {encoding!r} is not a known text encoding") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"not valid {encoding}; name its encoding with --encoding") from None
        text = _decode_code_page(data, notices)
    start = text[:4096].rstrip("\0")
    if len(_CONTROL.findall(start)) > 2 + len(start) / 20:
        raise InputError("not a text table or an xlsx workbook; if it is text, give --encoding")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Files joined with `cat` carry byte-order marks inside; DOS programs end with Ctrl-Z.
    return text.replace("\ufeff", "").replace("\0", "").removesuffix("\x1a").split("\n")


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
    as_utf8 = start.decode("utf-8", "surrogateescape")
    undecoded = len(_UNDECODED.findall(as_utf8))
    if sum(not character.isascii() for character in as_utf8) >= 2 * undecoded > 0:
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
