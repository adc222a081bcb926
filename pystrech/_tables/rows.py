"""Rows of cells, which text files and workbooks both turn into."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pystrech._errors import InputError
from pystrech._limits import MAX_CELLS, MAX_ROWS

Row = tuple[int, list[str]]
"""The number that an editor or a spreadsheet shows beside a row, and its cells."""

SAMPLE_ROWS = 1_000
"""The layout and the notation of numbers are inferred from this many rows, then held to."""

FOOTER_ROWS = 20
"""Notes and totals are looked for in this many rows at the end."""


@dataclass
class Block:
    """Rows by column: floats where they have been read already, and else cells."""

    numbers: Any
    columns: Sequence[Any]


@dataclass
class Sheet:
    """The rows that are not blank or comments, read on demand."""

    rows: Iterator[Row]
    comments: list[Row]
    """The comment lines passed so far, split like rows and without their `#`."""
    delimiter: str | None = None
    lines: Sequence[str] = ()
    """A text file's first lines as they stand."""
    block: Callable[[Sequence[str | None]], Block | None] = lambda marks: None
    """Takes the next rows at once, if it can, given the decimal mark of each numeric column."""


def check_extent(rows: int, width: int) -> None:
    if rows > MAX_ROWS or rows * width > MAX_CELLS:
        raise InputError(f"more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")


def filled_width(cells: list[str]) -> int:
    """The number of cells up to the last that holds anything."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width
