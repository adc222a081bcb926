"""A formula drawn as its tree."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from pystrech._formula.infix import Printer
from pystrech._formula.names import printable
from pystrech._formula.tree import Tree
from pystrech._result.plots.figures import PLAIN, Destination, finish, new_figure

_SIGNS = {"-": "\N{MINUS SIGN}", "*": "\N{MULTIPLICATION SIGN}", "pow": "^", "pi": "π"}


def plot_tree(tree: Tree, names: Sequence[str], digits: int | None, path: Destination) -> Figure:
    """Draw a tree with its leaves side by side, each parent above its children."""
    printer = Printer(list(map(printable, names)), digits)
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
    figure = new_figure(min(width + 0.4, 100), 0.7 * (tree.depth + 1), path)
    axes = figure.add_subplot(xlim=(0, width), ylim=(tree.depth + 0.4, -0.4))
    axes.set_axis_off()
    for start, end, level in edges:
        axes.plot([start, end], [level, level + 1], color="0.45", linewidth=1)
    for x, level, label, colour in nodes:
        box = {"boxstyle": "round,pad=0.4", "facecolor": colour, "edgecolor": "0.45"}
        axes.text(x, level, label, ha="center", va="center", size=11, bbox=box, **PLAIN)
    return finish(figure, path)
