"""`pystrech fit`."""

import csv
from contextlib import AbstractContextManager, nullcontext
from typing import Annotated, Any

from pystrech._asking import fit as _fit
from pystrech._asking.data import check_data
from pystrech._asking.options import check_jobs, check_options
from pystrech._asking.starting import starting_tree
from pystrech._cli.data import training_data
from pystrech._cli.deliver import deliver
from pystrech._cli.files import check_outputs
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
from pystrech._cli.progress import Progress
from pystrech._cli.search_flags import SearchFlags, in_terms_of_flags
from pystrech._errors import InputError
from pystrech._tables import Column, Table


def fit(
    data: DataArgument,
    columns: TargetFlags,
    *,
    features: Annotated[
        list[str] | None,
        flag(COLUMNS, "The input columns. Default: all others with numbers.", "A,B"),
    ] = None,
    outputs: OutputFlags,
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
    keywords = search.keywords()
    check_outputs(
        {"--output": outputs.output, "--plot": outputs.plot, "--write-model": search.write_model},
        [data, columns.validation],
    )
    table = reading.read(data)

    def choose(taken: list[Column]) -> tuple[Column, list[Column]]:
        inputs = None if features is None else _features(table, features)
        target = table.target(columns.target, [*taken, *(inputs or ())])
        return target, inputs or table.inputs([target, *taken])

    arguments, located = training_data(table, columns, reading, choose)
    keywords |= arguments
    model = outputs.output
    save = None if model is None else lambda result: located(result).save(model)
    progress = Progress(table.notices, search.time_limit, save)
    try:
        check_keywords(keywords)
        with _executor(scheduler) as executor, progress.shown():
            result = _fit.fit(
                **keywords, callback=progress, executor=executor, bridge=bridge, backend=backend
            )
    except InputError as error:
        raise in_terms_of_flags(error) from None
    deliver(located(result), outputs)


def check_keywords(keywords: dict[str, Any]) -> None:
    """Make `fit`'s checks early, so that an error comes before any notice or installation."""
    options = dict(keywords)
    keys = ("X", "y", "weights", "validation", "functions")
    data = check_data(*(options.pop(key, None) for key in keys))
    check_jobs(options.pop("jobs", None))
    if (initial := options.pop("initial", None)) is not None:
        data.with_functions_of(starting_tree(initial, "initial", data))
    options.pop("portfolio", None)
    check_options(options.pop("method"), options, len(data.y))


def _executor(address: str | None) -> AbstractContextManager[Any]:
    if address is None:
        return nullcontext()
    from pystrech._reproduce.cluster import connect

    client: AbstractContextManager[Any] = connect(address)
    return client


def _features(table: Table, values: list[str]) -> list[Column]:
    """A value is one column's name, commas and all, or else a list in CSV's syntax."""
    names: list[str] = []
    for value in values:
        listed = next(csv.reader([value.replace("\n", " ")], skipinitialspace=True), [])
        names += [value] if table.find(value) else [name.strip() for name in listed if name.strip()]
    if not names:
        raise InputError("--features names no column")
    return list(dict.fromkeys(table.column(name, or_position=True) for name in names))
