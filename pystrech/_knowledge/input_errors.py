"""Check the standard deviations of the inputs."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from pystrech._arrays import Table
from pystrech._clock import Clock
from pystrech._errors import InputError
from pystrech._formula.tree import Array
from pystrech._knowledge.units import PURE, converted


def read_input_errors(given: Any, inputs: Table, units: Mapping[str, str]) -> dict[str, Array]:
    """Return each row's standard deviation, in the column's unit, for the columns that have any."""
    names = inputs.columns.names
    if isinstance(given, numbers.Real) and len(names) == 1:
        given = {names[0]: given}
    elif not isinstance(given, Mapping | numbers.Real | str | None):
        table = Table(given, "x_errors")
        # A lone series has the name of its own column, such as "dx".
        named = table.columns.named and not (np.ndim(given) == 1 == len(names))
        if not named and len(table.columns.names) != len(names):
            raise InputError(
                f"x_errors has {len(table.columns.names)} columns, but X has {len(names)}; "
                "a dict gives the errors of some"
            )
        keys = table.columns.names if named else names
        entries = inputs.columns.entries({key: j for j, key in enumerate(keys)}, "x_errors", "")
        return _nonzero({n: _deviations(table, j, n, inputs, units) for n, j in entries.items()})
    entries = inputs.columns.entries(given, "x_errors", "a number, or a value for each row")
    errors = {}
    for name, source in entries.items():
        table = Table({name: source}, "x_errors")
        single = np.ndim(getattr(source, "magnitude", source) if table.rows == 1 else [0]) == 0
        errors[name] = _deviations(table, 0, name, inputs, units, single)
    return _nonzero(errors)


def _deviations(
    table: Table, j: int, name: str, inputs: Table, units: Mapping[str, str], single: bool = False
) -> Array:
    role = f"x_errors of {name!r}"
    if table.rows != inputs.rows and not single:
        raise InputError(f"{role} has {table.rows:,} values for {inputs.rows:,} rows")
    if clock := inputs.clocks.get(inputs.columns.names.index(name)):
        table.clocks[j] = Clock(None, clock.unit)
    values = table.matrix([j])[:, 0]
    if values.min() < 0:
        row = "" if single else f", row {np.argmax(values < 0)} (counted from 0)"
        raise InputError(f"{role}{row}: a standard deviation cannot be negative")
    if j in table.units:
        values = converted(values, table.units[j], units.get(name, PURE), role, shift=False)
    return np.full(inputs.rows, values[0]) if single else values


def _nonzero(errors: dict[str, Array]) -> dict[str, Array]:
    return {name: values for name, values in errors.items() if values.any()}
