"""The figure of a fit: the verdict over the front, the data and the residuals."""

import textwrap
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pystrech._formula.names import printable
from pystrech._formula.tree import Array
from pystrech._result.answer import Answer
from pystrech._result.display import equation
from pystrech._result.notes import headline
from pystrech._result.plots.data import draw_fit, draw_residuals
from pystrech._result.plots.figures import (
    FORMULA,
    MOST_NAMED_GROUPS,
    PLAIN,
    Destination,
    finish,
    group_style,
    new_figure,
)
from pystrech._result.plots.front import draw_front, draw_ring
from pystrech._result.plots.scene import Scene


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
    draw_front(axes[0], result)
    draw_ring(axes[0], result, color=FORMULA, label="chosen")
    axes[0].set_title("Error against size")
    axes[0].legend(frameon=False)
    if data is not None:
        _draw_data(axes[1], axes[2], Scene(result, *data))
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return finish(figure, path)


def _draw_data(fit: Axes, residuals: Axes, scene: Scene) -> None:
    panel = scene.main(scene.answer)
    draw_fit(fit, panel, scene.groups)
    draw_residuals(residuals, panel, scene.groups)
    fit.set_title("Fit against data")
    residuals.set_title("Residuals")
    handles, labels = fit.get_legend_handles_labels()
    if len(scene.groups) <= MOST_NAMED_GROUPS:
        for rank, group in enumerate(scene.groups):
            colour, marker = group_style(rank)
            handles.append(Line2D([], [], color=colour, marker=marker, markersize=4))
            labels.append(printable(str(scene.answer.groups[group])))
    if labels:
        style: dict[str, Any] = {"edgecolor": "none", "framealpha": 0.6, "fontsize": "small"}
        legend = fit.legend(handles, labels, ncols=1 + len(labels) // 9, **style)
        for text in legend.get_texts():
            text.set(**PLAIN)
