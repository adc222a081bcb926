"""Check the data of a fit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pystrech._arrays import Columns, Table, vector
from pystrech._asking.counts import Counted, merge_copies
from pystrech._clock import Clock
from pystrech._errors import InputError
from pystrech._formula.functions import define, read_functions
from pystrech._formula.template import Template
from pystrech._formula.tree import Array, Function, Tree, tree_from_data
from pystrech._knowledge.groups import Codes, Label, find_labels, read_labels
from pystrech._knowledge.input_errors import read_input_errors
from pystrech._knowledge.system import System
from pystrech._knowledge.times import read_clocks
from pystrech._knowledge.units import read_unit, unit_in_name
from pystrech._limits import MAX_CELLS, MAX_COLUMNS, MAX_GROUPS, MAX_ROWS, MAX_TARGET, MIN_ROWS
from pystrech._result.record import Knowledge, Range


@dataclass(frozen=True)
class Data:
    """Everything that a fit is run on, in the user's own units."""

    X: Array
    y: Array
    weights: Array | None
    validation: tuple[Array, Array] | None
    columns: Columns
    target_name: str
    functions: dict[str, Function]
    # Each row's position among the user's, if any of those were left out.
    kept: NDArray[np.intp] | None
    knowledge: Knowledge = field(default_factory=Knowledge)
    # Each row's position among the groups of `knowledge`.
    groups: Codes | None = None
    validation_groups: Codes | None = None
    x_errors: dict[str, Array] = field(default_factory=dict)
    template: Template | None = None
    system: System | None = None

    def read_tree(self, nodes: Any) -> Tree:
        """Check a tree over these columns, functions and groups."""
        width, groups = len(self.columns.names), len(self.knowledge.groups)
        return tree_from_data(nodes, width, self.functions, groups)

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
    X: Any,
    y: Any,
    weights: Any = None,
    validation: Any = None,
    functions: Any = None,
    *,
    units: Any = None,
    target_unit: Any = None,
    groups: Any = None,
    x_errors: Any = None,
    clocks: Mapping[str, Clock] | None = None,
) -> Data:
    """Check the arguments of a fit; rows of weight zero are left out.

    ``clocks`` are those of an earlier fit, whose formula needs its dates counted as they were.
    """
    inputs, target = Table(X, "X"), Table(y, "y")
    group_name, groups = _group_column(groups, inputs)
    _check_shape(inputs, MIN_ROWS)
    units, target_unit = _units(units, target_unit, inputs, target)
    names, clocks = inputs.columns.names, read_clocks(inputs, units, clocks or {})
    inputs.clocks = {names.index(name): clock for name, clock in clocks.items()}
    if units or target_unit is not None:
        units = {name: clock.unit for name, clock in clocks.items()} | units
    values = _in_units(inputs, None, [units.get(name) for name in names])
    targets = target.in_unit(0, vector(target, inputs), target_unit)
    x_errors = read_input_errors(x_errors, inputs, units)
    if (largest := max(targets.max(), -targets.min())) > MAX_TARGET:
        raise InputError(f"y reaches {largest:.3g} in size; the limit is {MAX_TARGET:g}")
    labels, codes = ([], None) if groups is None else read_labels(groups, inputs.rows, "groups")
    kept = None
    if isinstance(weights, Counted):
        others = [*values.T, *x_errors.values(), *([] if codes is None else [codes])]
        weights, counts = _counted(weights, inputs, targets, others)
        x_errors = {name: e / np.sqrt(np.where(counts, counts, 1)) for name, e in x_errors.items()}
        kept = None if counts.all() else np.flatnonzero(counts)
    elif weights is not None:
        weights = _weights(weights, "weights", inputs)
        kept = None if weights.all() else np.flatnonzero(weights)
    if kept is not None:
        values, targets = values[kept], targets[kept]
        weights = None if weights is None else weights[kept]
        x_errors = {name: errors[kept] for name, errors in x_errors.items()}
    if codes is not None:
        labels, codes = _check_groups(labels, codes, kept)
    known = Knowledge(
        units=units,
        target_unit=target_unit,
        groups=labels,
        group_name=group_name,
        x_errors=list(x_errors),
        clocks=clocks,
    )
    validation_codes = None
    if validation is not None:
        validation, validation_codes = _check_validation(validation, inputs.columns, known)
    # df["x"]**2 is still called "x", which is no name for the target.
    name = target.columns.names[0] if target.columns.named else "y"
    name = "y" if name in inputs.columns.names else name
    while name in inputs.columns.names:
        name += "_"
    functions = read_functions(functions)
    if clashes := [function for function in functions if function in inputs.columns.names]:
        raise InputError(f"function {clashes[0]!r:.40} has a column's name; choose another")
    data = Data(values, targets, weights, validation, inputs.columns, name, functions, kept, known)
    return replace(data, groups=codes, validation_groups=validation_codes, x_errors=x_errors)


def _weights(source: Any, role: str, inputs: Table) -> Array:
    weights = vector(Table(source, role), inputs)
    if weights.min() < 0:
        row = np.argmax(weights < 0)
        raise InputError(f"{role}, row {row} (counted from 0): the value is negative")
    return _enough(weights)


def _enough(weights: Array) -> Array:
    if np.count_nonzero(weights) < MIN_ROWS:
        raise InputError(f"at least {MIN_ROWS} weights must be above zero")
    return weights


def _counted(
    given: Counted, inputs: Table, y: Array, others: list[Any]
) -> tuple[Array | None, Array]:
    """Return the rows' weights, or None if all that are kept count alike, and their counts."""
    counts = 1.0 if given.counts is None else given.counts
    counts = np.full(inputs.rows, counts) if np.isscalar(counts) else counts
    counts = _weights(counts, "sample_weight", inputs)
    if given.precisions is None:
        counts = merge_copies(counts, y, others)
        return None if np.ptp(counts[counts > 0]) == 0 else counts, counts
    precisions = _weights(given.precisions, "weights", inputs)
    counts = merge_copies(_enough(counts * (precisions > 0)), y, [*others, precisions])
    return counts * precisions, counts


def _group_column(groups: Any, inputs: Table) -> tuple[str | None, Any]:
    """Return the name of the groups' column and its cells, taking it out of the inputs."""
    names = inputs.columns.names
    if not isinstance(groups, str):
        name = getattr(groups, "name", None)
        return name if isinstance(name, str) and name not in names else None, groups
    if groups not in names:
        raise InputError(f"groups names {groups!r:.40}, but X has only {list(names)!r:.200}")
    return groups if inputs.columns.named else None, inputs.remove(names.index(groups))


def _check_groups(
    labels: list[Label], codes: Codes, kept: NDArray[np.intp] | None
) -> tuple[list[Label], Codes]:
    if kept is not None:
        present, codes = np.unique(codes[kept], return_inverse=True)
        labels = [labels[k] for k in present]
    if len(labels) > MAX_GROUPS:
        raise InputError(f"groups has {len(labels):,} labels; the limit is {MAX_GROUPS:,}")
    if len(labels) == len(codes):
        raise InputError("groups gives every row a label of its own, but a group needs several")
    return labels, codes


def _units(
    units: Any, target_unit: Any, inputs: Table, target: Table
) -> tuple[dict[str, str], str | None]:
    """Return the units that are stated, or else that the columns bring."""
    names = inputs.columns.names
    if isinstance(units, str) and units == "header":
        units = {name: unit_in_name(name) for name in names}
        if target_unit is None and target.columns.names:
            target_unit = unit_in_name(target.columns.names[0])
        if target_unit is None and not any(units.values()):
            raise InputError("units is 'header', but no column has a name like 'mass (kg)'")
    own: Mapping[str, Any] = {names[j]: unit for j, unit in inputs.units.items()}
    own = {**own, **inputs.columns.entries(units, "units", "units")}
    target_unit = target.units.get(0) if target_unit is None else target_unit
    return (
        {name: read_unit(own[name], f"units of {name!r}").text for name in names if name in own},
        None if target_unit is None else read_unit(target_unit, "target_unit").text,
    )


def _in_units(table: Table, order: Sequence[int] | None, units: Sequence[str | None]) -> Array:
    values = table.matrix(order)
    if not table.units:
        return values
    columns = zip(order or range(len(units)), values.T, units, strict=True)
    return np.array([table.in_unit(j, column, unit) for j, column, unit in columns]).T


def _check_validation(
    validation: Any, columns: Columns, known: Knowledge
) -> tuple[tuple[Array, Array], Codes | None]:
    form = "(X, y, groups), since the fit has groups" if known.groups else "a pair (X, y)"
    lengths = (2, 3) if known.groups else (2,)
    if not isinstance(validation, tuple | list) or len(validation) not in lengths:
        raise InputError(f"validation must be {form}")
    inputs, target = Table(validation[0], "validation X"), Table(validation[1], "validation y")
    codes = None
    if known.groups:
        labels = validation[2] if len(validation) == 3 else None
        if known.group_name in inputs.columns.names:
            column = inputs.remove(inputs.columns.names.index(known.group_name))
            named = labels is None or (isinstance(labels, str) and labels == known.group_name)
            labels = column if named else labels
        if labels is None:
            raise InputError(f"validation must be {form}")
        codes = find_labels(labels, inputs.rows, known.groups, "validation")
    _check_shape(inputs, 1)
    order = columns.locate(range(len(columns.names)), inputs.columns, inputs.role)
    inputs.clocks = {order[columns.names.index(name)]: c for name, c in known.clocks.items()}
    X = _in_units(inputs, list(order.values()), [known.unit_of(name) for name in columns.names])
    return (X, target.in_unit(0, vector(target, inputs), known.unit_of(None))), codes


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
