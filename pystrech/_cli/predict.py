"""`pystrech predict`."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from pystrech._cli.csv_text import as_text, to_csv
from pystrech._cli.deliver import print_json
from pystrech._cli.files import check_outputs
from pystrech._cli.flags import OUTPUT, DataArgument, Json, ModelArgument, ReadFlags, Select, flag
from pystrech._cli.messages import notice
from pystrech._cli.models import load_model, used_columns
from pystrech._result.storage import write_atomically
from pystrech._tables import Column


def predict(
    model: ModelArgument,
    data: DataArgument,
    *,
    output: Annotated[
        Path | None, flag(OUTPUT, "Write the CSV to a file.", "FILE", "--output", "-o")
    ] = None,
    with_input: Annotated[
        bool, flag(OUTPUT, "Put the table's columns before the predictions.", None, "--with-input")
    ] = False,
    select: Select = None,
    json: Json = False,
    reading: ReadFlags,
) -> None:
    """Evaluate a saved model on each row of a table, and print CSV.

    Columns are matched by name, and only those that the formula uses are needed. No Julia is
    started.
    """
    check_outputs({"--output": output}, [model, data])
    result = load_model(model, select)
    table = reading.read(data)
    columns = used_columns(result, table)
    rows = table.usable_rows(list(columns.values()), reading.drop_missing)
    # A constant formula uses no column, but still has a value for each row.
    inputs = {name: column.values[rows] for name, column in columns.items()}
    values = result.predict(inputs or {result.feature_names[0]: np.zeros(rows.sum())})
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
        header = [as_text(text) for text in (*(column.name for column in shown), name)]
        cells = [*(_cells(column, rows) for column in shown), map(repr, values.tolist())]
        text = to_csv(header, zip(*cells, strict=True))
        if output is None:
            sys.stdout.write(text)
        else:
            write_atomically(output, text)
    if json:
        finite = [value if math.isfinite(value) else None for value in values.tolist()]
        print_json(
            {"target_name": result.target_name, "rows": numbers.tolist(), "predictions": finite}
        )


def _cells(column: Column, rows: NDArray[np.bool_]) -> Iterator[str]:
    for position in np.flatnonzero(rows).tolist():
        value = float(column.values[position])
        if math.isnan(value):
            yield as_text(column.texts.get(position, ""))
        else:
            yield repr(value).removesuffix(".0")
