"""`pystrech fit`."""

from contextlib import AbstractContextManager, nullcontext
from typing import Annotated, Any

import typer

from pystrech._asking import fit as _fit
from pystrech._asking.data import Data, check_data
from pystrech._asking.knowledge import OF_DATA, OF_FORMULAS, check_honoured, with_knowledge
from pystrech._asking.options import check_jobs, check_options
from pystrech._asking.starting import starting_tree
from pystrech._cli.data import Locator, training_data
from pystrech._cli.deliver import deliver
from pystrech._cli.flags import (
    COLUMNS,
    ROUTE,
    Backend,
    Bridge,
    DataArgument,
    OutputFlags,
    ReadFlags,
    TargetFlags,
    flag,
)
from pystrech._cli.knowledge_flags import KnowledgeFlags
from pystrech._cli.progress import Progress
from pystrech._cli.search_flags import SearchFlags, errors_in_flags
from pystrech._cli.targets import Task, check_files, listed_columns, tasks
from pystrech._errors import InputError
from pystrech._result import Result
from pystrech._tables import Column, Table


def fit(
    context: typer.Context,
    data: DataArgument,
    columns: TargetFlags,
    *,
    features: Annotated[
        list[str] | None,
        flag(COLUMNS, "The input columns. Default: all others with numbers.", "A,B"),
    ] = None,
    outputs: OutputFlags,
    knowledge: KnowledgeFlags,
    search: SearchFlags,
    reading: ReadFlags,
    bridge: Bridge = "auto",
    backend: Backend = "auto",
    scheduler: Annotated[
        str | None, flag(ROUTE, "Run a portfolio on this Dask scheduler.", "ADDRESS")
    ] = None,
) -> None:
    """Find a formula for one column of a table in terms of the others.

    Ctrl-C stops the search and gives the best result so far.
    """
    options = search.keywords()
    table = reading.read(data)
    each = tasks(table, columns, knowledge.target_unit)
    check_files(each, outputs, data, search.write_model)

    def prepare(task: Task) -> tuple[dict[str, Any], Locator]:
        def choose(taken: list[Column]) -> tuple[Column, list[Column]]:
            inputs = None if features is None else listed_columns(table, "--features", features)
            target = table.target(task.columns.target, [*taken, *(inputs or ())])
            return target, inputs or table.inputs([target, *taken, *task.reserved])

        arguments, located = training_data(
            table, task.columns, reading, choose, units=knowledge.units
        )
        keywords = options | arguments | knowledge.keywords(table)
        own = {"target_unit": task.unit, "write_model": task.path(search.write_model)}
        keywords |= {name: value for name, value in own.items() if value is not None}
        with errors_in_flags():
            _check_template(check_keywords(keywords), table)
        return keywords, located

    def run(task: Task, prepared: tuple[dict[str, Any], Locator]) -> Result:
        (keywords, located), model = prepared, task.path(outputs.output)
        save = None if model is None else lambda result: located(result).save(model)
        progress = Progress(dict.fromkeys(table.notices), search.time_limit, save)
        table.notices.clear()
        with errors_in_flags(), _executor(scheduler) as executor, progress.shown():
            result = _fit.fit(
                **keywords, callback=progress, executor=executor, bridge=bridge, backend=backend
            )
        return located(result)

    # Every target is checked before any is fitted.
    deliver(each, map(run, each, list(map(prepare, each))), outputs, context.obj)


def check_keywords(keywords: dict[str, Any]) -> Data:
    """Make `fit`'s checks early, so that an error comes before any notice or installation."""
    options = dict(keywords)

    def taken(*keys: str) -> dict[str, Any]:
        return {key: options.pop(key, None) for key in keys}

    data = check_data(**taken("X", "y", "weights", "validation", "functions", *OF_DATA))
    data = with_knowledge(data, **taken(*OF_FORMULAS))
    method, jobs, initial, _ = taken("method", "jobs", "initial", "portfolio").values()
    check_jobs(jobs)
    if initial is not None:
        data.with_functions_of(starting_tree(initial, "initial", data))
    check_honoured(data, method, check_options(method, options, len(data.y)), initial is not None)
    return data


def _check_template(data: Data, table: Table) -> None:
    """Refuse to take for a constant the name of a column that is no input."""
    for leaf in data.template.body.constants if data.template else ():
        if column := table.find(leaf.name or "") or table.find_bare(leaf.name or ""):
            raise InputError(
                f"template names the column {column.name!r}, which is not an input; "
                "add it to --features, or give the constant another name"
            )


def _executor(address: str | None) -> AbstractContextManager[Any]:
    if address is None:
        return nullcontext()
    from pystrech._reproduce.cluster import connect

    client: AbstractContextManager[Any] = connect(address)
    return client
