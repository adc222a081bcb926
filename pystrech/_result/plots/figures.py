"""Opening and finishing a figure, and what all figures share."""

import os
from typing import Any

from matplotlib.figure import Figure

from pystrech._errors import InputError

Destination = str | os.PathLike[str] | None
DATA, FORMULA = "tab:blue", "tab:orange"
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


def new_figure(width: float, height: float, path: Destination) -> Figure:
    if path is not None:
        return Figure(figsize=(width, height), layout="constrained")
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained")


def finish(figure: Figure, path: Destination) -> Figure:
    if path is None:
        from matplotlib import get_backend, pyplot

        # A notebook shows the returned figure, and would show an open one a second time.
        if "inline" in get_backend():
            pyplot.close(figure)
        return figure
    try:
        figure.savefig(path, dpi=150)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write {os.fspath(path)!r}: {reason}") from error
    return figure
