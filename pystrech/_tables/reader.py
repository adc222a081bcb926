"""From a file to a `Table`."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from pystrech._errors import InputError
from pystrech._tables.binary import Arrays, read_arrays
from pystrech._tables.cells import is_number, is_text
from pystrech._tables.columns import ColumnBuilder, column_builders, finish_columns, typed_builder
from pystrech._tables.layout import Layout, find_layout
from pystrech._tables.options import WHITESPACE, ReadOptions
from pystrech._tables.packed import unpack
from pystrech._tables.rows import (
    FOOTER_ROWS,
    SAMPLE_ROWS,
    Block,
    Row,
    Sheet,
    check_extent,
    filled_width,
)
from pystrech._tables.source import STANDARD_INPUT, as_utf8, read_bytes
from pystrech._tables.table import Column, Table
from pystrech._tables.text import split_text
from pystrech._tables.workbook import is_workbook, split_workbook

_CHUNK_CELLS = 20_000
_SUMMARY = re.compile(
    r"(?:grand )?(?:totals?|sum|summe|gesamt|mean|average|avg|median|std\.? ?dev\.?):?",
    re.IGNORECASE,
)


def read_table(source: str, options: ReadOptions | None = None) -> Table:
    """Read a file, or standard input for "-". Every error names the file."""
    options = options or ReadOptions()
    name = "standard input" if source == STANDARD_INPUT else source
    try:
        return _read(name, unpack(read_bytes(source)), options)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _read(source: str, data: bytes, options: ReadOptions) -> Table:
    notices: list[str] = []
    if is_workbook(data):
        return _collect(source, split_workbook(data, options, notices), options, notices)
    if options.sheet is not None:
        raise InputError("--sheet is for workbooks, and this is not one")
    if arrays := read_arrays(data):
        return _from_arrays(source, arrays, options)
    sheet = split_text(as_utf8(data, options.encoding, notices), options)
    return _collect(source, sheet, options, notices)


def _from_arrays(source: str, arrays: Arrays, options: ReadOptions) -> Table:
    names, cells = arrays
    if options.header_row is not None:
        raise InputError("--header-row is for text and workbooks; this file has no such row")
    if (skip := options.skip_rows) >= len(cells[0]):
        raise InputError(f"--skip-rows {skip} leaves no rows of data")
    layout = Layout(None if options.no_header else names, 0, len(cells))
    numbers = np.arange(skip, len(cells[0])) + 1
    builders = [typed_builder(column[skip:]) for column in cells]
    columns = finish_columns(builders, layout, numbers, options.dates)
    return Table(source, columns, numbers, layout.names is not None, {}, [], options.dates)


def _collect(source: str, sheet: Sheet, options: ReadOptions, notices: list[str]) -> Table:
    sample = list(islice(sheet.rows, SAMPLE_ROWS))
    if not sample:
        for name, row in (("--header-row", options.header_row), ("--skip-rows", options.skip_rows)):
            if row:
                raise InputError(f"{name} {row} leaves no rows of data")
        raise InputError("no rows of data: it is empty, or holds only comments")
    layout = find_layout(sample, sheet, options, notices)
    del sample[: layout.start]
    width = layout.width
    builders = column_builders(sample, layout, sheet.delimiter == ";", options.decimal, notices)
    parts, count = [], 0
    uneven: dict[int, str] = {}
    for chunk in _chunks(sample, sheet, builders, notices):
        if not isinstance(chunk, Block):
            faults = _even_out(chunk, layout, sheet.delimiter == WHITESPACE)
            uneven |= {count + index: fault for index, fault in faults}
            by_column = zip(*(cells for _, cells in chunk), strict=True)
            chunk = Block([number for number, _ in chunk], list(by_column))
        for builder, cells in zip(builders, chunk.columns, strict=True):
            builder.add(cells, count)
        parts.append(np.asarray(chunk.numbers, np.int64))
        count += len(chunk.numbers)
        check_extent(count, width)
    numbers = np.concatenate(parts)
    if len(uneven) == len(numbers):
        raise InputError(f"row {numbers[0]} {uneven[0]}; name every column, or give --delimiter")
    columns = finish_columns(builders, layout, numbers, options.dates)
    if _pass_over_totals(columns, numbers, notices):
        numbers = numbers[:-1]
    if hidden := [n for n, cells in sheet.comments if len(cells) == width and is_number(cells[-1])]:
        notices.append(f"skipped {len(hidden)} row(s) that start with #, from row {hidden[0]}")
    return Table(source, columns, numbers, layout.names is not None, uneven, notices, options.dates)


def _pass_over_totals(
    columns: list[Column], numbers: NDArray[np.int64], notices: list[str]
) -> bool:
    """Drop a last row of sums if its label is blank; if it has none, it may yet be data."""
    numeric = [column.values for column in columns if column.kind == "numbers"]
    if len(numeric) < 2 or len(numbers) < 4:
        return False
    with np.errstate(all="ignore"):
        if not all(v[-1] and abs(v[:-1].sum() / v[-1] - 1) < 1e-9 for v in numeric):
            return False
    labels = [column.texts for column in columns if column.kind in ("text", "dates", "switch")]
    if labels and not any(len(numbers) - 1 in texts for texts in labels):
        notices.append(f"skipped row {numbers[-1]}, which holds the columns' totals")
        for column in columns:
            column.values = column.values[:-1]
        return True
    notices.append(f"row {numbers[-1]} is the sum of the rows above; delete it if it is a total")
    return False


def _even_out(rows: list[Row], layout: Layout, spaced: bool) -> Iterator[tuple[int, str]]:
    """Give every row the table's width, yielding those whose cells have slipped."""
    width = layout.width
    named = width if spaced or layout.names is None else max(len(layout.names), 1)
    for index, (_, cells) in enumerate(rows):
        if len(cells) != width or named < width:
            if filled_width(cells) > named or (spaced and len(cells) < width):
                yield index, f"has {filled_width(cells)} cells for {named} columns"
                cells.clear()
            cells[:] = (cells + [""] * width)[:width]


def _chunks(
    sample: list[Row], sheet: Sheet, builders: list[ColumnBuilder], notices: list[str]
) -> Iterator[list[Row] | Block]:
    """The rows of data, some at a time, without the notes and totals below them."""
    size = max(2 * FOOTER_ROWS, _CHUNK_CELLS // len(builders))
    marks = [builder.notation.mark if builder.numeric else None for builder in builders]
    held = sample
    while True:
        block = sheet.block(marks)
        following = [] if block else list(islice(sheet.rows, size))
        if block is None and len(following) < size:
            break
        yield from filter(None, (held, block))
        held = following
    if held := held + following:
        yield _without_footer(held, len(builders), notices) if any(marks) else held


def _without_footer(chunk: list[Row], width: int, notices: list[str]) -> list[Row]:
    end = len(chunk)
    for index in range(end - 1, max(0, end - FOOTER_ROWS), -1):
        (previous, _), (number, cells) = chunk[index - 1], chunk[index]
        filled = [cell.strip() for cell in cells if cell.strip()]
        if _SUMMARY.fullmatch(filled[0]) and not _SUMMARY.fullmatch(chunk[0][1][0].strip()):
            end = index
        elif any(map(is_number, filled)) or not is_text(filled[0]):
            break
        elif number > previous + 1 or len(cells) == 1 < width:
            end = index
    notices.extend(
        f"skipped row {number} below the table: {' '.join(cells).strip()[:40]!r}"
        for number, cells in chunk[end:]
    )
    return chunk[:end]
