"""From a file to a `Table`."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from pystrech._errors import InputError
from pystrech._limits import MAX_CELLS, MAX_ROWS
from pystrech._tables.cells import (
    is_number,
    is_text,
)
from pystrech._tables.columns import ColumnBuilder, column_builders, finish_columns
from pystrech._tables.layout import Layout, find_layout
from pystrech._tables.options import WHITESPACE, ReadOptions
from pystrech._tables.rows import FOOTER_ROWS, SAMPLE_ROWS, Block, Row, Sheet, filled_width
from pystrech._tables.source import STANDARD_INPUT, decode_lines, read_bytes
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
        for name, row in (("--header-row", options.header_row), ("--skip-rows", options.skip_rows)):
            if row:
                raise InputError(f"{name} {row} leaves no rows of data")
        raise InputError("no rows of data: it is empty, or holds only comments")
    layout = find_layout(sample, sheet, options, notices)
    del sample[: layout.start]
    width = layout.width
    builders = column_builders(sample, layout, sheet.delimiter == ";", options.decimal, notices)
    numbers: list[int] = []
    uneven: dict[int, str] = {}
    for chunk in _chunks(sample, sheet, builders, notices):
        if not isinstance(chunk, Block):
            faults = _even_out(chunk, layout, sheet.delimiter == WHITESPACE)
            uneven |= {len(numbers) + index: fault for index, fault in faults}
            by_column = zip(*(cells for _, cells in chunk), strict=True)
            chunk = Block([number for number, _ in chunk], list(by_column))
        for builder, cells in zip(builders, chunk.columns, strict=True):
            builder.add(cells, len(numbers))
        numbers.extend(chunk.numbers)
        if len(numbers) > MAX_ROWS or len(numbers) * width > MAX_CELLS:
            raise InputError(f"more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
    if len(uneven) == len(numbers):
        raise InputError(f"row {numbers[0]} {uneven[0]}; name every column, or give --delimiter")
    columns = finish_columns(builders, layout, numbers)
    _pass_over_totals(columns, numbers, notices)
    if hidden := [n for n, cells in sheet.comments if len(cells) == width and is_number(cells[-1])]:
        notices.append(f"skipped {len(hidden)} row(s) that start with #, from row {hidden[0]}")
    return Table(source, columns, np.array(numbers), layout.names is not None, uneven, notices)


def _pass_over_totals(columns: list[Column], numbers: list[int], notices: list[str]) -> None:
    """Drop a last row of sums if its label is blank; if it has none, it may yet be data."""
    numeric = [column.values for column in columns if column.kind == "numbers"]
    if len(numeric) < 2 or len(numbers) < 4:
        return
    with np.errstate(all="ignore"):
        if not all(v[-1] and abs(v[:-1].sum() / v[-1] - 1) < 1e-9 for v in numeric):
            return
    labels = [column.texts for column in columns if column.kind == "text"]
    if labels and not any(len(numbers) - 1 in texts for texts in labels):
        notices.append(f"skipped row {numbers.pop()}, which holds the columns' totals")
        for column in columns:
            column.values = column.values[:-1]
    else:
        notices.append(
            f"row {numbers[-1]} is the sum of the rows above; delete it if it is a total"
        )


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
        block = sheet.block(size, marks)
        following = [] if block else list(islice(sheet.rows, size))
        if block is None and len(following) < size:
            break
        yield from filter(None, (held, block))
        held = following
    if held := held + following:
        yield _without_footer(held, len(builders), notices)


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
