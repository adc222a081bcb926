"""`pystrech refit`."""

import re
from typing import Annotated, Any

import typer

from pystrech._asking import refit as _refit
from pystrech._cli.data import Locator, training_data
from pystrech._cli.deliver import deliver
from pystrech._cli.flags import (
    Bridge,
    DataArgument,
    Functions,
    OutputFlags,
    ReadFlags,
    Select,
    TargetFlags,
    argument,
    assignments,
    flag,
    number,
)
from pystrech._cli.models import load_model, used_columns
from pystrech._cli.progress import Progress
from pystrech._cli.search_flags import errors_in_flags
from pystrech._cli.targets import Task, check_files, tasks
from pystrech._errors import InputError
from pystrech._formula.functions import read_functions
from pystrech._formula.parser import parse
from pystrech._result import Result
from pystrech._tables import Column, Table

_EQUATION = re.compile(
    r"\s*(?:(?P<word>\w+)|`(?P<quoted>(?:[^`]|``)+)`)\s*=(?P<formula>.*(?<!\.json))"
)


def refit(
    context: typer.Context,
    formula: Annotated[
        str, argument("FORMULA", "Such as `'q = a*p/(1 + b*p)'`, or a saved model ending in .json.")
    ],
    data: DataArgument,
    *,
    start: Annotated[
        list[str] | None,
        flag("Options", "Starting values. Default: found from the data.", "A=1,B=2"),
    ] = None,
    functions: Functions = None,
    columns: TargetFlags,
    select: Select = None,
    outputs: OutputFlags,
    reading: ReadFlags,
    bridge: Bridge = "auto",
) -> None:
    """Fit the constants of a given formula, with their standard errors.

    Names that are not columns are the constants to fit. Put a column name that is not one word in
    backticks. Unless named, the target is the last column that the formula does not use.
    """
    if columns.target is None and (equation := _EQUATION.fullmatch(formula)):
        columns.target = equation["word"] or equation["quoted"].replace("``", "`")
        formula = equation["formula"]
    pairs = assignments("--start", (item for text in start or () for item in text.split(",")))
    values = {name: float(number("--start", text)) for name, text in pairs.items()}
    model = load_model(formula, select) if formula.lower().endswith(".json") else None
    if model is None and select is not None:
        raise InputError("--select picks a row of a saved model, but a formula was given")
    table = reading.read(data)
    each = tasks(table, columns)
    check_files(each, outputs, data)

    def prepare(task: Task) -> tuple[dict[str, Any], Locator]:
        def choose(taken: list[Column]) -> tuple[Column, list[Column]]:
            taken = [*taken, *task.reserved]
            if model is not None:
                return _model_columns(model, table, task.columns.target, taken)
            names = [column.name for column in table.columns]
            tree = parse(formula, names, values, read_functions(functions))
            inputs = [table.columns[j] for j in sorted(tree.columns)]
            target = table.target(task.columns.target, [*taken, *inputs])
            return target, inputs or table.inputs([target, *taken])[:1]

        return training_data(table, task.columns, reading, choose, model=model)

    def run(prepared: tuple[dict[str, Any], Locator]) -> Result:
        arguments, located = prepared
        progress = Progress(dict.fromkeys(table.notices))
        table.notices.clear()
        with errors_in_flags(), progress.shown():
            result = _refit.refit(
                model or formula, **arguments, start=values, functions=functions, bridge=bridge
            )
        return located(result)

    deliver(each, map(run, list(map(prepare, each))), outputs, context.obj)


def _model_columns(
    model: Result, table: Table, target_name: str | None, taken: list[Column]
) -> tuple[Column, list[Column]]:
    inputs = used_columns(model, table)
    if target_name is None and table.has_header and table.find(model.target_name):
        target_name = model.target_name
    target = table.target(target_name, [*taken, *inputs.values()])
    if target_name is None and table.has_header:
        table.notices.append(f"the target is {target.name!r}; --target chooses another")
    if not inputs:
        return target, table.inputs([target, *taken])
    for name, column in inputs.items():
        column.name = name
    table.has_header = True
    return target, list(inputs.values())
