"""`pystrech predict`."""

import math
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray

from pystrech._checks import real
from pystrech._cli.column_units import bring_to
from pystrech._cli.csv_text import as_text, to_csv
from pystrech._cli.deliver import print_json
from pystrech._cli.files import check_outputs
from pystrech._cli.flags import (
    COLUMNS,
    OUTPUT,
    DataArgument,
    Json,
    ModelArgument,
    ReadFlags,
    Rival,
    Select,
    flag,
)
from pystrech._cli.messages import notice
from pystrech._cli.models import group_column, load_model, rivals_columns, used_columns
from pystrech._errors import InputError
from pystrech._knowledge.groups import listed_labels
from pystrech._result import Result
from pystrech._result.storage import write_atomically
from pystrech._tables import Column, Table


def predict(
    model: ModelArgument,
    data: DataArgument,
    *,
    groups: Annotated[
        str | None,
        flag(COLUMNS, "The column of groups, or one group's label. Default: the fit's.", "COLUMN"),
    ] = None,
    output: Annotated[
        Path | None, flag(OUTPUT, "Write the CSV to a file.", "FILE", "--output", "-o")
    ] = None,
    with_input: Annotated[
        bool, flag(OUTPUT, "Put the table's columns before the predictions.", None, "--with-input")
    ] = False,
    interval: Annotated[
        bool, flag(OUTPUT, "Add the low and high end of the error band.", None, "--interval")
    ] = False,
    level: Annotated[
        float | None, flag(OUTPUT, "The band's probability. Default: 0.95.", "P")
    ] = None,
    kind: Annotated[
        Literal["curve", "observation"] | None,
        flag(OUTPUT, "A band for the true curve (default), or for a new observation.", "NAME"),
    ] = None,
    select: Select = None,
    rival: Rival = None,
    json: Json = False,
    reading: ReadFlags,
) -> None:
    """Evaluate a saved model on each row of a table, and print CSV.

    Columns are matched by name, and only those that the formula uses are needed. No Julia is
    started.
    """
    check_outputs({"--output": output}, [model, data])
    interval = interval or level is not None or kind is not None
    probability = real("between 0 and 1, such as 0.95", lambda value: 0 < value < 1)
    level, kind = probability("--level", 0.95 if level is None else level), kind or "curve"
    result = load_model(model, select, rival)
    table = reading.read(data)
    bring_to(table, result.units)
    group = _group(result, table, groups)
    columns = used_columns(result, table)
    needed = [*columns.values(), *([group] if isinstance(group, Column) else [])]
    rows = table.usable_rows(needed, reading.drop_missing)
    labels = _labels(result, table, group, rows) if isinstance(group, Column) else group
    columns |= rivals_columns(result, table) if interval else {}
    inputs = {name: column.at(rows) for name, column in columns.items()}
    # A constant formula uses no column, but still has a value for each row.
    inputs = inputs or {result.feature_names[0]: np.full(rows.sum(), np.nan)}
    values = result.predict(inputs, labels)
    band = (
        dict(zip(("low", "high"), result.interval(inputs, level, kind, labels), strict=True))
        if interval
        else {}
    )
    numbers = table.row_numbers[rows]
    if (undefined := ~np.isfinite(values)).any():
        table.notices.append(
            f"the formula is undefined or infinite on {undefined.sum():,} row(s), "
            f"first on row {numbers[undefined.argmax()]}"
        )
    notice(*table.notices)
    if output is not None or not json:
        shown = table.columns if with_input else []
        name = f"predicted {result.target_name}" if with_input else result.target_name
        names = [*(column.name for column in shown), name, *(f"{name} {end}" for end in band)]
        header = list(map(as_text, names))
        cells = [_cells(column, rows) for column in shown]
        cells += [map(repr, column.tolist()) for column in (values, *band.values())]
        text = to_csv(header, zip(*cells, strict=True))
        if output is None:
            sys.stdout.write(text)
        else:
            write_atomically(output, text)
    if json:
        printed: dict[str, Any] = {"target_name": result.target_name, "rows": numbers.tolist()}
        printed |= {key: _finite(part) for key, part in {"predictions": values, **band}.items()}
        print_json(printed | ({"level": level, "kind": kind} if interval else {}))


def _group(result: Result, table: Table, given: str | None) -> Column | str | None:
    """The column of the rows' groups, or the one label of them all."""
    if given is not None and not result.groups:
        raise InputError("--groups is for a model that was fitted with groups, and this has none")
    if given and given in map(str, result.groups) and not table.find(given):
        # Without a header, a number is a column's position.
        return given if table.has_header or not given.isdigit() else table.labels(given)
    column = group_column(table, given, result)
    if column is None and result._tree.grouped:
        raise table.error(
            "the constants differ by group: give --groups with a column of labels, or one of "
            + listed_labels(result.groups)
        )
    return column


def _labels(result: Result, table: Table, column: Column, rows: NDArray[np.bool_]) -> Any:
    """Each row's group, as the model spells it: a file does not tell 7 from "007"."""
    known: dict[object, object] = {}
    for label in result.groups:
        with suppress(ValueError):
            known[float(label)] = label
    known |= {unicodedata.normalize("NFC", str(label)): label for label in result.groups}
    cells = column.at(rows)
    if strange := next((at for at, cell in enumerate(cells, 1) if cell not in known), 0):
        if not result._tree.grouped:
            return None
        raise table.error(
            f"row {table.row_numbers[rows][strange - 1]}, column {column.name!r}: unknown group "
            f"{cells[strange - 1]!r:.40}; the fit knows {listed_labels(result.groups)}, and "
            "refit finds the constants of others"
        )
    return [known[cell] for cell in cells]


def _finite(values: NDArray[np.float64]) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _cells(column: Column, rows: NDArray[np.bool_]) -> Iterator[str]:
    for position in np.flatnonzero(rows).tolist():
        value = float(column.values[position])
        if column.kind == "labels" and column.cells is not None and position not in column.texts:
            yield str(column.cells[position])
        elif math.isnan(value) or position in column.texts:
            yield as_text(column.texts.get(position, ""))
        else:
            yield repr(value).removesuffix(".0")
