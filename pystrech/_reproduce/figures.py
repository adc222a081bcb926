"""The experiments' figures, drawn without pyplot and so without a display."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter, StrMethodFormatter

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, ORANGE, GREEN, PINK = "#0072B2", "#D55E00", "#009E73", "#CC79A7"

Styles = Mapping[str, Mapping[str, Any]]


def panels(title: str, count: int) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels side by side."""
    figure = Figure(figsize=(1.5 + 4.5 * count, 4.2), dpi=130, layout="constrained")
    figure.suptitle(title)
    axes = list(figure.subplots(1, count, sharey=True, squeeze=False)[0])
    for panel in axes:
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def plain_log_axis(panel: Axes) -> None:
    """Label a logarithmic x axis 1, 2, 5, 10, or by decades where it is long."""
    panel.set_xscale("log")
    low, high = panel.get_xlim()
    panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
    panel.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    panel.xaxis.set_minor_formatter(NullFormatter())


def draw_shares(
    panel: Axes,
    values: Mapping[str, "pd.Series[float]"],
    styles: Styles,
    span: tuple[float, float],
    label: str,
) -> None:
    """For each name, the share of its values that are at most x. NaN is never reached."""
    for name, series in values.items():
        reached = np.sort(series.dropna().to_numpy(dtype=float))
        x = np.concatenate([[span[0]], np.clip(reached, *span), [span[1]]])
        counts = np.append(np.arange(len(reached) + 1), len(reached))
        panel.step(x, counts / len(series), where="post", label=name, **styles[name])
    panel.set(xscale="log", xlim=span, ylim=(-0.02, 1.02), xlabel=label)
    panel.yaxis.set_major_formatter(PercentFormatter(1))


def save(figure: Figure, path: Path) -> str:
    """Write the figure with one legend for all panels, and return its link in Markdown."""
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if handles:
        figure.legend(handles, labels, loc="outside right center", frameon=False)
    figure.savefig(path)
    return f"![{figure.get_suptitle()}]({path.name})"
