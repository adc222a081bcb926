"""The data beside the formula, its band and its rivals, and the same for the residuals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from pystrech._formula.names import printable
from pystrech._formula.tree import Array
from pystrech._result.answer import Answer
from pystrech._result.band import interval
from pystrech._result.display import percent, shown_rivals
from pystrech._result.plots.figures import DATA, FORMULA, PLAIN

_STRAY, _RIVAL = "tab:red", "0.35"
_LEVEL = 0.95
# One for each rival that is drawn.
_DASHES = ("--", "-.", ":")
# How far the curve runs past the data where it has a band, as a share of their range.
_BEYOND = 0.1
# The axis follows the curve and its band this far past the data, as a share of their range.
_HEADROOM = 0.25
_FEW_ROWS = 100


@dataclass
class _Lines:
    """What is drawn over ``grid``. Unless ``smooth``, the band is a bar at each row."""

    grid: Array
    curve: Array
    smooth: bool
    band: tuple[Array, Array] | None
    rivals: dict[str, Array]


def draw_data(
    fit: Axes, residuals: Axes, result: Answer, columns: Mapping[int, Array], y: Array
) -> None:
    """Draw against the formula's one column, or else against its predictions."""
    tree, target = result._tree, printable(result.target_name)
    predicted, stray = tree.evaluate(columns, len(y)), _set_aside(result, columns, y)
    # A constant is drawn against the only column that there is.
    if len(used := tree.columns or set(columns)) == 1:
        (column,) = used
        x, label = columns[column], printable(result.feature_names[column])
        grid = _grid(x, _BEYOND if result._curves else 0.0)
        lines = _lines(result, {column: grid}, grid, smooth=True)
    else:
        x, label = predicted, f"predicted {target}"
        if not (tree.columns and np.isfinite(predicted).any()):
            x, label = np.arange(len(y), dtype=float), "row"
        order = np.argsort(x)
        lines = _lines(result, {j: v[order] for j, v in columns.items()}, x[order], smooth=False)

    _draw_points(fit, x, y, stray)
    relative = result.noise_kind == "relative" and bool(np.all(y != 0))
    if _spans_decades(y) and (relative or _spans_decades(x)):
        fit.set_yscale("log")
    fit.set(title="Fit against data", ylim=_limits(fit, lines))
    _draw_lines(fit, lines, 0.0, 1.0)
    fit.set_ylabel(target, **PLAIN)
    for text in fit.legend(edgecolor="none", framealpha=0.6, fontsize="small").get_texts():
        text.set(**PLAIN)

    with np.errstate(all="ignore"):
        errors = (y - predicted) / (np.abs(y) if relative else 1)
        # An arrow at the edge stands for a row set aside, which would flatten the others.
        reach = 1.6 * np.abs(errors[~stray & np.isfinite(errors)]).max(initial=0) or np.inf
        inside = ~(stray & (np.abs(errors) > reach))
        _draw_points(residuals, x[inside], errors[inside], stray[inside])
        for marker, sign in (("^", 1), ("v", -1)):
            if (off := stray & (sign * errors > reach)).any():
                residuals.plot(x[off], np.full(off.sum(), sign * reach), marker, color=_STRAY)
        _draw_lines(residuals, lines, lines.curve, np.abs(lines.curve) if relative else 1.0)
    if np.isfinite(reach):
        residuals.set_ylim(-1.07 * reach, 1.07 * reach)
    residuals.set(
        title="Residuals", ylabel="(data - formula) / |data|" if relative else "data - formula"
    )
    residuals.ticklabel_format(axis="y", scilimits=(-3, 4))
    for axes in (fit, residuals):
        axes.set_xlabel(label, **PLAIN)
        if _spans_decades(x):
            axes.set_xscale("log")


def _limits(axes: Axes, lines: _Lines) -> tuple[float, float]:
    """Make room for the curve and its band, but let no pole flatten the points."""
    scale = axes.yaxis.get_transform()
    low, high = scale.transform(np.array(axes.get_ylim()))
    drawn = scale.transform(np.concatenate([lines.curve, *(lines.band or ())]))
    drawn, room = drawn[np.isfinite(drawn)], _HEADROOM * (high - low)
    ends = np.clip([drawn.min(initial=low), drawn.max(initial=high)], low - room, high + room)
    bottom, top = scale.inverted().transform(ends)
    return float(bottom), float(top)


def _set_aside(result: Answer, columns: Mapping[int, Array], y: Array) -> NDArray[np.bool_]:
    """Tell the rows set aside by their values, since these need not be the training rows."""
    stray = np.zeros(len(y), dtype=bool)
    if sample := result._record.sample:
        known, targets = sample.arrays()
        for k in np.flatnonzero(np.isin(sample.rows, result.outliers)):
            stray |= np.all([y == targets[k], *(v == known[j][k] for j, v in columns.items())], 0)
    return stray


def _grid(x: Array, beyond: float) -> Array:
    low, high = x.min(), x.max()
    if _spans_decades(x):
        return np.geomspace(low * (low / high) ** beyond, high * (high / low) ** beyond, 400)
    start, end = low - beyond * (high - low), high + beyond * (high - low)
    return np.linspace(max(start, low / 2) if low >= 0 else start, end, 400)


def _lines(result: Answer, columns: Mapping[int, Array], grid: Array, smooth: bool) -> _Lines:
    rows, band = len(grid), None
    if curves := [curve for curve in result._curves if curve.tree.columns <= columns.keys()]:
        band = interval(curves, columns, rows, _LEVEL, observed=False)
    rivals = {}
    for row in shown_rivals(result):
        rival, tree, chance = result._rivals[row]
        if smooth and tree.columns <= columns.keys():
            name = f": {printable(rival.family)}" if rival.family else ""
            rivals[f"rival {row}{name} ({percent(chance)})"] = tree.evaluate(columns, rows)
    return _Lines(grid, result._tree.evaluate(columns, rows), smooth, band, rivals)


def _draw_points(axes: Axes, x: Array, y: Array, stray: NDArray[np.bool_]) -> None:
    few = len(y) <= _FEW_ROWS
    dots: dict[str, Any] = {"s": 24 if few else 6, "color": DATA, "linewidths": 0}
    axes.scatter(x[~stray], y[~stray], label="data", zorder=3 if few else 1, **dots)
    if stray.any():
        axes.scatter(x[stray], y[stray], marker="x", color=_STRAY, label="set aside", zorder=4)


def _draw_lines(axes: Axes, lines: _Lines, origin: Array | float, unit: Array | float) -> None:
    axes.plot(lines.grid, (lines.curve - origin) / unit, color=FORMULA, label="formula", zorder=2.5)
    if lines.band:
        low, high = ((end - origin) / unit for end in lines.band)
        style: dict[str, Any] = {"color": FORMULA, "label": f"{_LEVEL:.0%} band"}
        if lines.smooth:
            axes.fill_between(lines.grid, low, high, alpha=0.2, linewidth=0, **style)
        else:
            width = min(3, max(_FEW_ROWS / len(lines.grid), 1))
            axes.vlines(lines.grid, low, high, alpha=0.35, linewidth=width, **style)
    for (label, rival), dashes in zip(lines.rivals.items(), _DASHES, strict=False):
        axes.plot(lines.grid, (rival - origin) / unit, dashes, color=_RIVAL, lw=0.9, label=label)


def _spans_decades(values: Array) -> bool:
    return bool(values.min() > 0 and values.max() > 50 * values.min())
