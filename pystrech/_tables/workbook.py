"""Rows from an xlsx workbook."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from pystrech._errors import InputError
from pystrech._tables.cells import Stored, is_number
from pystrech._tables.options import ReadOptions
from pystrech._tables.rows import SAMPLE_ROWS, Row, Sheet, filled_width
from pystrech._tables.source import MAX_FILE_BYTES
from pystrech._tables.text import COMMENT

_DAMAGED = "not an xlsx workbook, or a damaged one; save it again as xlsx or CSV"


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def split_workbook(data: bytes, options: ReadOptions, notices: list[str]) -> Sheet:
    """The sheet asked for, or else the first visible one with numbers."""
    book = _open(data)
    skip = max(options.skip_rows, (options.header_row or 1) - 1)
    titles = [page.title for page in book.worksheets]
    if options.sheet is not None:
        by_number = {str(number): title for number, title in enumerate(titles, 1)}
        title = options.sheet if options.sheet in titles else by_number.get(options.sheet)
        if title is None:
            raise InputError(f"no sheet {options.sheet!r}; it has {', '.join(map(repr, titles))}")
        comments: list[Row] = []
        return Sheet(_rows(book[title], skip, comments), comments)
    found: dict[str, tuple[int, Sheet]] = {}
    for page in book.worksheets:
        if page.sheet_state == "visible":
            comments = []
            rows = _rows(page, skip, comments)
            sample = list(islice(rows, SAMPLE_ROWS // 10))
            # A cover sheet may hold a stray number; a table has rows of several.
            rank = min(2, sum(sum(map(is_number, cells)) > 1 for _, cells in sample))
            if any(is_number(cell) for _, cells in sample for cell in cells):
                found[page.title] = rank, Sheet(chain(sample, rows), comments)
    if not found:
        raise InputError(
            "no sheet holds numbers (formulas count once a spreadsheet has saved them)"
        )
    title = max(found, key=lambda title: found[title][0])
    if len(found) > 1:
        others = ", ".join(repr(other) for other in found if other != title)
        notices.append(f"read sheet {title!r}, not {others}; --sheet chooses another")
    return found[title][1]


def _open(data: bytes) -> Any:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size <= MAX_FILE_BYTES:
            with warnings.catch_warnings(action="ignore"):
                return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception as error:  # openpyxl lets through whatever zipfile and the XML parser raise.
        raise InputError(_DAMAGED) from error
    raise InputError(f"unpacks to more than the limit of {MAX_FILE_BYTES / 1e9:g} GB")


def _rows(page: Any, skip: int, comments: list[Row]) -> Iterator[Row]:
    page.reset_dimensions()  # Some programs record a wrong size, which would cut the table short.
    try:
        for number, values in enumerate(page.iter_rows(values_only=True), 1):
            cells = [_cell(value) for value in values]
            del cells[filled_width(cells) :]
            if number <= skip or not cells:
                continue
            if comment := COMMENT.match(cells[0]):
                comments.append((number, [cells[0][comment.end() :].strip(), *cells[1:]]))
            else:
                yield number, cells
    except Exception as error:
        raise InputError(_DAMAGED) from error


def _cell(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return Stored(repr(value))
    return "" if value is None else str(value)
