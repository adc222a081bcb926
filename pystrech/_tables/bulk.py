"""Long stretches of regular lines, which pandas reads many times as fast."""

import io
import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from pystrech._tables.options import WHITESPACE
from pystrech._tables.rows import Block

_PIECE_BYTES = 1 << 18


class _Stretch(io.RawIOBase):
    """A part of a text as a file, without a copy of it."""

    def __init__(self, text: bytes, span: range) -> None:
        self.text, self.left = text, span

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        taken = self.left if size < 0 else self.left[:size]
        self.left = self.left[len(taken) :]
        return self.text[taken.start : taken.stop]


def read_block(
    text: bytes, span: range, first: int, delimiter: str, marks: Sequence[str | None]
) -> tuple[Block, int] | None:
    """The rows in a span of whole lines, of which the first has this number, and their count.

    `marks` has the decimal mark of each column of numbers. None means that some line needs care.
    """
    signs = _signs_in(text, span, [b"#", b"\0", b" ", b'"'])
    if signs & {b"#", b"\0"} or not delimiter.isascii():
        return None
    frame = _parse(_Stretch(text, span), delimiter, marks, spaces=b" " in signs)
    if frame is None or frame.shape[1] != len(marks):
        return None
    # A quoted cell may hold line ends.
    if b'"' in signs and len(frame) != _count_lines(text, span):
        return None
    columns: list[Any] = []
    blank = np.ones(len(frame), dtype=bool)
    for _, series in frame.items():
        if series.dtype.kind in "if":
            cells = series.to_numpy()
            empty = ~np.isfinite(cells) if cells.dtype.kind == "f" else np.zeros_like(blank)
            if empty.any() and np.isinf(cells[empty]).any():
                return None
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


def _signs_in(text: bytes, span: range, signs: Sequence[bytes]) -> set[bytes]:
    """Those of the signs that occur, sought in pieces that stay in the processor's cache."""
    return {
        sign
        for start in span[::_PIECE_BYTES]
        for sign in signs
        if text.find(sign, start, min(start + _PIECE_BYTES, span.stop)) >= 0
    }


def _parse(file: Any, delimiter: str, marks: Sequence[str | None], spaces: bool) -> Any:
    import pandas as pd

    decimal = "," if delimiter != "," and marks.count(",") > marks.count(".") else "."
    # Before 3.1, pandas' usual reading of a number may be off in the last bit.
    exact = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
    precision: dict[str, Any] = {} if exact else {"float_precision": "round_trip"}
    try:
        with warnings.catch_warnings(action="ignore"):
            return pd.read_csv(
                file,
                sep=r"\s+" if delimiter == WHITESPACE else delimiter,
                header=None,
                dtype={j: object for j, mark in enumerate(marks) if mark != decimal},
                decimal=decimal,
                skipinitialspace=spaces,  # It costs a quarter of the time.
                skip_blank_lines=False,
                keep_default_na=False,
                na_values=[""],
                **precision,
            )
    except (ValueError, OverflowError):
        return None


def _count_lines(text: bytes, span: range) -> int:
    ends = text.count(b"\n", span.start, span.stop)
    if text.find(b"\r", span.start, span.stop) < 0:
        return ends
    pairs = text.count(b"\r\n", span.start, span.stop)
    return ends + text.count(b"\r", span.start, span.stop) - pairs


def _are_plain_text(cells: Any) -> bool:
    """Whether cells are text that holds no ruler, no byte-order mark and no tab."""
    try:
        joined = "\0".join(cells)
    except TypeError:  # pandas took some for truth values, or for numbers before it met text.
        return False
    if any(sign in joined for sign in ("---", "===", "```", "\ufeff", "\t")):
        return False
    return joined.isascii() or not re.search(r"(?:^|\0)\s+(?:\0|$)", joined)
