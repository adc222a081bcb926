"""Check the data of a fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pystrech._arrays import Columns, Table, vector
from pystrech._errors import InputError
from pystrech._formula.functions import define, read_functions
from pystrech._formula.tree import Array, Function, Tree
from pystrech._limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_TARGET, MIN_ROWS
from pystrech._result.record import Range


@dataclass(frozen=True)
class Data:
    """Everything that a fit is run on."""

    X: Array
    y: Array
    weights: Array | None
    validation: tuple[Array, Array] | None
    columns: Columns
    target_name: str
    functions: dict[str, Function]
    # Each row's position among the user's, if any of those were left out.
    kept: NDArray[np.intp] | None

    def positions(self, rows: Sequence[int]) -> list[int]:
        """Return the positions of these rows among the user's."""
        return [int(row if self.kept is None else self.kept[row]) for row in rows]

    @cached_property
    def ranges(self) -> list[Range]:
        spans = zip(self.X.T, self.X.min(axis=0).tolist(), self.X.max(axis=0).tolist(), strict=True)
        ranges = []
        for x, low, high in spans:
            whole = low.is_integer() and high.is_integer() and np.array_equal(x, x.round())
            switch = whole and (low, high) == (0, 1)
            ranges.append(Range(low=low, high=high, switch=switch, whole=whole))
        return ranges

    @cached_property
    def typical_weight(self) -> float:
        return 1.0 if self.weights is None else float(np.median(self.weights))

    def with_functions_of(self, tree: Tree) -> Data:
        """Return these data with the functions too that came with an earlier result's tree."""
        functions = dict(self.functions)
        for function in tree.functions.values():
            define(functions, function)
        return replace(self, functions=functions)


def check_data(
    X: Any, y: Any, weights: Any = None, validation: Any = None, functions: Any = None
) -> Data:
    """Check the arguments of a fit; rows of weight zero are left out."""
    inputs, target = Table(X, "X"), Table(y, "y")
    _check_shape(inputs, MIN_ROWS)
    values, targets = inputs.matrix(), vector(target, inputs)
    if (largest := max(targets.max(), -targets.min())) > MAX_TARGET:
        raise InputError(f"y reaches {largest:.3g} in size; the limit is {MAX_TARGET:g}")
    kept = None
    if weights is not None:
        weights = vector(Table(weights, "weights"), inputs)
        if weights.min() < 0:
            row = np.argmax(weights < 0)
            raise InputError(f"weights, row {row} (counted from 0): the value is negative")
        if np.count_nonzero(weights) < MIN_ROWS:
            raise InputError(f"at least {MIN_ROWS} weights must be above zero")
        if not weights.all():
            kept = np.flatnonzero(weights)
            values, targets, weights = values[kept], targets[kept], weights[kept]
    if validation is not None:
        validation = _check_validation(validation, inputs.columns)
    # df["x"]**2 is still called "x", which is no name for the target.
    name = target.columns.names[0] if target.columns.named else "y"
    name = "y" if name in inputs.columns.names else name
    while name in inputs.columns.names:
        name += "_"
    functions = read_functions(functions)
    if clashes := [function for function in functions if function in inputs.columns.names]:
        raise InputError(f"function {clashes[0]!r:.40} has a column's name; choose another")
    return Data(values, targets, weights, validation, inputs.columns, name, functions, kept)


def _check_validation(validation: Any, columns: Columns) -> tuple[Array, Array]:
    if not isinstance(validation, tuple | list) or len(validation) != 2:
        raise InputError("validation must be a pair (X, y)")
    inputs = Table(validation[0], "validation X")
    _check_shape(inputs, 1)
    order = columns.locate(range(len(columns.names)), inputs.columns, inputs.role)
    return inputs.matrix(list(order.values())), vector(Table(validation[1], "validation y"), inputs)


def _check_shape(table: Table, least_rows: int) -> None:
    width = len(table.columns.names)
    if table.rows < least_rows:
        found = "only one row" if table.rows else "no rows"
        raise InputError(f"{table.role} has {found}; at least {least_rows} are needed")
    if width == 0:
        raise InputError(f"{table.role} has no columns")
    for count, limit, what in (
        (table.rows, MAX_ROWS, "rows"),
        (width, MAX_COLUMNS, "columns"),
        (table.rows * width, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(f"{table.role} has {count:,} {what}; the limit is {limit:,}")
