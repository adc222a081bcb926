"""The figure of a fit: the verdict over the front, the data and the residuals."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pystrech._formula.names import printable
from pystrech._formula.tree import Array
from pystrech._result.answer import Answer
from pystrech._result.display import equation
from pystrech._result.notes import headline
from pystrech._result.plots.data import draw_data
from pystrech._result.plots.figures import DATA, FORMULA, PLAIN, Destination, finish, new_figure


def plot_fit(
    result: Answer, data: tuple[Mapping[int, Array], Array] | None, path: Destination
) -> Figure:
    """Draw the front and, given columns and target, the fit and its residuals."""
    panels = 1 if data is None else 3
    figure = new_figure(1 + 3.7 * panels, 4.3 if result.verdict else 4.0, path)
    title = equation(result) + (f"  ({printable(result.family)})" if result.family else "")
    title = textwrap.fill(title, 40 * panels, max_lines=3, placeholder=" ...")
    if verdict := headline(result.verdict):
        title = f"{textwrap.fill(verdict, 40 * panels)}\n{title}"
    elif result.convincing is False:
        title += "  (no convincing law)"
    figure.suptitle(title, weight="bold", **PLAIN)
    axes = [figure.add_subplot(1, panels, k + 1) for k in range(panels)]
    _draw_front(axes[0], result)
    if data is not None:
        draw_data(axes[1], axes[2], result, *data)
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return finish(figure, path)


def _draw_front(axes: Axes, result: Answer) -> None:
    front = result.front
    for label, key, marker, colour in (
        ("training", "train_mse", "o", DATA),
        ("validation", "validation_mse", "x", "tab:green"),
    ):
        if key in front:
            axes.plot(front["size"], front[key], marker, color=colour, label=label, markersize=5)
    axes.step(front["size"], front["train_mse"].cummin(), where="post", color=DATA, linewidth=1)
    ring: dict[str, Any] = {"markersize": 13, "fillstyle": "none", "markeredgewidth": 2}
    axes.plot(result.size, result.train_mse, "o", color=FORMULA, label="chosen", **ring)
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
    measure = "mean squared error" + (", with stray rows" if result.outliers else "")
    axes.set(title="Error against size", xlabel="size (nodes)", ylabel=measure)
    axes.legend(frameon=False)
