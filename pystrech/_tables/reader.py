"""From a file to a `Table`."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from pystrech._errors import InputError
from pystrech._limits import MAX_CELLS, MAX_ROWS
from pystrech._tables.cells import (
    is_number,
    is_text,
)
from pystrech._tables.columns import column_builders, finish_columns
from pystrech._tables.layout import Layout, find_layout
from pystrech._tables.options import WHITESPACE, ReadOptions
from pystrech._tables.rows import SAMPLE_ROWS, Row, Sheet, filled_width
from pystrech._tables.source import STANDARD_INPUT, decode_lines, read_bytes
from pystrech._tables.table import Table
from pystrech._tables.text import split_text
from pystrech._tables.workbook import is_workbook, split_workbook

_CHUNK_CELLS = 20_000
_FOOTER_ROWS = 20
_SUMMARY = re.compile(
    r"(?:grand )?(?:totals?|sum|summe|gesamt|mean|average|avg|median|std\.? ?dev\.?):?",
    re.IGNORECASE,
)


def read_table(source: str, options: ReadOptions | None = None) -> Table:
    """Read a file, or standard input for "-". Every error names the file."""
    options = options or ReadOptions()
    name = "standard input" if source == STANDARD_INPUT else source
    try:
        notices: list[str] = []
        return _collect(name, _open(source, options, notices), options, notices)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _open(source: str, options: ReadOptions, notices: list[str]) -> Sheet:
    data = read_bytes(source)
    if is_workbook(data):
        return split_workbook(data, options, notices)
    if options.sheet is not None:
        raise InputError("--sheet is for xlsx workbooks, and this is not one")
    return split_text(decode_lines(data, options.encoding, notices), options)


def _collect(source: str, sheet: Sheet, options: ReadOptions, notices: list[str]) -> Table:
    sample = list(islice(sheet.rows, SAMPLE_ROWS))
    if not sample:
        raise InputError("no rows of data: it is empty, or holds only comments")
    layout = find_layout(sample, sheet, options, notices)
    del sample[: layout.start]
    width, spaced = layout.width, sheet.delimiter == WHITESPACE
    builders = column_builders(sample, layout, sheet.delimiter == ";", options.decimal, notices)
    numbers: list[int] = []
    uneven: dict[int, str] = {}
    # Under a header, a cell beyond the last name means that the row has slipped.
    named = width if spaced or layout.names is None else max(len(layout.names), 1)
    for chunk in _chunks(chain(sample, sheet.rows), layout, notices):
        for position, (_, cells) in enumerate(chunk, len(numbers)):
            if len(cells) != width or named < width:
                if filled_width(cells) > named or (spaced and len(cells) < width):
                    uneven[position] = f"has {filled_width(cells)} cells for {named} columns"
                    cells.clear()
                cells[:] = (cells + [""] * width)[:width]
        by_column = zip(*(cells for _, cells in chunk), strict=True)
        for builder, cells_down in zip(builders, by_column, strict=True):
            builder.add(cells_down, len(numbers))
        numbers.extend(number for number, _ in chunk)
        if len(numbers) > MAX_ROWS or len(numbers) * width > MAX_CELLS:
            raise InputError(f"more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
    if len(uneven) == len(numbers):
        raise InputError(f"row {numbers[0]} {uneven[0]}; name every column, or give --delimiter")
    columns = finish_columns(builders, layout, numbers)
    if hidden := [n for n, cells in sheet.comments if len(cells) == width and is_number(cells[-1])]:
        notices.append(f"skipped {len(hidden)} row(s) that start with #, from row {hidden[0]}")
    return Table(source, columns, np.array(numbers), layout.names is not None, uneven, notices)


def _chunks(rows: Iterator[Row], layout: Layout, notices: list[str]) -> Iterator[list[Row]]:
    """The rows of data, some at a time, without the notes and totals below them."""
    size = max(2 * _FOOTER_ROWS, _CHUNK_CELLS // layout.width)
    chunk = list(islice(rows, size))
    while len(following := list(islice(rows, size))) == size:
        yield chunk
        chunk = following
    chunk += following
    end = len(chunk)
    for index in range(end - 1, max(0, end - _FOOTER_ROWS), -1):
        (previous, _), (number, cells) = chunk[index - 1], chunk[index]
        filled = [cell.strip() for cell in cells if cell.strip()]
        if _SUMMARY.fullmatch(filled[0]) and not _SUMMARY.fullmatch(chunk[0][1][0].strip()):
            end = index
        elif any(map(is_number, filled)) or not is_text(filled[0]):
            break
        elif number > previous + 1 or len(cells) == 1 < layout.width:
            end = index
    notices.extend(
        f"skipped row {number} below the table: {' '.join(cells).strip()[:40]!r}"
        for number, cells in chunk[end:]
    )
    yield chunk[:end]
