"""The report's figures, and their legend."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pystrech._formula.names import printable
from pystrech._result.answer import Answer
from pystrech._result.plots import figures
from pystrech._result.plots.data import draw_fit, draw_residuals
from pystrech._result.plots.front import draw_front, draw_ring
from pystrech._result.plots.scene import LEVEL, Panel, Scene
from pystrech._result.report.svg import VIEW, as_svg

_AXIS, _TEXT = "#8a939e", "#39424e"


@dataclass(frozen=True)
class Picture:
    svg: str
    description: str


@dataclass(frozen=True)
class Key:
    """An entry of the legend: ``kind`` is a marker of Matplotlib's, "line", "band" or "bar"."""

    label: str
    kind: str
    colour: str
    dashes: str = ""


class Easel:
    """Draws panel after panel on the same axes, since making axes takes most of the time."""

    def __init__(self, scene: Scene) -> None:
        self._groups, self._count = scene.groups, 0
        self._figure = Figure(figsize=(5.2, 4.1))
        self._fit = _styled(self._figure.add_axes((0.145, 0.375, 0.835, 0.585)))
        self._residuals = _styled(self._figure.add_axes((0.145, 0.125, 0.835, 0.215)))
        self._fit.tick_params(labelbottom=False)
        for axes in (self._fit, self._residuals):
            axes.yaxis.set_label_coords(-0.13, 0.5)

    def draw(self, panel: Panel) -> Picture:
        for axes in (self._fit, self._residuals):
            for artist in (*axes.lines, *axes.collections, *axes.texts):
                artist.remove()
        draw_fit(self._fit, panel, self._groups)
        draw_residuals(self._residuals, panel, self._groups)
        self._fit.set_xlabel("")
        self._fit.xaxis.offsetText.set_visible(False)
        self._count += 1
        description = f"{panel.y_label} against {panel.x_label}, above the residuals"
        return Picture(as_svg(self._figure, f"panel{self._count}"), description)


def front_picture(answer: Answer, choices: Mapping[str, Answer]) -> Picture:
    """Draw the front, with a ring for each of these views."""
    figure = Figure(figsize=(4.2, 2.4))
    axes = _styled(figure.add_axes((0.18, 0.2, 0.8, 0.74)))
    draw_front(axes, answer)
    for name, result in choices.items():
        draw_ring(axes, result, color=figures.FORMULA, gid=VIEW + name)
    axes.set_ylabel("mean squared error")
    if answer.validation_mse is not None:
        axes.legend(frameon=False)
    return Picture(as_svg(figure, "front"), "Mean squared error against the size of the formula")


def legend(scene: Scene, panels: Sequence[Panel]) -> list[Key]:
    """Return the keys to all that these panels show."""
    keys = [] if scene.groups else [Key("data", "o", figures.DATA)]
    if len(scene.groups) <= figures.MOST_NAMED_GROUPS:
        for rank, group in enumerate(scene.groups):
            colour, marker = figures.group_style(rank)
            label = printable(str(scene.answer.groups[group]))
            keys.append(Key(label, marker if len(scene.y) <= figures.FEW_ROWS else "o", colour))
    colour = figures.RIVAL if scene.groups else figures.FORMULA
    keys.append(Key("formula", "line", colour))
    if any(line.band for panel in panels for line in panel.lines):
        keys.append(Key(f"{LEVEL:.0%} band", "band", colour))
    for panel in panels:
        for label, dashes in zip(panel.others, figures.DASHES, strict=False):
            keys.append(Key(label, "line", figures.RIVAL, " ".join(map(str, dashes))))
        if panel.errors is not None and len(panel.y) <= figures.FEW_ROWS:
            keys.append(Key("noise of the row (one standard deviation)", "bar", figures.DATA))
        if panel.strays:
            keys.append(Key("set aside", "x", figures.STRAY))
        if panel.marks.size:
            keys.append(Key("measure here", "v", figures.MARK))
    return list(dict.fromkeys(keys))


def _styled(axes: Axes) -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[:].set_color(_AXIS)
    axes.tick_params(color=_AXIS, labelcolor=_TEXT, labelsize=10, length=3)
    axes.grid(color="#eceff3", linewidth=0.6)
    axes.set_axisbelow(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set(color=_TEXT, size=11)
    return axes
