"""From cells to columns: their numbers, their kinds and their names."""

import re
from collections.abc import Sequence
from itertools import compress, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pystrech._errors import InputError
from pystrech._tables.cells import (
    Marks,
    Notation,
    are_quantities,
    cell_text,
    choose_notation,
    is_number,
    is_text,
    switch_values,
)
from pystrech._tables.dates import is_date
from pystrech._tables.layout import Layout
from pystrech._tables.rows import Row
from pystrech._tables.table import Column

_PANDAS_INDEX = re.compile(r"|Unnamed: 0(?:\.\d+)?")
_MAY_BE_NUMBER = re.compile(r"\W*+\d[^a-zA-Z:/-]*+(?:[eEdD]\W*+\d\W*+\d*+\W*+\d*+\W*+)?")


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
        """Take cells, or numbers that are NaN where a cell is empty, for the rows from `offset`."""
        if isinstance(cells, np.ndarray):
            if cells.dtype != object:
                self.parts.append(cells)
                return
            cells = cells.tolist()
        values = self._in_bulk(cells)
        if values is None:
            values = self._one_by_one(cells)
        others = ~np.isfinite(values)
        values[others] = np.nan
        self.parts.append(values)
        texts = list(map(str.strip, cells if others.all() else compress(cells, others.tolist())))
        positions = (offset + np.flatnonzero(others)).tolist()
        self.texts.update(compress(zip(positions, texts, strict=True), texts))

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

    def _one_by_one(self, cells: Sequence[str]) -> NDArray[np.float64]:
        hopeful = set(filter(_MAY_BE_NUMBER.fullmatch, set(cells)))
        if not hopeful:
            return np.full(len(cells), np.nan)
        return np.array([self.notation.parse(c) if c in hopeful else np.nan for c in cells])


def typed_builder(cells: NDArray[Any]) -> ColumnBuilder:
    """Take a whole column of a file that knows its type."""
    builder = ColumnBuilder([], Notation())
    if cells.dtype.kind in "iuf":
        values = cells.astype(np.float64)
        builder.texts = {at: str(values[at]) for at in np.flatnonzero(np.isinf(values)).tolist()}
        builder.add(np.where(np.isinf(values), np.nan, values), 0)
    elif cells.dtype.kind == "c":
        raise InputError("holds complex numbers; save their real and imaginary parts as columns")
    else:
        cells = cells.astype(f"{cells.dtype.kind}8[us]") if cells.dtype.kind in "Mm" else cells
        builder.add(list(map(cell_text, cells.tolist())), 0)
    return builder


def column_builders(
    sample: list[Row], layout: Layout, semicolons: bool, decimal: str | None, notices: list[str]
) -> list[ColumnBuilder]:
    rows = [cells for _, cells in sample[: max(100, 20_000 // layout.width)]]
    columns = [[cells[j] for cells in rows if j < len(cells)] for j in range(layout.width)]
    if decimal is not None:
        return [ColumnBuilder(cells, Notation(decimal, grouped=True)) for cells in columns]
    marks = list(map(Marks.of, columns))
    file = sum(marks, Marks.of([]))
    choices = [choose_notation(*own, file, semicolons) for own in zip(columns, marks, strict=True)]
    for mark, example in ((".", "1,234"), (",", "1.234")):
        if Notation(mark, grouped=True) in choices and mark not in file.grouped:
            notices.append(f"read numbers like {example} as thousands; --decimal overrides that")
    return list(map(ColumnBuilder, columns, choices))


def finish_columns(
    builders: list[ColumnBuilder], layout: Layout, numbers: NDArray[np.int64], dates: str | None
) -> list[Column]:
    """Name the columns and tell numbers from text."""
    header = layout.names or []
    columns: list[Column] = []
    for j, builder in enumerate(builders):
        name = header[j] if j < len(header) else ""
        column = Column(
            name, "numbers", np.concatenate(builder.parts, dtype=np.float64), builder.texts
        )
        builder.parts.clear()
        column.unit = layout.units[j] or None if j < len(layout.units) else None
        count = len(numbers) - int(np.count_nonzero(np.isnan(column.values)))
        some_texts = list(islice(filter(is_text, column.texts.values()), max(count + 1, 100)))
        if count == 0 and not column.texts and not name:
            continue
        if len(some_texts) > count and not builder.doubt:
            column.kind = "text"
            _look_closer(column, some_texts[:100], dates)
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


def _look_closer(column: Column, sample: list[str], dates: str | None) -> None:
    """Tell dates, and true and false, from other text."""
    if 2 * sum(is_date(cell, dates) for cell in sample) > len(sample):
        column.kind = "dates"
    elif switch_values(sample) and np.isnan(column.values).all():
        texts = column.texts.values()
        if values := switch_values(set(texts)):
            column.kind = "switch"
            column.values[list(column.texts)] = [values.get(text, np.nan) for text in texts]


def _is_index(column: Column, before: list[Column]) -> bool:
    """Whether a leading column is the row labels that pandas or R writes."""
    if any(other.kind != "index" for other in before):
        return False
    values = column.values
    if _PANDAS_INDEX.fullmatch(column.name):
        return bool((values == np.round(values)).all())
    return column.name == "index" and bool((values == np.arange(len(values))).all())
