"""Rows of cells, which text files and workbooks both turn into."""

from collections.abc import Iterator
from dataclasses import dataclass

Row = tuple[int, list[str]]
"""The number that an editor or a spreadsheet shows beside a row, and its cells."""

SAMPLE_ROWS = 1_000
"""The layout and the notation of numbers are inferred from this many rows, then held to."""


@dataclass
class Sheet:
    """The rows that are not blank or comments, read on demand."""

    rows: Iterator[Row]
    comments: list[Row]
    """The comment lines passed so far, split like rows and without their `#`."""
    delimiter: str | None = None


def filled_width(cells: list[str]) -> int:
    """The number of cells up to the last that holds anything."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width
