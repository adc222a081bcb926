"""Figures of a result. Column names are drawn as plain text, never as mathtext."""

from pystrech._result.plots.fit import plot_fit
from pystrech._result.plots.tree import plot_tree

__all__ = ["plot_fit", "plot_tree"]
