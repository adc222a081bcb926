"""`pystrech show`."""

import re
from pathlib import Path
from typing import Annotated, Literal

from pystrech._cli.deliver import present
from pystrech._cli.files import check_outputs
from pystrech._cli.flags import (
    OUTPUT,
    Json,
    ModelArgument,
    Plot,
    Report,
    Rival,
    Select,
    assignments,
    flag,
)
from pystrech._cli.messages import notice
from pystrech._cli.models import load_model
from pystrech._errors import InputError
from pystrech._result import Result


def show(
    model: ModelArgument,
    *,
    format: Annotated[
        Literal["text", "latex", "python", "julia", "c", "excel"],
        flag(
            OUTPUT,
            "text (default), latex, python, julia, c or excel.",
            "NAME",
            case_sensitive=False,
        ),
    ] = "text",
    cells: Annotated[
        list[str] | None,
        flag(OUTPUT, "For excel: a column's cell. Default: A2, B2, ... in order.", "COLUMN=CELL"),
    ] = None,
    select: Select = None,
    rival: Rival = None,
    digits: Annotated[
        int | None,
        flag(OUTPUT, "In text and LaTeX. Default: enough for the error.", "N", min=1, max=17),
    ] = None,
    plot: Plot = None,
    plot_tree: Annotated[Path | None, flag(OUTPUT, "Draw the formula's tree.", "FILE")] = None,
    report: Report = None,
    json: Json = False,
) -> None:
    """Print a saved model as text, LaTeX, code or a spreadsheet formula, or draw it.

    No Julia is started.
    """
    if json and format != "text":
        raise InputError(f"--json and --format {format} contradict each other")
    if cells and format != "excel":
        raise InputError("--cells goes with --format excel")
    check_outputs({"--plot": plot, "--plot-tree": plot_tree, "--report": report}, [model])
    result = load_model(model, select, rival)
    if format == "text":
        present(result, json, digits or "auto")
    elif format == "latex":
        print(result.latex(digits or "auto"))
    elif format == "excel":
        _print_excel(result, assignments("--cells", cells or ()))
    else:
        exports = {"python": result.python, "julia": result.julia, "c": result.c}
        print(exports[format]().rstrip("\n"))
    if plot is not None:
        result.plot(path=plot.expanduser())
    if plot_tree is not None:
        result.plot_tree(path=plot_tree.expanduser())
    if report is not None:
        from pystrech._result.report import write_report

        write_report(result, report, flags=True)


def _print_excel(result: Result, cells: dict[str, str]) -> None:
    try:
        print(result.excel(cells))
    except InputError as error:
        raise InputError(re.sub("^cells", "--cells", str(error))) from None
    places = list(result._excel_cells(cells).items())
    used = [places[j] for j in sorted(result._tree.columns)] + places[-1:] * result._tree.grouped
    units = {n: f" (in {u})" for n, u in result.units.items() if n not in result._known.clocks}
    if listed := ", ".join(f"{cell} is {name!r}{units.get(name, '')}" for name, cell in used):
        unit = f"; the result is in {result.target_unit}" if result.target_unit else ""
        notice(f"{listed}{unit}; --cells COLUMN=CELL moves a column")
