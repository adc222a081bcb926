"""Read arrays and data frames as float64 columns, copying only where needed."""

from __future__ import annotations

import numbers
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pystrech._checks import refusal
from pystrech._clock import Clock
from pystrech._errors import InputError
from pystrech._formula.tree import Array
from pystrech._knowledge.units import converted, unit_text

# In place of a column's position: all of them.
_EVERY = -1
TRUTH = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}


@dataclass(frozen=True)
class Columns:
    """The names of a table's columns; unless ``named``, they are x1, x2, ..."""

    names: tuple[str, ...]
    named: bool

    def locate(self, wanted: Iterable[int], other: Columns, role: str) -> dict[int, int]:
        """Map the ``wanted`` columns of this table to their positions in ``other``.

        Columns match by name where both tables have names, or where ``other`` uses the
        names x1, x2, ... that were given to this one. Otherwise they match by position.
        """
        if other.named and (self.named or set(self.names) & set(other.names)):
            if missing := [self.names[j] for j in wanted if self.names[j] not in other.names]:
                raise InputError(
                    f"{role} has no column {missing[0]!r}; it has {list(other.names)!r:.200}"
                )
            return {j: other.names.index(self.names[j]) for j in wanted}
        if len(other.names) != len(self.names):
            raise InputError(f"{role} has {len(other.names)} columns, not {len(self.names)}")
        return {j: j for j in wanted}

    def entries(self, given: Any, role: str, what: str) -> dict[str, Any]:
        """Return the entries that are set in a dict from some of these columns to ``what``."""
        if not isinstance(given, Mapping | None):
            raise refusal(role, f"a dict from column names to {what}", given)
        entries = {str(name): value for name, value in (given or {}).items() if value is not None}
        if unknown := [name for name in entries if name not in self.names]:
            raise InputError(
                f"{role} names {unknown[0]!r:.40}, which is not an input; "
                f"the inputs are {list(self.names)!r:.200}"
            )
        return {name: entries[name] for name in self.names if name in entries}


class Table:
    """A two-dimensional input whose shape and names are read but whose cells are not.

    ``units`` has the unit of each column that brings one: Pint's quantities, and pint-pandas'.
    Dates and times are read only in the columns that have been given one of ``clocks``.
    """

    def __init__(self, source: Any, role: str) -> None:
        self.role = role
        self.clocks: dict[int, Clock] = {}
        source, self.units = _without_units(source)
        self.cells = _two_dimensional(source, role)
        if isinstance(self.cells, dict):
            labels, width = list(self.cells), len(self.cells)
            self.cells = list(self.cells.values())
            self.rows = len(self.cells[0]) if self.cells else 0
        else:
            labels = list(getattr(self.cells, "columns", []))
            self.rows, width = self.cells.shape
        if _EVERY in self.units:
            self.units = dict.fromkeys(range(width), self.units[_EVERY])
        if all(isinstance(label, numbers.Integral) for label in labels):
            self.columns = Columns(tuple(f"x{j + 1}" for j in range(width)), named=False)
        else:
            self.columns = Columns(tuple(map(str, labels)), named=True)
            if len(set(self.columns.names)) < width:
                raise _repeated(self.columns.names, role)

    def cells_of(self, j: int) -> NDArray[Any]:
        """Return a column as it is, numbers or not."""
        cells: NDArray[Any]
        if isinstance(self.cells, list):
            cells = self.cells[j]
        elif isinstance(self.cells, np.ndarray):
            cells = self.cells[:, j]
        else:
            series = self.cells.iloc[:, j]
            cells = series.to_numpy()
            if cells.dtype == object:
                cells = np.where(series.isna(), np.nan, cells)
        return cells

    def remove(self, j: int) -> NDArray[Any]:
        """Take a column out of the table, and return its cells."""
        removed, names = self.cells_of(j), self.columns.names
        others = [k for k in range(len(names)) if k != j]
        self.cells = [self.cells_of(k) for k in others]
        self.units = {at: self.units[k] for at, k in enumerate(others) if k in self.units}
        kept = tuple(names[k] for k in others) if self.columns.named else names[:-1]
        self.columns = Columns(kept, self.columns.named)
        return removed

    def in_unit(self, j: int, values: Array, unit: str | None) -> Array:
        """Return the values of column ``j`` in this unit, if it brought one of its own."""
        if unit is None or j not in self.units:
            return values
        return converted(values, self.units[j], unit, self.place(j) + "," * self.columns.named)

    def place(self, j: int) -> str:
        """Return how an error names column ``j``."""
        return self.role + (f", column {self.columns.names[j]!r}" if self.columns.named else "")

    def column(self, j: int) -> Array:
        """Return a column as floats, NaN where a cell is missing."""
        cells = self.cells_of(j)
        if cells.dtype.kind in "biuf":
            return cells.astype(np.float64, copy=False)
        if j in self.clocks:
            return self.clocks[j].elapsed(cells, self.place(j))
        if (answers := _yes_or_no(cells)) is not None:
            return answers
        values = np.empty(self.rows)
        for row, cell in enumerate(cells):
            try:
                if isinstance(cell, np.complexfloating | np.datetime64 | np.timedelta64):
                    raise TypeError
                values[row] = np.nan if cell is None else float(cell)
            except (TypeError, ValueError, OverflowError):
                raise self._bad_cell(row, j, f"{str(cell)!r:.40} is not a real number") from None
        return values

    def matrix(self, order: Sequence[int] | None = None) -> Array:
        """Return the given columns, or all, as a contiguous matrix of finite floats."""
        types = getattr(self.cells, "dtypes", [getattr(self.cells, "dtype", None)])
        plain = all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in types)
        columns = range(len(self.columns.names)) if order is None else order
        if plain and order is None:
            values = np.asarray(self.cells, dtype=np.float64)
            values = values if values.flags.forc else np.asfortranarray(values)
        else:
            values = np.empty((self.rows, len(columns)), order="F")
            for position, j in enumerate(columns):
                values[:, position] = self.column(j)
        if not (finite := np.isfinite(values)).all():
            row, position = divmod(int(np.argmin(finite)), len(columns))
            fault = "missing (NaN)" if np.isnan(values[row, position]) else "infinite"
            raise self._bad_cell(row, columns[position], f"the value is {fault}")
        return values

    def _bad_cell(self, row: int, j: int, fault: str) -> InputError:
        anonymous = len(self.columns.names) == 1 and not self.columns.named
        column = "" if anonymous else f", column {self.columns.names[j]!r}"
        return InputError(f"{self.role}, row {row} (counted from 0){column}: {fault}")


def _yes_or_no(cells: NDArray[Any]) -> Array | None:
    """Return 1 and 0 for a column that holds only words such as yes and no."""
    values = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and (word := cell.strip().casefold()) in TRUTH:
            values[row] = TRUTH[word]
        elif not (cell is None or (isinstance(cell, float) and np.isnan(cell))):
            return None
    return values


def _without_units(source: Any) -> tuple[Any, dict[int, str]]:
    """Return bare numbers, and the units that they came with, by column."""
    if "pint" not in sys.modules:
        return source, {}
    if hasattr(source, "iloc") and source.ndim == 2:
        if not any(hasattr(kind, "units") for kind in source.dtypes):
            return source, {}
    elif hasattr(getattr(source, "dtype", None), "units"):
        quantity = getattr(source, "array", source).quantity
        cells = np.asarray(quantity.magnitude)
        name = getattr(source, "name", None)
        return cells if name is None else {name: cells}, {_EVERY: unit_text(quantity.units)}
    elif isinstance(source, sys.modules["pint"].Quantity):
        return source.magnitude, {_EVERY: unit_text(source.units)}
    elif not isinstance(source, Mapping):
        return source, {}
    columns, units = {}, {}
    for j, (name, column) in enumerate(source.items()):
        columns[name], own = _without_units(getattr(column, "array", column))
        if _EVERY in own:
            units[j] = own[_EVERY]
    return (columns, units) if units and len(columns) == j + 1 else (source, {})


def _two_dimensional(source: Any, role: str) -> Any:
    """Return ``source`` as a pandas frame, a dict of equally long columns, or a matrix."""
    if hasattr(source, "toarray"):
        raise InputError(f"{role} is sparse; pass {role}.toarray()")
    try:
        if hasattr(source, "iloc"):
            return source if source.ndim == 2 else source.to_frame()
        fields = getattr(getattr(source, "dtype", None), "names", None)
        names = source if isinstance(source, Mapping) else getattr(source, "columns", fields)
        # An Arrow table's ``columns`` are its cells.
        names = getattr(source, "column_names", names)
        if names is not None:
            if len(set(names)) < len(names):
                raise _repeated(list(map(str, names)), role)
            columns = {name: _unmasked(source[name]) for name in names}
            (rows,) = {c.shape for c in columns.values() if c.ndim} or {(1,)}
            return {name: np.broadcast_to(c, rows[:1]) for name, c in columns.items()}
        cells = _unmasked(source)
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"{role} is not a table: its rows or columns differ in length") from error
    if cells.ndim == 0:
        raise InputError(f"{role} must be an array or a data frame, not {source!r:.40}")
    if cells.ndim > 2:
        raise InputError(f"{role} has {cells.ndim} dimensions; a table has rows and columns")
    return cells if cells.ndim == 2 else cells[:, np.newaxis]


def _repeated(names: Sequence[str], role: str) -> InputError:
    name, count = Counter(names).most_common(1)[0]
    return InputError(f"{role} has {count} columns named {name!r}; rename them")


def _unmasked(source: Any) -> NDArray[Any]:
    if isinstance(source, np.ma.MaskedArray):
        source = np.where(np.ma.getmaskarray(source), np.nan, source.data)
    return np.asarray(source)


def vector(table: Table, inputs: Table) -> Array:
    """Return the one column of ``table``, which must have a row for each of ``inputs``."""
    if (width := len(table.columns.names)) != 1:
        raise InputError(f"{table.role} must be one column, but it has {width}")
    if table.rows != inputs.rows:
        raise InputError(f"{inputs.role} has {inputs.rows} rows but {table.role} has {table.rows}")
    return table.matrix()[:, 0]
