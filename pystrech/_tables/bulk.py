"""Long stretches of regular lines, which pandas reads many times as fast."""

import io
import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from pystrech._tables.options import WHITESPACE
from pystrech._tables.rows import Block


def read_block(
    data: bytes, first: int, delimiter: str, marks: Sequence[str | None]
) -> tuple[Block, int] | None:
    """The rows of whole lines from number `first` on, and the count of those lines.

    `marks` has the decimal mark of each column of numbers. None means that some line needs care.
    """
    if b"#" in data or b"\0" in data or not delimiter.isascii():
        return None
    frame = _parse(data, delimiter, marks)
    if frame is None or frame.shape[1] != len(marks):
        return None
    # A quoted cell may hold line ends.
    if b'"' in data and len(frame) != _count_lines(data):
        return None
    columns: list[Any] = []
    blank = np.ones(len(frame), dtype=bool)
    for _, series in frame.items():
        if series.dtype.kind in "if":
            cells = series.to_numpy(np.float64)
            if np.isinf(cells).any():
                return None
            empty = np.isnan(cells)
        else:
            cells = series.to_numpy(object, na_value="")
            if not _are_plain_text(cells):
                return None
            empty = cells == ""
        if delimiter == WHITESPACE and empty.any():
            return None
        columns.append(cells)
        blank &= empty
    numbers = np.arange(first, first + len(frame))
    if blank.any():
        numbers, columns = numbers[~blank], [cells[~blank] for cells in columns]
    return Block(numbers, columns), len(frame)


def _parse(data: bytes, delimiter: str, marks: Sequence[str | None]) -> Any:
    import pandas as pd

    decimal = "," if delimiter != "," and marks.count(",") > marks.count(".") else "."
    # Before 3.1, pandas' usual reading of a number may be off in the last bit.
    exact = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
    precision: dict[str, Any] = {} if exact else {"float_precision": "round_trip"}
    try:
        with warnings.catch_warnings(action="ignore"):
            return pd.read_csv(
                io.BytesIO(data),
                sep=r"\s+" if delimiter == WHITESPACE else delimiter,
                header=None,
                dtype={j: object for j, mark in enumerate(marks) if mark != decimal},
                decimal=decimal,
                skipinitialspace=True,
                skip_blank_lines=False,
                keep_default_na=False,
                na_values=[""],
                low_memory=False,
                **precision,
            )
    except (ValueError, OverflowError):
        return None


def _count_lines(data: bytes) -> int:
    codes = np.frombuffer(data, np.uint8)
    feeds = codes == ord("\n")
    lone = np.count_nonzero((codes[:-1] == ord("\r")) & ~feeds[1:]) if b"\r" in data else 0
    return int(np.count_nonzero(feeds) + lone) + data.endswith(b"\r")


def _are_plain_text(cells: Any) -> bool:
    """Whether cells are text that holds no ruler, no byte-order mark and no tab."""
    try:
        joined = "\0".join(cells)
    except TypeError:  # pandas took them for truth values or very long whole numbers.
        return False
    if any(sign in joined for sign in ("---", "===", "```", "\ufeff", "\t")):
        return False
    return joined.isascii() or not re.search(r"(?:^|\0)\s+(?:\0|$)", joined)
