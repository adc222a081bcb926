"""Opening and finishing a figure, and what all figures share."""

import math
import os
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator, ScalarFormatter

from pystrech._errors import InputError

Destination = str | os.PathLike[str] | None
DATA, FORMULA, RIVAL, STRAY, MARK = "#1b4a7a", "#e07000", "#555c66", "#c4162a", "#00806b"
# One for each rival that is drawn.
DASHES = ((5, 2.5), (7, 2, 1.2, 2), (1.2, 2))
# Up to this many rows are drawn large, with their bars and their groups' markers.
FEW_ROWS = 120
MOST_NAMED_GROUPS = 24
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
# Chosen to stay apart for colour-blind readers. With the markers they make 28 pairs.
_GROUP_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#8c510a", "#5e3c99")
_GROUP_MARKERS = "os^D"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def group_style(rank: int) -> tuple[str, str]:
    """Return a group's colour and marker."""
    return _GROUP_COLOURS[rank % len(_GROUP_COLOURS)], _GROUP_MARKERS[rank % len(_GROUP_MARKERS)]


def set_scale(
    axes: Axes, name: Literal["x", "y"], log: bool, limits: Sequence[float] | None
) -> None:
    """Give an axis its scale, its limits and a few plain labels."""
    axis = axes.xaxis if name == "x" else axes.yaxis
    axes.set(**{f"{name}scale": "log" if log else "linear"})
    if limits is None:
        axes.relim()
        axes.autoscale(axis=name)
    else:
        axes.set(**{f"{name}lim": limits})
    axis.set_minor_locator(NullLocator())
    low, high = axis.get_view_interval()
    if log and (decades := math.log10(high) - math.log10(low)) > 1:
        powers = np.arange(math.floor(math.log10(low)), math.log10(high), math.ceil(decades / 7))
        ticks = np.outer(10.0**powers, (1,) if decades > 2.5 else (1, 2, 5))
        axis.set_major_locator(FixedLocator(ticks.ravel().tolist()))
        axis.set_major_formatter(FuncFormatter(lambda value, _: _round_number(value)))
    else:
        axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], min_n_ticks=3))
        formatter = ScalarFormatter(useMathText=False)
        formatter.set_powerlimits((-3, 5))
        axis.set_major_formatter(formatter)


def _round_number(value: float) -> str:
    if 0.001 <= value <= 10_000:
        return f"{value:g}"
    digit, power = f"{value:.0e}".split("e")
    return f"{'' if digit == '1' else digit + '×'}10{str(int(power)).translate(_SUPERSCRIPTS)}"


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
