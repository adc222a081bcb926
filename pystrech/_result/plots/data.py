"""Draw a panel: the data beside the formula, its band and its rivals, and the residuals."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from pystrech._formula.tree import Array
from pystrech._result.plots.figures import (
    DASHES,
    DATA,
    FEW_ROWS,
    FORMULA,
    MARK,
    PLAIN,
    RIVAL,
    STRAY,
    group_style,
    set_scale,
)
from pystrech._result.plots.scene import LEVEL, Line, Panel

_MOST_NUMBERED = 4


@np.errstate(all="ignore")
def draw_fit(axes: Axes, panel: Panel, groups: Sequence[int]) -> None:
    """Draw the rows and the curves. ``groups`` are those that take a colour, in order."""
    bars = panel.errors
    if bars is not None and panel.relative:
        bars = bars * np.abs(panel.y)
    shown = np.ones(len(panel.y), dtype=bool)
    _draw_points(axes, panel, panel.y, bars, shown, groups)
    for row, number in panel.strays.items() if len(panel.strays) <= _MOST_NUMBERED else ():
        place = panel.x[row], panel.y[row]
        axes.annotate(
            f"row {number}", place, (6, 3), textcoords="offset points", color=STRAY, size=8
        )
    for line in panel.lines:
        _draw_line(axes, panel, line, groups, 0.0, 1.0)
    _draw_others(axes, panel, panel.others, 0.0, 1.0)
    if panel.marks.size:
        style: dict[str, Any] = {"color": MARK, "label": "measure here", "clip_on": False, "ms": 6}
        heights = np.full(len(panel.marks), 0.025)
        axes.plot(panel.marks, heights, "v", transform=axes.get_xaxis_transform(), **style)
    _set_x(axes, panel)
    set_scale(axes, "y", panel.log_y, panel.limits)
    axes.set_ylabel(panel.y_label, **PLAIN)


@np.errstate(all="ignore")
def draw_residuals(axes: Axes, panel: Panel, groups: Sequence[int]) -> None:
    """Draw the same less the formula."""
    errors, stray = panel.residuals, _stray(panel)
    # An arrow at the edge stands for a row set aside, which would flatten the others.
    reach = 1.5 * np.abs(errors[~stray & np.isfinite(errors)]).max(initial=0)
    reach = reach if 1e-280 < reach < 1e300 else 1.0
    _draw_points(axes, panel, errors, panel.errors, ~(stray & (np.abs(errors) > reach)), groups)
    for marker, sign in (("^", 1), ("v", -1)):
        if (off := stray & (sign * errors > reach)).any():
            axes.plot(panel.x[off], np.full(off.sum(), sign * reach), marker, color=STRAY, ms=5)
    if len(panel.lines) == 1:
        (line,) = panel.lines
        unit = np.abs(line.values) if panel.relative else 1.0
        _draw_line(axes, panel, line, groups, line.values, unit)
        single = {label: lines for label, lines in panel.others.items() if len(lines) == 1}
        _draw_others(axes, panel, single, line.values, unit)
    else:
        axes.axhline(0, color=RIVAL, linewidth=0.8)
    _set_x(axes, panel)
    set_scale(axes, "y", False, (-1.12 * reach, 1.12 * reach))
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], symmetric=True))
    factor, suffix = (100, "%") if panel.relative else (1, "")
    axes.yaxis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{factor * value:.3g}{suffix}".replace("-", "−"))
    )
    axes.set_ylabel("residual")


def _set_x(axes: Axes, panel: Panel) -> None:
    x = np.concatenate([panel.x, panel.grid])
    x = np.log(x[x > 0]) if panel.log_x else x
    x, limits = x[np.isfinite(x)], None
    if x.size and 1e-12 * np.abs(x).max() < np.ptp(x) < 1e300:
        ends = np.array([x.min(), x.max()]) + np.array([-0.03, 0.03]) * np.ptp(x)
        limits = tuple(np.exp(ends) if panel.log_x else ends)
    set_scale(axes, "x", panel.log_x, limits)
    if np.isin(panel.x, (0, 1)).all() and np.ptp(panel.x):
        axes.xaxis.set_major_locator(FixedLocator([0, 1]))
    axes.set_xlabel(panel.x_label, **PLAIN)


def _stray(panel: Panel) -> Any:
    return np.isin(np.arange(len(panel.y)), list(panel.strays))


def _draw_points(
    axes: Axes, panel: Panel, y: Array, bars: Array | None, shown: Any, groups: Sequence[int]
) -> None:
    x, stray, few = panel.x, _stray(panel), len(y) <= FEW_ROWS
    sets = {(DATA, "o"): shown & ~stray}
    if panel.groups is not None:
        sets = {}
        for rank, group in enumerate(groups):
            colour, marker = group_style(rank)
            key = colour, marker if few else "o"
            sets[key] = sets.get(key, False) | (shown & ~stray & (panel.groups == group))
    style: dict[str, Any] = {"s": 20, "zorder": 3} if few else {"s": 6, "zorder": 1, "alpha": 0.6}
    for (colour, marker), rows in sets.items():
        label = "data" if panel.groups is None else None
        axes.scatter(x[rows], y[rows], color=colour, marker=marker, lw=0, label=label, **style)
        if few and bars is not None:
            axes.vlines(x[rows], (y - bars)[rows], (y + bars)[rows], color=colour, lw=0.7, zorder=3)
    if (rows := shown & stray).any():
        axes.scatter(x[rows], y[rows], 30, STRAY, marker="x", label="set aside", zorder=4)


def _draw_line(
    axes: Axes,
    panel: Panel,
    line: Line,
    groups: Sequence[int],
    origin: Array | float,
    unit: Array | float,
) -> None:
    shared = line.group is None
    colour = FORMULA if line.group is None else group_style(groups.index(line.group))[0]
    if shared and panel.groups is not None:
        colour = RIVAL
    values = _broken(panel, (line.values - origin) / unit, line.values)
    style: dict[str, Any] = {"color": colour, "label": "formula" if shared else None}
    if panel.kind == "rows" and origin is not line.values:
        size = 60 if len(values) <= FEW_ROWS else 3
        axes.scatter(
            panel.grid, values, size, marker="_" if size > 3 else "o", lw=1.2 * (size > 3), **style
        )
    else:
        axes.plot(panel.grid, values, lw=1.6 if len(panel.lines) < 7 else 0.9, zorder=2.5, **style)
    if line.band:
        low, high = ((end - origin) / unit for end in line.band)
        style["label"] = f"{LEVEL:.0%} band" if shared else None
        if panel.kind == "curve":
            axes.fill_between(panel.grid, low, high, alpha=0.18, linewidth=0, **style)
        else:
            axes.vlines(panel.grid, low, high, alpha=0.3, linewidth=3, **style)


def _draw_others(
    axes: Axes,
    panel: Panel,
    others: dict[str, list[Line]],
    origin: Array | float,
    unit: Array | float,
) -> None:
    for (label, lines), dashes in zip(others.items(), DASHES, strict=False):
        for index, line in enumerate(lines):
            values = _broken(panel, (line.values - origin) / unit, line.values)
            name = None if index else label
            axes.plot(panel.grid, values, dashes=dashes, color=RIVAL, lw=0.9, label=name)


def _broken(panel: Panel, drawn: Array, values: Array) -> Array:
    """Leave out the stroke that would join the two sides of a pole."""
    if panel.limits is None or panel.kind != "curve":
        return drawn
    side = (values > panel.limits[1]).astype(int) - (values < panel.limits[0])
    return np.where(np.append(side[:-1] * side[1:] < 0, False), np.nan, drawn)
