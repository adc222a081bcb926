"""`pystrech show`."""

from pathlib import Path
from typing import Annotated, Literal

from pystrech._cli.deliver import present
from pystrech._cli.files import check_outputs
from pystrech._cli.flags import OUTPUT, Json, ModelArgument, Plot, Rival, Select, flag
from pystrech._cli.models import load_model
from pystrech._errors import InputError


def show(
    model: ModelArgument,
    *,
    format: Annotated[
        Literal["text", "latex", "python", "julia"],
        flag(OUTPUT, "text (default), latex, python or julia.", "NAME", case_sensitive=False),
    ] = "text",
    select: Select = None,
    rival: Rival = None,
    digits: Annotated[
        int | None,
        flag(OUTPUT, "In text and LaTeX. Default: enough for the error.", "N", min=1, max=17),
    ] = None,
    plot: Plot = None,
    plot_tree: Annotated[Path | None, flag(OUTPUT, "Draw the formula's tree.", "FILE")] = None,
    json: Json = False,
) -> None:
    """Print a saved model as text, LaTeX, Python or Julia, or draw it.

    No Julia is started.
    """
    if json and format != "text":
        raise InputError(f"--json and --format {format} contradict each other")
    check_outputs({"--plot": plot, "--plot-tree": plot_tree}, [model])
    result = load_model(model, select, rival)
    if format == "text":
        present(result, json, digits or "auto")
    elif format == "latex":
        print(result.latex(digits or "auto"))
    else:
        print((result.python() if format == "python" else result.julia()).rstrip("\n"))
    if plot is not None:
        result.plot(path=plot.expanduser())
    if plot_tree is not None:
        result.plot_tree(path=plot_tree.expanduser())
