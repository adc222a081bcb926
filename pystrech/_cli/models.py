"""Saved models on the command line."""

from pystrech._errors import InputError
from pystrech._result import Result, load
from pystrech._tables import Column, Table


def load_model(path: str, row: int | None) -> Result:
    """Load a model, choosing another row of its front if asked."""
    model = load(path)
    if row is None:
        return model
    count = len(model.to_dict()["front"])
    if not -count <= row < count:
        raise InputError(f"--select {row}: the front has rows 0 to {count - 1}")
    return model.select(row)


def used_columns(model: Result, table: Table) -> dict[str, Column]:
    """The table's column for each name that the model's formula uses."""
    names = [model.feature_names[j] for j in sorted(model._tree.columns)]
    columns = table.matching(model.feature_names, names, named=model._columns.named)
    return dict(zip(names, columns, strict=True))
