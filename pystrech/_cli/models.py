"""Saved models on the command line."""

from contextlib import suppress

from pystrech._errors import InputError
from pystrech._result import Result, load
from pystrech._tables import Column, Table


def load_model(path: str, row: int | None, rival: int | None = None) -> Result:
    """Load a model, choosing another row of its front or one of its rivals if asked."""
    if row is not None and rival is not None:
        raise InputError("--select and --rival each choose a formula; give one of them")
    model = load(path)
    if rival is not None:
        count = len(model._rivals)
        if not -count <= rival < count:
            rows = f"the rivals are 0 to {count - 1}" if count > 1 else "the model has no rivals"
            raise InputError(f"--rival {rival}: {rows}")
        return model.select(rival=rival)
    if row is None:
        return model
    count = len(model._trees)
    if not -count <= row < count:
        raise InputError(f"--select {row}: the front has rows 0 to {count - 1}")
    return model.select(row)


def rivals_columns(model: Result, table: Table) -> dict[str, Column]:
    """The columns that only the model's rivals use, as far as the table has them."""
    wanted = {j for _, tree, _ in model._rivals for j in tree.columns} - model._tree.columns
    names, notices = model.feature_names, list(table.notices)
    found: dict[str, Column] = {}
    for name in (names[j] for j in sorted(wanted)):
        with suppress(InputError):
            (column,) = table.matching(
                names, [name], named=model._columns.named, also=_kinds(model)
            )
            table.usable_rows([column], drop_missing=True)
            found[name] = column
    table.notices[:] = notices
    return found


def used_columns(model: Result, table: Table) -> dict[str, Column]:
    """The table's column for each name that the model's formula uses."""
    names = [model.feature_names[j] for j in sorted(model._tree.columns)]
    named, kinds = model._columns.named, _kinds(model)
    columns = table.matching(model.feature_names, names, named=named, also=kinds)
    found = dict(zip(names, columns, strict=True))
    for name, clock in model._known.clocks.items():
        if name in found and found[name].kind != "dates":
            table.notices.append(
                f"column {name!r} holds plain numbers, which are taken as {clock}; if they are a "
                "spreadsheet's serial numbers, save them as dates or times"
            )
    return found


def model_units(model: Result) -> dict[str, str]:
    """The units of the model's columns, the target among them."""
    return model.units | ({model.target_name: model.target_unit} if model.target_unit else {})


def group_column(table: Table, name: str | None, model: Result | None) -> Column | None:
    """The column that `--groups` names, or else the one that the model's groups came from."""
    if name is None and model is not None and table.find(model._known.group_name or "\0"):
        name = model._known.group_name
    return None if name is None else table.labels(name)


def _kinds(model: Result) -> set[str]:
    """The kinds of column, besides numbers, that are among the model's inputs."""
    switch = any(span.switch for span in model._record.ranges)
    return {kind for kind, has in (("switch", switch), ("dates", model._known.clocks)) if has}
