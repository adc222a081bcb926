"""Figures of a result. Column names are drawn as plain text, never as mathtext."""

import os
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pystrech._errors import InputError
from pystrech._formula.infix import Printer
from pystrech._formula.names import printable
from pystrech._formula.tree import Array, Tree
from pystrech._result.answer import Answer
from pystrech._result.display import equation

_Destination = str | os.PathLike[str] | None
_DATA, _FORMULA = "tab:blue", "tab:orange"
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
_SIGNS = {"-": "\N{MINUS SIGN}", "*": "\N{MULTIPLICATION SIGN}", "pow": "^", "pi": "π"}


def plot_fit(
    result: Answer, data: tuple[Mapping[int, Array], Array] | None, path: _Destination
) -> Figure:
    """Draw the front and, given columns and target, the fit and its residuals."""
    panels = 1 if data is None else 3
    figure = _new_figure(1 + 3.7 * panels, 4.0, path)
    title = textwrap.fill(equation(result, 5), 40 * panels, max_lines=3, placeholder=" ...")
    if result.convincing is False:
        title += "  (no convincing law)"
    figure.suptitle(title, weight="bold", **_PLAIN)
    axes = [figure.add_subplot(1, panels, k + 1) for k in range(panels)]
    _draw_front(axes[0], result)
    if data is not None:
        _draw_data(axes[1], axes[2], result, *data)
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return _finish(figure, path)


def _draw_front(axes: Axes, result: Answer) -> None:
    front = result.front
    for label, key, marker, colour in (
        ("training", "train_mse", "o", _DATA),
        ("validation", "validation_mse", "x", "tab:green"),
    ):
        if key in front:
            axes.plot(front["size"], front[key], marker, color=colour, label=label, markersize=5)
    axes.step(front["size"], front["train_mse"].cummin(), where="post", color=_DATA, linewidth=1)
    ring: dict[str, Any] = {"markersize": 13, "fillstyle": "none", "markeredgewidth": 2}
    axes.plot(result.size, result.train_mse, "o", color=_FORMULA, label="chosen", **ring)
    values = front.filter(like="_mse").to_numpy()
    if (positive := values[values > 0]).size and (values == 0).any():
        # An exact fit has no place on a logarithmic axis, so zero gets one of its own.
        decades = np.log10(positive.max()) - np.log10(positive.min())
        least = 10.0 ** np.floor(np.log10(positive.min()))
        axes.set_yscale("symlog", linthresh=least, linscale=1 + decades / 6)
        axes.set_ylim(-0.3 * least, positive.max() * 10 ** (0.3 + decades / 20))
    elif positive.size:
        axes.set_yscale("log")
    axes.set_xlim(front["size"].min() - 1, front["size"].max() + 1)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(title="Error against size", xlabel="size (nodes)", ylabel="mean squared error")
    axes.legend(frameon=False)


def _draw_data(
    fit: Axes, residuals: Axes, result: Answer, columns: Mapping[int, Array], y: Array
) -> None:
    tree, target = result._tree, printable(result.target_name)
    predicted = tree.evaluate(columns, len(y))
    if len(tree.columns) == 1:
        (column,) = tree.columns
        x, label = columns[column], printable(result.feature_names[column])
        grid = (np.geomspace if _spans_decades(x) else np.linspace)(x.min(), x.max(), 400)
        curve = tree.evaluate({column: grid}, len(grid))
    elif tree.columns and np.isfinite(predicted).any():
        x, label = predicted, f"predicted {target}"
        grid = curve = np.sort(x[np.isfinite(x)])[[0, -1]]
    else:
        x, label = np.arange(len(y), dtype=float), "row"
        grid, curve = x, predicted
    dots: dict[str, Any] = {"s": 24 if len(y) <= 100 else 6, "color": _DATA, "linewidths": 0}
    fit.scatter(x, y, label="data", zorder=3 if len(y) <= 100 else 1, **dots)
    if _spans_decades(x) and _spans_decades(y):
        fit.set_yscale("log")
    # A pole between the points must not flatten them.
    limits = fit.get_ylim()
    fit.plot(grid, curve, color=_FORMULA, label="formula")
    fit.set(title="Fit against data", ylim=limits)
    fit.set_ylabel(target, **_PLAIN)
    fit.legend(frameon=False)

    relative = result.noise_kind == "relative" and bool(np.all(y != 0))
    residuals.axhline(0, color=_FORMULA)
    residuals.scatter(x, (y - predicted) / (np.abs(y) if relative else 1), zorder=3, **dots)
    residuals.set(
        title="Residuals", ylabel="(data - formula) / |data|" if relative else "data - formula"
    )
    residuals.ticklabel_format(axis="y", scilimits=(-3, 4))
    for axes in (fit, residuals):
        axes.set_xlabel(label, **_PLAIN)
        if _spans_decades(x):
            axes.set_xscale("log")


def _spans_decades(values: Array) -> bool:
    return bool(values.min() > 0 and values.max() > 50 * values.min())


def plot_tree(tree: Tree, names: Sequence[str], path: _Destination) -> Figure:
    """Draw a tree with its leaves side by side, each parent above its children."""
    printer = Printer(list(map(printable, names)), digits=4)
    nodes: list[tuple[float, int, str, str]] = []
    edges: list[tuple[float, float, int]] = []
    width = 0.0

    def place(node: Tree, level: int) -> float:
        nonlocal width
        if node.children:
            below = [place(child, level + 1) for child in node.children]
            label = node.function.name if node.function else _SIGNS.get(node.op, node.op)
            x, colour = float(np.mean(below)), "0.92"
            edges.extend((x, end, level) for end in below)
        else:
            label = _SIGNS.get(node.op) or printer.print(node)
            room = 0.5 + 0.1 * len(label)
            x, colour = width + room / 2, "#cfe2f3" if node.op == "x" else "#fde3c8"
            width += room
        nodes.append((x, level, label, colour))
        return x

    place(tree, 0)
    figure = _new_figure(min(width + 0.4, 100), 0.7 * (tree.depth + 1), path)
    axes = figure.add_subplot(xlim=(0, width), ylim=(tree.depth + 0.4, -0.4))
    axes.set_axis_off()
    for start, end, level in edges:
        axes.plot([start, end], [level, level + 1], color="0.45", linewidth=1)
    for x, level, label, colour in nodes:
        box = {"boxstyle": "round,pad=0.4", "facecolor": colour, "edgecolor": "0.45"}
        axes.text(x, level, label, ha="center", va="center", size=11, bbox=box, **_PLAIN)
    return _finish(figure, path)


def _new_figure(width: float, height: float, path: _Destination) -> Figure:
    if path is not None:
        return Figure(figsize=(width, height), layout="constrained")
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained")


def _finish(figure: Figure, path: _Destination) -> Figure:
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
