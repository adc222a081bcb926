"""`pystrech run`: the folders that the authors' program reads and writes."""

import math
from pathlib import Path
from typing import Annotated, Literal

from pystrech._asking import fit as _fit
from pystrech._cli.csv_text import to_csv
from pystrech._cli.data import training_data
from pystrech._cli.deliver import present
from pystrech._cli.files import check_outputs, why_unwritable
from pystrech._cli.fit import check_keywords
from pystrech._cli.flags import (
    OUTPUT,
    Backend,
    Bridge,
    Json,
    ReadFlags,
    TargetFlags,
    argument,
    flag,
)
from pystrech._cli.messages import notice
from pystrech._cli.params import in_terms_of_keys, read_params
from pystrech._cli.progress import Progress
from pystrech._errors import InputError
from pystrech._result import Result
from pystrech._result.storage import write_atomically
from pystrech._tables import Column

SOLUTIONS = "df_sol.csv"


def run(
    folder: Annotated[Path, argument("FOLDER", "A folder with data.txt and params.txt.")],
    *,
    method: Annotated[
        Literal["minlp", "strech"],
        flag("Options", "minlp (default) or strech.", "NAME", case_sensitive=False),
    ] = "minlp",
    output: Annotated[
        Path | None,
        flag(OUTPUT, "A file or folder for df_sol.csv. Default: FOLDER.", "PATH", "--output", "-o"),
    ] = None,
    json: Json = False,
    reading: ReadFlags,
    bridge: Bridge = "auto",
    backend: Backend = "auto",
) -> None:
    """Solve a problem folder of the paper's authors' program.

    Reads data.txt and params.txt, and writes df_sol.csv, which is kept current during the run.
    """
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder; for a single table, use `pystrech fit`")
    data, settings = folder / "data.txt", folder / "params.txt"
    params = read_params(settings)
    table = reading.read(str(data))
    if output is None and (obstacle := why_unwritable(folder / SOLUTIONS)):
        raise InputError(
            f"{folder / SOLUTIONS} cannot be written: {obstacle}; "
            f"write it elsewhere with --output {SOLUTIONS}"
        )
    destination = output or folder
    destination = destination / SOLUTIONS if destination.is_dir() else destination
    check_outputs({"--output": destination}, [data, settings])

    def choose(_: list[Column]) -> tuple[Column, list[Column]]:
        target = table.target(None)
        return target, table.inputs([target])

    def save(result: Result) -> None:
        write_atomically(destination, solutions_csv(result))

    options = params.keywords(method)
    keywords = options | training_data(table, TargetFlags(), reading, choose)[0]
    progress = Progress(table.notices, options.get("time_limit", 60.0), save)
    try:
        check_keywords(keywords)
        if params.debug:
            notice(", ".join(f"{name}={value}" for name, value in options.items()))
        with progress.shown():
            result = _fit.fit(**keywords, callback=progress, bridge=bridge, backend=backend)
    except InputError as error:
        raise in_terms_of_keys(error) from None
    for step in result.to_dict()["trace"] if params.debug else ():
        notice(", ".join(f"{name}={value}" for name, value in step.items()))
    try:
        save(result)
    finally:
        present(result, json)
    notice(f"wrote {destination}")


def solutions_csv(result: Result) -> str:
    """The front in the authors' columns, from the lowest error up."""
    header = ["index", "formula", "objval", "treesize", "time"]
    nodes = [result.nodes] if result.method == "minlp" else []
    front = result.to_dict()["front"]
    front.sort(key=lambda row: math.inf if row["train_mse"] is None else row["train_mse"])
    rows = [
        # The brackets keep a spreadsheet from running a formula that starts with a minus sign.
        [index, f"({row['expression']})", row["train_mse"], row["size"], result.seconds, *nodes]
        for index, row in enumerate(front, 1)
    ]
    return to_csv(header + ["bnbnodes"] * len(nodes), rows)
