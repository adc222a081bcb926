"""From cells to columns: their numbers, their kinds and their names."""

import re
from collections.abc import Sequence
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pystrech._tables.cells import (
    Marks,
    Notation,
    are_quantities,
    choose_notation,
    is_number,
    is_text,
)
from pystrech._tables.layout import Layout
from pystrech._tables.rows import Row
from pystrech._tables.table import Column

_PANDAS_INDEX = re.compile(r"|Unnamed: 0(?:\.\d+)?")
_MAY_BE_NUMBER = re.compile(r"\W*\d")


class ColumnBuilder:
    """Turns one column's cells into numbers, a chunk at a time."""

    def __init__(self, sample: list[str], notation: Notation | str) -> None:
        """In place of a notation there may be the cell that leaves it in doubt."""
        self.doubt = notation if isinstance(notation, str) else None
        self.notation = Notation(",", grouped=True) if isinstance(notation, str) else notation
        self.numeric = any(map(is_number, sample))
        self.parts: list[NDArray[np.float64]] = []
        self.texts: dict[int, str] = {}

    def add(self, cells: Any, offset: int) -> None:
        """Take cells, or an array of finite floats, for the rows from `offset` on."""
        if isinstance(cells, np.ndarray):
            if cells.dtype != object:
                self.parts.append(cells.copy())
                return
            cells = cells.tolist()
        values = self._in_bulk(cells)
        if values is None:
            values = np.array([self._one(cell) for cell in cells])
        for position in np.flatnonzero(~np.isfinite(values)).tolist():
            values[position] = np.nan
            if text := cells[position].strip():
                self.texts[offset + position] = text
        self.parts.append(values)

    def _in_bulk(self, cells: Sequence[str]) -> NDArray[np.float64] | None:
        joined = "\0".join(cells)
        if "_" in joined:  # Python would read the label 2024_01 as a number.
            return None
        if self.notation.mark == ",":
            if "." in joined:
                return None
            cells = joined.replace(",", ".").split("\0")
        try:
            return np.array([cell or "nan" for cell in cells] if "" in cells else cells, np.float64)
        except ValueError:
            return None

    def _one(self, cell: str) -> float:
        return self.notation.parse(cell) if _MAY_BE_NUMBER.match(cell) else np.nan


def column_builders(
    sample: list[Row], layout: Layout, semicolons: bool, decimal: str | None, notices: list[str]
) -> list[ColumnBuilder]:
    rows = [cells for _, cells in sample[: max(100, 20_000 // layout.width)]]
    columns = [[cells[j] for cells in rows if j < len(cells)] for j in range(layout.width)]
    if decimal is not None:
        return [ColumnBuilder(cells, Notation(decimal, grouped=True)) for cells in columns]
    file = Marks.of(chain.from_iterable(columns))
    choices = [choose_notation(cells, file, semicolons) for cells in columns]
    for mark, example in ((".", "1,234"), (",", "1.234")):
        if Notation(mark, grouped=True) in choices and mark not in file.grouped:
            notices.append(f"read numbers like {example} as thousands; --decimal overrides that")
    return list(map(ColumnBuilder, columns, choices))


def finish_columns(
    builders: list[ColumnBuilder], layout: Layout, numbers: list[int]
) -> list[Column]:
    """Name the columns and tell numbers from text."""
    header = layout.names or []
    columns: list[Column] = []
    for j, builder in enumerate(builders):
        name = header[j] if j < len(header) else ""
        column = Column(name, "numbers", np.concatenate(builder.parts), builder.texts)
        builder.parts.clear()
        count = int(np.count_nonzero(~np.isnan(column.values)))
        some_texts = list(islice(filter(is_text, column.texts.values()), max(count + 1, 100)))
        if count == 0 and not column.texts and not name:
            continue
        if len(some_texts) > count and not builder.doubt:
            column.kind = "text"
        elif count == 0 and not builder.doubt:
            column.kind = "empty"
        elif layout.names is not None and not name and 2 * count < len(numbers):
            column.kind = "stray"
        elif layout.names is not None and _is_index(column, columns):
            column.kind = "index"
        quantities = column.kind == "text" and are_quantities(some_texts[:100])
        if quantities:
            column.kind = "numbers"
        if not name:
            ordinal = sum(other.kind == "numbers" for other in columns) + 1
            unnamed_input = layout.names is None and column.kind == "numbers"
            column.name = f"x{ordinal}" if unnamed_input else f"column {j + 1}"
        if quantities:
            position = next(at for at, text in column.texts.items() if is_text(text))
            column.fault = (
                f"row {numbers[position]}, column {column.name!r}: {column.texts[position][:40]!r} "
                "is not a plain number; move units to the header, or leave the column out "
                "with --features"
            )
        elif builder.doubt:
            column.fault = (
                f"column {column.name!r}: the mark in {builder.doubt!r} may be a decimal mark or "
                "separate thousands; give --decimal . or --decimal ,"
            )
        columns.append(column)
    return columns


def _is_index(column: Column, before: list[Column]) -> bool:
    """Whether a leading column is the row labels that pandas or R writes."""
    if any(other.kind != "index" for other in before):
        return False
    values = column.values
    if _PANDAS_INDEX.fullmatch(column.name):
        return bool((values == np.round(values)).all())
    return column.name == "index" and bool((values == np.arange(len(values))).all())
