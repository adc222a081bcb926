"""From tables and flags to the data arguments of `pystrech.fit` and `pystrech.refit`."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pystrech._cli.column_units import bring_to, column_pairs, convert, read_units
from pystrech._cli.flags import ReadFlags, TargetFlags
from pystrech._cli.models import group_column, model_units
from pystrech._errors import InputError
from pystrech._limits import MIN_ROWS
from pystrech._result import Result
from pystrech._result.selection import placed_in_file
from pystrech._tables import Column, Table

Chooser = Callable[[list[Column]], tuple[Column, list[Column]]]
"""Given the columns that already have a use, picks the target and the inputs."""


Locator = Callable[[Result], Result]
"""Makes a result count its rows as the file does."""

_Rows = NDArray[np.bool_]


def training_data(
    table: Table,
    flags: TargetFlags,
    reading: ReadFlags,
    choose: Chooser,
    units: Sequence[str] | None = None,
    model: Result | None = None,
) -> tuple[dict[str, Any], Locator]:
    """Return the keywords that hold data, and a `Locator`. Notices go on the table.

    `units` are the values of `--units`, and `model` is one that is being refitted.
    """
    if flags.sigma is not None and flags.weights is not None:
        raise InputError("--sigma and --weights say the same thing; give one of them")
    known = {} if model is None else model_units(model)
    bring_to(table, known)
    spread_name = flags.weights if flags.sigma is None else flags.sigma
    spread = [] if spread_name is None else [table.column(spread_name, or_position=True)]
    labels = group_column(table, flags.groups, model)
    groups = [] if labels is None else [labels]
    errors = _input_errors(table, flags.x_sigma or ())
    taken = [*spread, *groups, *(e for e in errors.values() if isinstance(e, Column))]
    target, inputs = choose(list(taken))
    _check_uses(table, target, inputs, taken, errors)
    errors = {column: errors[column] for column in inputs if column in errors}
    error_columns = [error for error in errors.values() if isinstance(error, Column)]
    used = [*inputs, target, *spread, *groups, *error_columns]
    rows = table.usable_rows(used, reading.drop_missing)

    arguments = _inputs_and_target(table, inputs, target, rows) | {"noise": flags.noise}
    if units:
        stated = read_units(table, units, [*inputs, target])
        known = {column.name: unit for column, unit in stated.items()}
        arguments["units"] = {c.name: stated[c] for c in inputs if c in stated}
        arguments |= {"target_unit": stated[target]} if target in stated else {}
    if flags.sigma is not None:
        arguments["weights"] = _deviations(table, spread[0], rows, known.get(target.name)) ** -2.0
    elif spread:
        arguments["weights"] = _checked(table, spread[0], rows, "a weight is negative")
    if errors:
        arguments["x_errors"] = {
            column.name: _deviations(table, error, rows, known.get(column.name), zero=True)
            if isinstance(error, Column)
            else error
            for column, error in errors.items()
        }
    if labels is not None:
        import pandas as pd

        arguments["groups"] = pd.Series(labels.at(rows), name=labels.name, dtype=object)
    if flags.validation is not None:
        other = reading.read(flags.validation)
        bring_to(other, known)
        arguments["validation"] = _validation(table, other, inputs, target, groups, reading)
    positions, numbers = np.flatnonzero(rows), table.row_numbers[rows]
    return arguments, lambda result: Result(placed_in_file(result._record, positions, numbers))


def _input_errors(table: Table, items: Sequence[str]) -> dict[Column, Column | float]:
    """For each column of `--x-sigma`, the column of its errors, or one error for all rows."""
    errors: dict[Column, Column | float] = {}
    for column, text in column_pairs(table, "--x-sigma", "COLUMN=ERRORS", items).items():
        try:
            # A number is the error itself, and never a column's position.
            size = table.find(text) or float(text)
        except ValueError:
            size = table.column(text, or_position=True)
        if isinstance(size, float) and not 0 <= size < math.inf:
            raise InputError(f"--x-sigma: {text} cannot be a standard deviation")
        errors[column] = size
    return errors


def _check_uses(
    table: Table,
    target: Column,
    inputs: list[Column],
    taken: list[Column],
    errors: dict[Column, Column | float],
) -> None:
    if target in inputs or target in taken:
        raise table.error(f"column {target.name!r} is the target, and cannot have a second use")
    if target in errors:
        raise table.error(f"--x-sigma names the target {target.name!r}, whose errors are --sigma")
    for column in inputs:
        if column.kind == "labels":
            raise table.error(f"column {column.name!r} holds the groups, and cannot be an input")
    for column in errors:
        if column not in inputs:
            table.notices.append(f"--x-sigma names {column.name!r}, which is not an input")


def _inputs_and_target(
    table: Table, inputs: list[Column], target: Column, rows: _Rows
) -> dict[str, Any]:
    count = int(rows.sum())
    if count < MIN_ROWS:
        raise table.error(f"only one row of data, and a formula needs at least {MIN_ROWS}")
    y = _numbers(table, target, rows)
    if y.min() == y.max():
        table.notices.append(f"the target {target.name!r} is constant; --target chooses another")
    elif len(inputs) >= count:
        table.notices.append(
            f"{count} rows for {len(inputs)} inputs: many formulas will fit by chance; "
            "--features narrows the inputs"
        )
    X = {column.name: column.at(rows) for column in inputs}
    positional = not table.has_header and list(X) == [f"x{j + 1}" for j in range(len(X))]
    return {
        "X": np.array(list(X.values())).T if positional else X,
        "y": {"y" if positional else target.name: y},
    }


def _numbers(table: Table, column: Column, rows: _Rows) -> NDArray[np.float64]:
    """The values of a column that is no input, and so has no saved origin."""
    cells = column.at(rows)
    if cells.dtype.kind == "M":
        raise table.error(f"column {column.name!r} holds dates, which can only be an input")
    if cells.dtype.kind == "m":
        table.notices.append(f"column {column.name!r} is taken in seconds")
        cells = cells / np.timedelta64(1, "s")
    return cells


def _deviations(
    table: Table, column: Column, rows: _Rows, unit: str | None, *, zero: bool = False
) -> NDArray[np.float64]:
    if unit is not None:
        convert(table, column, unit, shift=False)
    rule = "cannot be negative" if zero else "must be above zero"
    return _checked(table, column, rows, f"a standard deviation {rule}", zero=zero)


def _checked(
    table: Table, column: Column, rows: _Rows, rule: str, *, zero: bool = True
) -> NDArray[np.float64]:
    values = _numbers(table, column, rows)
    if (bad := values < 0 if zero else values <= 0).any():
        raise table.error(
            f"row {table.row_numbers[rows][bad.argmax()]}, column {column.name!r}: {rule}"
        )
    return values


def _validation(
    table: Table,
    other: Table,
    inputs: list[Column],
    target: Column,
    groups: list[Column],
    reading: ReadFlags,
) -> tuple[Any, ...]:
    named = table.has_header and other.has_header
    labels = [other.labels(c.name if named else str(table.columns.index(c) + 1)) for c in groups]
    kinds = {column.kind for column in (*inputs, target)} & {"switch", "dates"}
    every = [column.name for column in table.of_kinds(kinds)]
    if not named and (count := len(other.of_kinds(kinds))) != len(every):
        raise other.error(
            f"{count} columns of numbers, but {table.source} has {len(every)}; "
            "give both a header, or the same columns"
        )
    names = [column.name for column in inputs]
    columns = other.matching(every, [*names, target.name], named=table.has_header, also=kinds)
    for own, column in zip(inputs, columns, strict=False):
        if own.kind == "dates" != column.kind:
            raise other.error(
                f"column {column.name!r} must hold dates or times, as in {table.source}"
            )
    kept = other.usable_rows([*columns, *labels], reading.drop_missing)
    X = {name: column.at(kept) for name, column in zip(names, columns, strict=False)}
    y = _numbers(other, columns[-1], kept)
    table.notices.extend(f"{other.source}: {text}" for text in other.notices)
    return X, y, *(column.at(kept) for column in labels)
