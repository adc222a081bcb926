"""The front: error against size."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pystrech._result.answer import Answer
from pystrech._result.plots.figures import DATA, MARK, set_scale


def draw_front(axes: Axes, result: Answer) -> None:
    """Draw each formula's errors, on axes that have room for the rivals too."""
    front, rivals = result.front, result.rivals
    for label, key, marker, colour in (
        ("training", "train_mse", "o", DATA),
        ("validation", "validation_mse", "x", MARK),
    ):
        if key in front:
            axes.plot(front["size"], front[key], marker, color=colour, label=label, markersize=5)
    axes.step(front["size"], front["train_mse"].cummin(), where="post", color=DATA, linewidth=1)
    values = np.append(front.filter(like="_mse").to_numpy(), rivals["train_mse"])
    if (positive := values[values > 0]).size:
        low, high = np.log10([positive.min(), positive.max()])
        room = 0.1 + (high - low) / 12
        top = 10.0 ** min(high + room, 300)
        if (values == 0).any():
            # An exact fit has no place on a logarithmic axis, so zero gets one of its own.
            least = 10.0 ** np.floor(low)
            axes.set_yscale("symlog", linthresh=least, linscale=1 + (high - low) / 6)
            axes.set_ylim(-0.3 * least, top)
        else:
            set_scale(axes, "y", True, (10.0 ** max(low - room, -300), top))
    sizes = [*front["size"], *rivals["size"]]
    axes.set_xlim(min(sizes) - 1, max(sizes) + 1)
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True))
    measure = "mean squared error" + (", all rows" if result.outliers else "")
    axes.set(xlabel="size (nodes)", ylabel=measure)


def draw_ring(axes: Axes, result: Answer, **style: Any) -> None:
    """Ring the place of the result's chosen formula."""
    ring: dict[str, Any] = {"markersize": 13, "fillstyle": "none", "markeredgewidth": 2}
    axes.plot(result.size, result.train_mse, "o", **ring, **style)
