"""From tables and flags to the data arguments of `pystrech.fit` and `pystrech.refit`."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pystrech._cli.flags import ReadFlags, TargetFlags
from pystrech._errors import InputError
from pystrech._limits import MIN_ROWS
from pystrech._result import Result
from pystrech._result.selection import placed_in_file
from pystrech._tables import Column, Table

Chooser = Callable[[list[Column]], tuple[Column, list[Column]]]
"""Given the columns that already have a use, picks the target and the inputs."""


Locator = Callable[[Result], Result]
"""Makes a result count its rows as the file does."""


def training_data(
    table: Table, flags: TargetFlags, reading: ReadFlags, choose: Chooser
) -> tuple[dict[str, Any], Locator]:
    """Return X, y, weights, noise and validation, and a `Locator`. Notices go on the table."""
    if flags.sigma is not None and flags.weights is not None:
        raise InputError("--sigma and --weights say the same thing; give one of them")
    spread_name = flags.weights if flags.sigma is None else flags.sigma
    spread = [] if spread_name is None else [table.column(spread_name, or_position=True)]
    target, inputs = choose(spread)
    if target in inputs or target in spread:
        raise table.error(f"column {target.name!r} is the target, and cannot have a second use")
    rows = table.usable_rows([*inputs, target, *spread], reading.drop_missing)
    count = int(rows.sum())
    if count < MIN_ROWS:
        raise table.error(f"only one row of data, and a formula needs at least {MIN_ROWS}")
    y = target.values[rows]
    if y.min() == y.max():
        table.notices.append(f"the target {target.name!r} is constant; --target chooses another")
    elif len(inputs) >= count:
        table.notices.append(
            f"{count} rows for {len(inputs)} inputs: many formulas will fit by chance; "
            "--features narrows the inputs"
        )
    names = [column.name for column in inputs]
    positional = not table.has_header and inputs == table.numeric[: len(inputs)]
    X = {column.name: column.values if rows.all() else column.values[rows] for column in inputs}
    arguments: dict[str, Any] = {
        "X": np.array(list(X.values())).T if positional else X,
        "y": {"y" if positional else target.name: y},
        "noise": flags.noise,
    }
    if spread:
        arguments["weights"] = _weights(table, spread[0], rows, flags.sigma is not None)
    if flags.validation is not None:
        other = reading.read(flags.validation)
        every = [column.name for column in table.numeric]
        if not (table.has_header and other.has_header) and len(other.numeric) != len(every):
            raise other.error(
                f"{len(other.numeric)} columns of numbers, but {table.source} has {len(every)}; "
                "give both a header, or the same columns"
            )
        columns = other.matching(every, [*names, target.name], named=table.has_header)
        kept = other.usable_rows(columns, reading.drop_missing)
        *values, truth = (column.values[kept] for column in columns)
        arguments["validation"] = dict(zip(names, values, strict=True)), truth
        table.notices.extend(f"{other.source}: {text}" for text in other.notices)
    positions, numbers = np.flatnonzero(rows), table.row_numbers[rows]
    return arguments, lambda result: Result(placed_in_file(result._record, positions, numbers))


def _weights(table: Table, column: Column, rows: Any, are_deviations: bool) -> Any:
    values = column.values[rows]
    bad = values <= 0 if are_deviations else values < 0
    if bad.any():
        rule = (
            "a standard deviation must be above zero" if are_deviations else "a weight is negative"
        )
        raise table.error(
            f"row {table.row_numbers[rows][bad.argmax()]}, column {column.name!r}: {rule}"
        )
    return values**-2.0 if are_deviations else values
